package editor

import (
	"context"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/program/study"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// squareScene is a mesh from −1 to 1 in the plane z = 0, with a source at the origin, seen from above.
func squareScene(t *testing.T) scenes.Scene {
	scene := sphereScene(0.05)
	scene.Surface = scenes.Surface{File: filepath.Join(t.TempDir(), "square.obj")}
	scene.Sources = []scenes.Source{scenes.PointSource(r3.Vec{})}
	if err := os.WriteFile(scene.Surface.File, []byte("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return scene
}

func TestADragOnAMeshFollowsFromTheGraph(t *testing.T) {
	r := newRig(t, squareScene(t))
	if _, busy := r.Activity(); busy || !r.previews.lane.Busy() {
		t.Fatal("the graph is not being built unseen, now that the window is idle")
	}
	r.await("the graph is built", func() bool { return !r.previews.lane.Busy() })
	r.Press(r.pixel(r3.Vec{}), Primary)
	r.Move(r.pixel(r3.Vec{X: 0.5}))
	r.await("the preview is in view", func() bool { return r.Result().Preview })
	if preview := r.Result(); preview.Solver.Unknowns() != 4 || math.Abs(preview.Field.At(r3.Vec{X: 1, Y: 1})-math.Hypot(0.5, 1)) > 1e-3 {
		t.Errorf("the preview has %d unknowns, and gives %g at a corner", preview.Solver.Unknowns(), preview.Field.At(r3.Vec{X: 1, Y: 1}))
	}
	r.Release()
	if r.wantDistance(r3.Vec{X: -0.5}, 1); r.Result().Solver.Dx() != 0.05 {
		t.Error("the scene's own method did not follow")
	}
}

func TestWhatAMethodLacksGivesWay(t *testing.T) {
	r := newRig(t, squareScene(t))
	r.Edit(func(scene *scenes.Scene) { scene.Show = scenes.LogHeat })
	r.SetStudy(true, study.SourceWidth, false)
	r.Edit(func(scene *scenes.Scene) { scene.Settings.Method = solver.Exact })
	r.settle()
	if want := []scenes.Layer{scenes.Distance, scenes.Regions, scenes.PolarGrid, scenes.Chequer, scenes.Error}; r.Scene().Show != scenes.Distance || r.Study().Open || !slices.Equal(r.Layers(), want) {
		t.Errorf("it shows %s of %v, and the study is %+v", r.Scene().Show, r.Layers(), r.Study())
	}
	r.Undo()
	if r.settle(); r.Scene().Show != scenes.LogHeat || len(r.failures) > 0 {
		t.Errorf("after undo it shows %s, and the failures are %v", r.Scene().Show, r.failures)
	}
}

func TestManySourcesOnAMeshTakeAMeshMethod(t *testing.T) {
	scene := squareScene(t)
	scene.Settings = scenes.Settings{}
	r := newRig(t, scene)
	path := filepath.Join(t.TempDir(), "matrix.txt")
	r.Run("Measuring", func(ctx context.Context, s Snapshot) error {
		_, err := s.SaveMatrix(ctx, path, []r3.Vec{{X: -0.7, Y: -0.9}, {X: 0.2, Y: 0.3}})
		return err
	}, func() {})
	r.settle()
	if text, _ := os.ReadFile(path); math.Abs(numbers(string(text))[1]-1.5) > 1e-12 {
		t.Errorf("the matrix is %s, and the failures %v", text, r.failures)
	}
	r.Sample(1)
	if r.settle(); len(r.Scene().Sources) != 2 || r3.Norm2(r3.Vec(*r.Scene().Sources[1].Point)) != 2 {
		t.Errorf("the sample is no corner, and the failures are %v", r.failures)
	}
}

func TestStopCancelsALayer(t *testing.T) {
	r := newRig(t, squareScene(t))
	r.Edit(func(scene *scenes.Scene) { scene.Show, scene.Paths = scenes.Error, []scenes.Point{{X: 0.5}} })
	r.Stop()
	if r.settle(); r.Unsaved() || len(r.Picture().Model.Paths) > 0 || len(r.failures) > 0 {
		t.Errorf("the scene is %+v, and the failures %v", r.Scene(), r.failures)
	}
}

func TestStopCancelsATasksIsolines(t *testing.T) {
	r, ended := newRig(t, sphereScene(coarse)), make(chan error)
	r.Run("Tracing", func(ctx context.Context, s Snapshot) error {
		<-ctx.Done()
		_, err := s.Result.Isolines([]float64{1})
		ended <- err
		return err
	}, func() { t.Error("the task went on") })
	if r.Stop(); <-ended == nil {
		t.Error("the isolines were traced all the same")
	}
	r.settle()
}

func TestAPanicIsReportedOnceAndKeepsTheScene(t *testing.T) {
	var broken atomic.Bool
	r := newDrawingRig(t, sphereScene(coarse), func(ctx context.Context, p render.Picture) (*image.RGBA, error) {
		if broken.Load() {
			panic("a bug")
		}
		return drawNothing(ctx, p)
	})
	r.AddSources(scenes.PointSource(east))
	r.settle()
	work := r.Scene()
	for name, provoke := range map[string]func(){
		"task": func() { r.Run("Failing", func(context.Context, Snapshot) error { panic("a bug") }, func() {}) },
		"solve": func() {
			r.solving.solves.Replace(r.solveJob(work, func(context.Context, scenes.Scene) (*scenes.Result, error) { panic("a bug") }, r.report))
		},
		"frame": func() {
			broken.Store(true)
			r.Resize(500, 400)
		},
	} {
		r.failures = nil
		provoke()
		r.await("it is reported", func() bool { return len(r.failures) > 0 })
		if r.settle(); len(r.failures) != 1 || !strings.Contains(r.failures[0].Error(), "a bug") || !r.Scene().Equal(work) || !r.Unsaved() {
			t.Errorf("%s: the failures are %v, and the scene is %+v", name, r.failures, r.Scene())
		}
	}
}

func numbers(text string) (all []float64) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		number, _ := strconv.ParseFloat(word, 64)
		all = append(all, number)
	}
	return all
}

func TestANewSceneStartsOnCPHMAndKeepsItsDxShown(t *testing.T) {
	slowtest.Mark(t)
	scene := squareScene(t)
	scene.Settings = scenes.Settings{}
	r := newRig(t, sphereScene(coarse))
	r.Open(r.Dressed(scene), "", func(err error) { r.failures = append(r.failures, err) })
	r.settle()
	start := r.Scene().Settings
	if plan := r.Plan(); start.Method != solver.Refined || plan.Method != solver.Refined || plan.Dx != start.Dx || r.Unsaved() {
		t.Fatalf("the settings are %+v, and the plan %#v", start, plan)
	}
	for _, step := range []struct {
		named, answers solver.Method
		dx             float64
	}{{solver.Exact, solver.Exact, 0}, {solver.Refined, solver.Refined, start.Dx}, {"", solver.Exact, 0}} {
		r.SetMethod(step.named, t.Fail)
		if r.settle(); r.Plan().Method != step.answers || r.Scene().Settings.Dx != step.dx {
			t.Errorf("under %q the settings are %+v, and the plan %#v", step.named, r.Scene().Settings, r.Plan())
		}
	}
	r.SetLayer(scenes.LogHeat)
	if r.settle(); r.Plan().Method != solver.Refined {
		t.Errorf("a stage is shown by %v", r.Plan())
	}
}
