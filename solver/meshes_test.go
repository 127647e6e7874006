package solver_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func lines(t *testing.T, name string) []string {
	return strings.Split(strings.TrimSpace(string(ok(os.ReadFile(sharedMesh(t, name))))), "\n")[1:]
}

func number(text string) float64 { return ok(strconv.ParseFloat(strings.TrimSpace(text), 64)) }

func TestPublicMeshes(t *testing.T) {
	var logRatios []float64
	for _, line := range lines(t, "best_peer.csv") {
		cells := strings.Split(line, ",")
		name, peer := cells[0], errs{number(cells[1]) / 100, number(cells[2]) / 100}
		t.Run(name, func(t *testing.T) {
			var exact []float64
			for _, line := range lines(t, strings.TrimSuffix(name, filepath.Ext(name))+".exact.txt") {
				exact = append(exact, number(line))
			}
			mesh, source := ok(surface.Open(t.Context(), sharedMesh(t, name), surface.Options{})), slices.Index(exact, 0)
			s := ok(solver.New(t.Context(), mesh, solver.Options{}))
			f := ok(s.Solve(t.Context(), solver.Vertex(source)))
			distances := f.Distances(s.Vertices())
			refined := compare(distances, exact)
			refined.expect(t, errs{peer.mean / 5, peer.max})
			logRatios = append(logRatios, math.Log(refined.mean/peer.mean))
			expectPaths(t, mesh, f, source, distances, exact)

			limit := errs{0.013, 0.1}
			if name == "hippo.obj" {
				limit.mean = 0.03
			}
			heat := ok(ok(s.With(t.Context(), solver.Options{Method: solver.Heat})).Solve(t.Context(), solver.Vertex(source)))
			compare(heat.Distances(s.Vertices()), exact).expect(t, limit)
		})
	}
	if ratio := math.Exp(floats.Sum(logRatios) / float64(len(logRatios))); ratio > 0.1 {
		t.Errorf("the mean errors are %.3f of the best peer's, in the geometric mean", ratio)
	}
}

func expectPaths(t *testing.T, mesh *surface.Surface, f *solver.Field, source int, distances, exact []float64) {
	t.Helper()
	vertices, rounding := mesh.Vertices(), 1e-6*r3.Norm(mesh.Bounds().Size())
	for i := 0; i < len(vertices); i += len(vertices)/150 + 1 {
		// Where sheets are pinched together, a position does not say which of them is meant.
		if math.IsInf(exact[i], 1) || math.Abs(f.At(vertices[i])-distances[i]) > 0.01*exact[i] {
			continue
		}
		path, err := f.Path(vertices[i])
		if err != nil {
			t.Fatalf("vertex %d: %v", i, err)
		}
		var length float64
		for k, p := range path.Points[1:] {
			length += chord(path.Points[k], p)
			if middle := r3.Scale(0.5, r3.Add(path.Points[k], p)); chord(middle, mesh.Closest(middle)) > rounding {
				t.Fatalf("the path from vertex %d leaves the surface at %v", i, middle)
			}
		}
		if end := path.Points[len(path.Points)-1]; chord(end, vertices[source]) > rounding {
			t.Errorf("the path from vertex %d ends at %v", i, end)
		}
		if math.Abs(length-exact[i]) > 0.01*exact[i] || math.Abs(length-path.Length) > 0.001*length {
			t.Errorf("the path from vertex %d is %v long and claims %v; want %v", i, length, path.Length, exact[i])
		}
	}
}
