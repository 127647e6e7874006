package solver_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/surface"
)

// chart is the truth at a point: its coordinates, and the v axis as it is carried there.
type chart func(p r3.Vec) (uv r2.Vec, v r3.Vec)

// expectPolar compares the coordinates, and the transport of the v axis, up to a distance from the source.
func expectPolar(t *testing.T, s *solver.Solver, source, direction r3.Vec, reach float64, truth chart) {
	t.Helper()
	p := ok(solve(t, s, source).Polar(t.Context(), direction))
	_, axis := truth(source)
	within := scatter(300)
	for i := range within {
		within[i] = r3.Scale(0.9, within[i])
	}
	var e errs
	var largest, n, worstTurn float64
	for _, points := range []solver.Points{s.Vertices(), s.Locate(within...)} {
		coordinates, carried := p.Coordinates(points), p.Transport(r3.Scale(2, axis), points)
		for i, at := range points.Positions() {
			if uv, v := truth(at); r2.Norm(uv) <= reach {
				miss := r2.Norm(r2.Sub(coordinates[i], uv))
				e, largest, n = errs{e.mean + miss, max(e.max, miss)}, max(largest, r2.Norm(uv)), n+1
				worstTurn = max(worstTurn, chord(r3.Scale(0.5, carried[i]), v))
			}
		}
	}
	errs{e.mean / n / largest, e.max / largest}.expect(t, halfPercent)
	if t.Logf("transport %.3g", worstTurn); !(worstTurn < 0.04) { // within a face, the vector lies in that face
		t.Errorf("a transported unit vector is off by %g", worstTurn)
	}
}

func TestLogarithmicMapOnThePlane(t *testing.T) {
	slowtest.Mark(t)
	u, v := r3.Vec{X: 0.6, Y: 0.8}, r3.Vec{X: -0.8, Y: 0.6}
	for _, o := range []solver.Options{{}, {Method: solver.Exact}, {Method: solver.Graph}} {
		for _, n := range []int{1, 40} {
			s := ok(solver.New(t.Context(), wound(sheet(n, flat), upward), o))
			for _, source := range []r3.Vec{{X: 0.21, Y: -0.37}, {}, {X: -1, Y: -1}} {
				expectPolar(t, s, source, r3.Add(u, r3.Vec{Z: 3}), 9, func(p r3.Vec) (r2.Vec, r3.Vec) {
					return r2.Vec{X: r3.Dot(r3.Sub(p, source), u), Y: r3.Dot(r3.Sub(p, source), v)}, v
				})
			}
		}
	}
}

func sphereChart(source, direction r3.Vec) chart {
	v := r3.Unit(r3.Cross(source, direction))
	u := r3.Cross(v, source)
	return func(p r3.Vec) (r2.Vec, r3.Vec) {
		p = r3.Unit(p)
		flat, sum := r2.Vec{X: r3.Dot(p, u), Y: r3.Dot(p, v)}, r3.Add(source, p)
		return r2.Scale(arc(p, source)/max(r2.Norm(flat), 1e-300), flat), r3.Sub(v, r3.Scale(2*r3.Dot(v, p)/r3.Norm2(sum), sum))
	}
}

func TestLogarithmicMapOnTheSphere(t *testing.T) {
	slowtest.Mark(t)
	direction := r3.Vec{X: 1, Y: 0.3, Z: -0.2}
	vertices, faces := ok(surface.Builtin("sphere")).Triangles()
	globe := sheet(90, func(p r3.Vec) r3.Vec { return polar(math.Pi*p.X, math.Pi*(p.Y+1)/2) })
	for name, s := range map[string]*solver.Solver{
		"smooth":       builtin(t, "sphere", solver.Options{}),
		"formula":      ok(solver.New(t.Context(), ok(surface.Implicit(t.Context(), "1-x^2-y^2-z^2", r3.NewBox(-2, -2, -2, 2, 2, 2))), solver.Options{})),
		"mesh":         onMesh(t, meshtest.Mesh{Vertices: vertices, Faces: faces}, solver.Options{Method: solver.Exact}),
		"mesh by grid": onMesh(t, meshtest.Mesh{Vertices: vertices, Faces: faces}, solver.Options{}),
		"globe":        ok(solver.New(t.Context(), wound(globe, flat), solver.Options{Method: solver.Exact})),
	} {
		t.Run(name, func(t *testing.T) {
			all := s.Vertices().Positions()
			for _, source := range []r3.Vec{all[len(all)/3], all[0]} {
				expectPolar(t, s, source, direction, 0.9*math.Pi, sphereChart(source, direction))
			}
		})
	}
}

func TestLogarithmicMapOverCreases(t *testing.T) {
	fold := func(p r3.Vec) r3.Vec { return r3.Vec{X: min(p.X, 0), Y: p.Y, Z: -max(p.X, 0)} }
	source := r3.Vec{X: -0.43, Y: 0.1}
	s := ok(solver.New(t.Context(), wound(sheet(6, fold), func(r3.Vec) r3.Vec { return r3.Vec{X: 1, Z: 1} }), solver.Options{Method: solver.Exact}))
	expectPolar(t, s, source, r3.Vec{X: 1}, 9, func(p r3.Vec) (r2.Vec, r3.Vec) {
		return r2.Vec{X: p.X - p.Z - source.X, Y: p.Y - source.Y}, r3.Vec{Y: 1}
	})
}

