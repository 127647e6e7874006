package surface_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

var (
	allMethods = []solver.Method{solver.Refined, solver.Heat, solver.Paper}
	// offAxis is on the unit sphere, and on no plane of symmetry.
	offAxis = r3.Unit(r3.Vec{X: 3, Y: 5, Z: 8})
)

// built stops a test if its surface could not be made.
func built(t *testing.T) func(*surface.Surface, error) *surface.Surface {
	return func(s *surface.Surface, err error) *surface.Surface {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
}

// vertexDistances solves from the point of the surface that is closest to source.
func vertexDistances(t *testing.T, s *surface.Surface, o solver.Options, source r3.Vec) []float64 {
	t.Helper()
	cphm, err := solver.New(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	field, err := cphm.Solve(t.Context(), solver.Point(source))
	if err != nil {
		t.Fatal(err)
	}
	return field.Distances(cphm.Vertices())
}

// expectMeanError holds the mean error, as a fraction of the largest distance, to a limit.
func expectMeanError(t *testing.T, got, want []float64, limit float64) {
	t.Helper()
	var sum, largest float64
	for i := range want {
		sum, largest = sum+math.Abs(got[i]-want[i]), max(largest, want[i])
	}
	mean := sum / float64(len(want)) / largest
	t.Logf("mean error %.2g%%", 100*mean)
	if !(mean <= limit) {
		t.Errorf("that is above %g%%", 100*limit)
	}
}

// expectUnitSphere compares the distances on a surface with great-circle arcs.
func expectUnitSphere(t *testing.T, s *surface.Surface, o solver.Options, limit float64) {
	t.Helper()
	source := s.Closest(offAxis)
	var arcs []float64
	for _, v := range s.Vertices() {
		arcs = append(arcs, math.Acos(max(-1, min(1, r3.Cos(v, source)))))
	}
	expectMeanError(t, vertexDistances(t, s, o, source), arcs, limit)
}

// expectUnitSphereByEachMethod holds the first-order methods to 1%.
func expectUnitSphereByEachMethod(t *testing.T, s *surface.Surface, dx, refinedLimit float64) {
	for method, limit := range map[solver.Method]float64{solver.Refined: refinedLimit, solver.Heat: 0.01, solver.Paper: 0.01} {
		t.Run(string(method), func(t *testing.T) { expectUnitSphere(t, s, solver.Options{Method: method, Dx: dx}, limit) })
	}
}

// expectSolvable checks that a method reaches every vertex, by no way shorter than the straight line.
func expectSolvable(t *testing.T, s *surface.Surface, method solver.Method) {
	t.Helper()
	dx, source := solver.DxFor(s, method, 8000), s.Closest(offAxis)
	share := 1.0
	if method == solver.Paper {
		// Its band needs tubes a few cells wide. Where sheets cross it mixes their
		// directions at any Δx, so its field keeps to the straight line only roughly.
		dx, share = solver.DxFor(s, method, 30_000), 0.5
	}
	for i, d := range vertexDistances(t, s, solver.Options{Method: method, Dx: dx}, source) {
		if chord := r3.Norm(r3.Sub(s.Vertices()[i], source)); !(d >= share*chord-dx) || math.IsInf(d, 0) {
			t.Fatalf("%s: %v is at %g, and the straight line is %g", method, s.Vertices()[i], d, chord)
		}
	}
}

func TestEveryBuiltinSolvesByEachMethod(t *testing.T) {
	slowtest.Mark(t)
	for _, name := range surface.BuiltinNames() {
		t.Run(name, func(t *testing.T) {
			s := built(t)(surface.Builtin(strings.ToUpper(name)))
			for _, method := range allMethods {
				expectSolvable(t, s, method)
			}
		})
	}
}

func TestUnknownBuiltinListsTheNames(t *testing.T) {
	if _, err := surface.Builtin("teapot"); err == nil || !strings.Contains(err.Error(), "torus") {
		t.Errorf("got %v", err)
	}
}
