//go:build cgo && linux

package ui

import (
	"math"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2/driver/desktop"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/scenes"
)

func TestFibresObstaclesAndStartTimes(t *testing.T) {
	r := newStripRig(t)
	r.click(inWest)
	r.tap("CPHM, heat (first order)", "Speed")
	r.enter(r.medium.fibres, "0, 1, 0")
	r.wantDistance(inEast, 6)
	if r.wantText("Eikonal  ·  12 vertices"); r.medium.across.Text != "1/3" || len(r.editor.Picture().Model.Fibres) == 0 {
		t.Errorf("new fibres have the speed %q across, and %d are drawn", r.medium.across.Text, len(r.editor.Picture().Model.Fibres))
	}
	r.enter(r.medium.across, "0.5")
	r.wantDistance(inEast, 4)
	r.enter(r.medium.fibres, "0, 1")
	r.wantText("3 formulas")
	r.tap("Close")
	r.enter(r.medium.fibres, "")
	r.wantDistance(inEast, 2)

	r.enter(r.medium.speed, r.write("speeds.txt", strings.Repeat("4\n", 12)))
	r.wantDistance(inEast, 0.5)
	if err := r.timing.setStart(0, "1,5"); err != nil {
		t.Fatal(err)
	}
	r.settle()
	r.wantDistance(inEast, 2)
	r.stroke(desktop.MouseButtonPrimary, inWest, r3.Add(inWest, r3.Vec{X: 0.2}), r3.Add(inWest, r3.Vec{X: 0.4}))
	r.wantDistance(inEast, 1.9)

	r.enter(r.medium.speed, "max(0, 2-x)")
	r.look.layer.SetSelected("Speed")
	r.settle()
	if got := r.editor.Result().Field.At(inEast); !math.IsInf(got, 1) || r.editor.Picture().Model.Colors.Scale.Title != "Speed" {
		t.Errorf("in an obstacle the time is %g, or the speed is not shown", got)
	}
	r.panel.open(distancePage)
	r.tap("CPHM, heat (first order)", "Remove")
	r.wantDistance(inEast, 3.1)
}

func TestTheFrontCanBeMovedAndPlayed(t *testing.T) {
	r := newStripRig(t)
	r.click(inWest)
	r.tap("Speed")
	r.timing.time.SetValue(0.5)
	r.settle()
	whole := r.editor.Picture().Model.Field.Span(r.editor.Scene().Look)[1]
	if _, at, _ := r.editor.Front(); r.editor.Picture().Front != 0.5 || at != whole/2 {
		t.Errorf("halfway the front is at %g, which is the time %g of %g", r.editor.Picture().Front, at, whole)
	}
	r.timing.time.SetValue(0.98)
	r.timing.play.OnTapped()
	r.loop.RunUntil(time.Minute, func() bool {
		_, _, playing := r.editor.Front()
		return !playing
	})
	if front := r.editor.Picture().Front; front != 0 || r.timing.time.Value != 1 {
		t.Errorf("after playing, the front stands at %g and its slider at %g", front, r.timing.time.Value)
	}
}

func TestSignedDistanceAndPolarCoordinates(t *testing.T) {
	r := newStripRig(t)
	if r.reaches(r.sources.signed) {
		t.Error("a sign is offered with no curve")
	}
	r.editor.AddSources(scenes.CurveSource([]r3.Vec{{X: 1.5}, {X: 1.5, Y: 2}}))
	r.settle()
	r.tap("Signed: negative inside")
	r.wantDistance(inWest, -1)
	r.wantDistance(inEast, 1)
	if r.look.fixed.Selected != "Diverging" {
		t.Errorf("the colours are said to be %q", r.look.fixed.Selected)
	}

	r.tap("Clear")
	r.click(inWest)
	r.tap("Polar chequer")
	r.enter(r.look.polar, "0, 1, 0")
	if model := r.editor.Picture().Model; model.Colors == nil || len(model.Colors.UVs) == 0 {
		t.Fatal("there is no chequer")
	}
	polar, err := r.editor.Result().Polar()
	if err != nil {
		t.Fatal(err)
	}
	if uv := polar.Coordinates(r.editor.Result().Solver.Locate(inEast))[0]; math.Abs(uv.Y+2) > 0.02 {
		t.Errorf("2 to the right of the u axis, the coordinates are %v", uv)
	}
	if r.click(inEast); r.editor.Scene().Show != scenes.Distance {
		t.Errorf("with two sources the view shows %s", r.editor.Scene().Show)
	}
}
