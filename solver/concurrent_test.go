package solver_test

import (
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
)

// The mesh is large enough for the exact method to use two lanes.
func TestSolversAndFieldsAreSafeForConcurrentUse(t *testing.T) {
	m := meshtest.Notched(7)
	sources := []r3.Vec{meshtest.Pleat(-3 + 2i), meshtest.Pleat(2.5 - 3i)}
	for _, method := range solver.Methods() {
		s := onMesh(t, m, solver.Options{Method: method, Dx: 0.2})
		shared, got := solve(t, s, sources...), make([][]float64, 3)
		var group sync.WaitGroup
		for i := range got {
			group.Go(func() {
				got[i] = solve(t, s, sources...).Distances(s.Vertices())
				got[i] = append(got[i], shared.At(r3.Vec{X: -0.1}), ok(shared.Path(r3.Vec{Y: -2})).Length, float64(len(shared.Warnings())))
				got[i] = append(got[i], float64(shared.Labels(s.Vertices())[0]), ok(s.Matrix(t.Context(), sources))[0][1])
			})
		}
		if group.Wait(); !slices.Equal(got[0], got[1]) || !slices.Equal(got[0], got[2]) {
			t.Errorf("%s: the same questions got different answers", method)
		}
	}
}
