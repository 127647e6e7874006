// Package poisson solves Mφ = f − c on a band. M is singular and not symmetric;
// c is the constant, one for each connected part, that admits a solution.
//
// Each cycle is two Gauss-Seidel sweeps round a coarse correction, whose unknowns
// are the pieces of surface in 2×2×2 cells. Anderson's method speeds the cycles up.
package poisson

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/parallel"
)

const (
	chunk      = 1 << 13
	maxCycles  = 200
	relaxation = 1.3
)

var Iterations int

// ErrDiverged reports that the cycles did not settle.
var ErrDiverged = errors.New("the Poisson solve did not converge")

// Solver holds what one band's solves share. It is safe for concurrent use.
type Solver struct {
	band  *band.Band
	shift float64
	// Parts labels each row with its connected part.
	Parts      []int32
	weights    []float64 // each row's share of the surface
	partWeight []float64
	seams      []int32
	mostRows   int
	coarse     *level
}

// New prepares to solve (M − shift)φ = f. With a shift above zero nothing is singular, and c is zero.
func New(ctx context.Context, b *band.Band, shift float64) (*Solver, error) {
	s := &Solver{band: b, shift: shift, weights: quadrature(b), mostRows: b.MostRows()}
	var parts int
	s.Parts, parts = b.Pieces(31)
	s.partWeight = make([]float64, parts)
	for i, part := range s.Parts {
		s.partWeight[part] += s.weights[i]
	}
	for k := range b.Lanes() {
		lo, hi := s.lane(k)
		for patch := lo; patch < hi; patch++ {
			if !b.Inside(patch, lo, hi) {
				s.seams = append(s.seams, patch)
			}
		}
	}
	pieces := newPieces(b, s.weights)
	prolong := pieces.prolongation(b)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s.coarse = newLevel(prolong, pieces.matrix(prolong, s.weights, shift))
	return s, ctx.Err()
}

// Solve returns φ, up to a constant on each part, once a cycle changes it by no
// more than a fraction tolerance. It overwrites f with f − c.
func (s *Solver) Solve(ctx context.Context, f []float64, tolerance float64, progress func(float64)) ([]float64, error) {
	n := len(f)
	phi, step, residual := make([]float64, n), make([]float64, n), make([]float64, n)
	work := s.coarse.newWork()
	s.addConstants(f, -1, s.means(f))
	var mixer anderson
	for range maxCycles {
		Iterations++
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		copy(step, phi)
		s.cycle(f, phi, residual, work)
		s.addConstants(phi, -1, s.means(phi))
		parallel.For(n, chunk, func(lo, hi int) { floats.SubTo(step[lo:hi], phi[lo:hi], step[lo:hi]) })
		change, size := math.Sqrt(dot(step, step)), math.Sqrt(dot(phi, phi))
		if !(size < math.MaxFloat64) {
			break
		}
		if mixer.mix(phi, step); change <= tolerance*size {
			return phi, nil
		}
		progress(max(0, math.Log(change/size)/math.Log(tolerance)))
	}
	return nil, ErrDiverged
}

// cycle brings φ, and the constant within f, nearer to the solution.
func (s *Solver) cycle(f, phi, residual []float64, work *work) {
	b := s.band
	s.sweep(f, phi, +1)
	b.EachPatch(func(patch, lo, hi int32) {
		b.Pull(patch, phi, residual[lo:hi])
		for i := lo; i < hi; i++ {
			residual[i] -= (b.Gamma+s.shift)*phi[i] + f[i]
		}
	})
	excess := s.means(residual)
	s.addConstants(residual, -1, excess)
	s.addConstants(f, +1, excess)
	parallel.For(len(f), chunk, func(lo, hi int) { floats.Mul(residual[lo:hi], s.weights[lo:hi]) })
	s.coarse.correct(residual, phi, work, 1) // the coarse matrix stands for −M
	s.sweep(f, phi, -1)
}

func (s *Solver) lane(k int) (lo, hi int32) {
	n, lanes := len(s.band.Cells), s.band.Lanes()
	return int32(k * n / lanes), int32((k + 1) * n / lanes)
}

// sweep is one pass of Gauss-Seidel over the patches, forward or backward.
func (s *Solver) sweep(f, z []float64, direction int32) {
	b, scale := s.band, 1/(s.band.Gamma+s.shift)
	relax := func(patch int32, pulled []float64) {
		lo, hi := b.Rows(patch)
		b.Pull(patch, z, pulled)
		for i := lo; i < hi; i++ {
			z[i] += relaxation * ((pulled[i-lo]-f[i])*scale - z[i])
		}
	}
	parallel.Each(b.Lanes(), func(k int) {
		lo, hi := s.lane(k)
		pulled, patch := make([]float64, s.mostRows+16), lo
		if direction < 0 {
			patch = hi - 1
		}
		for ; lo <= patch && patch < hi; patch += direction {
			if b.Inside(patch, lo, hi) {
				relax(patch, pulled)
			}
		}
	})
	pulled := make([]float64, s.mostRows)
	for _, patch := range s.seams {
		relax(patch, pulled)
	}
}

// means returns the mean of v over each part, or nil if constants are not free.
func (s *Solver) means(v []float64) []float64 {
	switch {
	case s.shift != 0:
		return nil
	case len(s.partWeight) == 1:
		return []float64{dot(s.weights, v) / s.partWeight[0]}
	}
	means := make([]float64, len(s.partWeight))
	for i, part := range s.Parts {
		means[part] += s.weights[i] * v[i]
	}
	floats.Div(means, s.partWeight)
	return means
}

// addConstants adds a multiple of its part's constant to each row of v.
func (s *Solver) addConstants(v []float64, multiple float64, constants []float64) {
	if constants == nil {
		return
	}
	parallel.For(len(v), chunk, func(lo, hi int) {
		for i, part := range s.Parts[lo:hi] {
			v[lo+i] += multiple * constants[part]
		}
	})
}
