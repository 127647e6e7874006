package solver_test

import (
	"errors"
	"math"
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

func lines(t *testing.T, name string) []string {
	return strings.Split(strings.TrimSpace(string(ok(os.ReadFile(sharedMesh(t, name))))), "\n")[1:]
}

func number(text string) float64 { return ok(strconv.ParseFloat(strings.TrimSpace(text), 64)) }

// gates are the errors of docs/accuracy.md, in percent, on the grid alone. A change may not make any a quarter worse.
var gates = map[string]struct{ refined, heat errs }{
	"bunny.ply":                {errs{0.026, 0.77}, errs{0.497, 3.72}},
	"bumpy_sphere.off":         {errs{0.018, 0.10}, errs{0.630, 2.23}},
	"pig_loop2.ply":            {errs{0.022, 0.20}, errs{1.191, 5.62}},
	"hippo.obj":                {errs{0.022, 0.52}, errs{1.476, 3.84}},
	"demosthenes-low-res.obj":  {errs{0.027, 0.40}, errs{0.901, 2.56}},
	"spot.obj":                 {errs{0.012, 0.13}, errs{0.213, 1.03}},
	"fandisk.obj":              {errs{0.039, 0.46}, errs{0.834, 3.50}},
	"fish.obj":                 {errs{0.012, 0.09}, errs{0.418, 1.99}},
	"skull_low_resolution.obj": {errs{0.034, 0.54}, errs{0.894, 2.69}},
}

func TestPublicMeshes(t *testing.T) {
	slowtest.Mark(t)
	const slack = 1.25 / 100
	for _, line := range lines(t, "best_peer.csv") {
		cells := strings.Split(line, ",")
		name, peer, gate := cells[0], errs{number(cells[1]) / 100, number(cells[2]) / 100}, gates[cells[0]]
		t.Run(name, func(t *testing.T) {
			var exact []float64
			for _, line := range lines(t, strings.TrimSuffix(name, filepath.Ext(name))+".exact.txt") {
				exact = append(exact, number(line))
			}
			mesh, source := ok(surface.Open(t.Context(), sharedMesh(t, name), surface.Options{})), slices.Index(exact, 0)
			s := ok(solver.New(t.Context(), mesh, solver.Options{}))
			try := func(o solver.Options, limit errs) *solver.Field {
				f := ok(ok(s.With(t.Context(), o)).Solve(t.Context(), solver.Vertex(source)))
				compare(f.Distances(s.Vertices()), exact).expect(t, limit)
				return f
			}
			try(solver.Options{}, errs{peer.mean / 10, min(peer.max, 0.01)})
			try(solver.Options{Method: solver.Heat}, errs{slack * gate.heat.mean, slack * gate.heat.max})
			// Paths may be off by these shares of their length. The file's exact distances have seven digits.
			for limit, f := range map[float64]*solver.Field{
				0.01:  try(solver.Options{Dx: s.Dx()}, errs{slack * gate.refined.mean, slack * gate.refined.max}),
				0.003: try(solver.Options{Method: solver.Graph}, errs{3e-4, 2e-3}),
				1e-6:  try(solver.Options{Method: solver.Exact}, errs{1e-6, 1e-6}),
			} {
				expectPaths(t, mesh, s, f, source, exact, limit)
			}
		})
	}
}

func expectPaths(t *testing.T, mesh *surface.Surface, s *solver.Solver, f *solver.Field, source int, exact []float64, limit float64) {
	t.Helper()
	vertices, rounding := mesh.Vertices(), 1e-6*r3.Norm(mesh.Bounds().Size())
	for i := 0; i < len(vertices); i += len(vertices)/150 + 1 {
		path, err := f.PathFrom(t.Context(), s.Vertices(), i)
		if math.IsInf(exact[i], 1) && errors.Is(err, solver.ErrNoPath) {
			continue
		}
		if err != nil {
			t.Fatalf("vertex %d: %v", i, err)
		}
		expectOnSurface(t, mesh, path)
		if end := path.Points[len(path.Points)-1]; chord(end, vertices[source]) > rounding || !(math.Abs(path.Length-exact[i]) <= limit*exact[i]) {
			t.Errorf("the path from vertex %d ends at %v, and is %v long; want %v", i, end, path.Length, exact[i])
		}
	}
}
