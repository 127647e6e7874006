// Package poisson solves Mφ = f − c on a band, which is (3.16) of the paper. M is singular
// and not symmetric; c is the constant, one for each connected part, that admits a solution.
//
// It is multigrid. Each cycle is a Gauss-Seidel sweep, a coarse correction and a sweep back. The coarse
// unknowns are the pieces of surface in 2×2×2 cells. Anderson's method speeds the cycles up.
package poisson

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
)

const chunk = 1 << 13

// errDiverged reports that the cycles did not settle.
var errDiverged = errors.New("the Poisson solve did not converge")

// Solver holds what one band's solves share. It is safe for concurrent use.
type Solver struct {
	band  *band.Band
	shift float64
	// Parts labels each patch with its connected part.
	Parts                 []int32
	weights               []float64 // each unknown's share of the surface
	patchAreas, partAreas []float64
	interfaces            []int32 // the patches between lanes
	mostUnknowns          int
	coarse                *level
}

// New prepares to solve (M − shift)φ = f. With a shift above zero nothing is singular, and c is zero.
func New(ctx context.Context, b *band.Band, shift float64) (*Solver, error) {
	s := &Solver{band: b, shift: shift, patchAreas: make([]float64, len(b.Cells))}
	var p pieces
	var parts, count int
	parallel.Do(
		func() { s.weights = quadrature(b) },
		func() { s.Parts, parts = b.Pieces(band.WholeGrid) },
		func() { p.of, count = b.Pieces(1) },
		func() { s.interfaces, s.mostUnknowns = s.findInterfaces(), b.MostUnknowns() },
	)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	b.EachPatch(func(patch, lo, hi int32) { s.patchAreas[patch] = floats.Sum(s.weights[lo:hi]) })
	s.partAreas = make([]float64, parts)
	for patch, area := range s.patchAreas {
		s.partAreas[s.Parts[patch]] += area
	}
	p.measure(b, count, s.patchAreas)
	prolong := p.prolongation(b)
	s.coarse = newLevel(prolong, p.matrix(prolong, s.patchAreas, shift))
	return s, ctx.Err()
}

// damping trades the speed of the cycles against their stability.
type damping struct {
	relaxation   float64 // the factor of over-relaxation in the sweeps
	coarseWeight float64 // the share of the coarse correction that is applied
	maxCycles    int
}

// Undamped cycles converge in under ten on nearly every band. The damped ones are for
// the paper's band where sheets merge, which makes M far from symmetric.
var undamped, damped = damping{1.3, 1, 60}, damping{1, 0.15, 600}

// solve is the state of one solve.
type solve struct {
	*Solver
	damping
	f, phi     []float64
	c          []float64 // by part
	sums       []float64 // by patch: scratch for weighted sums
	correction []float64 // by patch: what is next added to φ
	work       *work
}

// Solve returns φ, with a mean of zero on each part, once a cycle changes it by no more than a fraction tolerance.
// It starts from a guess, which it overwrites.
func (s *Solver) Solve(ctx context.Context, f, guess []float64, tolerance float64, progress func(float64)) ([]float64, error) {
	phi, err := s.iterate(ctx, undamped, f, guess, tolerance, progress)
	if errors.Is(err, errDiverged) {
		return s.iterate(ctx, damped, f, make([]float64, len(f)), tolerance/10, progress) // a damped cycle's change understates its error
	}
	return phi, err
}

func (s *Solver) iterate(ctx context.Context, t damping, f, guess []float64, tolerance float64, progress func(float64)) ([]float64, error) {
	b, n := s.band, len(f)
	v := solve{s, t, f, guess, nil, make([]float64, len(b.Cells)), make([]float64, len(b.Cells)), s.coarse.newWork()}
	v.c = v.means(f)
	v.removeMeans()
	step := make([]float64, n)
	var mixer anderson
	for range t.maxCycles {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		parallel.For(n, chunk, func(lo, hi int) { copy(step[lo:hi], v.phi[lo:hi]) })
		v.sweep(+1)
		v.correct()
		v.sweep(-1)
		v.removeMeans()
		parallel.For(n, chunk, func(lo, hi int) { floats.SubTo(step[lo:hi], v.phi[lo:hi], step[lo:hi]) })
		change, size := math.Sqrt(dot(step, step)), math.Sqrt(dot(v.phi, v.phi))
		if !(size < math.MaxFloat64) {
			break
		}
		if mixer.mix(v.phi, step); change <= tolerance*size {
			return v.phi, nil
		}
		progress(max(0, math.Log(change/size)/math.Log(tolerance)))
	}
	return nil, errDiverged
}

// correct adds the coarse level's answer to φ, and the residual's mean to c.
func (v *solve) correct() {
	b := v.band
	b.EachPatch(func(patch, lo, hi int32) {
		var buffer [16]float64
		applied, sum := append(buffer[:0], v.phi[lo:hi]...), 0.0
		b.Apply(patch, v.phi, applied)
		for i := lo; i < hi; i++ {
			sum += v.weights[i] * (applied[i-lo] - (b.Gamma+v.shift)*v.phi[i] - v.f[i])
		}
		v.sums[patch] = sum
	})
	for part, mean := range v.meansOfSums() {
		v.c[part] = -mean
	}
	for patch, part := range v.Parts {
		v.sums[patch] += v.c[part] * v.patchAreas[patch]
	}
	clear(v.correction)
	v.coarse.correct(v.sums, v.correction, v.work, 1) // the coarse matrix stands for −M
	v.addCorrection(v.coarseWeight)
}

// removeMeans gives φ a mean of zero on each part.
func (v *solve) removeMeans() {
	means := v.means(v.phi)
	for patch, part := range v.Parts {
		v.correction[patch] = -means[part]
	}
	v.addCorrection(1)
}

// addCorrection adds a multiple of the correction to φ.
func (v *solve) addCorrection(multiple float64) {
	v.band.EachPatch(func(patch, lo, hi int32) {
		for i := lo; i < hi; i++ {
			v.phi[i] += multiple * v.correction[patch]
		}
	})
}

// means returns the mean of u over each part, or zeros under a shift, where nothing is singular.
func (v *solve) means(u []float64) []float64 {
	v.band.EachPatch(func(patch, lo, hi int32) {
		var sum float64
		for i := lo; i < hi; i++ {
			sum += v.weights[i] * u[i]
		}
		v.sums[patch] = sum
	})
	return v.meansOfSums()
}

// meansOfSums is means, given each patch's weighted sum.
func (v *solve) meansOfSums() []float64 {
	means := make([]float64, len(v.partAreas))
	if v.shift == 0 {
		for patch, part := range v.Parts {
			means[part] += v.sums[patch]
		}
		floats.Div(means, v.partAreas)
	}
	return means
}
