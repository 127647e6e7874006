package eikonal

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// square is the unit square, with its inner vertices moved about.
func square(n int) *trimesh.Mesh {
	random := rand.New(rand.NewPCG(1, 2))
	shifted := func(i int) float64 {
		if i == 0 || i == n {
			return float64(i) / float64(n)
		}
		return (float64(i) + 0.4*(random.Float64()-0.5)) / float64(n)
	}
	m := meshtest.Grid(random, n, n, func(i, j int) r3.Vec { return r3.Vec{X: shifted(i), Y: shifted(j)} }, nil)
	return trimesh.New(m.Vertices, m.Faces)
}

func prepared(t *testing.T, m *trimesh.Mesh, medium method.Medium) *solver {
	t.Helper()
	s, err := newSolver(t.Context(), m, medium)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func from(m *trimesh.Mesh, at r3.Vec) method.Sources {
	return method.Sources{Seeds: []trimesh.Seed{{SurfacePoint: m.Closest(at)}}, Labels: []int32{0}}
}

// worst returns the greatest error at the vertices, as a share of the greatest time.
func worst(t *testing.T, s *solver, sources method.Sources, truth func(r3.Vec) float64) float64 {
	t.Helper()
	field, err := s.Solve(t.Context(), sources, new(method.Stopwatch))
	if err != nil {
		t.Fatal(err)
	}
	var points []trimesh.SurfacePoint
	for fan := range s.base.Fans().Corners {
		points = append(points, s.base.Fans().Point(int32(fan)))
	}
	times, most := field.Distances(t.Context(), points), 0.0
	for i, p := range points {
		most = max(most, math.Abs(times[i]-truth(p.At)))
	}
	return most / slices.Max(times)
}

func TestBothWaysToCrossAFaceAndThePreviewAgainstKnownTimes(t *testing.T) {
	source, fibre := r3.Vec{X: 0.31, Y: 0.43}, r3.Vec{X: 0.6, Y: 0.8}
	for name, c := range map[string]struct {
		medium      method.Medium
		truth       func(r3.Vec) float64
		full, rough float64
	}{
		"fibres": {
			func(trimesh.SurfacePoint) method.Speeds { return method.Speeds{Along: 3, Across: 1, Fibre: fibre} },
			func(p r3.Vec) float64 {
				way := r3.Sub(p, source)
				return math.Hypot(r3.Dot(way, fibre)/3, r3.Cross(way, fibre).Z)
			}, 0.001, 0.06,
		},
		"a linear speed": {
			func(p trimesh.SurfacePoint) method.Speeds {
				return method.Speeds{Along: 1 + p.At.Y, Across: 1 + p.At.Y}
			},
			func(p r3.Vec) float64 { return math.Acosh(1 + r3.Norm2(r3.Sub(p, source))/(2*(1+p.Y)*(1+source.Y))) }, 0.001, 0.02,
		},
	} {
		m := square(70)
		s, sources := prepared(t, m, c.medium), from(m, source)
		if !s.isEven(0) {
			t.Errorf("%s: the first face is not even", name)
		}
		even := worst(t, s, sources, c.truth)
		sources.IsRough = true
		rough := worst(t, s, sources, c.truth)
		clear(s.squares)
		uneven := worst(t, s, from(m, source), c.truth)
		if !(even < c.full && uneven < c.full && rough < c.rough && rough > even) {
			t.Errorf("%s: the error is %g, %g with no face even, and %g in a preview", name, even, uneven, rough)
		}
	}
}

func TestALatticeComesNearEveryPointOfATriangle(t *testing.T) {
	const spacing = 0.05
	random := rand.New(rand.NewPCG(3, 4))
	for _, apex := range []r3.Vec{{X: 0.5, Y: 0.8}, {X: 0.4, Y: 1e-6}, {X: 1, Y: 1e-3}, {X: -2, Y: 0.3}} {
		triangle := r3.Triangle{{}, {X: 1}, apex}
		var points []r3.Vec
		lattice(triangle, spacing, func(_ [3]float64, at r3.Vec) bool {
			points = append(points, at)
			return true
		})
		if most := 2*triangle.Area()/spacing/spacing + 3*longestEdge(triangle)/spacing; float64(len(points)) > most {
			t.Errorf("apex %v: %d points", apex, len(points))
		}
		for range 200 {
			p := vec.Lerp(r3.Vec{X: random.Float64()}, apex, random.Float64())
			if !slices.ContainsFunc(points, func(q r3.Vec) bool { return vec.Chord(p, q) < 1.5*spacing }) {
				t.Fatalf("apex %v: no point is near %v", apex, p)
			}
		}
	}
}

func TestAThinWireIsProbedByItsLength(t *testing.T) {
	wire := meshtest.Can(16, 5000)
	var probes atomic.Int64
	prepared(t, trimesh.New(wire.Vertices, wire.Faces), func(trimesh.SurfacePoint) method.Speeds {
		probes.Add(1)
		return method.Speeds{Along: 1, Across: 1}
	})
	if probes.Load() > 20e6 {
		t.Errorf("the medium was looked at %d times", probes.Load())
	}
}

func TestACancelledSolveFails(t *testing.T) {
	m := square(10)
	s := prepared(t, m, func(trimesh.SurfacePoint) method.Speeds { return method.Speeds{Along: 1, Across: 1} })
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Solve(ctx, from(m, r3.Vec{}), new(method.Stopwatch)); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
