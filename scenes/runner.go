package scenes

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// keptSurfaces lets the user go back to the surface before, without reading it again.
const keptSurfaces = 2

// Runner solves scenes. It keeps the latest surfaces and set-ups, so that a new
// source, or a return to an earlier Δx, costs only the solve. It is safe for concurrent use.
//
// Deprecated: only the cphm program needs this. Use packages surface and solver.
type Runner struct {
	progress func(stage string, fraction float64)
	cache    runner.Cache

	mutex    sync.Mutex
	surfaces []*openSurface // the most recently used first
}

// NewRunner returns a runner that reports on all but previews to progress, which may be nil.
//
// Deprecated: only the cphm program needs this.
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

// Problem returns the scene's surface under its settings, for jobs other than the scene's own field.
func (r *Runner) Problem(ctx context.Context, scene Scene) (runner.Problem, error) {
	result, err := r.prepare(ctx, scene)
	if err != nil {
		return runner.Problem{}, err
	}
	return result.problem, nil
}

// Solver returns a solver for the scene's surface and settings.
func (r *Runner) Solver(ctx context.Context, scene Scene) (*solver.Solver, error) {
	problem, err := r.Problem(ctx, scene)
	if err != nil {
		return nil, err
	}
	ready, err := problem.SetUp(ctx, scene.Job())
	return ready.Solver, err
}

// Solve solves the scene at its own Δx.
func (r *Runner) Solve(ctx context.Context, scene Scene) (*Result, error) {
	result, err := r.prepare(ctx, scene)
	if err != nil {
		return nil, err
	}
	return result.solved(ctx)
}

// Trim lets go of large set-ups, unless one of the results uses them. A result may be nil.
func (r *Runner) Trim(inUse ...*Result) {
	var used []runner.SetUp
	for _, result := range inUse {
		if result != nil {
			used = append(used, result.setUp)
		}
	}
	r.cache.Trim(used...)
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
	if _, err := scene.SolverOptions(); err != nil {
		return nil, err
	}
	spec := scene.Surface.withOwnParameters()
	spec.Data = Names{}
	if kept := r.find(spec); kept != nil {
		return kept, nil
	}
	progress.Of(ctx, r.progress)("surface", 0)
	opened, err := open(ctx, spec)
	if err != nil {
		return nil, err
	}
	r.keep(opened)
	return opened, nil
}

// find returns a surface that is kept, or nil, and makes it the most recently used.
func (r *Runner) find(spec Surface) *openSurface {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	i := slices.IndexFunc(r.surfaces, func(s *openSurface) bool { return s.spec == spec && s.read.areCurrent() })
	if i < 0 {
		return nil
	}
	found := r.surfaces[i]
	r.surfaces = slices.Insert(slices.Delete(r.surfaces, i, i+1), 0, found)
	return found
}

func (r *Runner) keep(added *openSurface) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.surfaces = slices.Insert(r.surfaces, 0, added)
	if len(r.surfaces) > keptSurfaces {
		r.cache.Forget(r.surfaces[keptSurfaces].prepared)
		r.surfaces = slices.Delete(r.surfaces, keptSurfaces, len(r.surfaces))
	}
}

// prepare reads all that a scene refers to, and returns its result, which is not yet solved.
func (r *Runner) prepare(ctx context.Context, scene Scene) (*Result, error) {
	surf, err := r.open(ctx, scene)
	if err != nil {
		return nil, err
	}
	result := &Result{Scene: scene.Clone(), Surface: surf.Surface, opened: surf}
	for _, p := range result.Scene.points() {
		if _, err := p.on(surf.Surface); err != nil {
			return nil, err
		}
	}
	if result.problem, err = surf.problem(ctx, &r.cache, scene.boundSettings()); err != nil {
		return nil, err
	}
	result.problem.Options.Progress = r.progress
	result.attached, err = surf.attach(ctx, scene.Surface.Data)
	return result, err
}

// solved returns a copy of the result, with the field of its problem and its scene's sources.
func (r *Result) solved(ctx context.Context) (_ *Result, err error) {
	start, result, job := time.Now(), *r, r.Scene.job()
	if job.Sources, err = r.WithContext(ctx).SolverSources(r.Scene.Sources); err != nil {
		return nil, err
	}
	if result.setUp, result.Field, err = r.problem.Field(ctx, job); err != nil {
		return nil, err
	}
	result.Solver, result.Elapsed, result.made = result.setUp.Solver, time.Since(start), new(made)
	return &result, ctx.Err()
}

// solvedBy is solved, for another problem on the same surface. It reports no progress.
func (r *Result) solvedBy(ctx context.Context, problem runner.Problem) (*Result, error) {
	other := *r
	other.problem = problem
	return other.solved(progress.To(ctx, nil))
}
