package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/surface"
)

// strip returns a profile in the xz plane, drawn out along y in so many rows, and the length of the profile.
// It can be unrolled, so that length is the distance from its first vertex to the last of its first row.
func strip(random *rand.Rand, profile []r3.Vec, width float64, rows int) (m meshtest.Mesh, length float64) {
	for i, p := range profile[1:] {
		length += chord(profile[i], p)
	}
	at := func(i, j int) r3.Vec { return r3.Add(profile[i], r3.Vec{Y: width * float64(j) / float64(rows)}) }
	return meshtest.Grid(random, len(profile)-1, rows, at, nil), length
}

// plate returns a flat profile from x = −1000 up to 0, in so many pieces.
func plate(pieces int) (profile []r3.Vec) {
	for i := range pieces + 1 {
		profile = append(profile, r3.Vec{X: 1000 * float64(i-pieces) / float64(pieces)})
	}
	return profile
}

// details are profiles that start at the origin, and are a few thousandths of the plate's size.
var details = map[string]func(random *rand.Rand) []r3.Vec{
	"coil": func(random *rand.Rand) (profile []r3.Vec) {
		radius, turns := 2+4*random.Float64(), 3+5*random.Float64()
		for angle := 0.3; angle < 2*math.Pi*turns; angle += 0.3 {
			r := radius * (1 - 0.7*angle/(2*math.Pi*turns))
			profile = append(profile, r3.Vec{X: r * math.Sin(angle), Z: radius - r*math.Cos(angle)})
		}
		return profile
	},
	"pleats": func(random *rand.Rand) (profile []r3.Vec) {
		pitch, height := 0.2+0.5*random.Float64(), 1+2*random.Float64()
		for i := 1; i < 30+random.IntN(30); i++ {
			profile = append(profile, r3.Vec{X: pitch * float64(i), Z: height * float64(i%2)})
		}
		return append(profile, r3.Vec{X: 200})
	},
}

func TestDetailFinerThanTheGrid(t *testing.T) {
	slowtest.Long(t)
	for _, name := range []string{"coil", "pleats"} {
		// The last is too large to be checked by the exact distance from the start.
		for seed, pieces := range []int{1, 30, 230} {
			t.Run(fmt.Sprint(name, " in ", pieces), func(t *testing.T) {
				random := rand.New(rand.NewPCG(uint64(seed), 21))
				profile := append(plate(pieces), details[name](random)...)
				m, want := strip(random, profile, 1000, pieces)
				s, last := onMesh(t, m, solver.Options{}), len(profile)-1
				f := ok(s.Solve(t.Context(), solver.Vertex(0)))
				got, path := f.Distances(s.Vertices())[last], ok(f.PathFrom(t.Context(), s.Vertices(), last))
				if math.Abs(got/want-1) > 0.005 || math.Abs(path.Length/want-1) > 0.005 || len(f.Warnings()) > 0 {
					t.Errorf("got %v and a path of %v, want %v; the warnings are %q", got, path.Length, want, f.Warnings())
				}

				chosen := ok(ok(s.With(t.Context(), solver.Options{Dx: s.Dx()})).Solve(t.Context(), solver.Vertex(0)))
				own := chosen.Distances(s.Vertices())[last]
				if isOff := math.Abs(own/want-1) > 0.012; isOff && (len(f.Notes()) == 0 || !strings.Contains(strings.Join(chosen.Warnings(), ""), "% too ")) {
					t.Errorf("the grid gives %v for %v, with the notes %q and the warnings %q", own, want, f.Notes(), chosen.Warnings())
				}
			})
		}
	}
}

