package solver_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/solver/internal/tape"
	"github.com/cphm-go/cphm/surface"
)

func expectLength(t *testing.T, path solver.Path, want, tolerance float64) {
	t.Helper()
	sum := 0.0
	for i, p := range path.Points[1:] {
		sum += chord(path.Points[i], p)
	}
	if !(math.Abs(path.Length-want) <= tolerance*want && math.Abs(sum-want) <= tolerance*want) {
		t.Errorf("the length is %.9g, and that of the points %.9g, not %.9g", path.Length, sum, want)
	}
}

func TestTapeThroughPointsOfTheSphere(t *testing.T) {
	slowtest.Mark(t)
	m := ok(solver.NewTapeMeasure(ok(surface.Builtin("sphere"))))
	for n := 2; n < 8; n++ {
		via, want := scatter(n), 0.0
		for i := range n - 1 {
			want += arc(via[i], via[i+1])
		}
		open := ok(m.Measure(t.Context(), solver.Tape{Via: via}))
		expectLength(t, open, want, 1e-4)
		if chord(open.Points[0], via[0]) > 1e-12 || chord(open.Points[len(open.Points)-1], via[n-1]) > 1e-12 {
			t.Errorf("the tape through %d points does not run from the first to the last", n)
		}
		expectLength(t, ok(m.Measure(t.Context(), solver.Tape{Via: via, Closed: true})), want+arc(via[n-1], via[0]), 1e-4)
	}
	bent := solver.Tape{Via: []r3.Vec{{X: 1}, polar(0.8, 0.6), {Y: 1}}, Tighten: true}
	expectLength(t, ok(m.Measure(t.Context(), bent)), math.Pi/2, 1e-3)
}

// lattice returns a closed mesh, from a map of a lattice whose ends meet.
func lattice(nu, nv int, at func(i, j int) r3.Vec) *surface.Surface {
	m := meshtest.Grid(rand.New(rand.NewPCG(1, 2)), nu, nv, func(i, j int) r3.Vec { return at(i%nu, j) }, nil)
	return ok(surface.Mesh(m.Vertices, m.Faces))
}

// prism returns a capped prism of n sides and radius 1, from z = −1 to 1, with its coordinates rounded as in a file.
func prism(n int) *surface.Surface {
	return lattice(n, 3, func(i, j int) r3.Vec {
		p := r3.Scale(float64(min(j, 3-j)), polar(2*math.Pi*float64(i)/float64(n), math.Pi/2))
		p = r3.Rotate(r3.Vec{X: p.X, Y: p.Y, Z: float64(j/2*2 - 1)}, 0.01, r3.Vec{X: 1, Y: 2})
		return r3.Vec{X: float64(float32(p.X)), Y: float64(float32(p.Y)), Z: float64(float32(p.Z))}
	})
}

