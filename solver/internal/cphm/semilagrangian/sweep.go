package semilagrangian

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const (
	// The sizes of the pieces of work that are shared among the cores.
	traceChunk, commitChunk = 32, 256
	// minGuessCosine limits how far a neighbour's direction may be from an unknown's own, to serve as its
	// first guess. Updated neighbours are more accurate, but one across a ridge would mislead.
	minGuessCosine = 0.95
)

// sweep is the state of the passes over the unknowns.
type sweep struct {
	*Field
	pass    pass
	parents []int32   // by unknown: the one nearest to the foot of its trace
	rises   []float32 // by unknown: its φ less its parent's, in cells, when it was last traced
	active  []pass    // by patch: the last pass that changed an unknown of its stencil
	updates []update
	bulges  *shape.Bulges
}

// update is the outcome of one unknown's trace.
type update struct {
	unknown, parent  int32
	phi              float64
	characteristic   characteristic
	traced, accepted bool // there is an outcome to commit; and phi replaces the unknown's value
}

func newSweep(f *Field) *sweep {
	b := f.Band
	return &sweep{Field: f, bulges: b.Bulges(), parents: make([]int32, b.Size()), rises: make([]float32, b.Size()), active: make([]pass, len(b.Cells))}
}

// update traces from the unknowns of a bucket, and reports whether any changed. They are
// written only once all are traced, so the order among them does not matter.
func (s *sweep) update(bucket []int32) (changed bool) {
	s.updates = s.updates[:0]
	for _, i := range bucket {
		if s.mayBeStale(i) {
			s.updates = append(s.updates, update{unknown: i})
		}
	}
	parallel.For(len(s.updates), traceChunk, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			if u := &s.updates[k]; s.isStale(u.unknown) {
				s.trace(u)
			}
		}
	})
	if s.pass == 1 { // it activates no patch, and its parents are in earlier buckets, so commits cannot clash
		parallel.For(len(s.updates), commitChunk, func(lo, hi int) {
			for k := lo; k < hi; k++ {
				if s.updates[k].traced {
					s.commit(&s.updates[k])
				}
			}
		})
		return true
	}
	for k := range s.updates {
		changed = s.updates[k].traced && s.commit(&s.updates[k]) || changed
	}
	return changed
}

// mayBeStale is a quick test of whether an unknown's stencil or parent has changed since the last pass saw it.
// Changes in the first pass do not count: activateImprovable has looked at those.
func (s *sweep) mayBeStale(i int32) bool {
	switch s.changed[i] {
	case never:
		return true
	case fixed:
		return false
	}
	parent := s.changed[s.parents[i]]
	return s.active[s.Band.Owners[i]]+1 >= s.pass || parent > 1 && parent != fixed && parent+1 >= s.pass
}

// activateImprovable marks the patches where the first pass left an unknown that a neighbour could improve.
func (s *sweep) activateImprovable() {
	s.Band.EachPatch(func(patch, lo, hi int32) {
		for i := lo; i < hi; i++ {
			if s.changed[i] == 1 && s.isImprovable(i, 1) {
				s.active[patch] = 1
			}
		}
	})
}

// isStale reports whether a new trace is likely to lower an unknown: its parent has fallen, or a neighbour offers less.
func (s *sweep) isStale(i int32) bool {
	return s.changed[i] == never || s.rise(i) > float64(s.rises[i])+minChange || s.isImprovable(i, s.pass-1)
}

// rise returns an unknown's φ less its parent's, in cells.
func (s *sweep) rise(i int32) float64 {
	return (s.Phi[i] - s.Phi[s.parents[i]]) / s.cellTime(s.Band.Closest[i].At)
}

// isImprovable reports whether a corner of an unknown's cell, changed since the given pass, extrapolates to a lower value there.
func (s *sweep) isImprovable(i int32, since pass) bool {
	b := s.Band
	at, gradient, around := b.Closest[i].At, s.characteristics[i].gradient(), &b.Stencils[b.Owners[i]]
	cell := s.cellTime(at)
	for _, slot := range stencil.Around(b.Offsets[i]) {
		j := around[slot]
		if s.changed[j] < since {
			continue
		}
		extrapolated, _ := s.extrapolate(j, at, cell)
		gain := (s.Phi[i] - extrapolated) / cell
		if gain > maxShortfall || gain > minCandidateGain && r3.Dot(s.characteristics[j].gradient(), gradient) < maxCandidateCosine {
			return true
		}
	}
	return false
}

// guess returns the direction of ∇φ from which an unknown's search starts.
func (s *sweep) guess(i int32) r3.Vec {
	b, own := s.Band, s.characteristics[i].gradient()
	if s.changed[i] != never {
		return own
	}
	best, least := own, math.Inf(1)
	for _, slot := range &stencil.Inner {
		if j := b.Stencils[b.Owners[i]][slot]; s.changed[j] != never {
			gradient, d := s.characteristics[j].gradient(), r3.Norm2(r3.Sub(b.Closest[j].At, b.Closest[i].At))
			if d < least && r3.Dot(gradient, own) > minGuessCosine {
				best, least = gradient, d
			}
		}
	}
	return best
}

// trace fills in an update. The first replaces the heat method's value, which may be too low; later ones may only lower it.
func (s *sweep) trace(u *update) {
	i := u.unknown
	first := s.changed[i] == never
	var found search
	found.onMesh(s.Field, s.Band.Closest[i], band.Probe{Offset: s.Band.Offsets[i], Patch: s.Band.Owners[i]}, s.guess(i))
	best := &found.best
	if found.needsLift() {
		found.lift(s.bulges.Length(found.start.At, best.foot, best.length))
	}
	u.phi, u.parent = best.value, best.unknown
	u.characteristic = characteristic{pack(found.gradient()), s.characteristics[best.unknown].label, !best.optimal}
	u.traced, u.accepted = !first || !math.IsInf(best.value, 1), first || best.value < s.Phi[i]
}

// commit writes an update, and reports whether it was a change. If so, the patches that read the unknown become active.
func (s *sweep) commit(u *update) bool {
	i := u.unknown
	changed := s.changed[i] == never || u.phi < s.Phi[i]-minChange*s.cellTime(s.Band.Closest[i].At)
	if u.accepted {
		s.Phi[i], s.characteristics[i], s.parents[i] = u.phi, u.characteristic, u.parent
	}
	s.rises[i] = float32(s.rise(i))
	if !changed {
		return false
	}
	s.changed[i] = s.pass
	if s.pass > 1 {
		patch := s.Band.Owners[i]
		s.active[patch] = s.pass
		for reader := range s.Band.Readers(patch) {
			s.active[reader] = s.pass
		}
	}
	return true
}
