package export

import (
	"math"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/pythontest"
)

func TestOtherToolsReadPolarCoordinates(t *testing.T) {
	dir, d := t.TempDir(), Data{
		Vertices: []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: 5}}, Faces: [][3]int32{{0, 1, 2}},
		Distances: []float64{0, 1, 1, math.Inf(1)}, Labels: []int{0, 0, 0, -1}, UV: []r2.Vec{{}, {X: 0.5, Y: -1}, {X: 1, Y: 0.25}, {X: math.NaN(), Y: math.NaN()}},
	}
	for _, extension := range []string{".csv", ".npy", ".txt", ".ply", ".vtk", ".vtp", ".func.gii", ".mgz", ".obj"} {
		if err := Field(filepath.Join(dir, "polar"+extension), d); err != nil {
			t.Fatal(err)
		}
	}
	pythontest.Run(t, "testdata/read_polar.py", dir)
}
