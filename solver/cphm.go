package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/paper"
	"github.com/cphm-go/cphm/solver/internal/cphm/semilagrangian"
)

// exactRadius is how many cells round the sources take their local distance.
const exactRadius = 4

// tolerances returns those of the heat and Poisson solves, which leave φ far closer to a direct
// solve's than that is to the truth. Refinement needs only φ's directions and order.
func (m Method) tolerances() (heat, poisson float64) {
	if m == Refined {
		return 1e-2, 5e-2
	}
	return 1e-3, 5e-4
}

// Solve returns the distance from the nearest of the sources. It is the paper's Algorithm 1.
func (s *Solver) Solve(ctx context.Context, sources ...Source) (*Field, error) {
	clock := stopwatch{progress: s.options.Progress}
	clock.start("sources")
	f, err := s.newField(ctx, sources)
	if err != nil {
		return nil, err
	}
	clock.start("heat")
	if err := f.heatSolve(ctx, clock.report); err != nil {
		return nil, s.explain(ctx, err)
	}
	clock.start("poisson")
	if err := f.poissonSolve(ctx, clock.report); err != nil {
		return nil, s.explain(ctx, err)
	}
	if s.options.Method == Refined {
		clock.start("refine")
		if err := f.distance.Refine(ctx, f.reachesUnknown, clock.report); err != nil {
			return nil, s.explain(ctx, err)
		}
	}
	f.timings = clock.stop()
	return f, nil
}

// explain adds what to do to the error of a solve that did not converge.
func (s *Solver) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if s.options.Method == Paper {
		return fmt.Errorf("%w at Δx = %.4g; try a finer Δx, or the refined method", err, s.Dx())
	}
	return fmt.Errorf("%w at Δx = %.4g; try a finer Δx, and a time step of 1", err, s.Dx())
}

func (s *Solver) newField(ctx context.Context, sources []Source) (*Field, error) {
	p, err := s.place(sources)
	if err != nil {
		return nil, err
	}
	near, err := nearby.Find(ctx, s.band, s.slowness, p.seeds, p.labels, exactRadius)
	if err != nil {
		return nil, err
	}
	f := &Field{solver: s, support: near, distance: semilagrangian.New(near), reached: make([]bool, slices.Max(s.parts)+1), leaps: p.leaps}
	if radius := 1.1 * s.options.SourceWidth; radius > exactRadius {
		if f.support, err = nearby.Find(ctx, s.band, nil, p.seeds, p.labels, radius); err != nil {
			return nil, err
		}
	}
	for _, seed := range p.seeds {
		f.reached[s.parts[seed.Face]] = true
	}
	return f, nil
}

// delta returns the paper's regularised delta of width H, in cells⁻².
func (f *Field) delta() []float64 {
	near, dx, width := f.support, f.solver.Dx(), f.solver.options.SourceWidth
	distances := make([]float64, len(near.Unknowns))
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(near.Seeds))
	for k, unknown := range near.Unknowns {
		distances[k], nearest[unknown.Seed] = unknown.Distance, min(nearest[unknown.Seed], unknown.Distance/dx)
	}
	if f.solver.options.Method == Paper {
		distances = paper.Reconstruct(near, width*dx)
	}
	delta := make([]float64, f.solver.Unknowns())
	for k, unknown := range near.Unknowns {
		// A delta that would fall between the unknowns is widened to reach one.
		if h, d := max(width, 1.25*nearest[unknown.Seed]), distances[k]/dx; d < h {
			delta[unknown.Unknown] = 2 * math.Pi / ((math.Pi*math.Pi - 4) * h * h) * (1 + math.Cos(math.Pi*d/h))
		}
	}
	return delta
}

// heatSolve is the paper's Algorithm 2: one backward Euler step from the delta.
func (f *Field) heatSolve(ctx context.Context, progress func(float64)) (err error) {
	s := f.solver
	tolerance, _ := s.options.Method.tolerances()
	f.heat, err = heat.Solve(ctx, heat.Problem{
		Band: s.band, Seeds: f.distance.Seeds, Initial: f.delta(), Screening: s.screening, Extra: s.flux,
		Tolerance: tolerance, Progress: progress,
	})
	return err
}

// poissonSolve is the paper's Algorithm 3: the function whose gradient is nearest to X = −∇u/|∇u|.
func (f *Field) poissonSolve(ctx context.Context, progress func(float64)) error {
	s := f.solver
	_, tolerance := s.options.Method.tolerances()
	phi, err := s.poisson.Solve(ctx, f.divergence(), f.varadhan(), tolerance, progress)
	if err != nil {
		return err
	}
	floats.Scale(s.Dx(), phi)
	f.distance.Phi = phi
	f.zeroAtSources()
	return nil
}

// varadhan returns the distance, in cells, that the heat's decay alone suggests. It is within
// a few percent at unit speed, and saves the Poisson solve its first cycles.
func (f *Field) varadhan() []float64 {
	s := f.solver
	guess, decay := make([]float64, s.Unknowns()), heat.Decay(1/s.options.TimeStep)
	if s.slowness == nil {
		s.band.EachUnknown(func(i int) {
			if log := f.heat.Log(int32(i)); !math.IsInf(log, 0) {
				guess[i] = -log / decay
			}
		})
	}
	return guess
}

// divergence returns the right-hand side of the Poisson equation, per cell.
func (f *Field) divergence() []float64 {
	s := f.solver
	if s.options.Method == Paper {
		return paper.Divergence(s.tube, paper.Directions(s.tube, f.heat, s.slowness))
	}
	x := f.heat.Directions()
	if s.slowness != nil {
		s.band.EachUnknown(func(i int) { x.Set(int32(i), r3.Scale(s.slowness(s.band.Closest[i].At), x.At(int32(i)))) })
	}
	return s.band.Divergence(x)
}

// zeroAtSources fixes φ's constant on each part. The paper makes φ zero at the
// sources, where it is rounded off; the other methods match the local distance on a bucket round them.
func (f *Field) zeroAtSources() {
	s, near, phi := f.solver, f.distance.Sources, f.distance.Phi
	type mean struct{ sum, weight float64 }
	excess := make([]mean, slices.Max(s.poisson.Parts)+1)
	add := func(unknown int32, value, weight float64) {
		m := &excess[s.poisson.Parts[s.band.Owners[unknown]]]
		m.sum, m.weight = m.sum+weight*value, m.weight+weight
	}
	if s.options.Method == Paper {
		for _, seed := range near.Seeds {
			p := s.band.Probe(seed.SurfacePoint)
			add(s.band.NearestUnknown(p), s.band.Interpolate(phi, p), 1)
		}
	} else {
		for _, unknown := range near.Unknowns {
			weight := 1e-6 // unknowns off the bucket count only on a part too small to have one
			if d := unknown.Distance / s.Dx(); d >= exactRadius/2.0 && d <= exactRadius {
				weight = 1
			}
			add(unknown.Unknown, phi[unknown.Unknown]-unknown.Time, weight)
		}
	}
	s.band.EachUnknown(func(i int) {
		if m := excess[s.poisson.Parts[s.band.Owners[i]]]; m.weight > 0 {
			phi[i] -= m.sum / m.weight
		}
	})
}
