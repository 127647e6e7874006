package editor

import (
	"context"
	"image"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/runner"
	reporting "github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// task is work that the user asked for by name, and that later edits leave alone.
type task struct {
	title    string
	lane     *work.Lane
	progress progress
}

// Snapshot is a scene as it was when a task began, solved in full.
type Snapshot struct {
	Scene    scenes.Scene
	Result   *scenes.Result // its methods stop with the task
	Draw     scenes.Draw
	Front    float64 // the share at which the front is paused, or 0
	Progress func(fraction float64)

	references referenceFunc
	runner     *scenes.Runner
}

// Compared is the result with its reference, if that is drawn.
func (s Snapshot) Compared(ctx context.Context) (*scenes.Result, error) {
	reference, err := layerOf(s.Result, s.Scene).solveReference(ctx, s.references)
	return s.Result.WithReference(reference, s.Scene.Compare.View), err
}

// Picture is the scene's own view, in the best quality.
func (s Snapshot) Picture(ctx context.Context, width, height int) (render.Picture, error) {
	result, err := s.Compared(ctx)
	if err != nil {
		return render.Picture{}, err
	}
	result.Scene = s.Scene
	result.Scene.Show = s.Show()
	picture, err := result.Picture(width, height)
	picture.Front = s.Front
	return picture, err
}

// Show is the layer that the window shows of the scene.
func (s Snapshot) Show() scenes.Layer { return layerOf(s.Result, s.Scene).show }

// Run does something with the present scene in the background, and calls done if it succeeds.
func (e *Editor) Run(title string, do func(context.Context, Snapshot) error, done func()) {
	take := e.snapshot()
	e.start(title, func(ctx context.Context, progress func(float64)) error {
		s, err := take(ctx)
		if s.Progress = progress; err != nil {
			return err
		}
		return do(ctx, s)
	}, done)
}

// snapshot fixes the present scene. Any goroutine may call what it returns, which solves the scene if that is still to be done.
func (e *Editor) snapshot() func(context.Context) (Snapshot, error) {
	s := Snapshot{Scene: e.doc.scene, Draw: e.host.Draw, Front: e.front.share, references: e.references(), runner: e.runner}
	if e.Solved() {
		s.Result = e.Result()
	}
	return func(ctx context.Context) (_ Snapshot, err error) {
		if s.Result == nil {
			if s.Result, err = e.runner.Solve(ctx, s.Scene); err != nil {
				return s, err
			}
		}
		s.Result = s.Result.WithContext(ctx).WithLook(s.Scene.Look)
		return s, nil
	}
}

// Thumbnail makes an image of the present scene in the background, as for a dialog. A newer request replaces an older one.
func (e *Editor) Thumbnail(draw func(context.Context, Snapshot) (*image.RGBA, error), done func(*image.RGBA, error)) {
	take := e.snapshot()
	e.thumbnails.Replace(func(ctx context.Context, publish func(func())) {
		img, err := guarded(func() (*image.RGBA, error) {
			s, err := take(ctx)
			if err != nil {
				return nil, err
			}
			return draw(ctx, s)
		})
		publish(func() { done(img, err) })
	})
}

func (e *Editor) start(title string, do func(ctx context.Context, progress func(fraction float64)) error, done func()) {
	t := &task{title: title, lane: e.group.NewLane()}
	e.tasks = append(e.tasks, t)
	e.begin(&t.progress)
	report := e.reporter(&t.progress)
	t.lane.Replace(func(ctx context.Context, publish func(func())) {
		defer publish(func() { e.endTask(t) }) // even after a panic
		err := do(reporting.To(ctx, report), func(fraction float64) { report("", fraction) })
		publish(func() {
			if e.endTask(t); err != nil {
				e.host.Failed(err)
			} else {
				done()
			}
		})
	})
	e.advance()
}

// Working reports whether a task has yet to end.
func (e *Editor) Working() bool { return len(e.tasks) > 0 }

func (e *Editor) endTask(t *task) {
	t.lane.Cancel()
	e.tasks = slices.DeleteFunc(e.tasks, func(other *task) bool { return other == t })
}

// SaveMatrix writes the distance between each pair of points.
func (s Snapshot) SaveMatrix(ctx context.Context, path string, points []r3.Vec) (runner.Report, error) {
	problem, err := s.runner.Problem(ctx, s.Scene)
	if err != nil {
		return runner.Report{}, err
	}
	n, locate := len(points), func(by *solver.Solver) (solver.Points, error) { return by.Locate(points...), nil }
	matrix, err := problem.Matrix(ctx, runner.MatrixJob{Size: n, End: n, Locate: locate})
	if err != nil {
		return runner.Report{}, err
	}
	err = export.Rows{Size: n, End: n, Compute: matrix.Compute}.Save(ctx, path)
	return matrix.Report(), err
}

// Sample adds n sources, each as far as can be from all before it.
func (e *Editor) Sample(n int) {
	var samples runner.Samples
	asked := e.doc.scene
	e.Run("Sampling", func(ctx context.Context, snapshot Snapshot) error {
		start, err := snapshot.Result.SolverSources(snapshot.Scene.Sources)
		if err != nil {
			return err
		}
		scene := snapshot.Scene
		if withoutDefaultDx(scene.Settings, snapshot.Result.Surface) == (scenes.Settings{Method: solver.Refined}) {
			scene.Settings = scenes.Settings{} // the samples only place sources, so the quickest way will do
		}
		problem, err := e.runner.Problem(ctx, scene)
		if err == nil {
			samples, err = problem.Samples(ctx, n, start, false)
		}
		return err
	}, func() {
		if asked.Surface != e.doc.scene.Surface {
			return
		}
		sources := make([]scenes.Source, len(samples.Points))
		for i, p := range samples.Points {
			sources[i] = scenes.PointSource(e.Rounded(p))
		}
		e.AddSources(sources...)
	})
}
