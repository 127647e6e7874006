package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/surface"
)

// excess is by how much of itself each method's distance may be too long. Neither may be short by more than rounding.
var excess = map[solver.Method]float64{solver.Exact: 1e-9, solver.Graph: 3 * solver.DefaultTolerance}

func onMesh(t *testing.T, m meshtest.Mesh, o solver.Options) *solver.Solver {
	return ok(solver.New(t.Context(), ok(surface.Mesh(m.Vertices, m.Faces)), o))
}

func eachMeshMethod(t *testing.T, test func(t *testing.T, o solver.Options, isRight func(got, want float64) bool)) {
	for method, excess := range excess {
		t.Run(string(method), func(t *testing.T) {
			test(t, solver.Options{Method: method}, func(got, want float64) bool { return got >= want-1e-7 && got <= want*(1+excess)+1e-6 })
		})
	}
}

// expectOnSurface checks that a path lies on a surface, and is as long as it claims.
func expectOnSurface(t *testing.T, mesh *surface.Surface, path solver.Path) {
	t.Helper()
	rounding, length := 1e-6*r3.Norm(mesh.Bounds().Size()), 0.0
	for k, p := range path.Points[1:] {
		length += chord(path.Points[k], p)
		if middle := r3.Scale(0.5, r3.Add(path.Points[k], p)); chord(middle, mesh.Closest(middle)) > rounding {
			t.Fatalf("the path from %v leaves the surface at %v", path.Points[0], middle)
		}
	}
	if math.Abs(length-path.Length) > rounding {
		t.Fatalf("the path from %v is %v long, and claims %v", path.Points[0], length, path.Length)
	}
}

func TestMeshMethodsBendRoundACorner(t *testing.T) {
	slowtest.Mark(t)
	eachMeshMethod(t, func(t *testing.T, o solver.Options, isRight func(got, want float64) bool) {
		random := rand.New(rand.NewPCG(5, 6))
		// The last has several lanes and blocks, and the one before it has needles and faces of no area.
		for _, m := range []meshtest.Mesh{meshtest.Notched(1), meshtest.Notched(2).Split(random, 300), meshtest.Notched(8)} {
			mesh := ok(surface.Mesh(m.Vertices, m.Faces))
			s := ok(solver.New(t.Context(), mesh, o))
			sources := []complex128{1.3 - 0.4i, -3 - 3i}
			f := solve(t, s, meshtest.Pleat(sources[0]), meshtest.Pleat(sources[1]))
			for range 150 {
				p := meshtest.InNotched(random)
				at, each := s.Locate(meshtest.Pleat(p)), []float64{meshtest.RoundNotch(sources[0], p), meshtest.RoundNotch(sources[1], p)}
				path, want := ok(f.Path(meshtest.Pleat(p))), slices.Min(each)
				if got := f.Distances(at)[0]; !isRight(got, want) || !isRight(path.Length, want) || !isRight(each[f.Labels(at)[0]], want) {
					t.Fatalf("%d faces: %v is at %v, by a path of %v, from source %d; want %v", len(m.Faces), p, got, path.Length, f.Labels(at)[0], each)
				}
				expectOnSurface(t, mesh, path)
			}
		}
	})
}

func TestMeshMethodsPointAwayFromTheSource(t *testing.T) {
	eachMeshMethod(t, func(t *testing.T, o solver.Options, _ func(got, want float64) bool) {
		s, random, source := onMesh(t, meshtest.Notched(3), o), rand.New(rand.NewPCG(7, 8)), -2.3-1.9i
		f := solve(t, s, meshtest.Pleat(source))
		for range 200 {
			p := meshtest.InNotched(random)
			want := r3.Unit(r3.Sub(meshtest.Pleat(p+1e-7*(p-source)), meshtest.Pleat(p)))
			if got := f.Directions(s.Locate(meshtest.Pleat(p)))[0]; chord(got, want) > 1e-6+2*math.Sqrt(excess[o.Method]) {
				t.Fatalf("at %v the direction is %v, want %v", p, got, want)
			}
		}
	})
}

