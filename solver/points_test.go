package solver_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func TestASelectedVertexInNoFaceStaysNowhere(t *testing.T) {
	mesh := ok(surface.Mesh([]r3.Vec{{}, {X: 3}, {Y: 4}, {X: 1, Y: 1}}, [][3]int32{{0, 1, 2}}))
	s := ok(solver.New(t.Context(), mesh, solver.Options{Method: solver.Exact}))
	row := ok(s.MatrixOf(t.Context(), s.Vertices().Select(2, 3, 1, 2)))[0]
	if row[0] != 0 || !math.IsInf(row[1], 1) || math.Abs(row[2]-5) > 1e-12 || row[3] != 0 {
		t.Errorf("got %v, want 0, +Inf, 5 and 0", row)
	}
}
