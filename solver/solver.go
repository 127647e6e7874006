package solver

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/surface"
)

// Solver computes distance on one surface, by one method. It never changes, and is safe for concurrent use.
type Solver struct {
	*domain
	method  method.Solver
	options Options // as they were given
	timings []Timing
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
	return setUp(ctx, shapeOf(s), o, &Solver{})
}

// With returns a solver of the same surface with other options. It shares this
// one's set-up if Δx is the same, and both or neither use Paper.
func (s *Solver) With(ctx context.Context, o Options) (*Solver, error) {
	return setUp(ctx, s.shape, o, s)
}

func setUp(ctx context.Context, surface *shape.Shape, o Options, earlier *Solver) (s *Solver, err error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	s = &Solver{domain: earlier.domain, options: o}
	complete, clock := o.complete(surface), s.newStopwatch()
	if s.method, err = o.Method.entry().SetUp(ctx, surface, complete, earlier.method, clock); err != nil {
		return nil, err
	}
	if s.timings = timingsOf(clock); s.timings == nil {
		s.timings = earlier.timings
	}
	if proxy := s.method.Surface(); s.domain == nil || s.proxy != proxy || s.spacing != complete.Dx {
		s.domain = newDomain(surface, proxy, complete.Dx)
	}
	return s, nil
}

// Solve returns the distance from the nearest of the sources.
func (s *Solver) Solve(ctx context.Context, sources ...Source) (f *Field, err error) {
	clock := s.newStopwatch()
	clock.Start("sources")
	f = &Field{solver: s}
	if f.sources, err = s.place(sources); err != nil {
		return nil, err
	}
	if f.field, err = s.method.Solve(ctx, f.sources.forMethod(), clock); err != nil {
		return nil, err
	}
	f.timings = timingsOf(clock)
	return f, nil
}

// Dx returns the grid spacing.
func (s *Solver) Dx() float64 { return s.spacing }

// Unknowns returns the number of unknowns in the band.
func (s *Solver) Unknowns() int {
	if grid, ok := s.method.(method.Grid); ok {
		return grid.Unknowns()
	}
	return len(s.proxy.Mesh.Vertices)
}

// Nodes returns the grid node of each unknown.
func (s *Solver) Nodes() []r3.Vec {
	if grid, ok := s.method.(method.Grid); ok {
		return grid.Nodes()
	}
	return slices.Clone(s.proxy.Mesh.Vertices)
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
