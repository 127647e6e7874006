package editor

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/scenes"
)

var (
	north = r3.Vec{Y: 0.6, Z: 0.8}
	below = r3.Vec{X: 0.6, Y: -0.48, Z: -0.64} // hidden until the view is turned
)

func (r *rig) clickOn(points ...r3.Vec) {
	for _, p := range points {
		r.stroke(Primary, r.pixel(p))
	}
}

func (r *rig) wantTape(want float64) {
	r.t.Helper()
	r.settle()
	if laid, _ := r.Tape(0); !(math.Abs(laid.Path.Length/want-1) < 0.002) {
		r.t.Fatalf("the tape is %g long, want %g: %+v", laid.Path.Length, want, r.Scene().Tapes)
	}
}

func TestATapeIsClickedDraggedAndClosed(t *testing.T) {
	slowtest.Mark(t)
	r := newRig(t, sphereScene(coarse))
	r.SetTool(TapeTool)
	r.clickOn(west, east)
	r.Move(r.pixel(north))
	r.settle()
	if length, ok := r.TapeToPointer(); !ok || math.Abs(length-arc(west, east)-arc(east, north)) > 0.005 {
		t.Errorf("to the pointer it is %g", length)
	}
	r.clickOn(north, west, west) // a double click closes it, and starts no other
	if r.wantTape(arc(west, east) + 2*arc(east, north)); r.Taping() != 0 {
		t.Error("a tape is still in hand")
	}

	r.Press(r.pixel(north), Primary)
	r.Move(r.pixel(r3.Vec{Y: 0.8, Z: 0.6}))
	r.wantTape(arc(west, east) + 2*math.Acos(0.48))
	r.Move(r.pixel(pole))
	r.Release()
	r.wantTape(2 * arc(west, east))
	r.Undo()
	r.wantTape(arc(west, east) + 2*arc(east, north))

	corner := r3.Unit(r3.Vec{X: 1, Y: 1, Z: 1}) // a new point, drawn out of the second leg
	r.stroke(Primary, r.pixel(r3.Unit(r3.Add(east, north))), r.pixel(corner))
	r.wantTape(arc(west, east) + 2*arc(east, corner) + arc(north, west))
	r.Undo()

	r.EditTape(0, func(tape *scenes.Tape) { tape.Tighten = true })
	if r.settle(); r.Picture().Model.Annotations.Tapes[0].Text != "Tape 1: shrinks to nothing" {
		t.Errorf("the tight loop is %q", r.Picture().Model.Annotations.Tapes[0].Text)
	}
	r.stroke(Secondary, r.pixel(north))
	r.EditTape(0, func(tape *scenes.Tape) { tape.Tighten = false })
	r.wantTape(2 * arc(west, east))
	r.wantSources(1)
}

func TestATapeGoesOnAfterOrbitingAndIgnoresTheSources(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.SetTool(TapeTool)
	r.clickOn(east)
	r.Orbit(30, -120)
	r.clickOn(below, below)
	r.wantTape(arc(east, below))
	r.AddSources(scenes.PointSource(west))
	if r.wantTape(arc(east, below)); r.Taping() != 0 || len(r.Scene().Tapes[0].Via) != 2 {
		t.Errorf("after a double click the tapes are %+v", r.Scene().Tapes)
	}
}

func TestStoppingASolveKeepsTheTapes(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.SetTool(TapeTool)
	r.setDx(fine)
	r.clickOn(west, east)
	r.Stop()
	r.wantTape(arc(west, east))
}

func TestACurvesCornersSurviveOrbiting(t *testing.T) {
	slowtest.Mark(t)
	r := newRig(t, sphereScene(coarse))
	r.RemoveSource(0)
	r.SetTool(CurveTool)
	r.clickOn(north)
	r.stroke(Primary, r.pixel(pole), r2.Add(r.pixel(pole), r2.Vec{X: -60, Y: -400})) // on the surface, and yet it orbits
	r.clickOn(below)
	r.Finish()
	r.settle()
	r.wantSources(1)
	for _, p := range r.Scene().Sources[0].Curve {
		if detour := arc(north, r3.Vec(p)) + arc(r3.Vec(p), below) - arc(north, below); detour > 0.005 {
			t.Fatalf("%v is off the shortest path", p)
		}
	}
	r.wantDistance(r3.Unit(r3.Add(north, below)), 0)
}

func TestADoubleClickAddsOnce(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.clickOn(east, east)
	r.wantSources(2)
	r.SetTool(MeasureTool)
	if r.clickOn(west, west); len(r.Scene().Paths) != 1 {
		t.Errorf("the paths are %v", r.Scene().Paths)
	}
}

func TestPointingHighlights(t *testing.T) {
	scene := sphereScene(coarse)
	scene.Sources = append(scene.Sources, scenes.PointSource(east))
	scene.Paths = []scenes.Point{scenes.Point(north)}
	scene.Tapes = []scenes.Tape{{Via: []scenes.Point{scenes.Point(west), {Y: -0.6, Z: 0.8}}}}
	r := newRig(t, scene)
	for at, want := range map[r3.Vec]Item{
		east: {SourceItem, 1}, r3.Unit(r3.Add(north, pole)): {PathItem, 0},
		r3.Unit(r3.Vec{X: -0.6, Y: -0.6, Z: 1.6}): {TapeItem, 0}, r3.Unit(r3.Add(north, east)): {},
	} {
		r.Move(r.pixel(at))
		glow := slices.Concat(r.Picture().Model.Annotations.Highlight...)
		if r.Highlighted() != want || slices.ContainsFunc(glow, func(p r3.Vec) bool { return r3.Norm(r3.Sub(p, at)) < 0.05 }) != (want != Item{}) {
			t.Errorf("at %v the highlight is %v, want %v", at, r.Highlighted(), want)
		}
	}
}
