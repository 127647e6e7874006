package solver

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Stage is a quantity on the way to the distance.
type Stage int

// The stages, in the order of the method.
const (
	Delta      Stage = iota // the initial heat u₀
	LogHeat                 // ln u, after one time step
	Divergence              // ∇·X, the right-hand side of the Poisson equation
)

// Stage returns a stage at each point, or +Inf where there is no path.
func (f *Field) Stage(stage Stage, points Points) []float64 {
	b := f.solver.band
	values := make([]float64, b.Size())
	switch stage {
	case Delta:
		floats.ScaleTo(values, 1/(b.Dx*b.Dx), f.delta())
	case LogHeat:
		b.EachUnknown(func(i int) { values[i] = f.heat.Log(int32(i)) - 2*math.Log(b.Dx) })
	case Divergence:
		floats.ScaleTo(values, 1/b.Dx, f.divergence())
	default:
		floats.AddConst(math.NaN(), values)
	}
	return read(f, points, math.Inf(1), func(point trimesh.SurfacePoint) float64 {
		value := b.Interpolate(values, b.Probe(point))
		if stage == Delta {
			return max(0, value) // the cubic buckets at the edge of the delta
		}
		return value
	})
}

// HeatDirections returns X = −∇u/|∇u| at each point, or zero where there is no path.
func (f *Field) HeatDirections(points Points) []r3.Vec {
	b, x := f.solver.band, f.heat.Directions()
	return read(f, points, r3.Vec{}, func(point trimesh.SurfacePoint) r3.Vec {
		direction, normal := x.At(b.NearestUnknown(b.Probe(point))), b.Surface.Normal(point)
		return vec.Unit(r3.Sub(direction, r3.Scale(r3.Dot(direction, normal), normal)))
	})
}