func TestPolarCoordinatesAtACubesCorner(t *testing.T) {
	var cube meshtest.Mesh
	for i := range 8 {
		cube.Vertices = append(cube.Vertices, r3.Vec{X: float64(i >> 2), Y: float64(i >> 1 & 1), Z: float64(i & 1)})
	}
	for _, q := range [][4]int32{{0, 1, 3, 2}, {4, 6, 7, 5}, {0, 4, 5, 1}, {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 5, 7, 3}} {
		cube.Faces = append(cube.Faces, [3]int32{q[0], q[1], q[2]}, [3]int32{q[0], q[2], q[3]})
	}
	s := onMesh(t, cube, solver.Options{Method: solver.Exact})
	uv := ok(solve(t, s, cube.Vertices[7]).Polar(t.Context(), r3.Vec{X: -1})).Coordinates(s.Vertices())
	for sixths, vertex := range []int{3, 1, 5, 4, 6, 2} { // along an edge, across a face, and so on round the corner
		want := r2.Rotate(r2.Vec{X: chord(cube.Vertices[vertex], cube.Vertices[7])}, float64(sixths)*math.Pi/3, r2.Vec{})
		if r2.Norm(r2.Sub(uv[vertex], want)) > 1e-6 {
			t.Errorf("vertex %d is at %v, want %v", vertex, uv[vertex], want)
		}
	}
}

func TestTransportDoesNotTurnWhereAPathBendsRoundACorner(t *testing.T) {
	s := onMesh(t, meshtest.Notched(20), solver.Options{Method: solver.Exact})
	for _, source := range []int{5, 400} {
		p := ok(ok(s.Solve(t.Context(), solver.Vertex(source%len(s.Vertices().Positions())))).Polar(t.Context(), r3.Vec{Y: 1}))
		carried := p.Transport(r3.Vec{Y: 1}, s.Vertices())
		if i := slices.IndexFunc(carried, func(v r3.Vec) bool { return v != r3.Vec{} && chord(v, r3.Vec{Y: 1}) > 1e-6 }); i >= 0 {
			t.Errorf("at vertex %d the vector is %v", i, carried[i])
		}
	}
}

func TestPolarCoordinatesNeedOnePointAndADirection(t *testing.T) {
	square := sheet(4, flat)
	s := ok(solver.New(t.Context(), square, solver.Options{Method: solver.Exact, MaxDistance: 0.6}))
	timed := ok(solver.New(t.Context(), square, solver.Options{Method: solver.Eikonal, Speed: constant(2)}))
	for _, c := range []struct {
		want      string
		field     *solver.Field
		direction r3.Vec
	}{
		{"exactly one source", solve(t, s, r3.Vec{}, r3.Vec{X: 1}), r3.Vec{X: 1}},
		{"along the surface's normal at the source (0, 0, 0)", solve(t, s, r3.Vec{}), r3.Vec{Z: 1}},
		{"has no length", solve(t, s, r3.Vec{}), r3.Vec{}},
		{"not a finite", solve(t, s, r3.Vec{}), r3.Vec{X: math.NaN()}},
		{"take no speed", solve(t, timed, r3.Vec{}), r3.Vec{X: 1}},
	} {
		_, err := c.field.Polar(t.Context(), c.direction)
		expectError(t, err, c.want)
	}
	uv := ok(solve(t, s, r3.Vec{}).Polar(t.Context(), r3.Vec{X: 1})).Coordinates(s.Locate(r3.Vec{X: 0.55}, r3.Vec{X: 0.9}))
	if math.Abs(uv[0].X-0.55) > 1e-6 || !math.IsNaN(uv[1].X) {
		t.Errorf("within and beyond the greatest distance, the coordinates are %v", uv)
	}
}

func TestPathsBehindAHoleInAFormulaShareAnAngle(t *testing.T) {
	slowtest.Mark(t)
	holed := ok(surface.Implicit(t.Context(), "z+1e-9*sqrt(x^2+y^2-0.09)", r3.NewBox(-1, -1, -1, 1, 1, 1)))
	s := ok(solver.New(t.Context(), holed, solver.Options{}))
	behind := s.Locate(r3.Vec{X: 0.4, Y: 0.1}, r3.Vec{X: 0.6, Y: 0.1}, r3.Vec{X: 0.9, Y: 0.2})
	for _, uv := range ok(solve(t, s, r3.Vec{X: -0.8}).Polar(t.Context(), r3.Vec{X: 1})).Coordinates(behind) {
		if got, want := math.Atan2(uv.Y, uv.X), math.Asin(0.3/0.8); math.Abs(got-want) > 0.07 { // blurred over a few edges
			t.Errorf("the angle is %g, and that of the hole's tangent %g", got, want)
		}
	}
}
