package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// Stage is a quantity on the way to the distance.
type Stage int

// The stages, in the order of the method.
const (
	Delta      Stage = iota // the initial heat u₀
	LogHeat                 // ln u, after one time step
	Divergence              // ∇·X, the right-hand side of the Poisson equation
)

// Stage returns a stage at each point, or +Inf where there is no path. It is NaN under a method with no grid.
func (f *Field) Stage(stage Stage, points Points) []float64 {
	return read(context.Background(), f, points, math.Inf(1), func(_ context.Context, points []trimesh.SurfacePoint) []float64 {
		switch ok := f.stages != nil; {
		case ok && stage == Delta:
			return f.stages.Delta(f.subset.own(points))
		case ok && stage == LogHeat:
			return f.stages.LogHeat(f.subset.own(points))
		case ok && stage == Divergence:
			return f.stages.Divergence(f.subset.own(points))
		}
		return slices.Repeat([]float64{math.NaN()}, len(points))
	})
}

// HeatDirections returns X = −∇u/|∇u| at each point, or zero where there is no path, and under a method with no grid.
func (f *Field) HeatDirections(points Points) []r3.Vec {
	return read(context.Background(), f, points, r3.Vec{}, func(_ context.Context, points []trimesh.SurfacePoint) []r3.Vec {
		if f.stages != nil {
			return f.stages.HeatDirections(f.subset.own(points))
		}
		return make([]r3.Vec, len(points))
	})
}

// Band returns the grid's unknowns with the value of each stage, or nil if the field has no stages.
//
// Deprecated: only the cphm program needs this.
func (f *Field) Band() *gridband.Band {
	if f.stages == nil {
		return nil
	}
	return f.stages.Band()
}
