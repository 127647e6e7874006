package solver

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/surface"
)

func TestTensorsGiveTheirMainAxisAndFramesTheirFirstVector(t *testing.T) {
	for name, c := range map[string]struct {
		data surface.Data
		want r3.Vec
	}{
		"by rows":         {surface.Data{Values: []float64{0.4176, 0.4368, 0, 0.4368, 0.6724, 0, 0, 0, 0.09}}, r3.Vec{X: 0.6, Y: 0.8}},
		"in VTK's order":  {surface.Data{Values: []float64{0.09, 0.4176, 0.6724, 0, 0.4368, 0}}, r3.Vec{Y: 0.6, Z: 0.8}},
		"marked":          {surface.Data{Values: []float64{-1, 0, 0, 0, 1, 0, 0, 0, 0}, Tensor: true}, r3.Vec{Y: 1}},
		"isotropic":       {surface.Data{Values: []float64{2, 0, 0, 0, 2, 0, 0, 0, 2}}, r3.Vec{}},
		"fibre and sheet": {surface.Data{Values: []float64{0.6, 0.8, 0, -0.8, 0.6, 0}}, r3.Vec{X: 0.6, Y: 0.8}},
		"frame":           {surface.Data{Values: []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}}, r3.Vec{X: 1}},
	} {
		d := c.data
		if d.Components = len(d.Values); areTensors(d) {
			d = mainAxes(d)
		}
		if got := (r3.Vec{X: d.Values[0], Y: d.Values[1], Z: d.Values[2]}); min(r3.Norm(r3.Sub(got, c.want)), r3.Norm(r3.Add(got, c.want))) > 1e-9 {
			t.Errorf("%s: got %v, want ±%v", name, got, c.want)
		}
	}
}