func TestTightLoops(t *testing.T) {
	slowtest.Mark(t)
	// Each of these takes an angle and a stray from −1 to 1 to a rough point of the loop.
	round := func(radius, height float64) func(angle, stray float64) r3.Vec {
		return func(angle, stray float64) r3.Vec {
			return r3.Vec{X: radius * math.Cos(angle), Y: radius * math.Sin(angle), Z: height * stray}
		}
	}
	tube := func(angle, stray float64) r3.Vec {
		return r3.Rotate(r3.Vec{X: 1 + 0.4*math.Cos(angle), Z: 0.4 * math.Sin(angle)}, 0.3*stray, r3.Vec{Z: 1})
	}
	waist := func(p r3.Vec) float64 { return p.X*p.X + p.Y*p.Y - p.Z*p.Z - 1 }
	grid := surface.Grid{Size: [3]int{31, 31, 21}, Origin: r3.Vec{X: -1.5, Y: -1.5, Z: -1}, Axes: [3]r3.Vec{{X: 0.1}, {Y: 0.1}, {Z: 0.1}}}
	for i := range 31 * 31 * 21 {
		grid.Values = append(grid.Values, float32(waist(r3.Add(grid.Origin, r3.Scale(0.1, r3.Vec{X: float64(i % 31), Y: float64(i / 31 % 31), Z: float64(i / 961)})))))
	}
	var cloud []r3.Vec
	for random := rand.New(rand.NewPCG(5, 6)); len(cloud) < 6000; {
		z := 2*random.Float64() - 1
		cloud = append(cloud, round(math.Hypot(1, z), 1)(2*math.Pi*random.Float64(), z))
	}
	cube := input(t, "cube.obj")
	side := cube.Bounds().Size().X
	belt := func(angle, stray float64) r3.Vec {
		return r3.Add(cube.Bounds().Center(), round(side, 0.15*side)(angle, stray))
	}
	box := r3.Box{Min: r3.Vec{X: -2, Y: -2, Z: -1.5}, Max: r3.Vec{X: 2, Y: 2, Z: 1.5}}
	for _, c := range []struct {
		name            string
		surface         *surface.Surface
		rough           func(angle, stray float64) r3.Vec
		want, tolerance float64
	}{
		{"hyperboloid", ok(surface.Implicit(t.Context(), "x^2+y^2-z^2=1", box)), round(1.2, 0.8), 2 * math.Pi, 2e-3},
		{"volume", ok(surface.Volume(t.Context(), grid, 0)), round(1.2, 0.7), 2 * math.Pi, 2e-3},
		{"cloud", ok(surface.Cloud(t.Context(), cloud, nil)), round(1.2, 0.7), 2 * math.Pi, 2e-3},
		{"tube", ok(surface.Builtin("torus")), tube, 2 * math.Pi * 0.4, 2e-3},
		{"hole of the torus", ok(surface.Builtin("torus")), round(0.7, 0.3), 2 * math.Pi * 0.6, 2e-3},
		{"cube", cube, belt, 4 * side, 1e-7},
		{"prism", prism(60), round(1, 0.5), 120 * math.Sin(math.Pi/60), 1e-6},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, random, worst := ok(solver.NewTapeMeasure(c.surface)), rand.New(rand.NewPCG(7, 8)), 0.0
			for start := range 6 {
				loop, n, phase := solver.Tape{Closed: true, Tighten: true}, 4+start%3, random.Float64()
				for i := range n {
					loop.Via = append(loop.Via, c.rough(2*math.Pi*(phase+float64(i))/float64(n), 2*random.Float64()-1))
				}
				path := ok(m.Measure(t.Context(), loop))
				expectLength(t, path, c.want, c.tolerance)
				if path.Points[0] != path.Points[len(path.Points)-1] {
					t.Error("the loop is not closed")
				}
				worst = max(worst, math.Abs(path.Length/c.want-1))
			}
			t.Logf("the largest error is %.2g%%", 100*worst)
		})
	}
}

func TestLoopsThatShrink(t *testing.T) {
	slowtest.Mark(t)
	ring := []r3.Vec{polar(0, 1.2), polar(2, 1.3), polar(4, 1.1)}
	for _, name := range []string{"sphere", "hemisphere", "disk", "ellipsoid"} {
		m := ok(solver.NewTapeMeasure(ok(surface.Builtin(name))))
		for _, via := range [][]r3.Vec{ring, ring[:2], {ring[0], ring[0]}} {
			if path, err := m.Measure(t.Context(), solver.Tape{Via: via, Closed: true, Tighten: true}); !errors.Is(err, solver.ErrShrunk) {
				t.Errorf("%s: a loop of %d points has length %g, and the error %v", name, len(via), path.Length, err)
			}
		}
	}
}

func unrepaired(m meshtest.Mesh) *surface.Surface { return ok(surface.Mesh(m.Vertices, m.Faces)) }

// A plane has one locally shortest path round a notch, so a draft and a tightened tape must find it too.
func TestTapesRoundANotch(t *testing.T) {
	slowtest.Mark(t)
	random := rand.New(rand.NewPCG(9, 10))
	for _, mesh := range []meshtest.Mesh{meshtest.Notched(1), meshtest.Notched(3), meshtest.Notched(2).Split(random, 400)} {
		m := ok(solver.NewTapeMeasure(unrepaired(mesh)))
		for i := range 60 {
			a, b, c := meshtest.InNotched(random), meshtest.InNotched(random), meshtest.InNotched(random)
			if i%2 == 0 { // at vertices
				a, b = complex(math.Floor(real(a)), math.Floor(imag(a))), complex(math.Floor(real(b)), math.Floor(imag(b)))
			}
			tape := solver.Tape{Via: []r3.Vec{meshtest.Pleat(a), meshtest.Pleat(b), meshtest.Pleat(c)}}
			want := meshtest.RoundNotch(a, b) + meshtest.RoundNotch(b, c)
			expectLength(t, ok(m.Draft(t.Context(), tape)), want, 1e-5)
			expectLength(t, ok(m.Measure(t.Context(), tape)), want, 1e-6)
			tape.Tighten = true
			expectLength(t, ok(m.Measure(t.Context(), tape)), meshtest.RoundNotch(a, c), 1e-5)
		}
	}
}

