package solver

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/solver/internal/polish"
	"github.com/cphm-go/cphm/surface"
)

// Solver computes distance on one surface, by one method. It never changes, and is safe for concurrent use.
type Solver struct {
	*domain
	method  method.Solver
	options Options // as they were given
	plan    Plan
	medium  *medium
	speed   float64 // see constantSpeed
	timings []Timing
	subsets *subsets
	isRough bool
}

var errNoSurface = errors.New("the surface is empty: make it with package surface")

// Timing is how long a stage took.
type Timing struct {
	Stage    string
	Duration time.Duration
}

// New sets a surface up for any number of solves.
func New(ctx context.Context, s *surface.Surface, o Options) (*Solver, error) {
	if s == nil || s.Area() == 0 {
		return nil, errNoSurface
	}
	return setUp(ctx, shapeOf(s), o, &Solver{}, o.stopwatch(ctx))
}

// With returns a solver of the same surface with other options. It shares this
// one's set-up where it can: with a grid, if Δx is the same, and both or neither use Paper.
func (s *Solver) With(ctx context.Context, o Options) (*Solver, error) {
	return setUp(ctx, s.shape, o, s, o.stopwatch(ctx))
}

// Within returns the same solver with another [Options.MaxDistance], at no cost. Zero is no limit.
func (s *Solver) Within(maxDistance float64) (*Solver, error) {
	if maxDistance == s.options.MaxDistance {
		return s, nil
	}
	same := *s
	same.options.MaxDistance, same.plan.MaxDistance = maxDistance, maxDistance
	return &same, same.options.Validate()
}

// Rough returns the same solver for previews, at no cost. On a large mesh [Eikonal] is then several
// times as quick, and several percent off. The other methods are as before: give those a greater Δx or tolerance.
func (s *Solver) Rough() *Solver {
	rough := *s
	rough.isRough = true
	return &rough
}

func setUp(ctx context.Context, surface *shape.Shape, o Options, earlier *Solver, clock *method.Stopwatch) (s *Solver, err error) {
	defer panics.Recover(&err)
	s = &Solver{domain: earlier.domain, options: o, subsets: new(subsets)}
	if s.plan, err = o.plan(ctx, surface); err != nil {
		return nil, err
	}
	if s.medium, err = newMedium(surface, o); err != nil {
		return nil, err
	}
	if s.speed, err = s.constantSpeed(); err != nil {
		return nil, err
	}
	p := s.plan
	complete := method.Options{
		Dx: cmp.Or(p.Dx, p.Method.defaultDx(surface)), SourceWidth: p.SourceWidth, TimeStep: p.TimeStep, Tolerance: p.Tolerance,
		GridShift: p.gridShift(), Limit: o.MaxDistance * s.speed, Speed: o.Speed, Medium: s.medium.at,
	}
	if s.method, err = p.Method.entry().SetUp(ctx, surface, complete, earlier.method, clock); err != nil {
		return nil, err
	}
	if s.timings = timingsOf(clock); s.timings == nil {
		s.timings = earlier.timings
	}
	var refined *trimesh.Refinement
	if refiner, ok := s.method.(method.Refiner); ok {
		refined = refiner.Refinement()
	}
	proxy := s.method.Surface()
	if base := surface.Base(); !proxy.IsSmooth() && proxy.Mesh == base.Mesh {
		proxy = base.Flat()
	}
	if s.domain == nil || s.refined != refined || s.proxy.Mesh != proxy.Mesh || s.proxy.IsSmooth() != proxy.IsSmooth() || s.spacing != complete.Dx {
		s.domain = newDomain(surface, proxy, complete.Dx)
		s.refined = refined
	}
	return s, nil
}

// Solve returns the distance from the nearest of the sources.
//
// On a mesh, under [Refined] with the default Δx and no speed, the result is checked against the mesh. Where
// the mesh has detail that the grid misses, the exact distance takes its place, and [Field.Plan] says so.
func (s *Solver) Solve(ctx context.Context, sources ...Source) (*Field, error) {
	return s.solve(ctx, sources, s.options.stopwatch(ctx))
}