func TestMeshMethodsTakeCurvesAndBoundaries(t *testing.T) {
	slowtest.Long(t)
	eachMeshMethod(t, func(t *testing.T, o solver.Options, _ func(got, want float64) bool) {
		random := rand.New(rand.NewPCG(9, 10))
		flat := func(p complex128) r3.Vec { return r3.Vec{X: real(p), Y: imag(p)} }
		square := meshtest.Grid(random, 9, 7, func(i, j int) r3.Vec { return r3.Vec{X: float64(i) / 9, Y: float64(j) / 7} }, nil)
		s, a, b := onMesh(t, square, o), 0.21+0.33i, 0.83+0.52i
		for name, c := range map[string]struct {
			source solver.Source
			exact  func(p complex128) float64
		}{
			"boundary": {solver.Boundary(), func(p complex128) float64 { return min(real(p), imag(p), 1-real(p), 1-imag(p)) }},
			"curve": {solver.Curve([]r3.Vec{flat(a), flat(b)}), func(p complex128) float64 {
				return cmplx.Abs(p - a - complex(min(max(real((p-a)/(b-a)), 0), 1), 0)*(b-a))
			}},
		} {
			f := ok(s.Solve(t.Context(), c.source))
			for range 300 {
				p := complex(random.Float64(), random.Float64())
				got, want, length := f.At(flat(p)), c.exact(p), ok(f.Path(flat(p))).Length
				if min(got, length) < want-1e-8 || max(got, length) > want*(1+excess[o.Method])+1e-8 {
					t.Fatalf("%s: %v is at %v, by a path of %v; want %v", name, p, got, length, want)
				}
			}
		}
	})
}

func TestMeshMethodsCrossForksButNotPinches(t *testing.T) {
	// Three pages share the spine from vertex 0 to 1. Another face touches them only at vertex 0.
	book := meshtest.Mesh{
		Vertices: []r3.Vec{{}, {Z: 2}, {X: 1, Z: 1}, {Y: 2, Z: 1}, {X: -3, Z: 1.5}, {X: 1, Z: -1}, {Y: 1, Z: -1}},
		Faces:    [][3]int32{{0, 1, 2}, {0, 1, 3}, {1, 0, 4}, {0, 5, 6}},
	}
	eachMeshMethod(t, func(t *testing.T, o solver.Options, isRight func(got, want float64) bool) {
		s := onMesh(t, book, o)
		f := ok(s.Solve(t.Context(), solver.Vertex(2)))
		got := f.Distances(s.Vertices())
		if !isRight(got[3], 3) || !isRight(got[4], math.Hypot(4, 0.5)) || !math.IsInf(got[5], 1) || !isRight(ok(f.Path(book.Vertices[4])).Length, got[4]) {
			t.Errorf("got %v", got)
		}
		if got := ok(s.Solve(t.Context(), solver.Vertex(0))).Distances(s.Vertices()); !isRight(got[5], math.Sqrt2) || !isRight(got[2], math.Sqrt2) {
			t.Errorf("from the pinch, got %v", got)
		}
	})
}

func TestSurfacePointsTellTouchingSheetsApart(t *testing.T) {
	slowtest.Mark(t)
	bowTie := meshtest.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {Y: 1}, {X: -1}, {Y: -1}}, Faces: [][3]int32{{0, 1, 2}, {0, 3, 4}}}
	knot := func(face int) solver.SurfacePoint {
		return solver.SurfacePoint{Face: face, Barycentric: [3]float64{1, 0, 0}}
	}
	for _, method := range []solver.Method{solver.Refined, solver.Heat, solver.Exact, solver.Graph} {
		s := onMesh(t, bowTie, solver.Options{Method: method})
		for face := range 2 {
			f := ok(s.Solve(t.Context(), solver.At(knot(face))))
			points := ok(s.Points(knot(1-face), solver.SurfacePoint{Face: face, Barycentric: [3]float64{0.5, 0.5, 0}}))
			_, err := f.PathFrom(t.Context(), points, 0)
			if got := f.Distances(points); !math.IsInf(got[0], 1) || math.Abs(got[1]-0.5) > 0.015 || !errors.Is(err, solver.ErrNoPath) {
				t.Errorf("%s, from face %d: got %v and the error %v", method, face, got, err)
			}
		}
		_, err := s.Points(solver.SurfacePoint{Face: 2})
		expectError(t, err, "no face 2")
		_, err = s.Solve(t.Context(), solver.At(solver.SurfacePoint{Barycentric: [3]float64{1, 1, 0}}))
		expectError(t, err, "add up to 1")
	}
}

func eachRough(t *testing.T, count uint64, test func(t *testing.T, random *rand.Rand, m meshtest.Mesh)) {
	for seed := range count {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 11))
			test(t, random, meshtest.Rough(random, 8+random.IntN(45)))
		})
	}
}

