//go:build cgo && linux

package ui

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestACatenoidBendsIntoAHelicoid(t *testing.T) {
	const text = "cos(t)*cosh(v)*cos(u) + sin(t)*sinh(v)*sin(u); cos(t)*cosh(v)*sin(u) - sin(t)*sinh(v)*cos(u); cos(t)*v + sin(t)*u"
	r := newRig(t, "disk")
	r.tap("Formula…")
	r.answer(text)
	r.wantText(`"t = 1;"`)
	r.answer("t = 0; " + text)
	r.enter(r.solver.dx, "0.08")
	r.click(r3.Vec{Y: -1})
	at := func(u float64) r3.Vec {
		p, err := r.editor.Result().Surface.PointAt(r2.Vec{X: u})
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	r.wantDistance(at(0), math.Pi/2) // along the waist
	slider := r.surface.parameters.rows[0].slider
	for _, value := range []float64{0.5, 1, 1.5} {
		slider.OnChanged(value)
		r.settle()
		if result := r.editor.Result(); !result.Preview || result.Scene.Surface.Parameters.Values()["t"] != value {
			t.Fatalf("at t = %v the view shows %+v", value, result.Scene.Surface)
		}
	}
	slider.OnChangeEnded(1.5)
	r.enter(r.surface.parameters.rows[0].box, "pi/2")
	r.wantDistance(r3.Vec{}, math.Pi/2) // which is now the helicoid's axis
	if uv := r.editor.Scene().Sources[0].Point.Coordinates(); len(uv) != 2 || math.Abs(uv[0]+math.Pi/2) > 0.02 {
		t.Errorf("the source is at %v", uv)
	}
	r.editor.Undo()
	r.editor.Undo()
	if r.settle(); r.editor.Scene().Surface.Parameters.Values()["t"] != 0 {
		t.Error("the drag was more than one step to undo")
	}
}

func TestASpeedHasSliders(t *testing.T) {
	r := newRig(t, "disk")
	r.enter(r.solver.dx, "0.05")
	r.enter(r.medium.speed, "c = 2; c + 0*x")
	before := r.editor.Result().Field.At(r3.Vec{X: 0.5})
	r.enter(r.surface.parameters.rows[0].box, "4")
	if got := r.editor.Result().Field.At(r3.Vec{X: 0.5}); math.Abs(got/before-0.5) > 1e-3 || r.medium.speed.Text != "c + 0*x" {
		t.Errorf("the time went from %v to %v, and the speed reads %q", before, got, r.medium.speed.Text)
	}
}
