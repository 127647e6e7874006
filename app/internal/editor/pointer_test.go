package editor

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/scenes"
)

func TestAClickMaySlipALittle(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.stroke(Primary, r.pixel(east), r2.Add(r.pixel(east), r2.Vec{X: 2}))
	r.wantSources(2)
	r.wantDistance(east, 0)
}

func TestADragIsNeverAClick(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	start, camera := r.pixel(east), r.Scene().Camera
	if r.stroke(Primary, start, r2.Add(start, r2.Vec{X: 40})); r.Scene().Camera.Yaw == camera.Yaw {
		t.Error("the view did not turn")
	}
	r.stroke(Primary, start, r2.Add(start, r2.Vec{X: 40}), start) // there and back
	r.stroke(Primary, r2.Vec{X: 1, Y: 1})                         // beside the surface
	r.Press(start, Primary)
	r.Leave()
	r.Release()
	r.wantSources(1)
}

func TestPanningKeepsTheCentreUnderThePointer(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	from, step := r.pixel(r3.Vec{}), r2.Vec{X: 50, Y: -30}
	r.stroke(Middle, from, r2.Add(from, step))
	if moved := r2.Sub(r.pixel(r3.Vec{}), from); r2.Norm(r2.Sub(moved, step)) > 2 {
		t.Errorf("it moved by %v, want %v", moved, step)
	}
}

func TestDraggingAMarkerIsLiveAndOneStep(t *testing.T) {
	r := newRig(t, sphereScene(fine))
	r.Press(r.pixel(pole), Primary)
	for _, to := range []r3.Vec{west, east} {
		r.Move(r.pixel(to))
		r.await("the field has followed", func() bool { return r.Result().Field.At(to) < 0.1 })
	}
	if r.await("it rests", r.Idle); !r.Result().Preview {
		t.Error("a full solve ran during the drag")
	}
	r.Release()
	r.wantDistance(pole, arc(pole, east))
	if r.Undo(); r.Unsaved() {
		t.Error("the drag took more than one step to undo")
	}
}

func TestRightClicksRemoveTheSourcesThatTheyHit(t *testing.T) {
	scene := sphereScene(coarse)
	scene.Sources = append(scene.Sources, scenes.PointSource(east), scenes.PointSource(west))
	r := newRig(t, scene)
	r.stroke(Secondary, r.pixel(pole))
	r.stroke(Secondary, r.pixel(east)) // while the picture still has all three
	r.wantSources(1)
	r.wantDistance(east, arc(west, east))
}

func TestACurveIsDraggedOrClicked(t *testing.T) {
	slowtest.Mark(t)
	for _, draw := range []func(*rig){
		func(r *rig) { r.stroke(Primary, r.pixel(west), r.pixel(east)) },
		func(r *rig) {
			r.stroke(Primary, r.pixel(west))
			r.stroke(Primary, r.pixel(east))
			r.stroke(Secondary, r2.Vec{})
		},
	} {
		r := newRig(t, sphereScene(coarse))
		r.RemoveSource(0)
		r.SetTool(CurveTool)
		draw(r)
		r.settle()
		r.wantSources(1)
		r.wantDistance(r3.Vec{X: 0.3, Y: 0.5, Z: math.Sqrt(0.66)}, math.Asin(0.5))
	}
}

func TestMeasuring(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.SetTool(MeasureTool)
	r.Move(r.pixel(east))
	if r.settle(); math.Abs(r.Reading().Distance-arc(pole, east)) > 0.01 || len(r.Picture().Model.Paths) != 1 {
		t.Errorf("the reading is %+v", r.Reading())
	}
	r.stroke(Primary, r.pixel(east))
	r.Leave()
	if r.settle(); !(math.Abs(r.PathLength(r.Scene().Paths[0])-arc(pole, east)) < 0.01) || len(r.Picture().Model.Paths) != 1 {
		t.Errorf("the pinned path is %g long", r.PathLength(r.Scene().Paths[0]))
	}
	r.stroke(Secondary, r.pixel(east))
	if r.settle(); len(r.Picture().Model.Paths) != 0 {
		t.Error("a right click left the path")
	}
}
