package scenes

import (
	"context"
	"sync"
	"time"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// previewUnknowns is the size of a preview: small enough to follow the pointer, and still within a few percent.
const previewUnknowns = 15000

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

// Preview solves the scene at once: on a coarse grid, and without refinement.
// A scene that is about as rough already gets its full result.
func (r *Runner) Preview(ctx context.Context, scene Scene) (*Result, error) {
	surf, err := r.open(ctx, scene)
	if err != nil {
		return nil, err
	}
	rough := scene.Settings
	rough.Method = rough.Method.Traits().Preview
	if rough.Dx == 0 || solver.UnknownsFor(surf.Surface, rough.Method, rough.Dx) > 3*previewUnknowns/2 {
		rough.Dx = solver.DxFor(surf.Surface, rough.Method, previewUnknowns)
	}
	if rough != scene.Settings {
		// If the coarse grid cannot hold the shape, the scene's own may.
		if result, err := r.solve(ctx, scene, surf, rough, nil); err == nil || ctx.Err() != nil {
			return result, err
		}
	}
	return r.solve(ctx, scene, surf, scene.Settings, r.progress)
}

func (r *Runner) open(ctx context.Context, scene Scene) (*openSurface, error) {
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	// A mistyped speed is reported before a large file is read.
	if _, err := scene.Settings.options(nil); err != nil {
		return nil, err
	}
	key := keyOf(scene.Surface)
	if cached, found := r.cache.surface(key); found {
		return cached, nil
	}
	if r.progress != nil {
		r.progress("surface", 0)
	}
	surf, err := scene.Surface.open(ctx)
	if err != nil {
		return nil, err
	}
	opened := &openSurface{Surface: surf, key: key, geometry: sync.OnceValue(func() *render.Geometry { return geometryOf(surf) })}
	r.cache.addSurface(opened)
	return opened, nil
}

func (r *Runner) solve(ctx context.Context, scene Scene, surf *openSurface, settings Settings, progress func(string, float64)) (*Result, error) {
	start := time.Now()
	ready, err := r.setUp(ctx, surf, settings, progress)
	if err != nil {
		return nil, err
	}
	result := &Result{
		Scene: scene.Clone(), Surface: surf.Surface, Solver: ready.solver, Preview: settings != scene.Settings,
		speed: ready.speed, display: ready.display,
	}
	if len(scene.Sources) > 0 {
		if result.Field, err = ready.solver.Solve(ctx, scene.SolverSources()...); err != nil {
			return nil, err
		}
	}
	result.Elapsed = time.Since(start)
	return result, ctx.Err()
}

func (r *Runner) setUp(ctx context.Context, surf *openSurface, settings Settings, progress func(string, float64)) (setUp, error) {
	ready, found := r.cache.setUp(surf, settings)
	if found && ready.settings == settings {
		return ready, nil
	}
	options, err := settings.options(progress)
	if err != nil {
		return setUp{}, err
	}
	if found {
		ready.solver, err = ready.solver.With(ctx, options)
	} else {
		ready, err = newSetUp(ctx, surf, options)
	}
	if err != nil {
		return setUp{}, err
	}
	ready.settings, ready.speed = settings, options.Speed
	r.cache.addSetUp(ready)
	return ready, nil
}

func newSetUp(ctx context.Context, surf *openSurface, options solver.Options) (setUp, error) {
	s, err := solver.New(ctx, surf.Surface, options)
	return setUp{surface: surf, askedDx: options.Dx, solver: s, display: newDisplay(surf, s)}, err
}
