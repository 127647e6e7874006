package solver_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

var allMethods = solver.Methods()

// ok is for calls that the test expects to succeed.
func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func builtin(t *testing.T, name string, o solver.Options) *solver.Solver {
	return ok(solver.New(t.Context(), ok(surface.Builtin(name)), o))
}

func input(t *testing.T, name string) *surface.Surface {
	return ok(surface.Open(t.Context(), filepath.Join("..", "surface", "testdata", "inputs", name), surface.Options{}))
}

// sharedMesh returns the path of a file of the public meshes, which are not part of the project.
func sharedMesh(t *testing.T, name string) string {
	path := filepath.Join("..", "..", "shared", "meshes", name)
	if _, err := os.Stat(path); err != nil {
		t.Skip("the public meshes are not in ../shared/meshes")
	}
	return path
}

func solve(t *testing.T, s *solver.Solver, points ...r3.Vec) *solver.Field {
	var sources []solver.Source
	for _, p := range points {
		sources = append(sources, solver.Point(p))
	}
	return ok(s.Solve(t.Context(), sources...))
}

func polar(azimuth, colatitude float64) r3.Vec {
	r, z := math.Sincos(colatitude)
	return r3.Vec{X: r * math.Cos(azimuth), Y: r * math.Sin(azimuth), Z: z}
}

func scatter(n int) []r3.Vec {
	random, points := rand.New(rand.NewPCG(1, uint64(n))), make([]r3.Vec, n)
	for i := range points {
		points[i] = polar(2*math.Pi*random.Float64(), math.Acos(2*random.Float64()-1))
	}
	return points
}

func chord(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) }
func arc(a, b r3.Vec) float64   { return math.Atan2(r3.Norm(r3.Cross(a, b)), r3.Dot(a, b)) }

// nearest returns the distance to the nearest of the sources, by a metric.
func nearest(metric func(a, b r3.Vec) float64, sources ...r3.Vec) func(r3.Vec) float64 {
	return func(p r3.Vec) float64 {
		least := math.Inf(1)
		for _, source := range sources {
			least = min(least, metric(p, source))
		}
		return least
	}
}

// errs are relative to the largest exact distance.
type errs struct{ mean, max float64 }

// compare leaves out the places that both have as unreachable.
func compare(got, want []float64) (e errs) {
	var misses []float64
	var largest float64
	for i := range want {
		if !math.IsInf(want[i], 1) {
			misses, largest = append(misses, math.Abs(got[i]-want[i])), max(largest, math.Abs(want[i]))
		} else if !math.IsInf(got[i], 1) {
			return errs{math.Inf(1), math.Inf(1)}
		}
	}
	return errs{floats.Sum(misses) / float64(len(misses)) / largest, floats.Max(misses) / largest}
}

// measure compares a field with the truth at the closest point of every node.
func measure(s *solver.Solver, f *solver.Field, exact func(r3.Vec) float64) errs {
	points := s.Locate(s.Nodes()...)
	var want []float64
	for _, p := range points.Positions() {
		want = append(want, exact(p))
	}
	return compare(f.Distances(points), want)
}

func (e errs) expect(t *testing.T, limit errs) {
	t.Helper()
	t.Logf("mean %.3g, max %.3g", e.mean, e.max)
	if !(e.mean <= limit.mean && e.max <= limit.max) {
		t.Errorf("the errors are %+v, and the limits %+v", e, limit)
	}
}
