package editor

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/program/study"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

func TestAClickShowsAPreviewAndThenTheFullResult(t *testing.T) {
	r := newRig(t, sphereScene(fine))
	shown := r.shownAfter(func() { r.stroke(Primary, r.pixel(east)) })
	if len(shown) != 2 || !shown[0].Preview || shown[1].Preview || shown[1].Solver.Dx() != fine {
		t.Fatalf("%d results were shown, and not a preview and then the full one", len(shown))
	}
	for _, result := range shown {
		if d := result.Field.At(east); d > result.Solver.Dx() {
			t.Errorf("at Δx = %g the new source is at distance %g", result.Solver.Dx(), d)
		}
	}
}

func TestAnEarlierDxIsNotSetUpAgain(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	first := r.Result().Solver
	r.shownAfter(func() { r.setDx(0.2) })
	if shown := r.shownAfter(r.Undo); len(shown) != 1 || shown[0].Solver != first {
		t.Error("the first set-up was not used again")
	}
}

func TestOnlyTheNewestRequestIsShown(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	shown := r.shownAfter(func() {
		for _, dx := range []float64{0.01, 0.02, 0.2} {
			r.setDx(dx)
		}
	})
	if len(shown) != 1 || shown[0].Solver.Dx() != 0.2 {
		t.Errorf("%d results were shown", len(shown))
	}
}

func TestAnEditThatCannotBeSolvedIsTakenBack(t *testing.T) {
	slowtest.Mark(t)
	r := newRig(t, sphereScene(coarse))
	for name, edit := range map[string]func(*scenes.Scene){
		"too fine":       func(scene *scenes.Scene) { scene.Settings.Dx = 1e-9 },
		"negative speed": func(scene *scenes.Scene) { scene.Settings.Speed = "z" },
		"no such vertex": func(scene *scenes.Scene) { scene.Sources[0] = scenes.VertexSource(1 << 30) },
		"invalid":        func(scene *scenes.Scene) { scene.Look.ColorMap = "tartan" },
	} {
		r.failures = nil
		r.Edit(edit)
		if r.settle(); len(r.failures) != 1 || r.Unsaved() {
			t.Errorf("%s: the failures are %v, and the scene is %+v", name, r.failures, r.Scene())
		}
	}
}

func TestAPointEndsASignedDistance(t *testing.T) {
	slowtest.Mark(t)
	scene := sphereScene(coarse)
	scene.Sources, scene.Signed = []scenes.Source{{Curve: []scenes.Point{{X: 1}, {Y: 1}, {Z: 1}, {X: 1}}}}, true
	r := newRig(t, scene)
	r.AddSources(scenes.VertexSource(0))
	if r.settle(); len(r.failures) != 0 || r.Scene().Signed || len(r.Scene().Sources) != 2 {
		t.Errorf("the failures are %v, and the scene is %+v", r.failures, r.Scene())
	}
	if r.Undo(); !r.Scene().Signed {
		t.Error("Undo did not bring the sign back")
	}
}

func TestAFailedOpenKeepsTheScene(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.AddSources(scenes.PointSource(east)) // its solve is overtaken, and must be taken up again
	var failure error
	r.Open(scenes.New(scenes.Surface{Implicit: "x^2+y^2+z^2+1"}), "", func(err error) { failure = err })
	if r.wantDistance(east, 0); failure == nil {
		t.Error("a surface with no points was opened")
	}
}

func TestStopGoesBackToTheLastSolvedScene(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.setDx(0.01)
	r.await("the bar shows", func() bool {
		_, busy := r.Activity()
		return busy
	})
	r.Stop()
	if r.settle(); r.Scene().Settings.Dx != coarse || len(r.failures) > 0 {
		t.Errorf("Δx is %g, and the failures %v", r.Scene().Settings.Dx, r.failures)
	}
}

func TestHistoryAndSaving(t *testing.T) {
	r, path := newRig(t, sphereScene(coarse)), filepath.Join(t.TempDir(), "scene.json")
	if r.Orbit(10, -10); r.Unsaved() {
		t.Error("looking round counts as work")
	}
	r.AddSources(scenes.PointSource(east))
	if err := r.Save(path); err != nil || r.Unsaved() || r.Path() != path {
		t.Fatalf("saving gave %v", err)
	}
	camera := r.Scene().Camera
	r.Undo()
	r.Undo() // there is no more to take back
	if r.wantDistance(east, arc(pole, east)); !r.Unsaved() || r.Scene().Camera != camera {
		t.Error("undo moved the camera, or left the scene as saved")
	}
	r.Redo()
	if saved, err := scenes.Open(path); err != nil || r.Unsaved() || !saved.Equal(r.Scene()) {
		t.Errorf("after redo the scene is %+v, and the file %+v, %v", r.Scene(), saved, err)
	}
}