func TestGraphIsNeverShortAndLittleLong(t *testing.T) {
	slowtest.Mark(t)
	eachRough(t, 6, func(t *testing.T, random *rand.Rand, m meshtest.Mesh) {
		m = m.Split(random, 100)
		exact, source := onMesh(t, m, solver.Options{Method: solver.Exact}), solver.Vertex(random.IntN(len(m.Vertices)))
		want := ok(exact.Solve(t.Context(), source)).Distances(exact.Vertices())
		for _, tolerance := range []float64{solver.DefaultTolerance / 4, solver.DefaultTolerance, 0.02} {
			s := ok(exact.With(t.Context(), solver.Options{Method: solver.Graph, Tolerance: tolerance}))
			got := ok(s.Solve(t.Context(), source)).Distances(s.Vertices())
			compare(got, want).expect(t, errs{tolerance / 4, 2 * tolerance})
			for i := range got {
				if got[i] < want[i]*(1-1e-9) {
					t.Fatalf("vertex %d is at %v, below %v", i, got[i], want[i])
				}
			}
		}
	})
}

// rowsOf returns a whole matrix, and fails if any row comes twice or not at all.
func rowsOf(t *testing.T, s *solver.Solver, points solver.Points, first, end int) [][]float64 {
	var mutex sync.Mutex
	rows := make([][]float64, end-first)
	err := s.Rows(t.Context(), points, first, end, func(row solver.Row) error {
		mutex.Lock()
		defer mutex.Unlock()
		if rows[row.Index-first] != nil || !slices.IsSorted(row.Columns) {
			return fmt.Errorf("row %d came again, or out of order", row.Index)
		}
		rows[row.Index-first] = row.Dense(nil, len(points.Positions()))
		return nil
	})
	if err != nil || slices.ContainsFunc(rows, func(row []float64) bool { return row == nil }) {
		t.Fatalf("a row is missing, with the error %v", err)
	}
	return rows
}

func TestRowsAmongPointsWithinFaces(t *testing.T) {
	eachMeshMethod(t, func(t *testing.T, o solver.Options, isRight func(got, want float64) bool) {
		random, flat, positions := rand.New(rand.NewPCG(1, 2)), make([]complex128, 150), make([]r3.Vec, 150)
		for i := range flat {
			flat[i] = meshtest.InNotched(random)
			positions[i] = meshtest.Pleat(flat[i])
		}
		for _, o.MaxDistance = range []float64{0, 2.5} {
			s := onMesh(t, meshtest.Notched(2), o)
			for i, row := range rowsOf(t, s, s.Locate(positions...), 20, 140) {
				for j, got := range row {
					want := meshtest.RoundNotch(flat[20+i], flat[j])
					if math.IsInf(got, 1) && (o.MaxDistance == 0 || want*(1+excess[o.Method]) < o.MaxDistance) || !math.IsInf(got, 1) && (!isRight(got, want) || o.MaxDistance != 0 && got > o.MaxDistance) {
						t.Fatalf("within %v: entry %d, %d is %v, want %v", o.MaxDistance, 20+i, j, got, want)
					}
				}
			}
		}
	})
}

func TestABatchGivesWhatEachSourceDoesAlone(t *testing.T) {
	eachRough(t, 3, func(t *testing.T, random *rand.Rand, m meshtest.Mesh) {
		m.Vertices = append(m.Vertices, r3.Vec{}) // in no face
		for _, radius := range []float64{0, 6} {
			s, n := onMesh(t, m, solver.Options{Method: solver.Graph, MaxDistance: radius}), len(m.Vertices)
			rows := rowsOf(t, s, s.Vertices(), 0, n)
			for i, row := range rows {
				for j := range i {
					if row[j] != rows[j][i] {
						t.Fatalf("entry %d, %d is %v, and its mirror %v", i, j, row[j], rows[j][i])
					}
				}
			}
			for range 20 {
				if i := random.IntN(n - 1); !slices.Equal(rows[i], ok(s.Solve(t.Context(), solver.Vertex(i))).Distances(s.Vertices())) {
					t.Fatalf("within %v: row %d is not the solve from its vertex", radius, i)
				}
			}
			if !math.IsInf(slices.Min(rows[n-1]), 1) {
				t.Errorf("a vertex in no face has the row %v", rows[n-1])
			}
		}
	})
}

