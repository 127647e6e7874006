package cphm

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/poisson"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Variant is one form of the method.
type Variant struct {
	kind *bandKind
	// The tolerances trade sweeps for closeness to a direct solve.
	heatTolerance, poissonTolerance float64
	// refines says whether a field is refined, given whether the speed has slow obstacles.
	refines func(hasObstacles bool) bool
	// restrict gives φ at a point of the surface, if it was not refined.
	restrict func(*field, trimesh.SurfacePoint) float64
}

// The variants. The tolerances of the first two leave φ far closer to a direct solve's than
// that is to the truth. Refinement needs only φ's directions and order, so it can stop sooner.
var (
	Paper   = Variant{kind: tubeBand, heatTolerance: 1e-3, poissonTolerance: 5e-4, refines: never, restrict: (*field).interpolated}
	Heat    = Variant{kind: sheetsBand, heatTolerance: 1e-3, poissonTolerance: 5e-4, refines: amongObstacles, restrict: (*field).localOrInterpolated}
	Refined = Variant{kind: sheetsBand, heatTolerance: 1e-2, poissonTolerance: 5e-2, refines: always}
)

func never(bool) bool  { return false }
func always(bool) bool { return true }

// amongObstacles refines only where the speed has slow obstacles. Then X need not be a gradient, and the Poisson
// solve spreads the delay within a slow obstacle to the paths that go round it.
func amongObstacles(hasObstacles bool) bool { return hasObstacles }

// Density returns how many unknowns the variant's band has on a surface.
func (v Variant) Density(s *shape.Shape) band.Density { return v.kind.density(s) }

// operators is all that depends only on the surface, Δx and the kind of band.
type operators struct {
	surface    *shape.Shape
	kind       *bandKind
	shift      r3.Vec
	band       *band.Band
	scheme     scheme
	poisson    *poisson.Solver
	exact      *exact.Solver  // for the distance near the sources
	unresolved func() float64 // the share of the surface that bends too sharply for the grid
}

// solver is the operators, with the settings that can change without a new set-up.
type solver struct {
	*operators
	variant               Variant
	sourceWidth, timeStep float64 // H in cells, and Δt in Δx²
	slowness              *nearby.Slowness
	contrast              float64   // the fastest speed over the slowest
	screening             []float64 // 1/Δt, by patch, as it varies with the speed
}

// SetUp is lines 3 and 4 of Algorithm 1.
func (v Variant) SetUp(ctx context.Context, surface *shape.Shape, o method.Options, earlier method.Solver, clock *method.Stopwatch) (_ method.Solver, err error) {
	s := &solver{variant: v, sourceWidth: o.SourceWidth, timeStep: o.TimeStep}
	if e, ok := earlier.(*solver); ok && e.kind == v.kind && e.band.Dx == o.Dx && e.shift == o.GridShift {
		s.operators = e.operators
	} else if s.operators, err = newOperators(ctx, surface, v.kind, o.Dx, o.GridShift, clock); err != nil {
		return nil, err
	}
	s.screening = slices.Repeat([]float64{1 / o.TimeStep}, len(s.band.Cells))
	if o.Speed != nil {
		err = s.useSpeed(ctx, o.Speed)
	}
	return s, err
}

func newOperators(ctx context.Context, surface *shape.Shape, kind *bandKind, dx float64, shift r3.Vec, clock *method.Stopwatch) (o *operators, err error) {
	o = &operators{surface: surface, kind: kind, shift: shift}
	clock.Start("band")
	if o.band, o.scheme, err = kind.build(ctx, surface, dx, shift); err != nil {
		return nil, err
	}
	clock.Start("multigrid")
	parallel.Do(
		func() { o.poisson, err = poisson.New(ctx, o.band, 0) },
		func() { o.exact = exact.New(o.band.Surface.Mesh) },
		func() { o.band.Surface.Mesh.Parts() }, // every solve asks for them
	)
	o.unresolved = sync.OnceValue(func() float64 { return o.band.BentShare(unresolvedCosine) })
	return o, err
}

func (o *operators) Surface() shape.Proxy { return o.band.Surface }

func (o *operators) Unknowns() int { return o.band.Size() }

func (o *operators) Nodes() []r3.Vec {
	nodes := make([]r3.Vec, o.band.Size())
	for i, node := range o.band.Nodes {
		nodes[i] = o.band.Position(node)
	}
	return nodes
}

// explain adds what to do to the error of a solve that did not converge.
func (o *operators) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("%w at Δx = %.4g; try a finer Δx, %s", err, o.band.Dx, o.kind.ifDiverged)
}
