package surface

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/parametric"
)

// Parametric returns the surface that three formulas in u and v sweep out, such as "cos(u); sin(u); v".
// The domain has u as its X and v as its Y. Sides of it that meet are joined, and so is a side that shrinks
// to a point. Sheets that cross stay apart. Definitions may come first: "r = 2 + cos(v); r*cos(u); r*sin(u); sin(v)".
func Parametric(ctx context.Context, text string, domain r2.Box) (*Surface, error) {
	p, notes, err := newParametric(text, domain)
	if err != nil {
		return nil, err
	}
	sh, err := shape.FromSmooth(ctx, p, p.Edge(), shape.Origin{Notes: notes, Chart: p.Point})
	return (*Surface)(sh), err
}

func newParametric(text string, domain r2.Box) (p *parametric.Surface, notes []note.Note, _ error) {
	const widest = 1e40
	f, err := formula.ParseMap(text)
	if err != nil {
		return nil, nil, err
	}
	where := fmt.Sprintf("u from %g to %g and v from %g to %g", domain.Min.X, domain.Max.X, domain.Min.Y, domain.Max.Y)
	if size := domain.Size(); !(min(size.X, size.Y) > 0 && max(size.X, size.Y) < widest) {
		return nil, nil, fmt.Errorf("the domain, %s, has no area; give finite ranges, each with its start below its end", where)
	}
	p, err = parametric.New(f, domain)
	switch {
	case errors.Is(err, parametric.ErrDegenerate):
		return nil, nil, fmt.Errorf("%w, and no surface; they must depend on both u and v", err)
	case err != nil:
		return nil, nil, fmt.Errorf("%w, %s; check them, or change the domain", err, where)
	case p.IsPartlyUndefined:
		notes = append(notes, note.New(note.Input, "the formulas are undefined in a part of the domain, and the surface ends there"))
	}
	if p.Gap > 0 {
		notes = append(notes, note.Warningf(note.Input,
			"two sides of the surface are only %.2g apart, but do not meet, so no path crosses there; to close it, write the domain with pi or tau", p.Gap))
	}
	return p, notes, nil
}

// IsParametric reports whether the surface's points have coordinates u and v.
func (s *Surface) IsParametric() bool { return s.shape().Origin().Chart != nil }

// UV returns the u and v, as X and Y, of the closest point to p on a parametric surface. On any other they are zero.
func (s *Surface) UV(p r3.Vec) r2.Vec {
	if !s.IsParametric() {
		return r2.Vec{}
	}
	base := s.shape().Base()
	return base.Foot(base.Closest(p)).UV
}

// Remeshed returns the same smooth surface, with triangles whose edges have about the given length.
// The methods with no grid measure on those triangles, so their error falls as the square of it.
func (s *Surface) Remeshed(ctx context.Context, edge float64) (*Surface, error) {
	const mostFaces, areaPerFace = 20e6, 0.4
	switch faces := s.Area() / (areaPerFace * edge * edge); {
	case !s.shape().Base().IsSmooth() || s.IsCloud():
		return nil, errors.New("only a formula, a volume or a built-in surface can be given another mesh; a mesh or a cloud has its own")
	case !(edge > 0):
		return nil, fmt.Errorf("the mesh's edge is %g, but must be positive", edge)
	case faces > mostFaces:
		return nil, fmt.Errorf("edges of %g would give about %.2g triangles, and the limit is %.2g; choose a longer edge", edge, faces, mostFaces)
	}
	sh, err := s.shape().Remeshed(ctx, min(edge, s.shape().Edge()))
	return (*Surface)(sh), err
}
