package paper_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/bandtest"
	"github.com/cphm-go/cphm/solver/internal/cphm/paper"
)

func TestTheQuadricGivesArcsAndNotChords(t *testing.T) {
	const dx, radius = 0.1, 3
	tube, source := bandtest.Tube(t, bandtest.Builtin(t, "sphere"), dx), r3.Unit(r3.Vec{X: 1, Y: 2, Z: 3})
	near := bandtest.Near(t, tube.Band, nil, radius, source)
	for k := range near.Unknowns {
		near.Unknowns[k].Distance = math.NaN() // so that only the quadric can answer
	}
	longest := radius * dx
	for k, got := range paper.Reconstruct(near, 1.1*longest) {
		// The chord is short by a 24th of the cube.
		if want := vec.Angle(source, tube.Closest[near.Unknowns[k].Unknown].At); !(math.Abs(got-want) < longest*longest*longest/24/10) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

// A linear function has no Laplacian, and with the boundary term its ghost points agree.
func TestTheBoundaryLetsALinearFunctionThrough(t *testing.T) {
	const dx = 0.02
	tube := bandtest.Tube(t, bandtest.Builtin(t, "disk"), dx)
	u, laplacian := make([]float64, tube.Size()), make([]float64, tube.Size())
	x := tube.NewVectors()
	for i, node := range tube.Nodes {
		p := tube.Position(node)
		u[i] = (0.6*p.X + 0.8*p.Y) / dx
		x.Set(int32(i), r3.Vec{X: 0.6, Y: 0.8})
	}
	tube.Laplacian(u, laplacian)
	flux, divergence, largest := paper.Flux(tube), paper.Divergence(tube, x), 0.0
	for i, got := range laplacian {
		largest = max(largest, math.Abs(got))
		if heat := got + flux.Dot(i, u); math.Abs(heat) > 1e-6 || math.Abs(got-divergence[i]) > 1e-6 {
			t.Fatalf("at %v Mu is %v, the heat's boundary term leaves %v, and the Poisson equation asks for %v", tube.Position(tube.Nodes[i]), got, heat, divergence[i])
		}
	}
	if largest < 1 {
		t.Errorf("the boundary terms had nothing to cancel: Mu is at most %v", largest)
	}
}

func TestTheDivergenceOnTheSphere(t *testing.T) {
	const dx = 0.05
	tube := bandtest.Tube(t, bandtest.Builtin(t, "sphere"), dx)
	x := tube.NewVectors()
	for i, p := range tube.Closest { // the gradient of z, whose Laplacian is −2z
		x.Set(int32(i), r3.Sub(r3.Vec{Z: 1}, r3.Scale(p.At.Z, p.At)))
	}
	for i, got := range paper.Divergence(tube, x) {
		if want := -2 * tube.Closest[i].At.Z; math.Abs(got/dx-want) > 3*dx*dx {
			t.Fatalf("at %v got %v, want %v", tube.Closest[i].At, got/dx, want)
		}
	}
	if paper.Flux(tube) != nil {
		t.Error("a closed surface has a boundary term")
	}
}
