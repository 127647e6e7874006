// Package bandtest gives tests small bands, and their Laplacians as dense matrices.
package bandtest

import (
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/surface"
)

// must returns a function that gives the value of a call that the test expects to succeed.
func must[T *surface.Surface | *shape.Shape | *band.Band | *band.Tube | *nearby.Sources](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Builtin returns a built-in surface.
func Builtin(t *testing.T, name string) *shape.Shape {
	return (*shape.Shape)(must(surface.Builtin(name))(t))
}

// Mesh returns the surface of a mesh, with no repair.
func Mesh(t *testing.T, vertices []r3.Vec, faces [][3]int32) *shape.Shape {
	return must(shape.FromMesh(trimesh.New(vertices, faces), shape.Origin{}))(t)
}

// Sheets returns a band of sheets.
func Sheets(t *testing.T, s *shape.Shape, dx float64) *band.Band {
	return must(band.Sheets(t.Context(), s, dx, r3.Vec{}))(t)
}

// Tube returns the paper's band.
func Tube(t *testing.T, s *shape.Shape, dx float64) *band.Tube {
	return must(band.NewTube(t.Context(), s, dx, r3.Vec{}))(t)
}

// Near returns the local distance within a radius, in cells, of some points, each a source of its own.
func Near(t *testing.T, b *band.Band, slowness *nearby.Slowness, radius float64, sources ...r3.Vec) *nearby.Sources {
	var seeds []trimesh.Seed
	var labels []int32
	for i, p := range sources {
		seeds, labels = append(seeds, trimesh.Seed{SurfacePoint: b.Surface.Closest(p)}), append(labels, int32(i))
	}
	return must(nearby.Find(t.Context(), b, exact.New(b.Surface.Mesh), slowness, seeds, labels, radius))(t)
}

// Sample returns a function at the closest point of each unknown.
func Sample(b *band.Band, f func(r3.Vec) float64) []float64 {
	values := make([]float64, b.Size())
	for i, p := range b.Closest {
		values[i] = f(p.At)
	}
	return values
}

// Each runs a test on a closed and an open band of sheets, and on the paper's band.
func Each(t *testing.T, test func(t *testing.T, b *band.Band)) {
	t.Helper()
	t.Run("sphere", func(t *testing.T) { test(t, Sheets(t, Builtin(t, "sphere"), 0.27)) })
	t.Run("mobius", func(t *testing.T) { test(t, Sheets(t, Builtin(t, "mobius"), 0.2)) })
	t.Run("disk", func(t *testing.T) { test(t, Tube(t, Builtin(t, "disk"), 0.07).Band) })
}

// Laplacian returns M − shift in the corner of a zero matrix of the given size. It does not use the kernels.
func Laplacian(b *band.Band, shift float64, size int) *mat.Dense {
	m := mat.NewDense(size, size, nil)
	var weights [64]float64
	for i, patch := range b.Owners {
		m.Set(i, i, -b.Gamma-shift)
		stencil.Weights(&weights, b.Offsets[i], 1, b.Gamma)
		for slot, j := range &b.Stencils[patch] {
			m.Set(i, int(j), m.At(i, int(j))+weights[slot])
		}
	}
	return m
}
