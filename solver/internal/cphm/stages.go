package cphm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// The stages are given in the surface's units, not in cells.

func (f *field) Delta(points []trimesh.SurfacePoint) []float64 {
	u0 := f.delta()
	floats.Scale(1/(f.band.Dx*f.band.Dx), u0)
	values := f.interpolate(u0, points)
	for i, value := range values {
		values[i] = max(0, value) // the cubic undershoots at the edge of the delta
	}
	return values
}

func (f *field) LogHeat(points []trimesh.SurfacePoint) []float64 {
	logs := make([]float64, f.band.Size())
	f.band.EachUnknown(func(i int) { logs[i] = f.heat.Log(int32(i)) - 2*math.Log(f.band.Dx) })
	return f.interpolate(logs, points)
}

func (f *field) Divergence(points []trimesh.SurfacePoint) []float64 {
	divergence := f.scheme.divergence(f.eikonalField(f.scheme.gradient(f.heat)))
	floats.Scale(1/f.band.Dx, divergence)
	return f.interpolate(divergence, points)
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