func TestMaxDistanceCutsEveryMethodOff(t *testing.T) {
	slowtest.Mark(t)
	for _, method := range solver.Methods() {
		s := builtin(t, "sphere", solver.Options{Method: method, Dx: 0.05, MaxDistance: 1})
		f, points := solve(t, s, r3.Vec{Z: 1}), s.Locate(polar(1, 0.9), polar(1, 1.1))
		_, err := f.PathFrom(t.Context(), points, 1)
		if got := f.Distances(points); math.Abs(got[0]-0.9) > 0.05 || !math.IsInf(got[1], 1) || !slices.Equal(f.Labels(points), []int{0, -1}) || !errors.Is(err, solver.ErrNoPath) {
			t.Errorf("%s: got %v, the labels %v and the error %v", method, got, f.Labels(points), err)
		}
	}
}

func TestRegionsAreZeroWithin(t *testing.T) {
	slowtest.Mark(t)
	m := meshtest.Grid(rand.New(rand.NewPCG(1, 1)), 20, 20, func(i, j int) r3.Vec { return r3.Vec{X: float64(i), Y: float64(j)} }, nil)
	var byVertex, byFace surface.Region
	isInside := func(p r3.Vec) bool { return p.X >= 5 && p.X <= 9 && p.Y <= 12 }
	for i, p := range m.Vertices {
		if isInside(p) {
			byVertex.Vertices = append(byVertex.Vertices, i)
		}
	}
	for i, f := range m.Faces {
		if isInside(m.Vertices[f[0]]) && isInside(m.Vertices[f[1]]) && isInside(m.Vertices[f[2]]) {
			byFace.Triangles = append(byFace.Triangles, i)
		}
	}
	for method, limit := range map[solver.Method]float64{solver.Exact: 1e-6, solver.Graph: 0.03, solver.Refined: 0.03, solver.Heat: 0.4} {
		s := onMesh(t, m, solver.Options{Method: method})
		points, _ := s.Mesh()
		for _, region := range []surface.Region{byVertex, byFace} {
			f := ok(s.Solve(t.Context(), solver.Point(r3.Vec{X: 20, Y: 20}), solver.Region(region)))
			labels := f.Labels(points)
			for i, got := range f.Distances(points) {
				p := points.Positions()[i]
				want := min(math.Hypot(max(5-p.X, 0, p.X-9), max(0, p.Y-12)), math.Hypot(20-p.X, 20-p.Y))
				if math.Abs(got-want) > limit || isInside(p) && (got > 1e-6 || labels[i] != 1) {
					t.Fatalf("%s: %v is at %v from source %d, want %v", method, p, got, labels[i], want)
				}
			}
		}
	}
}

func TestMeshMethodsSayWhatTheyCannotDo(t *testing.T) {
	slowtest.Mark(t)
	eachMeshMethod(t, func(t *testing.T, o solver.Options, _ func(got, want float64) bool) {
		if s := builtin(t, "sphere", o); !strings.Contains(strings.Join(s.Notes(), ""), "stands for this surface") {
			t.Errorf("the notes are %q", s.Notes())
		}
		o.Speed = func(p r3.Vec) float64 { return 2 + p.X }
		_, err := solver.New(t.Context(), ok(surface.Builtin("sphere")), o)
		expectError(t, err, "cannot take a speed")
	})
}

func TestEveryReadCanBeCancelled(t *testing.T) {
	slowtest.Mark(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range solver.Methods() {
		s := builtin(t, "sphere", solver.Options{Method: method, Dx: 0.1})
		f, points := solve(t, s, five...), s.Locate(polar(1, 3))
		_, solving := s.Solve(ctx, solver.Vertex(0))
		_, labelling := f.LabelsContext(ctx, points)
		_, tracing := f.PathFrom(ctx, points, 0)
		_, contouring := f.IsolinesContext(ctx, 1)
		_, sampling := s.FarthestPoints(ctx, 3)
		for i, err := range []error{solving, labelling, tracing, contouring, sampling, s.Rows(ctx, points, 0, 1, func(solver.Row) error { return nil })} {
			if !errors.Is(err, context.Canceled) {
				t.Errorf("%s: call %d gave %v", method, i, err)
			}
		}
	}
}

func TestAPanicInAWorkerIsAnError(t *testing.T) {
	_, err := solver.New(t.Context(), ok(surface.Builtin("sphere")), solver.Options{Speed: func(r3.Vec) float64 { panic("no speed here") }})
	expectError(t, err, "no speed here")
}
