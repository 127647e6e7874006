package paper

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/poisson"
)

// Neumann solves the appendix's problem on the upper hemisphere: Δu − u = −7xz,
// with ∂u/∂n = −x on the boundary, whose solution is u = xz. The errors are relative to the largest |u|.
func Neumann(ctx context.Context, hemisphere *shape.Shape, dx float64) (unknowns int, maxError, meanError float64, err error) {
	t, err := band.NewTube(ctx, hemisphere, dx, r3.Vec{})
	if err != nil {
		return 0, 0, 0, err
	}
	exact := func(p r3.Vec) float64 { return p.X * p.Z }
	f := make([]float64, t.Size())
	for i, patch := range t.Owners {
		f[i] = -7 * dx * dx * exact(r3.Add(t.Position(t.Cells[patch]), r3.Scale(dx, t.Offsets[i])))
	}
	for _, g := range t.Ghosts {
		f[g.Unknown] -= t.Gamma * dx * r3.Norm(g.Conormal) * -t.Closest[g.Unknown].At.X
	}
	solver, err := poisson.New(ctx, t.Band, dx*dx)
	if err != nil {
		return 0, 0, 0, err
	}
	const tolerance = 1e-10
	u, err := solver.Solve(ctx, f, make([]float64, len(f)), tolerance, func(float64) {})
	if err != nil {
		return 0, 0, 0, err
	}
	var largest float64
	for _, point := range t.Closest {
		miss := math.Abs(t.Interpolate(u, t.Probe(point)) - exact(point.At))
		largest, maxError, meanError = max(largest, math.Abs(exact(point.At))), max(maxError, miss), meanError+miss
	}
	return t.Size(), maxError / largest, meanError / largest / float64(t.Size()), nil
}