func TestRoundTheTipOfASlit(t *testing.T) {
	slowtest.Mark(t)
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 22))
		tip, half := r3.Vec{X: 0.3 + 0.4*random.Float64(), Y: 0.3 + 0.4*random.Float64()}, 0.0005+0.002*random.Float64()
		s := onMesh(t, meshtest.Mesh{
			Vertices: []r3.Vec{{}, {X: tip.X - half}, tip, {X: tip.X + half}, {X: 1}, {X: 1, Y: 1}, {Y: 1}},
			Faces:    [][3]int32{{0, 1, 2}, {0, 2, 6}, {2, 5, 6}, {2, 4, 5}, {2, 3, 4}},
		}, solver.Options{})
		beside := func(side float64) r3.Vec {
			return r3.Add(tip, r3.Vec{X: side * (0.003 + 0.02*random.Float64()), Y: -0.25 * math.Pow(0.05, random.Float64())})
		}
		a, b := beside(-1), beside(1)
		f, want := solve(t, s, a), chord(a, tip)+chord(tip, b)
		for i, got := range []float64{f.At(b), ok(f.Path(b)).Length, ok(s.Matrix(t.Context(), []r3.Vec{a, b}))[0][1]} {
			if math.Abs(got/want-1) > 0.005 {
				t.Errorf("seed %d: answer %d is %v, want %v", seed, i, got, want)
			}
		}
	}
}

// expectRight holds a default solve to its promise, and reports whether the exact method took over.
func expectRight(t *testing.T, s *solver.Solver, source int) bool {
	t.Helper()
	f := ok(s.Solve(t.Context(), solver.Vertex(source)))
	exact := ok(ok(s.With(t.Context(), solver.Options{Method: solver.Exact})).Solve(t.Context(), solver.Vertex(source))).Distances(s.Vertices())
	largest := slices.Max(slices.DeleteFunc(slices.Clone(exact), func(d float64) bool { return math.IsInf(d, 1) }))
	for i, d := range f.Distances(s.Vertices()) {
		if miss := math.Abs(d - exact[i]); miss > 0.01*largest || exact[i] < largest/20 && miss > 0.03*exact[i] {
			t.Fatalf("from vertex %d, vertex %d is at %v, and not %v; the largest is %v", source, i, d, exact[i], largest)
		}
	}
	return len(f.Notes()) > 0
}

func TestDefaultsAreRight(t *testing.T) {
	slowtest.Long(t)
	eachRough(t, 4, func(t *testing.T, random *rand.Rand, m meshtest.Mesh) {
		expectRight(t, onMesh(t, m, solver.Options{}), random.IntN(len(m.Vertices)))
	})
	t.Run("dense and crumpled", func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 23))
		m := meshtest.Grid(random, 220, 220, func(i, j int) r3.Vec {
			x, y := float64(i), float64(j)
			return r3.Vec{X: x, Y: y, Z: 20*math.Sin(x/40) + 12*random.Float64()*math.Exp(-((x-120)*(x-120)+(y-90)*(y-90))/300)}
		}, nil)
		expectRight(t, onMesh(t, m, solver.Options{}), 221*90+20)
	})
	t.Run("smooth", func(t *testing.T) {
		for _, n := range []int{40, 220} {
			m := meshtest.Grid(rand.New(rand.NewPCG(2, 23)), n, n, func(i, j int) r3.Vec {
				x, y := 4*float64(i)/float64(n), 4*float64(j)/float64(n)
				return r3.Vec{X: x, Y: y, Z: 0.5 * math.Sin(x) * math.Cos(y)}
			}, nil)
			if expectRight(t, onMesh(t, m, solver.Options{}), n*n/3) {
				t.Errorf("the exact method took over on a smooth sheet of %d faces", len(m.Faces))
			}
		}
	})
}

func TestPartsWithNoSourceDoNotCoarsenTheGrid(t *testing.T) {
	slowtest.Mark(t)
	square := meshtest.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, Faces: [][3]int32{{0, 1, 2}, {0, 2, 3}}}
	alone := onMesh(t, square, solver.Options{})
	for name, other := range map[string][]r3.Vec{
		"large": {{Z: 1}, {X: 300, Z: 1}, {Y: 300, Z: 1}},
		"far":   {{X: 1e6}, {X: 1e6, Y: 0.01}, {X: 1e6, Z: 0.01}},
	} {
		both := meshtest.Mesh{Vertices: slices.Concat(other, square.Vertices), Faces: [][3]int32{{0, 1, 2}, {3, 4, 5}, {3, 5, 6}}}
		for method, limit := range map[solver.Method]float64{solver.Refined: 0.002, solver.Heat: 0.02} {
			s := onMesh(t, both, solver.Options{Method: method})
			f, corner := solve(t, s, r3.Vec{}), s.Locate(r3.Vec{X: 1, Y: 1})
			dx, _ := f.Grid()
			if got := f.Distances(corner)[0]; dx != alone.Dx() || math.Abs(got/math.Sqrt2-1) > limit || !(f.Stage(solver.LogHeat, corner)[0] < 0) {
				t.Errorf("%s, %s: got %v at Δx = %v; the square alone has Δx = %v", name, method, got, dx, alone.Dx())
			}
		}
	}
}

