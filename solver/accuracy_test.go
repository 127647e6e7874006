package solver_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// The paper's sources.
var (
	onSphere     = []r3.Vec{polar(math.Pi/4, math.Pi/3)}
	onHemisphere = []r3.Vec{polar(5*math.Pi/3, 3*math.Pi/10)}
	onDisk       = []r3.Vec{{X: -1 / math.Pi, Y: -1 / math.E}}
	five         = []r3.Vec{
		{Z: 1}, polar(math.Pi/3, math.Pi/3), polar(math.Pi/3, -math.Pi/3), polar(-math.Pi/3, math.Pi/3), polar(-math.Pi/3, -math.Pi/3),
	}
)

// The limits are a quarter above the errors in docs/accuracy.md.
func TestRefinedOnTheSphere(t *testing.T) {
	slowtest.Mark(t)
	for name, c := range map[string]struct {
		surface string
		sources []r3.Vec
		limit   errs
	}{
		"one source":   {"sphere", onSphere, errs{7e-6, 1.05e-3}},
		"five sources": {"sphere", five, errs{2.4e-5, 2.1e-3}},
		"hemisphere":   {"hemisphere", onHemisphere, errs{1e-5, 4.3e-4}},
	} {
		t.Run(name, func(t *testing.T) {
			s := builtin(t, c.surface, solver.Options{Dx: 0.05})
			measure(s, solve(t, s, c.sources...), nearest(arc, c.sources...)).expect(t, c.limit)
		})
	}
}

func TestManySources(t *testing.T) {
	slowtest.Mark(t)
	s, sources := builtin(t, "sphere", solver.Options{}), scatter(200)
	f := solve(t, s, sources...)
	for i, d := range f.Distances(s.Locate(sources...)) {
		if d > 1e-12 {
			t.Errorf("source %d is at %g", i, d)
		}
	}
	points, exact := s.Locate(scatter(30_000)...), nearest(arc, sources...)
	for i, d := range f.Distances(points) {
		if p := points.Positions()[i]; math.Abs(d-exact(p)) > s.Dx()/2 {
			t.Fatalf("%v is at %v, want %v", p, d, exact(p))
		}
	}
}

// The max errors are those of a direct solve with exact local distances in the delta.
func TestPaperConverges(t *testing.T) {
	slowtest.Mark(t)
	for name, c := range map[string]struct {
		surface  string
		sources  []r3.Vec
		metric   func(a, b r3.Vec) float64
		dx       float64
		direct   [3]float64
		unknowns int
		order    float64
	}{
		"sphere":       {"sphere", onSphere, arc, 0.1, [3]float64{0.0178, 0.0117, 0.0066}, 166_390, 0.6},
		"five sources": {"sphere", five, arc, 0.1, [3]float64{0.0674, 0.0386, 0.0249}, 166_390, 0.6},
		"hemisphere":   {"hemisphere", onHemisphere, arc, 0.1, [3]float64{0.0685, 0.0337, 0.0169}, 89_989, 0.85},
		"disk":         {"disk", onDisk, chord, 0.04, [3]float64{0.0337, 0.0170, 0.0090}, 33_745, 0.85},
	} {
		t.Run(name, func(t *testing.T) {
			var got [3]float64
			for k, direct := range c.direct {
				s := builtin(t, c.surface, solver.Options{Method: solver.Paper, Dx: math.Ldexp(c.dx, -k)})
				e := measure(s, solve(t, s, c.sources...), nearest(c.metric, c.sources...))
				e.expect(t, errs{direct, 1.15 * direct})
				if got[k] = e.max; k == 2 && s.Unknowns() != c.unknowns {
					t.Errorf("got %d unknowns, want %d", s.Unknowns(), c.unknowns)
				}
			}
			if order := math.Log2(got[0]/got[2]) / 2; order < c.order {
				t.Errorf("the order is %.2f, want %.2f", order, c.order)
			}
		})
	}
}