func (s *Solver) solve(ctx context.Context, sources []Source, clock *method.Stopwatch) (_ *Field, err error) {
	defer panics.Recover(&err)
	if starts, _ := startsOf(sources); starts != nil && slices.Min(starts) < 0 { // place reports any error
		return s.solveDelayed(ctx, sources, -slices.Min(starts), clock)
	}
	clock.Start("sources")
	placed, err := s.place(sources)
	if err != nil {
		return nil, err
	}
	if placed.starts != nil && !s.traits().HasMedium {
		return s.solveInTurn(ctx, sources, placed, clock)
	}
	return s.solveChecked(ctx, placed, clock)
}

func (s *Solver) solveChecked(ctx context.Context, placed *placement, clock *method.Stopwatch) (*Field, error) {
	f, err := s.solveFrom(ctx, placed, clock)
	if err == nil {
		err = f.check(ctx, clock)
	}
	if err != nil {
		return nil, err
	}
	f.polish()
	f.timings = timingsOf(clock)
	return f, nil
}

// polish makes the field polish its paths, if it is on a smooth surface and has no speed.
func (f *Field) polish() {
	s := f.solver
	proxy := s.proxy
	if !proxy.IsSmooth() { // the methods with no grid see only the base mesh
		proxy = s.shape.Base()
	}
	if f.rough = f.field; proxy.IsSmooth() && !s.shape.Origin().Cloud && s.options.Speed == nil && !s.traits().HasMedium {
		sketcher, _ := f.field.(method.Sketcher)
		f.field = polish.NewField(f.field, sketcher, proxy, f.sources.seeds, f.plan.Method == Polished)
	}
}

// solveFrom returns the method's own field.
func (s *Solver) solveFrom(ctx context.Context, sources *placement, clock *method.Stopwatch) (f *Field, err error) {
	f = &Field{solver: s, gridSolver: s, sources: sources, plan: s.plan}
	if f.subset, err = s.subsetFor(ctx, sources, clock); err != nil {
		return nil, err
	}
	solver, own := s.method, sources.forMethod()
	if f.subset != nil {
		f.gridSolver, solver, own = f.subset.solver, f.subset.solver.method, f.subset.ownSources(own)
		f.plan.Dx = f.gridSolver.plan.Dx
	}
	own.Limit, own.IsRough = s.options.MaxDistance*s.speed, s.isRough
	if f.field, err = solver.Solve(ctx, own, clock); err != nil {
		return nil, err
	}
	f.stages, _ = f.field.(method.Stages)
	if f.subset != nil {
		f.field = subsetField{f.field, f.subset}
	}
	if s.speed != 1 {
		f.field = timeField{f.field, s.speed}
	}
	return f, nil
}

func (s *Solver) traits() Traits { return s.plan.Method.Traits() }

// Method returns the method in use.
func (s *Solver) Method() Method { return s.plan.Method }

// Plan returns the method in use, the reason for it, and its settings. A field may have another: see [Field.Plan].
func (s *Solver) Plan() Plan { return s.plan }

// Dx returns the grid spacing. For a method with no grid it is about the mean length of the mesh's edges.
func (s *Solver) Dx() float64 {
	if !s.traits().HasGrid() {
		return s.proxy.Mesh.MeanEdge()
	}
	return s.spacing
}

// Unknowns returns the number of unknowns: in the band, or with no grid, the mesh's vertices.
func (s *Solver) Unknowns() int {
	if grid, ok := s.method.(method.Grid); ok {
		return grid.Unknowns()
	}
	return len(s.proxy.Mesh.Vertices)
}

// Nodes returns the grid node, or vertex, of each unknown.
func (s *Solver) Nodes() []r3.Vec {
	if grid, ok := s.method.(method.Grid); ok {
		return grid.Nodes()
	}
	return slices.Clone(s.proxy.Mesh.Vertices)
}

// Timings returns the stages of the set-up.
func (s *Solver) Timings() []Timing { return slices.Clone(s.timings) }

func (o Options) stopwatch(ctx context.Context) *method.Stopwatch {
	return &method.Stopwatch{Progress: progress.Of(ctx, o.Progress)}
}

func timingsOf(clock *method.Stopwatch) (timings []Timing) {
	for _, timing := range clock.Stop() {
		timings = append(timings, Timing(timing))
	}
	return timings
}
