package cphm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/paper"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// The stages are given in the surface's units, not in cells.

func (f *field) deltas() []float64 {
	u0 := f.delta()
	floats.Scale(1/(f.band.Dx*f.band.Dx), u0)
	return u0
}

func (f *field) logHeats() []float64 {
	logs := make([]float64, f.band.Size())
	f.band.EachUnknown(func(i int) { logs[i] = f.heat.Log(int32(i)) - 2*math.Log(f.band.Dx) })
	return logs
}

func (f *field) divergences() []float64 {
	divergence := f.scheme.divergence(f.eikonalField(f.scheme.gradient(f.heat)))
	floats.Scale(1/f.band.Dx, divergence)
	return divergence
}

func (f *field) Delta(points []trimesh.SurfacePoint) []float64 {
	values := f.interpolate(f.deltas(), points)
	for i, value := range values {
		values[i] = max(0, value) // the cubic undershoots at the edge of the delta
	}
	return values
}

func (f *field) LogHeat(points []trimesh.SurfacePoint) []float64 {
	return f.interpolate(f.logHeats(), points)
}

func (f *field) Divergence(points []trimesh.SurfacePoint) []float64 {
	return f.interpolate(f.divergences(), points)
}

func (f *field) HeatDirections(points []trimesh.SurfacePoint) []r3.Vec {
	b, gradient := f.band, f.heat.Gradient()
	return method.Map(context.Background(), points, func(p trimesh.SurfacePoint) r3.Vec {
		x, normal := heat.Direction(gradient.At(b.NearestUnknown(b.Probe(p)))), b.Surface.Normal(p)
		return vec.Unit(r3.Sub(x, r3.Scale(r3.Dot(x, normal), normal)))
	})
}

func (f *field) interpolate(values []float64, points []trimesh.SurfacePoint) []float64 {
	return method.Map(context.Background(), points, func(p trimesh.SurfacePoint) float64 { return f.band.Interpolate(values, f.band.Probe(p)) })
}

func (f *field) Band() *gridband.Band {
	b := f.band
	shown := &gridband.Band{
		Dx: b.Dx, Nodes: f.Nodes(), Closest: make([]r3.Vec, b.Size()),
		Delta: f.deltas(), LogHeat: f.logHeats(), Divergence: f.divergences(), Distance: slices.Clone(f.distance.Phi),
		Stencil: func(i int) []int32 { return slices.Compact(slices.Sorted(slices.Values(b.Stencils[b.Owners[i]][:]))) },
	}
	b.EachUnknown(func(i int) {
		if shown.Closest[i] = b.Closest[i].At; math.IsInf(shown.LogHeat[i], -1) {
			shown.Distance[i] = math.Inf(1)
		}
	})
	if t, isPaper := f.scheme.(tubeScheme); isPaper {
		shown.Mirrors = map[int]r3.Vec{}
		for _, ghost := range t.tube.Ghosts {
			shown.Mirrors[int(ghost.Unknown)] = r3.Add(b.Position(b.Cells[b.Owners[ghost.Unknown]]), r3.Scale(b.Dx, b.Offsets[ghost.Unknown]))
		}
		shown.System = func() gridband.System { return paper.System(t.tube, f.distance.Seeds, f.timeStep) }
	}
	return shown
}