func TestPaperBandSizes(t *testing.T) {
	slowtest.Mark(t)
	for dx, want := range map[float64]int{0.1: 10_906, 0.05: 41_870, 0.0125: 663_454} {
		if got := builtin(t, "sphere", solver.Options{Method: solver.Paper, Dx: dx}).Unknowns(); got != want {
			t.Errorf("Δx = %v gives %d unknowns, want %d", dx, got, want)
		}
	}
}

func TestNeumannIsSecondOrder(t *testing.T) {
	slowtest.Mark(t)
	last := math.Inf(1)
	for k, published := range []float64{6.6396e-3, 1.8217e-3, 4.7954e-4} {
		_, got, _, err := solver.NeumannErrors(t.Context(), math.Ldexp(0.1, -k))
		if err != nil || got > published || math.Log2(last/got) < 1.85 {
			t.Errorf("grid %d: got %g after %g, and error %v; the paper has %g", k, got, last, err, published)
		}
		last = got
	}
}

func TestAwkwardShapes(t *testing.T) {
	slowtest.Mark(t)
	for name, c := range map[string]struct {
		from, to r3.Vec
		want     float64
	}{
		"cube.obj":         {r3.Vec{}, r3.Vec{X: 1, Y: 1, Z: 1}, math.Sqrt(5)},
		"one-triangle.obj": {r3.Vec{}, r3.Vec{X: 1}, 1},
		"long-strip.obj":   {r3.Vec{Y: 0.5}, r3.Vec{X: 400, Y: 0.5}, 400},
		"hairpin.obj":      {r3.Vec{X: 0.25, Y: 0.5}, r3.Vec{X: 0.25, Y: 0.5, Z: 0.002}, 1.502},
		"l-plate.obj":      {r3.Vec{X: 1.8, Y: 0.8}, r3.Vec{X: 0.8, Y: 1.8}, 2 * math.Hypot(0.8, 0.2)},
	} {
		t.Run(name, func(t *testing.T) {
			s := ok(solver.New(t.Context(), input(t, name), solver.Options{}))
			for method, limit := range map[solver.Method]float64{solver.Refined: 0.005, solver.Heat: 0.03} {
				f := solve(t, ok(s.With(t.Context(), solver.Options{Method: method})), c.from)
				if got := f.At(c.to); !(math.Abs(got/c.want-1) <= limit) || len(f.Warnings()) > 0 {
					t.Errorf("%s: got %v, want %v; warnings %q", method, got, c.want, f.Warnings())
				}
			}
		})
	}
}

func TestExtremeSettingsStayAccurate(t *testing.T) {
	slowtest.Long(t)
	for _, o := range []solver.Options{{SourceWidth: 0.1}, {SourceWidth: 8}, {TimeStep: 0.1}, {TimeStep: 100}} {
		for method, limit := range map[solver.Method]errs{solver.Refined: {1e-3, 0.01}, solver.Heat: {0.1, 0.2}, solver.Paper: {0.1, 0.2}} {
			t.Run(fmt.Sprintf("%s H=%v Δt=%v", method, o.SourceWidth, o.TimeStep), func(t *testing.T) {
				o.Method, o.Dx = method, 0.08
				s := builtin(t, "sphere", o)
				measure(s, solve(t, s, onSphere...), nearest(arc, onSphere...)).expect(t, limit)
			})
		}
	}
}

// On a flat face that lies along the grid, the undershoot beside a kink can deepen all the way across.
func TestKinksLeaveNoStreaks(t *testing.T) {
	slowtest.Mark(t)
	mesh := ok(surface.Open(t.Context(), sharedMesh(t, "fandisk.obj"), surface.Options{}))
	s := ok(solver.New(t.Context(), mesh, solver.Options{Dx: solver.DxFor(mesh, solver.Refined, solver.DefaultUnknowns)}))
	f := ok(s.Solve(t.Context(), solver.Vertex(0)))
	for i, d := range f.Distances(s.Vertices()) {
		if p := mesh.Vertices()[i]; p.Z == 0 && i%4 == 0 {
			if short := (ok(f.Path(p)).Length - d) / s.Dx(); short > 0.4 {
				t.Errorf("%v is %.2f cells nearer than its own path is long", p, short)
			}
		}
	}
}
