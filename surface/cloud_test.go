package surface_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func TestNoisyCloudSphere(t *testing.T) {
	slowtest.Mark(t)
	random := rand.New(rand.NewPCG(1, 2))
	gaussian := func() r3.Vec {
		return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
	}
	points := make([]r3.Vec, 40_000)
	spacing := math.Sqrt(4 * math.Pi / float64(len(points)))
	for i := range points {
		points[i] = r3.Add(r3.Unit(gaussian()), r3.Scale(spacing/4, gaussian()))
	}
	expectUnitSphereByEachMethod(t, built(t)(surface.Cloud(t.Context(), points, nil)), 0.05, 0.005)
}

// The limits are half the mean errors of geometry-central's point-cloud heat method.
func TestCloudsOfRealVertices(t *testing.T) {
	slowtest.Mark(t)
	for name, limit := range map[string]float64{"bunny.ply": 0.0026, "spot.obj": 0.0018} {
		t.Run(name, func(t *testing.T) {
			points, exact := reachableVertices(t, filepath.Join("..", "..", "shared", "meshes", name))
			s := built(t)(surface.Cloud(t.Context(), points, nil))
			expectMeanError(t, vertexDistances(t, s, solver.Options{}, points[slices.Index(exact, 0)]), exact, limit)
		})
	}
}

// reachableVertices returns those of a mesh file that have an exact distance in the file beside it.
func reachableVertices(t *testing.T, path string) (points []r3.Vec, exact []float64) {
	t.Helper()
	text, err := os.ReadFile(strings.TrimSuffix(path, filepath.Ext(path)) + ".exact.txt")
	if err != nil {
		t.Skipf("the test meshes are absent: %v", err)
	}
	vertices, err := surface.ReadPoints(path)
	if err != nil {
		t.Fatal(err)
	}
	_, values, _ := strings.Cut(string(text), "\n")
	for i, word := range strings.Fields(values) {
		if d, err := strconv.ParseFloat(word, 64); err != nil {
			t.Fatal(err)
		} else if !math.IsInf(d, 0) {
			points, exact = append(points, vertices[i]), append(exact, d)
		}
	}
	return points, exact
}

func TestCloudRefusals(t *testing.T) {
	triangle := []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	if _, err := surface.Cloud(t.Context(), triangle, triangle[:2]); err == nil || !strings.Contains(err.Error(), "2 normals") {
		t.Errorf("got %v", err)
	}
	if _, err := surface.Cloud(t.Context(), append(triangle, r3.Vec{Y: math.NaN()}), nil); err == nil || !strings.Contains(err.Error(), "point 3") {
		t.Errorf("got %v", err)
	}
}
