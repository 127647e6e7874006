package editor

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

func TestTheSliceIsReadAndDragged(t *testing.T) {
	slowtest.Mark(t)
	r := newRig(t, sphereScene(coarse))
	r.SetSlice(true)
	r.settle()
	slice, cut := r.Picture().Model.Slice, r.Scene().Look.Cut
	if slice == nil || cut.Axis != render.Z {
		t.Fatalf("the cut is %+v", cut)
	}
	for i, closest := range slice.Closest {
		if want := arc(pole, closest); math.Abs(slice.Values[i]-want) > 0.03 || r3.Cos(slice.Nodes[i], closest) < 0.999 {
			t.Fatalf("the node %v has the closest point %v, and the value %g", slice.Nodes[i], closest, slice.Values[i])
		}
	}
	at := r.pixel(r3.Vec{X: 1})
	for step := 0; step < 200 && r.Picture().NodeAt(at.X, at.Y) < 0; step++ {
		at.X++
	}
	r.Move(at)
	if r.settle(); !strings.Contains(r.Reading().Node, "φ: 1.") || len(slice.Stencil(r.Picture().Model.Annotations.Node-1)) != 64 {
		t.Errorf("the reading is %+v", r.Reading())
	}
	result := r.Result()
	r.stroke(Primary, at, r2.Add(at, r2.Vec{Y: -40}), r2.Add(at, r2.Vec{Y: -80}))
	if r.settle(); r.Scene().Look.Cut.At < 0.55 || r.Scene().Camera.Pitch != 90 || r.Result() != result {
		t.Errorf("after a drag the cut is %+v, and the camera %+v", r.Scene().Look.Cut, r.Scene().Camera)
	}
	for _, want := range []scenes.Layer{scenes.Band, scenes.Delta, scenes.LogHeat} {
		r.StepStage(1)
		if r.settle(); r.Scene().Show != want || r.Picture().Model.Slice == nil {
			t.Errorf("the next stage is %s, want %s", r.Scene().Show, want)
		}
	}
}
