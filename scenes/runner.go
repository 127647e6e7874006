package scenes

import (
	"context"
	"time"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Runner solves scenes. It keeps the latest surfaces and set-ups, so that a new
// source, or a return to an earlier Δx, costs only the solve. It is safe for concurrent use.
type Runner struct {
	progress func(stage string, fraction float64)
	cache    cache
}

// NewRunner returns a runner that reports on all but previews to progress, which may be nil.
func NewRunner(progress func(stage string, fraction float64)) *Runner {
	return &Runner{progress: progress}
}

// Surface opens a surface. A file is read again only if it has changed.
func (r *Runner) Surface(ctx context.Context, spec Surface) (*surface.Surface, error) {
	surf, err := r.open(ctx, New(spec))
	if err != nil {
		return nil, err
	}
	return surf.Surface, nil
}

// Solver returns a solver for the scene's surface and settings.
func (r *Runner) Solver(ctx context.Context, scene Scene) (*solver.Solver, error) {
	surf, err := r.open(ctx, scene)
	if err != nil {
		return nil, err
	}
	ready, err := r.setUp(ctx, surf, scene.Settings, r.progress)
	return ready.solver, err
}

// Solve solves the scene at its own Δx.
func (r *Runner) Solve(ctx context.Context, scene Scene) (*Result, error) {
	surf, err := r.open(ctx, scene)
	if err != nil {
		return nil, err
	}
	return r.solve(ctx, scene, surf, scene.Settings, r.progress)
}

// Files lists every file that the scene's surface and data are read from, none of which an output should replace.
func (r *Runner) Files(ctx context.Context, scene Scene) ([]string, error) {
	surf, err := r.open(ctx, scene)
	if err != nil {
		return nil, err
	}
	return surf.files(ctx, scene)
}

func (r *Runner) open(ctx context.Context, scene Scene) (*openSurface, error) {
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	// A mistyped speed is reported before a large file is read.
	if _, err := scene.Settings.options(nil); err != nil {
		return nil, err
	}
	spec := scene.Surface
	spec.Data = Names{}
	if cached, found := r.cache.surface(spec); found {
		return cached, nil
	}
	if r.progress != nil {
		r.progress("surface", 0)
	}
	opened, err := open(ctx, spec)
	if err != nil {
		return nil, err
	}
	r.cache.addSurface(opened)
	return opened, nil
}

func (r *Runner) solve(ctx context.Context, scene Scene, surf *openSurface, settings Settings, progress func(string, float64)) (*Result, error) {
	start := time.Now()
	isPreview := settings != scene.Settings
	ready, err := r.setUp(ctx, surf, settings.forStartTimes(scene.startTimes()), progress)
	if err != nil {
		return nil, err
	}
	return ready.solve(ctx, scene, isPreview, start)
}

func (s setUp) solve(ctx context.Context, scene Scene, preview bool, start time.Time) (_ *Result, err error) {
	result := &Result{
		Scene: scene.Clone(), Surface: s.surface.Surface, Solver: s.solver, Preview: preview,
		opened: s.surface, traits: s.solver.Method().Traits(), settings: s.settings, medium: s.medium, display: s.display, made: new(made),
	}
	if result.attached, err = s.surface.attach(ctx, scene.Surface.Data); err != nil {
		return nil, err
	}
	if result.sources, err = result.WithContext(ctx).SolverSources(scene.Sources); err != nil {
		return nil, err
	}
	if len(result.sources) > 0 {
		if result.Field, err = result.solveOn(ctx, s.solver); err != nil {
			return nil, err
		}
	}
	result.Elapsed = time.Since(start)
	result.Warnings() // the first call may be slow, and a window makes the next on its own goroutine
	return result, ctx.Err()
}

func (r *Result) solveOn(ctx context.Context, s *solver.Solver) (*solver.Field, error) {
	if r.Scene.Signed {
		return s.Signed(ctx, r.sources...)
	}
	return s.Solve(ctx, r.sources...)
}

func (r *Runner) setUp(ctx context.Context, surf *openSurface, settings Settings, progress func(string, float64)) (setUp, error) {
	settings = settings.used()
	medium, err := surf.mediumData(ctx, settings)
	if err != nil {
		return setUp{}, err
	}
	ready, found := r.cache.setUp(surf, settings)
	if found && ready.settings == settings && ready.medium == medium {
		return ready, nil
	}
	options, err := settings.options(progress)
	if err != nil {
		return setUp{}, err
	}
	medium.addTo(&options)
	earlier := ready.solver
	switch graph := surf.graph.Load(); {
	case found:
		ready.solver, err = ready.solver.With(ctx, options)
	case graph != nil && graph.serves(surf, settings):
		ready.solver, err = graph.solver.With(ctx, options)
	default:
		ready.solver, err = solver.New(ctx, surf.Surface, options)
	}
	if err != nil {
		return setUp{}, err
	}
	if !found || earlier.Method() == solver.Eikonal || ready.solver.Method() == solver.Eikonal { // whose mesh follows the speed
		ready.surface, ready.askedDx, ready.display = surf, options.Dx, newDisplay(surf, ready.solver)
	}
	ready.settings, ready.medium = settings, medium
	r.cache.addSetUp(ready)
	return ready, nil
}
