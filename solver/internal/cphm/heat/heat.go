// Package heat solves the backward Euler step of the heat method, (M − s)u = −s·u₀,
// where s is Δx²/Δt: the screened Poisson equation (3.11) of the paper.
//
// u falls by a factor of about e per cell, and only its relative accuracy gives directions,
// so a Krylov method stopped on the residual is wrong far from the sources. Instead the
// patches are grouped in buckets by a rough distance from the sources. Gauss-Seidel sweeps
// run over a window of consecutive buckets, which moves outward once its nearest bucket
// has converged. The cost is linear.
package heat

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
)

const (
	// relaxation is the factor of over-relaxation. More takes fewer sweeps, until they diverge, since M is not symmetric.
	relaxation = 1.2
	// maxSweeps is the most sweeps before the window moves on, at the usual decay. It only ends a solve that diverges.
	maxSweeps = 400
	// minPatchesPerLane is the fewest patches of a bucket that pay for waking another core.
	minPatchesPerLane = 16
)

// errDiverged reports that the sweeps did not settle.
var errDiverged = errors.New("the heat solve did not converge")

// Problem is one heat solve.
type Problem struct {
	Band      *band.Band
	Seeds     []trimesh.Seed
	Initial   []float64   // u₀, by unknown
	Screening []float64   // s, by patch
	Boundary  *csr.Matrix // the boundary condition's terms of M, if any
	Tolerance float64     // on the relative change of a bucket in its last sweep
	Progress  func(fraction float64)
}

// Decay returns by how much ln u falls per cell along an axis, under the screening s.
func Decay(screening float64) float64 { return math.Acosh(1 + screening/2) }

// Screening is the inverse of Decay: the s under which u falls at a given rate.
func Screening(decay float64) float64 { return 2 * (math.Cosh(decay) - 1) }

// window is the state of the sweeps.
type window struct {
	Problem
	*Field
	buckets *band.Buckets
	lanes   []lane
	cuts    []int32 // lane k has the patches from cuts[k] up to cuts[k+1]
}

// lane is one core's share of a sweep.
type lane struct {
	applied  []float64
	deferred []int32 // patches that touch another lane, and wait until all lanes are done
	change   float64
	_        [64]byte // keeps the lanes on separate cache lines
}

// Solve returns u.
func Solve(ctx context.Context, p Problem) (*Field, error) {
	b := p.Band
	rate := make([]float32, len(p.Screening))
	for patch, s := range p.Screening {
		if rate[patch] = rate[max(patch-1, 0)]; patch == 0 || s != p.Screening[patch-1] {
			rate[patch] = float32(Decay(s))
		}
	}
	slowest, fastest := float64(slices.Min(rate)), float64(slices.Max(rate))
	w := window{
		Problem: p, Field: &Field{band: b, values: make([]float64, b.Size())},
		buckets: b.Buckets(p.Seeds, rate, band.Everywhere),
		lanes:   make([]lane, b.Lanes()), cuts: make([]int32, b.Lanes()+1),
	}
	for i, most := 0, b.MostUnknowns(); i < len(w.lanes); i++ {
		w.lanes[i].applied = make([]float64, most, most+16)
	}

	// u is taken as zero beyond the window. At the near end, that errs by about the square of u's fall across it.
	depth := int(math.Ceil(max(1, fastest) * math.Log(1/p.Tolerance) / band.BucketWidth))
	// Where the decay is slow, so are the sweeps, and a small change hides a larger error.
	tolerance, allowed := p.Tolerance*min(1, slowest*slowest), int(maxSweeps/min(1, slowest*slowest))
	for back := 1 - depth; back < w.buckets.Len(); back++ {
		for sweeps := 0; !(w.sweep(back, back+depth) <= tolerance); sweeps++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if sweeps == allowed {
				return nil, errDiverged
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		w.rescale(w.buckets, back, back+depth)
		p.Progress(float64(back+depth) / float64(w.buckets.Len()+depth))
	}
	return w.Field, nil
}

// sweep relaxes the buckets from back up to front, and returns the largest relative change in the first.
func (w *window) sweep(back, front int) (change float64) {
	lanes := w.assignLanes(back, front)
	parallel.Each(len(lanes), func(k int) {
		l, lo, hi := &lanes[k], w.cuts[k], w.cuts[k+1]
		l.deferred, l.change = l.deferred[:0], 0
		for bucket := back; bucket < front; bucket++ {
			patches := w.buckets.Range(bucket, bucket+1)
			first, _ := slices.BinarySearch(patches, lo)
			for _, patch := range patches[first:] {
				if patch >= hi {
					break
				}
				if w.Band.Inside(patch, lo, hi) && !w.hasBoundaryTerm(patch) {
					l.relax(w, patch, bucket == back)
				} else {
					l.deferred = append(l.deferred, patch)
				}
			}
		}
	})
	last := w.buckets.Range(back, back+1)
	for k := range lanes {
		l := &lanes[k]
		for _, patch := range l.deferred {
			_, measured := slices.BinarySearch(last, patch)
			l.relax(w, patch, measured)
		}
		change = max(change, l.change)
	}
	return change
}

// assignLanes cuts the patches into lanes that share the window's middle bucket evenly.
func (w *window) assignLanes(back, front int) []lane {
	middle := (max(back, 0) + min(front, w.buckets.Len())) / 2
	bucket := w.buckets.Range(middle, middle+1)
	n := min(len(w.lanes), len(bucket)/minPatchesPerLane+1)
	for k := 1; k < n; k++ {
		w.cuts[k] = bucket[k*len(bucket)/n]
	}
	w.cuts[n] = math.MaxInt32
	return w.lanes[:n]
}

// hasBoundaryTerm reports whether a patch has ghost points, whose equations read beyond its stencil.
func (w *window) hasBoundaryTerm(patch int32) bool {
	return w.Boundary != nil && w.Boundary.Any(w.Band.Unknowns(patch))
}

// relax updates a patch's unknowns. If the patch is measured, its relative change counts toward convergence.
func (l *lane) relax(w *window, patch int32, measured bool) {
	lo, hi := w.Band.Unknowns(patch)
	u, initial, applied := w.values[lo:hi], w.Initial[lo:hi], l.applied[:hi-lo]
	w.Band.Apply(patch, w.values, applied)
	s, omega := w.Screening[patch], relaxation
	if w.hasBoundaryTerm(patch) {
		omega = 1 // ghost points are not over-relaxed
		for i := range applied {
			applied[i] += w.Boundary.Dot(int(lo)+i, w.values)
		}
	}
	scale := 1 / (w.Band.Gamma + s)
	var moved float64
	for i := range u {
		step := (applied[i]+s*initial[i])*scale - u[i]
		u[i] += omega * step
		moved += math.Abs(step)
	}
	if measured && moved != 0 {
		l.change = max(l.change, moved/w.magnitude(patch))
	}
}
