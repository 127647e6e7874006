package editor

import (
	"context"
	"reflect"
	"slices"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// solving is the way from the scene to its model.
type solving struct {
	solves, layers, plans *work.Lane
	lastMethod            solver.Method // of the latest result that was no preview
	asked                 scenes.Scene  // the last one given to solves
	askedLayer            layer         // the last one given to layers
	opening               bool          // solves holds a scene that is not yet the present one
	shown                 solution
	layerProgress         progress
	lockError             bool // the colour range is to be locked once the error is in view
	closeUps              int  // so far

	// The last scene that was solved in full, to go back to when an edit cannot be.
	goodDoc      document
	goodSolution solution
}

func sameSources(a, b scenes.Scene) bool {
	return a.Surface == b.Surface && a.Signed == b.Signed && slices.EqualFunc(a.Sources, b.Sources, sameSource)
}

func sameSource(a, b scenes.Source) bool { return reflect.DeepEqual(a, b) }

// sameProblem reports whether two scenes have the same result.
func sameProblem(a, b scenes.Scene) bool {
	return sameSources(a, b) && a.Settings == b.Settings && a.Job() == b.Job() && reflect.DeepEqual(a.Polar, b.Polar)
}

// Result is the result in view, which may lag behind the scene. It is nil at first.
func (e *Editor) Result() *scenes.Result { return e.solving.shown.result }

// Solved reports whether the result in view is the present scene's, and no preview.
func (e *Editor) Solved() bool {
	result := e.Result()
	return result != nil && !result.Preview && sameProblem(result.Scene, e.doc.scene)
}

// Open puts another scene, with its file or "", in the place of the present one, once there
// is something to show of it. It then calls done, unless a newer request has overtaken it.
func (e *Editor) Open(scene scenes.Scene, path string, done func(error)) {
	prepare := as(scene)
	if path == "" {
		prepare = func(ctx context.Context) (scenes.Scene, error) { return e.startingMethod(ctx, scene) }
	}
	e.load(prepare, func(scene scenes.Scene) {
		e.doc, e.solving.lockError = newDocument(scene, path), true
		e.front.moveTo(1)
	}, done)
}

// SetSurface is an edit of the surface, which takes effect only if the new one can be opened.
// It drops the sources and data that belong to the old one's boundary or vertices.
func (e *Editor) SetSurface(surface scenes.Surface, done func(error)) {
	scene := e.doc.scene.Clone()
	e.carryOver(&scene, &surface)
	scene.Surface = surface
	sameVertices := surface.File == e.doc.scene.Surface.File && e.Result() != nil && !(*shape.Shape)(e.Result().Surface).Base().IsSmooth()
	scene.Sources = slices.DeleteFunc(scene.Sources, func(source scenes.Source) bool {
		return source.Boundary || !sameVertices && (source.Vertex != nil || source.Region != "")
	})
	if !sameVertices {
		if scene.Surface.Data = (scenes.Names{}); scene.Settings.SpeedFrom+scene.Settings.FibresFrom != "" {
			scene.Settings = scene.Settings.WithMedium(scenes.Settings{})
		}
		if scene.Show.Data() != "" {
			scene.Show = scenes.Distance
		}
	}
	before := e.Result()
	e.load(func(ctx context.Context) (scenes.Scene, error) {
		s, err := e.runner.Surface(ctx, surface)
		for _, settings := range []*scenes.Settings{&scene.Settings, &scene.Compare.Reference} {
			if err == nil && before != nil && settings.Dx != 0 {
				*settings = withDx(withoutDefaultDx(*settings, before.Surface), s)
			}
		}
		return scene, err
	}, func(scene scenes.Scene) {
		scene.Camera, scene.Look = e.doc.scene.Camera, e.doc.scene.Look
		e.doc.set(scene)
	}, done)
}

// as prepares a scene that needs no work.
func as(scene scenes.Scene) func(context.Context) (scenes.Scene, error) {
	return func(context.Context) (scenes.Scene, error) { return scene, nil }
}

// load previews the scene that prepare returns, and commits it if that works.
func (e *Editor) load(prepare func(context.Context) (scenes.Scene, error), commit func(scenes.Scene), done func(error)) {
	e.begin(&e.progress)
	e.solving.plans.Cancel()
	e.solving.opening, e.solving.asked = true, e.doc.scene
	var scene scenes.Scene
	preview := func(ctx context.Context, _ scenes.Scene) (_ *scenes.Result, err error) {
		if scene, err = prepare(ctx); err != nil {
			return nil, err
		}
		return e.runner.Preview(ctx, scene)
	}
	e.solving.solves.Replace(e.solveJob(scene, preview, func(err error) {
		if err == nil {
			e.solving.opening, e.solving.asked = false, scene
			e.pointer.gesture, e.pointer.sketch, e.pointer.taping = nil, sketch{}, taping{}
			commit(scene)
		}
		done(err)
	}))
	e.advance()
}

type solveFunc func(context.Context, scenes.Scene) (*scenes.Result, error)

func (e *Editor) solveJob(scene scenes.Scene, solve solveFunc, done func(error)) work.Job {
	references := e.references()
	return func(ctx context.Context, publish func(func())) {
		solved, err := guarded(func() (solution, error) {
			result, err := solve(ctx, scene)
			if err != nil {
				return solution{}, err
			}
			return layerOf(result, result.Scene).solution(ctx, references)
		})
		publish(func() {
			if err == nil {
				e.show(solved)
			} else {
				e.giveUp()
			}
			done(err)
		})
	}
}

func (e *Editor) show(solved solution) {
	e.solving.layers.Cancel()
	e.solving.shown, e.solving.askedLayer = solved, solved.layer
	if !solved.result.Preview {
		e.solving.lastMethod = solved.result.Plan().Method
	}
}

func (e *Editor) report(err error) {
	if err != nil {
		e.host.Failed(err)
	}
}

func (e *Editor) advanceSolving() {
	v, scene := &e.solving, e.doc.scene
	switch {
	case !sameProblem(scene, v.asked):
		v.opening, v.asked = false, scene
		e.startSolving(scene)
	case v.solves.Busy() || v.shown.result == nil || e.doc.adjusting:
	case e.Solved():
		v.goodDoc, v.goodSolution = e.doc, v.shown
	case e.frames.drawn.model == v.shown.model: // the preview had the cores to itself until now
		e.begin(&e.progress)
		v.solves.Replace(e.solveJob(scene, e.runner.Solve, e.report))
	}
}

func (e *Editor) startSolving(scene scenes.Scene) {
	v := &e.solving
	e.begin(&e.progress)
	switch {
	case e.doc.adjusting:
		v.solves.Follow(e.solveJob(scene, e.runner.Preview, e.report))
	case e.Solved():
		v.solves.Cancel()
	case v.shown.result != nil && sameSources(scene, v.shown.result.Scene) && scene.Settings == scene.Settings.WithMedium(v.shown.result.Scene.Settings):
		// What is in view is a better stand-in than a preview.
		v.solves.Replace(e.solveJob(scene, e.runner.Solve, e.report))
	default:
		v.solves.Replace(e.solveJob(scene, e.runner.Preview, e.report))
	}
}

// giveUp drops the solve under way, and goes back to the last scene that had a result.
func (e *Editor) giveUp() {
	v := &e.solving
	v.solves.Cancel()
	e.pointer.gesture = nil
	switch {
	case v.opening:
		v.opening, v.asked = false, scenes.Scene{} // the present scene may still need its solve
	case v.goodSolution.result != nil:
		e.doc.revert(v.goodDoc)
		e.show(v.goodSolution)
		v.asked = e.doc.scene
	case e.doc.scene.Settings != scenes.Settings{} || e.doc.scene.Compare.Drawn():
		e.apply(func(scene *scenes.Scene) { scene.Settings, scene.Compare = scenes.Settings{}, scenes.Comparison{} })
		v.asked = scenes.Scene{}
	default:
		v.shown = solution{}
	}
}