func TestDetailWithinASourceRegionIsNotDoubted(t *testing.T) {
	slowtest.Mark(t)
	random := rand.New(rand.NewPCG(1, 21))
	profile := append(plate(10), details["coil"](random)...)
	m, _ := strip(random, profile, 1000, 1)
	for _, first := range []int{0, 9} { // all of the surface, and the coil
		var region surface.Region
		for v := range m.Vertices {
			if v%len(profile) >= first {
				region.Vertices = append(region.Vertices, v)
			}
		}
		s := onMesh(t, m, solver.Options{})
		f := ok(s.Solve(t.Context(), solver.Region(region)))
		if got, want := f.Distances(s.Vertices())[0], 100*float64(first); math.Abs(got-want) > 0.002*want || len(f.Notes())+len(f.Warnings()) > 0 {
			t.Errorf("got %v, want %v, with the notes %q and the warnings %q", got, want, f.Notes(), f.Warnings())
		}
	}
}

func TestASpeedIsCheckedOnTheGridThatItWasSolvedOn(t *testing.T) {
	slowtest.Mark(t)
	s := onMesh(t, meshtest.Mesh{ // a slit square, and a large triangle with no source
		Vertices: []r3.Vec{{}, {X: 0.4}, {X: 0.5, Y: 0.5}, {X: 0.6}, {X: 1}, {X: 1, Y: 1}, {Y: 1}, {Z: 1}, {X: 60, Z: 1}, {Y: 60, Z: 1}},
		Faces:    [][3]int32{{0, 1, 2}, {0, 2, 6}, {2, 5, 6}, {2, 4, 5}, {2, 3, 4}, {7, 8, 9}},
	}, solver.Options{Speed: func(r3.Vec) float64 { return 2 }})
	if warnings := solve(t, s, r3.Vec{}).Warnings(); strings.Contains(strings.Join(warnings, ""), "% too ") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestThePapersMethodIsDoubtedAlongACrease(t *testing.T) {
	slowtest.Mark(t)
	for name, cube := range map[string]*surface.Surface{
		"mesh":    input(t, "cube.obj"),
		"formula": ok(surface.Implicit(t.Context(), "max(abs(x-0.5),abs(y-0.5),abs(z-0.5))-0.5", r3.NewBox(-1, -1, -1, 2, 2, 2))),
	} {
		f := solve(t, ok(solver.New(t.Context(), cube, solver.Options{Method: solver.Paper})), r3.Vec{})
		// The warning is about the worst place, which is too short along an edge or too long behind a corner. So the edge has its own check.
		if edge := min(f.At(r3.Vec{X: 1}), f.At(r3.Vec{Y: 1}), f.At(r3.Vec{Z: 1})); edge > 0.97 || !strings.Contains(strings.Join(f.Warnings(), ""), "% too ") {
			t.Errorf("%s: an edge is %v long, and the warnings are %q", name, edge, f.Warnings())
		}
	}
}

func TestSliversAreCountedInTheMemory(t *testing.T) {
	slowtest.Mark(t)
	m, _ := strip(rand.New(rand.NewPCG(1, 1)), []r3.Vec{{}, {X: 1}}, 1e-4, 100_000)
	_, err := solver.New(t.Context(), ok(surface.Mesh(m.Vertices, m.Faces)), solver.Options{Dx: 2e-5})
	expectError(t, err, "long, thin faces")
}
