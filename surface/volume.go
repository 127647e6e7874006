package surface

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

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
// a level. A mask's steps are smoothed first. It keeps the grid's values: do not change them afterwards.
func Volume(ctx context.Context, grid Grid, level float64) (*Surface, error) {
	return fromGrid(ctx, grid, Options{Level: level})
}

func fromGrid(ctx context.Context, grid Grid, options Options) (*Surface, error) {
	level := options.Level
	nx, ny, nz := grid.Size[0], grid.Size[1], grid.Size[2]
	if min(nx, ny, nz) < 2 {
		return nil, fmt.Errorf("the volume is %d×%d×%d; it needs at least 2 samples along each axis", nx, ny, nz)
	}
	if float64(nx)*float64(ny)*float64(nz) != float64(len(grid.Values)) {
		return nil, fmt.Errorf("the volume is %d×%d×%d but has %d values; give one for each sample", nx, ny, nz, len(grid.Values))
	}
	if grid.Axes == [3]r3.Vec{} {
		grid.Axes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	}
	frame, ok := implicit.NewFrame(grid.Origin, grid.Axes)
	if !ok {
		return nil, errors.New("the volume's axes do not span space, or its origin is not finite; check its spacing, directions and origin")
	}
	if err := checkLevel(grid.Values, level); err != nil {
		return nil, err
	}
	box := r3.Box{Max: r3.Vec{X: float64(nx - 1), Y: float64(ny - 1), Z: float64(nz - 1)}}
	samples, notes, err := prepare(ctx, &implicit.Samples{Size: grid.Size, Values: grid.Values, Level: level})
	if err != nil {
		return nil, err
	}
	s, err := levelSet(ctx, samples, box, frame, notes)
	if errors.Is(err, implicit.ErrNoSurface) {
		return nil, fmt.Errorf("the volume has no surface at level %g among its known values; choose another level", level)
	}
	return s, err
}

// prepare makes samples fit to interpolate, and says so if that moves the surface.
func prepare(ctx context.Context, raw *implicit.Samples) (samples *implicit.Samples, notes []string, err error) {
	if raw.IsMask() {
		samples, err = raw.SmoothMask(ctx)
		return samples, []string{"the volume is a mask, so its steps were smoothed by about a voxel"}, err
	}
	samples, err = raw.Extend(ctx)
	return samples, nil, err
}

func checkLevel(values []float32, level float64) error {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if v := float64(value); (v < lo || v > hi) && !math.IsInf(v, 0) {
			if lo, hi = min(lo, v), max(hi, v); lo < level && level < hi {
				return nil
			}
		}
	}
	if !(lo < hi) {
		return errors.New("the volume has no two different finite values, so it has no surface at any level")
	}
	return fmt.Errorf("the volume's values run from %.6g to %.6g, so it has no surface at level %g; choose a level between them, such as %.6g",
		lo, hi, level, (lo+hi)/2)
}
