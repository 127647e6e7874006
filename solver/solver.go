package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/surface"
)

// Solver computes distance on one surface, by one method. It never changes, and is safe for concurrent use.
type Solver struct {
	*domain
	method    method.Solver
	options   Options // as they were given, but for a method that was left to be chosen
	medium    *medium
	overJumps method.Solver // takes the grid's place where the speed jumps; or nil
	timings   []Timing
	subsets   subsets
}

// Timing is how long a stage took.
type Timing struct {
	Stage    string
	Duration time.Duration
}

// New sets a surface up for any number of solves.
func New(ctx context.Context, s *surface.Surface, o Options) (*Solver, error) {
	if s == nil || s.Area() == 0 {
		return nil, errors.New("the surface is empty: make it with package surface")
	}
	return setUp(ctx, shapeOf(s), o, &Solver{}, &method.Stopwatch{Progress: o.Progress})
}

// With returns a solver of the same surface with other options. It shares this
// one's set-up where it can: with a grid, if Δx is the same, and both or neither use Paper.
func (s *Solver) With(ctx context.Context, o Options) (*Solver, error) {
	return setUp(ctx, s.shape, o, s, &method.Stopwatch{Progress: o.Progress})
}

func setUp(ctx context.Context, surface *shape.Shape, o Options, earlier *Solver, clock *method.Stopwatch) (s *Solver, err error) {
	defer panics.Recover(&err)
	if err := o.Validate(); err != nil {
		return nil, err
	}
	s = &Solver{domain: earlier.domain}
	if s.medium, err = newMedium(ctx, surface, o); err != nil {
		return nil, err
	}
	if o.Method, err = o.chooseMethod(s.medium); err != nil {
		return nil, err
	}
	complete := o.complete(surface)
	s.options, complete.Medium = o, s.medium.at
	if s.method, err = o.Method.entry().SetUp(ctx, surface, complete, earlier.method, clock); err != nil {
		return nil, err
	}
	if err = s.setUpOverJumps(ctx, complete, clock); err != nil {
		return nil, err
	}
	if s.timings = timingsOf(clock); s.timings == nil {
		s.timings = earlier.timings
	}
	var refined *trimesh.Refinement
	if refiner, ok := s.method.(method.Refiner); ok {
		refined = refiner.Refinement()
	}
	if proxy := s.method.Surface(); s.domain == nil || s.refined != refined || s.proxy.Mesh != proxy.Mesh || s.proxy.IsSmooth() != proxy.IsSmooth() || s.spacing != complete.Dx {
		s.domain = newDomain(surface, proxy, complete.Dx)
		s.refined = refined
	}
	return s, nil
}

// Solve returns the distance from the nearest of the sources.
//
// On a mesh, under [Refined] with the default Δx and no speed, the result is checked against the mesh. Where
// the mesh has detail that the grid misses, the exact distance takes its place, and [Field.Notes] says so.
// So does the result of [Eikonal], on any surface, if the speed jumps.
func (s *Solver) Solve(ctx context.Context, sources ...Source) (*Field, error) {
	return s.solve(ctx, sources, s.newStopwatch())
}

func (s *Solver) solve(ctx context.Context, sources []Source, clock *method.Stopwatch) (_ *Field, err error) {
	defer panics.Recover(&err)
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
	f.timings = timingsOf(clock)
	return f, nil
}

// solveFrom returns the method's own field.
func (s *Solver) solveFrom(ctx context.Context, sources *placement, clock *method.Stopwatch) (f *Field, err error) {
	f = &Field{solver: s, gridSolver: s, sources: sources}
	if f.subset, err = s.subsetFor(ctx, sources, clock); err != nil {
		return nil, err
	}
	solver, own := s.method, sources.forMethod()
	if f.subset != nil {
		f.gridSolver, solver, own = f.subset.solver, f.subset.solver.method, f.subset.ownSources(own)
	}
	own.Limit = s.options.MaxDistance
	if f.field, err = solver.Solve(ctx, own, clock); err != nil {
		return nil, err
	}
	f.stages, _ = f.field.(method.Stages)
	if f.subset != nil {
		f.field = subsetField{f.field, f.subset}
	}
	return f, nil
}

func (s *Solver) traits() Traits { return s.options.Method.Traits() }

// Method returns the method in use.
func (s *Solver) Method() Method { return cmp.Or(s.options.Method, Refined) }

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

// Notes says what a user should know of the set-up, one sentence each.
func (s *Solver) Notes() []string {
	notes := slices.Clone(s.medium.notes)
	if s.traits().HasGrid() || !s.shape.Base().IsSmooth() && !s.shape.Origin().Cloud {
		return notes
	}
	return append(notes, fmt.Sprintf("the %s method measures on the mesh of %d triangles that stands for this surface, and not on the surface itself",
		s.options.Method, len(s.proxy.Mesh.Faces)))
}

// Timings returns the stages of the set-up.
func (s *Solver) Timings() []Timing { return slices.Clone(s.timings) }

func (s *Solver) newStopwatch() *method.Stopwatch {
	return &method.Stopwatch{Progress: s.options.Progress}
}

func timingsOf(clock *method.Stopwatch) (timings []Timing) {
	for _, timing := range clock.Stop() {
		timings = append(timings, Timing(timing))
	}
	return timings
}