func TestLoopRoundAHole(t *testing.T) {
	at := func(i, j int) r3.Vec { return meshtest.Pleat(complex(float64(i-5), float64(j-5))) }
	isHole := func(i, j int) bool { return i >= 4 && i < 7 && j >= 4 && j < 6 }
	m := ok(solver.NewTapeMeasure(unrepaired(meshtest.Grid(rand.New(rand.NewPCG(1, 1)), 10, 10, at, isHole))))
	loop := solver.Tape{Via: []r3.Vec{at(0, 1), at(9, 2), at(10, 10), at(2, 8)}, Closed: true, Tighten: true}
	expectLength(t, ok(m.Measure(t.Context(), loop)), 10, 1e-7)
}

func TestLegsAreTheExactDistance(t *testing.T) {
	slowtest.Mark(t)
	random := rand.New(rand.NewPCG(11, 12))
	surfaces := []*surface.Surface{input(t, "three-fins.obj"), input(t, "hairpin.obj"), input(t, "cube-survey.obj"), input(t, "cube-micro.obj"), input(t, "one-triangle.obj")}
	for range 10 {
		surfaces = append(surfaces, unrepaired(meshtest.Rough(random, 14).Split(random, 40)))
	}
	for _, s := range surfaces {
		m, exact := ok(solver.NewTapeMeasure(s)), ok(solver.New(t.Context(), s, solver.Options{Method: solver.Exact}))
		pick := func() r3.Vec {
			a, b := s.Vertices()[random.IntN(len(s.Vertices()))], s.Vertices()[random.IntN(len(s.Vertices()))]
			return s.Closest(r3.Add(a, r3.Scale(max(0, random.Float64()-0.3), r3.Sub(b, a))))
		}
		for range 30 {
			a, b := pick(), pick()
			if want := solve(t, exact, a).At(b); a != b {
				expectLength(t, ok(m.Measure(t.Context(), solver.Tape{Via: []r3.Vec{a, b}})), want, 1e-6)
			}
		}
	}
}

func TestDraftFollowsADrag(t *testing.T) {
	m := ok(solver.NewTapeMeasure(ok(surface.Builtin("sphere"))))
	for step := range 60 {
		via := []r3.Vec{{Z: 1}, polar(0.1*float64(step), 1+0.01*float64(step)), polar(1, 0.5)}
		expectLength(t, ok(m.Draft(t.Context(), solver.Tape{Via: via})), arc(via[0], via[1])+arc(via[1], via[2]), 2e-3)
	}
}

func TestBadTapes(t *testing.T) {
	parts := input(t, "two-parts.obj")
	m, apart := ok(solver.NewTapeMeasure(parts)), []r3.Vec{parts.Bounds().Min, parts.Bounds().Max}
	if _, err := m.Measure(t.Context(), solver.Tape{Via: apart}); !errors.Is(err, solver.ErrNoPath) {
		t.Errorf("a tape between two parts gave %v", err)
	}
	for _, via := range [][]r3.Vec{nil, {{}}, {{}, {X: math.NaN()}}, {{}, {X: 1e200}}} {
		if _, err := m.Measure(t.Context(), solver.Tape{Via: via}); err == nil {
			t.Errorf("a tape through %v was measured", via)
		}
	}
	if path := ok(m.Measure(t.Context(), solver.Tape{Via: []r3.Vec{{}, {}}})); path.Length != 0 {
		t.Errorf("a point is %g from itself", path.Length)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Measure(ctx, solver.Tape{Via: parts.Vertices()[:3]}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled tape gave %v", err)
	}
	if _, err := solver.NewTapeMeasure(nil); err == nil {
		t.Error("a tape measure was made of no surface")
	}
}

// Collapsing the tiny edges of these meshes leaves slivers that close into tubes at non-manifold edges.
func TestExactWindowsDoNotCircleATubeOfSlivers(t *testing.T) {
	slowtest.Mark(t)
	for seed := range uint64(4) {
		split := unrepaired(meshtest.Notched(2).Split(rand.New(rand.NewPCG(9, seed)), 400))
		m := tape.NewLegs((*shape.Shape)(split).Base().Mesh, true).Mesh()
		f := solve(t, onMesh(t, meshtest.Mesh{Vertices: m.Vertices, Faces: m.Faces}, solver.Options{Method: solver.Exact}), meshtest.Pleat(3-1i))
		for random, i := rand.New(rand.NewPCG(seed, 1)), 0; i < 50; i++ {
			p := meshtest.InNotched(random)
			if got, want := f.At(meshtest.Pleat(p)), meshtest.RoundNotch(3-1i, p); math.Abs(got-want) > 1e-4*want {
				t.Errorf("seed %d: the distance to %v is %g, not %g", seed, p, got, want)
			}
		}
	}
}