func TestATaskWorksOnTheSceneAsItWas(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.AddSources(scenes.PointSource(east))
	atEast, done := math.NaN(), false
	r.Run("Reading", func(_ context.Context, s Snapshot) error {
		atEast = s.Result.Field.At(east)
		return nil
	}, func() { done = true })
	r.Undo()
	if r.settle(); !done || !(atEast < 0.01) {
		t.Errorf("done is %v, and the distance at the source %g", done, atEast)
	}
}

func TestSamplesStartFromTheSources(t *testing.T) {
	r := newRig(t, sphereScene(coarse))
	r.Sample(1)
	r.settle()
	r.wantSources(2)
	if p := r3.Vec(*r.Scene().Sources[1].Point); arc(p, pole) < math.Pi-0.2 {
		t.Errorf("the farthest point from the pole is given as %v", p)
	}
}

func TestTheStudyFollowsTheScene(t *testing.T) {
	r := newRig(t, sphereScene(0.2))
	r.SetStudy(true, study.SourceWidth, false)
	r.settle()
	first := r.Study().Table
	if first == nil || len(first.Rows) < 3 || r.Study().Running {
		t.Fatalf("the study is %+v", r.Study())
	}
	r.Edit(func(scene *scenes.Scene) { scene.Settings.SourceWidth = 3 })
	if r.settle(); r.Study().Table != first {
		t.Error("the varied setting's own value started the study again")
	}
	r.RemoveSource(0)
	if r.settle(); r.Study().Table != nil || r.Study().Err == nil {
		t.Errorf("with no source the study is %+v", r.Study())
	}
}

func TestSlowFramesAreDraftsWhileTheViewMoves(t *testing.T) {
	qualities := make(chan render.Quality, 100)
	r := newDrawingRig(t, sphereScene(coarse), func(ctx context.Context, p render.Picture) (*image.RGBA, error) {
		qualities <- p.Quality
		time.Sleep(2 * smoothFrame)
		return drawNothing(ctx, p)
	})
	for len(qualities) > 0 {
		<-qualities
	}
	for range 20 {
		r.Orbit(1, 0)
	}
	r.settle()
	close(qualities)
	var got []render.Quality
	for quality := range qualities {
		got = append(got, quality)
	}
	if want := []render.Quality{render.Draft, render.Draft, render.Screen}; !slices.Equal(got, want) {
		t.Errorf("drew %v, want the first and last of the turn as drafts, and then a full frame", got)
	}
}

func TestAFailureToDrawIsReportedOnce(t *testing.T) {
	r := newDrawingRig(t, sphereScene(coarse), func(context.Context, render.Picture) (*image.RGBA, error) {
		return nil, errors.New("no OpenGL")
	})
	r.Orbit(5, 0)
	if r.settle(); len(r.failures) != 1 || r.DrawError() == nil {
		t.Errorf("the failures are %v, and %v stands", r.failures, r.DrawError())
	}
}

// TestRandomActionsLeaveNothingStale is also what gives the race detector its work.
func TestRandomActionsLeaveNothingStale(t *testing.T) {
	slowtest.Mark(t)
	r, random := newRig(t, sphereScene(coarse)), rand.New(rand.NewPCG(1, 2))
	somewhere := func() r2.Vec { return r2.Vec{X: 200 + 500*random.Float64(), Y: 100 + 500*random.Float64()} }
	actions := []func(){
		r.Undo, r.Redo, r.Stop, r.Leave, r.Finish,
		func() { r.stroke(Primary, somewhere()) },
		func() { r.stroke(Button(random.IntN(3)), somewhere(), somewhere()) },
		func() { r.stroke(Primary, r.pixel(pole), somewhere()) },
		func() { r.Move(somewhere()) },
		func() { r.SetTool(Tool(random.IntN(3))) },
		func() { r.RemoveSource(0) },
		func() { r.Sample(1) },
		func() { r.setDx([]float64{fine, coarse, 0.2, 1e-9}[random.IntN(4)]) },
		func() { r.SetStudy(random.IntN(2) == 0, study.SourceWidth, false) },
		func() { r.Edit(func(scene *scenes.Scene) { scene.Show = scenes.Layers()[random.IntN(8)] }) },
		func() { r.SetSurface(scenes.Surface{Builtin: "hemisphere"}, func(error) {}) },
		func() { r.Open(sphereScene(coarse), "", func(error) {}) },
	}
	for i := range 200 {
		actions[random.IntN(len(actions))]()
		r.loop.RunUntil(time.Duration(random.ExpFloat64()*float64(8*time.Millisecond)), r.Idle)
		if i%40 == 39 {
			r.SetStudy(false, study.Dx, false)
			r.settle()
		}
	}
}
