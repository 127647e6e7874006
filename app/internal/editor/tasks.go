package editor

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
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
	Result   *scenes.Result
	Draw     scenes.Draw
	Progress func(fraction float64)
}

// Picture is the scene's own view, in the best quality.
func (s Snapshot) Picture(width, height int) (render.Picture, error) {
	model, err := s.Result.Model(s.Scene.Show, s.Scene.Paths)
	return render.Picture{
		Model: model, Camera: s.Scene.Camera, Look: s.Scene.Look, Width: width, Height: height, Quality: render.Print,
	}, err
}

// Run does something with the present scene in the background, and calls done if it succeeds.
func (e *Editor) Run(title string, do func(context.Context, Snapshot) error, done func()) {
	t := &task{title: title, lane: e.group.NewLane()}
	e.tasks = append(e.tasks, t)
	e.begin(&t.progress)
	report := e.reporter(&t.progress)
	snapshot := Snapshot{Scene: e.doc.scene, Draw: e.host.Draw, Progress: func(fraction float64) { report("", fraction) }}
	if e.Solved() {
		snapshot.Result = e.Result()
	}
	t.lane.Replace(func(ctx context.Context, publish func(func())) {
		var err error
		if snapshot.Result == nil {
			snapshot.Result, err = e.runner.Solve(ctx, snapshot.Scene)
		}
		if err == nil {
			err = do(ctx, snapshot)
		}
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

// Sample adds n sources, each as far as can be from all before it.
func (e *Editor) Sample(n int) {
	var points []r3.Vec
	asked := e.doc.scene
	e.Run("Sampling", func(ctx context.Context, snapshot Snapshot) (err error) {
		points, err = snapshot.Result.Solver.FarthestPoints(ctx, n, snapshot.Scene.SolverSources()...)
		return err
	}, func() {
		if asked.Surface != e.doc.scene.Surface {
			return
		}
		sources := make([]scenes.Source, len(points))
		for i, p := range points {
			sources[i] = scenes.PointSource(e.Rounded(p))
		}
		e.AddSources(sources...)
	})
}
