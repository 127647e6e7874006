package band_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/bandtest"
)

// On the unit sphere, xy is a spherical harmonic with the eigenvalue −6, and its gradient is known.
func TestOperatorsAreSecondOrderOnTheSphere(t *testing.T) {
	for name, build := range map[string]func(dx float64) *band.Band{
		"sheets": func(dx float64) *band.Band { return bandtest.Sheets(t, bandtest.Builtin(t, "sphere"), dx) },
		"tube":   func(dx float64) *band.Band { return bandtest.Tube(t, bandtest.Builtin(t, "sphere"), dx).Band },
	} {
		var misses [2]float64
		for k, dx := range []float64{0.1, 0.05} {
			b := build(dx)
			u := bandtest.Sample(b, func(p r3.Vec) float64 { return p.X * p.Y })
			laplacian := make([]float64, len(u))
			b.Laplacian(u, laplacian)
			for i, p := range b.Closest {
				misses[k] = max(misses[k], math.Abs(laplacian[i]/(dx*dx)+6*u[i]))
				if node := b.Position(b.Nodes[i]); vec.Chord(p.At, r3.Unit(node)) > 1e-9 || math.Abs(b.Interpolate(u, b.Probe(p))-u[i]) > dx*dx*dx {
					t.Fatalf("%s: the node %v has the closest point %v, where E₃u is %v and u is %v", name, node, p.At, b.Interpolate(u, b.Probe(p)), u[i])
				}
			}
		}
		if order := math.Log2(misses[0] / misses[1]); misses[1] > 0.05 || order < 1.8 {
			t.Errorf("%s: the errors of the Laplacian are %v", name, misses)
		}
	}
}

func TestTheDivergenceOfAGradientIsTheLaplacian(t *testing.T) {
	const dx = 0.1
	b := bandtest.Sheets(t, bandtest.Builtin(t, "mobius"), dx)
	x, want := b.NewVectors(), make([]float64, b.Size())
	for i, p := range b.Closest {
		x.Set(int32(i), r3.Vec{X: p.At.Y, Y: p.At.X, Z: 2 * p.At.Z})
	}
	b.Laplacian(bandtest.Sample(b, func(p r3.Vec) float64 { return (p.X*p.Y + p.Z*p.Z) / dx }), want)
	for i, got := range b.Divergence(x) {
		if math.Abs(got-want[i]) > 1e-9 {
			t.Fatalf("at %v got %v, want %v", b.Closest[i].At, got, want[i])
		}
	}
}

func TestSheetsStayApartHoweverClose(t *testing.T) {
	const gap = 1e-3
	two := bandtest.Mesh(t, []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: gap}, {X: 1, Z: gap}, {Y: 1, Z: gap}}, [][3]int32{{0, 1, 2}, {3, 4, 5}})
	b := bandtest.Sheets(t, two, 0.05)
	for i, patch := range b.Owners {
		if slices.ContainsFunc(b.Stencils[patch][:], func(j int32) bool { return b.Closest[j].Face != b.Closest[i].Face }) {
			t.Fatalf("the stencil at %v holds both sheets", b.Closest[i].At)
		}
	}
	_, sheets := b.Pieces(band.WholeGrid)
	if _, merged := bandtest.Tube(t, two, 0.05).Pieces(band.WholeGrid); sheets != 2 || merged != 1 {
		t.Errorf("the band of sheets has %d parts, and the paper's %d", sheets, merged)
	}
}

func TestBucketsFollowTheDistance(t *testing.T) {
	b := bandtest.Sheets(t, bandtest.Builtin(t, "sphere"), 0.05)
	pole := b.Surface.Closest(r3.Vec{Z: 1})
	buckets := b.Buckets([]trimesh.Seed{{SurfacePoint: pole}}, nil, band.Everywhere)
	owned := 0
	for k := range buckets.Len() {
		for _, patch := range buckets.Range(k, k+1) {
			lo, hi := b.Unknowns(patch)
			owned += int(hi - lo)
			if cells := vec.Angle(pole.At, b.Closest[lo].At) / b.Dx; math.Abs(float64(k)*band.BucketWidth-cells) > 0.1*cells+3 {
				t.Fatalf("a patch %.1f cells away is in bucket %d", cells, k)
			}
		}
	}
	if estimate := band.SheetsDensity.Unknowns(bandtest.Builtin(t, "sphere"), b.Dx); owned != b.Size() || math.Abs(estimate/float64(owned)-1) > 0.05 {
		t.Errorf("the buckets hold %d of %d unknowns, and the estimate is %.0f", owned, b.Size(), estimate)
	}
}
