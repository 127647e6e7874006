package surface

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/implicit"
)

// Implicit returns the surface where a formula in x, y and z passes through zero,
// such as "x^2+y^2+z^2-1", or where an equation holds, such as "z = sin(x)*y".
// The formula need not be a distance. The bounds may cut the surface open.
func Implicit(ctx context.Context, text string, bounds r3.Box) (*Surface, error) {
	const widest = 1e40
	f, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	lo, hi := bounds.Min, bounds.Max
	where := fmt.Sprintf("(%g, %g, %g) to (%g, %g, %g)", lo.X, lo.Y, lo.Z, hi.X, hi.Y, hi.Z)
	if size := bounds.Size(); !(min(size.X, size.Y, size.Z) > 0 && max(size.X, size.Y, size.Z) < widest) {
		return nil, fmt.Errorf("the bounds %s are no box; give finite ones, each minimum below its maximum", where)
	}
	s, err := levelSet(ctx, f.WithSimpleZeros(), bounds, implicit.Identity, nil)
	if errors.Is(err, implicit.ErrNoSurface) {
		return nil, fmt.Errorf("the formula has no zero inside the bounds %s, or only touches zero without changing sign; check it, or change the bounds", where)
	}
	return s, err
}

func levelSet(ctx context.Context, field implicit.Field, box r3.Box, frame implicit.Frame, notes []note.Note) (*Surface, error) {
	zeros, err := implicit.New(ctx, field, box, frame)
	if err != nil {
		return nil, err
	}
	if !zeros.IsResolved() {
		notes = append(notes, note.Newf(note.Accuracy, "the surface has detail finer than %.2g, which is lost unless Δx is finer still", zeros.Edge()))
	}
	if loss := zeros.Loss(); loss != nil {
		p := tidy(loss.At, zeros.Edge())
		notes = append(notes, note.Warningf(note.Accuracy, "near (%.6g, %.6g, %.6g) the surface has a part or a gap thinner than %.2g, "+
			"which may have been lost, so distances that pass there may be wrong", p.X, p.Y, p.Z, loss.Size).Near(p))
	}
	sh, err := shape.FromSmooth(ctx, zeros, zeros.Edge(), shape.Origin{Notes: notes})
	return (*Surface)(sh), err
}

// tidy rounds a point to the decimal place below a length.
func tidy(p r3.Vec, length float64) r3.Vec {
	unit := math.Pow(10, math.Floor(math.Log10(length)))
	round := func(x float64) float64 { return math.Round(x/unit)*unit + 0 } // −0 + 0 is 0
	return r3.Vec{X: round(p.X), Y: round(p.Y), Z: round(p.Z)}
}
