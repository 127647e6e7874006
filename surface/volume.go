package surface

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/implicit"
)

// Grid is a volume of samples. Sample (i, j, k) lies at
// Origin + i·Axes[0] + j·Axes[1] + k·Axes[2].
type Grid struct {
	Size   [3]int
	Values []float32 // the first axis varies fastest; NaN is unknown
	Origin r3.Vec
	Axes   [3]r3.Vec // all zero for unit steps along x, y and z
}

// Volume returns the surface where a grid's tricubic interpolant passes through
// a level. A mask, a label map, a mask's distance transform or a nearly binary map is
// smoothed first, and closed where it meets the faces of the grid.
// It keeps the grid's values: do not change them afterwards.
func Volume(ctx context.Context, grid Grid, level float64) (*Surface, error) {
	return fromGrid(ctx, grid, Options{Level: level})
}

func (grid Grid) checkSize() error {
	nx, ny, nz := grid.Size[0], grid.Size[1], grid.Size[2]
	if min(nx, ny, nz) < 2 {
		return fmt.Errorf("the volume is %d×%d×%d; it needs at least 2 samples along each axis", nx, ny, nz)
	}
	if float64(nx)*float64(ny)*float64(nz) != float64(len(grid.Values)) {
		return fmt.Errorf("the volume is %d×%d×%d but has %d values; give one for each sample", nx, ny, nz, len(grid.Values))
	}
	return nil
}

func fromGrid(ctx context.Context, grid Grid, options Options) (*Surface, error) {
	level := options.Level
	if err := grid.checkSize(); err != nil {
		return nil, err
	}
	if grid.Axes == [3]r3.Vec{} {
		grid.Axes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	}
	frame, ok := implicit.NewFrame(grid.Origin, grid.Axes)
	if !ok {
		return nil, errors.New("the volume's axes do not span space, or its origin is not finite; check its spacing, directions and origin")
	}
	samples := &implicit.Samples{Size: grid.Size, Values: grid.Values, Level: level}
	if err := checkLevel(samples, options); err != nil {
		return nil, err
	}
	var notes []note.Note
	var err error
	samples, hasFill := samples.WithoutFill()
	if hasFill {
		notes = append(notes, note.New(note.Input, "the volume is a narrow band, so the value that fills the rest of it was ignored"))
	}
	if steps := samples.Steps(); steps != implicit.NoSteps {
		samples, frame, notes, err = smoothMask(ctx, samples, steps, grid, options)
	} else {
		samples, err = samples.Extend(ctx)
	}
	if err != nil {
		return nil, err
	}
	box := r3.Box{Max: r3.Vec{X: float64(samples.Size[0] - 1), Y: float64(samples.Size[1] - 1), Z: float64(samples.Size[2] - 1)}}
	s, err := levelSet(ctx, samples, box, frame, notes)
	if errors.Is(err, implicit.ErrNoSurface) {
		return nil, &shape.LevelError{Text: fmt.Sprintf("the volume has no surface at level %g among its known values; choose another level", level)}
	}
	return s, err
}

// smoothMask returns a mask's smooth field, its place in space, and notes on what moved the surface.
func smoothMask(ctx context.Context, raw *implicit.Samples, steps implicit.Steps, grid Grid, options Options) (*implicit.Samples, implicit.Frame, []note.Note, error) {
	if steps == implicit.DistanceTransform {
		raw.IncludeOutline()
	}
	mask, err := raw.SmoothMask(ctx, [3]float64{r3.Norm(grid.Axes[0]), r3.Norm(grid.Axes[1]), r3.Norm(grid.Axes[2])}, options.OpenEnds)
	if err != nil {
		return nil, implicit.Frame{}, nil, err
	}
	for k, offset := range mask.Offset {
		grid.Origin = r3.Add(grid.Origin, r3.Scale(float64(offset), grid.Axes[k]))
	}
	frame, _ := implicit.NewFrame(grid.Origin, grid.Axes)
	notes := []note.Note{note.Newf(note.Mask, "the volume is %s, so its steps were smoothed by about a voxel", steps)}
	if mask.Closed {
		notes = append(notes, note.New(note.ClosedEnds, "the mask meets the faces of its array, and was closed there; --open-ends leaves it open"))
	}
	return mask.Samples, frame, notes, nil
}

// checkLevel refuses a level that the values do not pass through, and advises one that they do.
func checkLevel(samples *implicit.Samples, options Options) error {
	level, lo, hi := samples.Level, math.Inf(1), math.Inf(-1)
	for _, value := range samples.Values {
		if v := float64(value); (v < lo || v > hi) && !math.IsInf(v, 0) {
			if lo, hi = min(lo, v), max(hi, v); lo < level && level < hi {
				return nil
			}
		}
	}
	switch {
	case lo == hi && 0 < level && level < lo && !options.OpenEnds && samples.Steps() == implicit.OfMask:
		return nil // a mask that fills its array
	case !(lo < hi):
		return errors.New("the volume has no two different finite values, so it has no surface at any level")
	}
	second := hi
	for _, value := range samples.Values {
		if v := float64(value); lo < v && v < second {
			second = v
		}
	}
	fault := &shape.LevelError{Advised: new((lo + hi) / 2)}
	advice := fmt.Sprintf("a level between them, such as %.6g", *fault.Advised)
	if all := (implicit.Samples{Size: samples.Size, Values: samples.Values, Level: (lo + second) / 2}); second < hi && all.IsStepped() {
		fault.Advised, fault.IsLabelMap = &all.Level, true
		advice = fmt.Sprintf("a level between two labels, such as %.6g, which encloses every label above it", all.Level)
	}
	fault.Text = fmt.Sprintf("the volume's values run from %.6g to %.6g, so it has no surface at level %g; choose %s", lo, hi, level, advice)
	return fault
}
