// Package poisson solves Mφ = f − c on a band. M is singular and not symmetric;
// c is the constant, one for each connected part, that admits a solution.
//
// The method is GCR, preconditioned by Gauss-Seidel sweeps round a coarse
// correction. The coarse unknowns are the pieces of surface in 2×2×2 cells.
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
	chunk         = 1 << 13
	maxIterations = 300
)

var Memory = 4
var Iterations int

// ErrDiverged reports that the residual did not fall to the tolerance.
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
	s.coarse = s.firstLevel(ctx)
	return s, ctx.Err()
}

// Solve returns φ, up to a constant on each part, once the residual is a fraction tolerance of f.
func (s *Solver) Solve(ctx context.Context, f []float64, tolerance float64, progress func(float64)) ([]float64, error) {
	n := len(f)
	phi, residual := make([]float64, n), append([]float64(nil), f...)
	s.removeConstant(residual)
	start := math.Sqrt(dot(residual, residual))

	// GCR: each step z is made so that its image Az is orthogonal to those of the last few.
	type step struct {
		z, image []float64
		square   float64
	}
	var steps []step
	work := s.coarse.newWork()
	for iteration, norm := 0, start; !(norm <= tolerance*start); iteration++ {
		Iterations++
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if iteration == maxIterations || math.IsNaN(norm) {
			return nil, ErrDiverged
		}
		var next step
		if len(steps) == Memory {
			next, steps = steps[0], steps[1:]
		} else {
			next = step{z: make([]float64, n), image: make([]float64, n)}
		}
		s.precondition(residual, next.z, next.image, work)
		s.apply(next.z, next.image)
		s.removeConstant(next.image)
		for _, old := range steps {
			overlap := dot(next.image, old.image) / old.square
			addScaled(next.z, next.image, -overlap, -overlap, old.z, old.image)
		}
		next.square = dot(next.image, next.image)
		length := dot(residual, next.image) / next.square
		addScaled(phi, residual, length, -length, next.z, next.image)
		steps, norm = append(steps, next), math.Sqrt(dot(residual, residual))
		progress(min(1, math.Log(norm/start)/math.Log(tolerance)))
	}
	return phi, nil
}

func (s *Solver) apply(z, out []float64) {
	s.band.Laplacian(z, out)
	if s.shift != 0 {
		floats.AddScaled(out, -s.shift, z)
	}
}

// precondition sets z near to the solution for the right-hand side f.
func (s *Solver) precondition(f, z, spare []float64, work *work) {
	clear(z)
	s.sweep(f, z, +1)
	s.apply(z, spare)
	parallel.For(len(f), chunk, func(lo, hi int) { floats.Sub(spare[lo:hi], f[lo:hi]) })
	s.coarse.correct(spare, z, work) // the coarse matrix stands for −M
	s.sweep(f, z, -1)
}

func (s *Solver) lane(k int) (lo, hi int32) {
	n, lanes := len(s.band.Cells), s.band.Lanes()
	return int32(k * n / lanes), int32((k + 1) * n / lanes)
}

var Omega = 1.0

// sweep is one pass of Gauss-Seidel over the patches, forward or backward.
func (s *Solver) sweep(f, z []float64, direction int32) {
	b, scale := s.band, 1/(s.band.Gamma+s.shift)
	relax := func(patch int32, pulled []float64) {
		lo, hi := b.Rows(patch)
		b.Pull(patch, z, pulled)
		for i := lo; i < hi; i++ {
			z[i] += Omega * ((pulled[i-lo]-f[i])*scale - z[i])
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

// removeConstant subtracts from v its mean over each part.
func (s *Solver) removeConstant(v []float64) {
	switch {
	case s.shift != 0:
	case len(s.partWeight) == 1:
		mean := dot(s.weights, v) / s.partWeight[0]
		parallel.For(len(v), chunk, func(lo, hi int) { floats.AddConst(-mean, v[lo:hi]) })
	default:
		means := make([]float64, len(s.partWeight))
		for i, part := range s.Parts {
			means[part] += s.weights[i] * v[i]
		}
		floats.Div(means, s.partWeight)
		s.band.EachRow(func(i int) { v[i] -= means[s.Parts[i]] })
	}
}

func dot(a, b []float64) float64 {
	return parallel.Sum(len(a), chunk, func(lo, hi int) float64 { return floats.Dot(a[lo:hi], b[lo:hi]) })
}

// addScaled adds α·dx to x and β·dy to y.
func addScaled(x, y []float64, alpha, beta float64, dx, dy []float64) {
	parallel.For(len(x), chunk, func(lo, hi int) {
		floats.AddScaled(x[lo:hi], alpha, dx[lo:hi])
		floats.AddScaled(y[lo:hi], beta, dy[lo:hi])
	})
}
