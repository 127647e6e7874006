package editor

import (
	"cmp"
	"context"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// The window names its method and shows its Δx as a number, so that what is named is what is drawn.

// defaultDx is the library's default, rounded as the slider rounds.
func defaultDx(s *surface.Surface, m solver.Method) float64 {
	return numeral.Round(solver.DxFor(s, m, solver.DefaultUnknowns), 2)
}

// withoutDefaultDx clears a Δx that the user did not choose, so that it can follow another method or surface.
func withoutDefaultDx(settings scenes.Settings, s *surface.Surface) scenes.Settings {
	if settings.Dx == defaultDx(s, settings.Method) {
		settings.Dx = 0
	}
	return settings
}

// withDx gives a number for Δx to a named method that has a grid.
func withDx(settings scenes.Settings, s *surface.Surface) scenes.Settings {
	if settings.Dx == 0 && settings.Method != "" && settings.Method.Traits().HasGrid() {
		settings.Dx = defaultDx(s, settings.Method)
	}
	return settings
}

// automatic leaves the method open. A setting of the grid would decide it, so those are cleared.
func automatic(settings scenes.Settings) scenes.Settings {
	settings.Method, settings.Dx, settings.SourceWidth, settings.TimeStep, settings.GridSeed = "", 0, 0, 0, 0
	return settings
}

// keepDxShown follows an edit of the method or of Δx.
func (e *Editor) keepDxShown(before scenes.Settings, after *scenes.Settings) {
	if e.Result() == nil || after.Method == before.Method && after.Dx == before.Dx {
		return
	}
	s := e.Result().Surface
	if after.Dx == before.Dx {
		after.Dx = withoutDefaultDx(before, s).Dx
	}
	*after = withDx(*after, s)
}

// startingMethod gives a new scene its Δx. If it has a speed that CPHM cannot follow, the choice of method is left open instead.
func (e *Editor) startingMethod(ctx context.Context, scene scenes.Scene) (scenes.Scene, error) {
	s, err := e.runner.Surface(ctx, scene.Surface)
	if err == nil && scene.Settings.Method == solver.Refined && scene.Settings.IsTime() {
		open := scene
		open.Settings.Method = ""
		if plan, err := e.plan(ctx, open); err != nil || plan.Method.Traits().HasMedium {
			return open, err
		}
	}
	if err == nil {
		scene.Settings = withDx(scene.Settings, s)
	}
	return scene, err
}

func (e *Editor) plan(ctx context.Context, scene scenes.Scene) (solver.Plan, error) {
	problem, err := e.runner.Problem(ctx, scene)
	if err != nil {
		return solver.Plan{}, err
	}
	return problem.Plan(ctx, scene.Job())
}

// Plan is that of the result in view, if it is the present scene's. Until then it has only the method that is likely.
func (e *Editor) Plan() solver.Plan {
	settings := e.doc.scene.Settings
	if result := e.Result(); result != nil && !result.Preview && (result.Scene.Settings == settings || settings.Method == "") {
		return result.Plan()
	}
	return solver.Plan{Method: cmp.Or(settings.Method, e.solving.lastMethod, solver.Refined)}
}

// SetMethod is an edit. The method "" is the automatic choice.
// If the method cannot take the scene's speed, refused is called instead.
func (e *Editor) SetMethod(method solver.Method, refused func()) {
	e.editIfSuited(func(scene *scenes.Scene) {
		if scene.Settings.Method = method; method == "" {
			scene.Settings = automatic(scene.Settings)
		}
	}, refused)
}

// EditMedium changes the speeds or fibres. A method that cannot take them gives way to the automatic choice.
func (e *Editor) EditMedium(change func(*scenes.Scene)) {
	e.editIfSuited(change, func() {
		e.Edit(func(scene *scenes.Scene) {
			change(scene)
			scene.Settings = automatic(scene.Settings)
		})
	})
}

// editIfSuited makes an edit if the method then takes the speed. Only sampling a formula can tell, which is done in the background.
func (e *Editor) editIfSuited(change func(*scenes.Scene), refused func()) {
	e.solving.plans.Cancel()
	scene := e.doc.scene.Clone()
	switch change(&scene); {
	case scene.Settings.Method != "" && scene.Settings.Validate() != nil:
		refused()
	case scene.Settings.Speed == "" || scene.Settings.Method == "":
		e.Edit(change)
	default:
		e.solving.plans.Replace(func(ctx context.Context, publish func(func())) {
			_, err := e.plan(ctx, scene)
			publish(func() {
				if err != nil {
					refused()
				} else {
					e.Edit(change)
				}
			})
		})
	}
}

// ShowEffectOfH sets the heat method's own result beside the refined one, since refining undoes most of the effect of H and Δt. It is an edit.
func (e *Editor) ShowEffectOfH() {
	e.Edit(func(scene *scenes.Scene) {
		scene.Compare = scenes.Comparison{View: scenes.SideBySide, Reference: scene.Settings}
		scene.Settings.Method = solver.Heat
	})
}
