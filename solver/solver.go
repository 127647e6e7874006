package solver

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/paper"
	"github.com/cphm-go/cphm/solver/internal/cphm/poisson"
	"github.com/cphm-go/cphm/surface"
)

// Solver computes distance on one surface, at one Δx. It never changes, and is safe for concurrent use.
type Solver struct {
	*setup
	options   Options
	slowness  nearby.Slowness
	screening []float64 // of the heat equation, by patch
}

// setup is all that depends only on the surface, Δx and the kind of band.
type setup struct {
	surface *surface.Surface
	band    *band.Band
	tube    *band.Tube  // the same band, under Paper
	flux    *csr.Matrix // and its boundary term
	poisson *poisson.Solver
	parts   []int32 // the connected part of each face
	timings []Timing

	unresolved func() float64
	vertices   func() Points
	display    func() (Points, [][3]int32)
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
	o, err := o.complete(s)
	if err != nil {
		return nil, err
	}
	set, clock := &setup{surface: s}, stopwatch{progress: o.Progress}
	clock.start("band")
	if o.Method != Paper {
		set.band, err = band.Sheets(ctx, (*shape.Shape)(s), o.Dx)
	} else if set.tube, err = band.NewTube(ctx, (*shape.Shape)(s), o.Dx); err == nil {
		set.band, set.flux = set.tube.Band, paper.Flux(set.tube)
	}
	if err != nil {
		return nil, err
	}
	clock.start("multigrid")
	parallel.Do(
		func() { set.poisson, err = poisson.New(ctx, set.band, 0) },
		func() { set.parts, _ = set.band.Surface.Mesh.Parts() },
	)
	if err != nil {
		return nil, err
	}
	set.timings = clock.stop()
	set.unresolved = sync.OnceValue(set.band.Unresolved)
	set.vertices, set.display = sync.OnceValue(set.locateVertices), sync.OnceValues(set.subdivide)
	return set.solver(o)
}

// With returns a solver of the same surface with other options. It shares this
// one's set-up if Δx is the same, and both or neither use Paper.
func (s *Solver) With(ctx context.Context, o Options) (*Solver, error) {
	o, err := o.complete(s.surface)
	if err != nil {
		return nil, err
	}
	if o.Dx != s.options.Dx || (o.Method == Paper) != (s.options.Method == Paper) {
		return New(ctx, s.surface, o)
	}
	return s.solver(o)
}

func (set *setup) solver(o Options) (*Solver, error) {
	s := &Solver{setup: set, options: o, screening: slices.Repeat([]float64{1 / o.TimeStep}, len(set.band.Cells))}
	if o.Speed != nil {
		if err := s.useSpeed(o.Speed); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Dx returns the grid spacing.
func (s *Solver) Dx() float64 { return s.band.Dx }

// Unknowns returns the number of unknowns in the band.
func (s *Solver) Unknowns() int { return s.band.Size() }

// Nodes returns the grid node of each unknown.
func (s *Solver) Nodes() []r3.Vec {
	nodes := make([]r3.Vec, s.band.Size())
	for i, node := range s.band.Nodes {
		nodes[i] = s.band.Position(node)
	}
	return nodes
}

// Timings returns the stages of the set-up.
func (s *Solver) Timings() []Timing { return slices.Clone(s.timings) }

// stopwatch times a series of stages, and reports their progress.
type stopwatch struct {
	progress func(stage string, fraction float64)
	timings  []Timing
	stage    string
	began    time.Time
}

func (w *stopwatch) start(stage string) {
	w.stop()
	w.stage, w.began = stage, time.Now()
	w.report(0)
}

func (w *stopwatch) report(fraction float64) { w.progress(w.stage, fraction) }

func (w *stopwatch) stop() []Timing {
	if w.stage != "" {
		w.report(1)
		w.timings, w.stage = append(w.timings, Timing{w.stage, time.Since(w.began)}), ""
	}
	return w.timings
}
