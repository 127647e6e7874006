package runner

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/cphm-go/cphm/solver"
)

// What a cache keeps. The three latest set-ups stay whatever their size: the present one, its preview, and the one before.
// So does the latest graph, which is slow to build and gives the previews.
const (
	minSetUps    = 3
	maxSetUps    = 10
	keptUnknowns = 1_500_000
	// spareUnknowns are kept by Trim, in set-ups that are not in use: about three of the default size.
	spareUnknowns = 500_000
)

// Cache keeps the latest set-ups, so that a new source, or a return to an earlier Δx, costs only the solve.
// Its zero value is empty. It is safe for concurrent use.
type Cache struct {
	mutex    sync.Mutex
	setUps   []SetUp // the most recently used first
	building map[basis]chan struct{}
}

// SetUp is a solver that is ready, with what its pictures share.
type SetUp struct {
	Solver  *solver.Solver
	Display Display

	basis   basis
	request request // the latest that it served
}

// basis identifies the costly part of a set-up: a band or a graph on a surface. Solvers with the same basis share that part.
type basis struct {
	surface       *Surface
	method        solver.Method
	dx, tolerance float64
	gridSeed      int
}

func basisOf(s *Surface, plan solver.Plan) basis {
	if traits := plan.Method.Traits(); traits.HasGrid() {
		plan.Method = traits.Preview
	}
	return basis{s, plan.Method, plan.Dx, plan.Tolerance, plan.GridSeed}
}

// request is a problem and a job, in a form that can be compared.
type request struct {
	surface  *Surface
	formulas string
	options  string // but for the functions, the job and the limit
	limit    float64
	job      solver.Job
}

func (p Problem) request(job solver.Job) request {
	o := p.Options
	o.Speed, o.SpeedAcross, o.Fibres, o.Progress, o.Job, o.MaxDistance = nil, nil, nil, nil, solver.Job{}, 0
	// Printing takes in every setting, and the address of any data.
	return request{p.Surface, p.Formulas, fmt.Sprint(o), p.Options.MaxDistance, job}
}

// Plan returns the method and the settings that a job would start with.
func (p Problem) Plan(ctx context.Context, job solver.Job) (solver.Plan, error) {
	if known, found := p.Cache.find(func(s SetUp) bool { return s.request == p.request(job) }); found {
		return known.Solver.Plan(), nil // which saves sampling the speed again
	}
	p.Options.Job = job
	return p.Options.Plan(ctx, p.Surface.Surface)
}

// IsReady reports whether the costly part of a plan's set-up is in the cache.
func (p Problem) IsReady(plan solver.Plan) bool {
	_, found := p.Cache.find(func(s SetUp) bool { return s.basis == basisOf(p.Surface, plan) })
	return found
}

// SetUp returns the solver for a job. It builds only what the cache lacks.
func (p Problem) SetUp(ctx context.Context, job solver.Job) (SetUp, error) {
	plan, err := p.Plan(ctx, job)
	if err != nil {
		return SetUp{}, err
	}
	wanted := basisOf(p.Surface, plan)
	release, err := p.Cache.claim(ctx, wanted)
	if err != nil {
		return SetUp{}, err
	}
	defer release()
	ready, found := p.Cache.find(func(s SetUp) bool { return s.basis == wanted })
	isNewMesh := !found
	switch p.Options.Job = job; {
	case !found:
		ready.Solver, err = solver.New(ctx, p.Surface.Surface, p.Options)
	case ready.differsOnlyInLimit(p.request(job), plan):
		ready.Solver, err = ready.Solver.Within(plan.MaxDistance)
	default:
		ready.Solver, err = ready.Solver.With(ctx, p.Options)
		isNewMesh = plan.Method.Traits().HasMedium // which refines its mesh to follow the speed
	}
	if err != nil {
		return SetUp{}, err
	}
	if isNewMesh {
		ready.Display = NewDisplay(p.Surface, ready.Solver)
	}
	ready.basis, ready.request = wanted, p.request(job)
	p.Cache.add(ready)
	return ready, nil
}

func (s SetUp) differsOnlyInLimit(wanted request, plan solver.Plan) bool {
	wanted.job, wanted.limit, plan.MaxDistance = s.request.job, s.request.limit, s.Solver.Plan().MaxDistance
	return wanted == s.request && plan == s.Solver.Plan()
}

// claim waits until no other goroutine is setting up the same basis, so that it is built once.
func (c *Cache) claim(ctx context.Context, wanted basis) (release func(), err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for other := c.building[wanted]; other != nil; other = c.building[wanted] {
		c.mutex.Unlock()
		select {
		case <-other:
		case <-ctx.Done():
		}
		if c.mutex.Lock(); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if c.building == nil {
		c.building = map[basis]chan struct{}{}
	}
	c.building[wanted] = make(chan struct{})
	return func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		close(c.building[wanted])
		delete(c.building, wanted)
	}, nil
}

func (c *Cache) find(matches func(SetUp) bool) (SetUp, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.setUps, matches); i >= 0 {
		return c.setUps[i], true
	}
	return SetUp{}, false
}

func (c *Cache) add(added SetUp) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if added.basis.surface.isForgotten { // meanwhile, so nothing could ask for this again
		return
	}
	c.setUps = slices.Insert(slices.DeleteFunc(c.setUps, func(s SetUp) bool { return s.basis == added.basis }), 0, added)
	count, unknowns := 0, 0
	c.drop(func(s SetUp) bool {
		count, unknowns = count+1, unknowns+s.Solver.Unknowns()
		return count > maxSetUps || count > minSetUps && unknowns > keptUnknowns
	})
}

// drop removes the set-ups that match, but for the latest graph.
func (c *Cache) drop(matches func(SetUp) bool) {
	hasGraph := false
	c.setUps = slices.DeleteFunc(c.setUps, func(s SetUp) bool {
		if s.basis.method == solver.Graph && !hasGraph {
			hasGraph = true
			return false
		}
		return matches(s)
	})
}

// Trim lets go of large set-ups, but for those in use.
func (c *Cache) Trim(inUse ...SetUp) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	spare := spareUnknowns
	c.drop(func(s SetUp) bool {
		if slices.ContainsFunc(inUse, func(used SetUp) bool { return used.basis == s.basis }) {
			return false
		}
		if s.Solver.Unknowns() > spare {
			return true
		}
		spare -= s.Solver.Unknowns()
		return false
	})
}

// Forget lets go of all the set-ups on a surface.
func (c *Cache) Forget(s *Surface) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	s.isForgotten = true
	c.setUps = slices.DeleteFunc(c.setUps, func(kept SetUp) bool { return kept.basis.surface == s })
}
