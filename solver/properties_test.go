package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// generate returns a randomly warped and jittered sheet, tube or torus, some with holes.
func generate(random *rand.Rand) (vertices []r3.Vec, faces [][3]int32) {
	n, kind, holes := 12+random.Int32N(30), random.IntN(3), random.IntN(2)*4
	wave := func() r3.Vec {
		return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
	}
	frequency, amplitude := wave(), r3.Scale(0.15, wave())
	for i := range n * n {
		u, v := (float64(i%n)+0.3*random.Float64())*2*math.Pi/float64(n), (float64(i/n)+0.3*random.Float64())*2*math.Pi/float64(n)
		p := [3]r3.Vec{
			{X: u, Y: v, Z: math.Abs(math.Sin(u / 1.5))},
			{X: math.Cos(u), Y: math.Sin(u), Z: v},
			{X: (2 + math.Cos(u)) * math.Cos(v), Y: (2 + math.Cos(u)) * math.Sin(v), Z: math.Sin(u)},
		}[kind]
		vertices = append(vertices, r3.Add(p, r3.Scale(math.Sin(r3.Dot(frequency, p)), amplitude)))
		x, y := i%n, i/n
		if x == n-1 && kind < 1 || y == n-1 && kind < 2 || x%3 == 1 && y%3 == 1 && random.Int32N(n*n/9) < int32(holes) {
			continue
		}
		right, up, across := y*n+(x+1)%n, (y+1)%n*n+x, (y+1)%n*n+(x+1)%n
		faces = append(faces, [3]int32{i, right, across}, [3]int32{i, across, up})
	}
	return vertices, faces
}

// fieldsFrom returns the distance of every vertex from each of the sources.
func fieldsFrom(t *testing.T, vertices []r3.Vec, faces [][3]int32, sources ...int) (fields [][]float64) {
	mesh := ok(surface.Mesh(vertices, faces))
	s := ok(solver.New(t.Context(), mesh, solver.Options{Dx: solver.DxFor(mesh, solver.Refined, solver.DefaultUnknowns/4)}))
	for _, source := range sources {
		fields = append(fields, ok(s.Solve(t.Context(), solver.Vertex(source))).Distances(s.Vertices()))
	}
	return fields
}

func eachGenerated(t *testing.T, test func(t *testing.T, random *rand.Rand, vertices []r3.Vec, faces [][3]int32)) {
	for seed := range uint64(10) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			vertices, faces := generate(random)
			test(t, random, vertices, faces)
		})
	}
}

// tolerance is relative to the largest distance, at a quarter of the default unknowns.
const tolerance = 0.01

func TestDistanceIsAMetric(t *testing.T) {
	slowtest.Mark(t)
	eachGenerated(t, func(t *testing.T, random *rand.Rand, vertices []r3.Vec, faces [][3]int32) {
		a, b := random.IntN(len(vertices)), random.IntN(len(vertices))
		fields := fieldsFrom(t, vertices, faces, a, b)
		fromA, fromB, slack := fields[0], fields[1], tolerance*slices.Max(fields[0])
		if fromA[a] > 1e-12 || math.Abs(fromA[b]-fromB[a]) > slack {
			t.Errorf("the source is at %v; there is %v one way and %v back", fromA[a], fromA[b], fromB[a])
		}
		s := ok(solver.New(t.Context(), ok(surface.Mesh(vertices, faces)), solver.Options{Method: solver.Exact}))
		exact := ok(s.Solve(t.Context(), solver.Vertex(a))).Distances(s.Vertices())
		for i, d := range fromA {
			if !(d >= 0 && math.Abs(d-exact[i]) <= slack && d <= fromA[b]+fromB[i]+slack) {
				t.Fatalf("vertex %d is at %v: the exact distance is %v, and the detour %v", i, d, exact[i], fromA[b]+fromB[i])
			}
		}
	})
}

func TestDistanceFollowsMotionAndScale(t *testing.T) {
	slowtest.Mark(t)
	eachGenerated(t, func(t *testing.T, random *rand.Rand, vertices []r3.Vec, faces [][3]int32) {
		source, scale := random.IntN(len(vertices)), math.Pow(10, 16*random.Float64()-8)
		turn := r3.NewRotation(6*random.Float64(), polar(6*random.Float64(), 3*random.Float64()))
		moved := make([]r3.Vec, len(vertices))
		for i, p := range vertices {
			moved[i] = r3.Scale(scale, r3.Add(turn.Rotate(p), r3.Vec{X: 1e5, Y: -37, Z: 0.1}))
		}
		got := fieldsFrom(t, moved, faces, source)[0]
		for i := range got {
			got[i] /= scale
		}
		compare(got, fieldsFrom(t, vertices, faces, source)[0]).expect(t, errs{tolerance / 10, tolerance})
	})
}

func TestOutputIsTheSameOnAnyNumberOfCores(t *testing.T) {
	slowtest.Mark(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, method := range solver.Methods() {
		var first []float64
		for _, cores := range []int{1, 2, 5} {
			runtime.GOMAXPROCS(cores)
			s := builtin(t, "mobius", solver.Options{Method: method, Dx: 0.04})
			got := solve(t, s, five...).Distances(s.Vertices())
			if first == nil {
				first = got
			} else if !slices.Equal(got, first) {
				t.Errorf("%s: %d cores give another result than one", method, cores)
			}
		}
	}
}
