package semilagrangian

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const unknownChunk, commitChunk = 32, 256

// pass goes through the buckets, and traces from each unknown that may gain by it.
type pass struct {
	*Field
	number  state
	parents []int32   // by unknown: the unknown nearest to its foot
	leads   []float32 // by unknown: φ less its parent's, in cells, when it last traced
	stirred []state   // by patch: the last pass that moved an unknown of its stencil
	updates []update
}

// update is an unknown's new φ and way, if it is kept.
type update struct {
	unknown, parent int32
	phi             float64
	way             way
	traced, kept    bool
}

func newPass(f *Field) *pass {
	b := f.Band
	return &pass{
		Field: f, parents: make([]int32, b.Size()), leads: make([]float32, b.Size()),
		stirred: make([]state, len(b.Cells)),
	}
}

// set traces from the unknowns of a bucket, and reports whether any moved. They are
// changed only once all have traced, so the order among them does not matter.
func (p *pass) set(bucket []int32) (moved bool) {
	p.updates = p.updates[:0]
	for _, unknown := range bucket {
		if s := p.states[unknown]; s == unset || s != fixed && (p.stirred[p.Band.Owners[unknown]]+1 >= p.number || p.isRecent(p.states[p.parents[unknown]])) {
			p.updates = append(p.updates, update{unknown: unknown})
		}
	}
	parallel.For(len(p.updates), unknownChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if u := &p.updates[i]; p.isStale(u.unknown) {
				p.trace(u)
			}
		}
	})
	if p.number == 1 { // it stirs nothing, and its parents are in earlier buckets
		parallel.For(len(p.updates), commitChunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				if p.updates[i].traced {
					p.commit(&p.updates[i])
				}
			}
		})
		return true
	}
	for i := range p.updates {
		moved = p.updates[i].traced && p.commit(&p.updates[i]) || moved
	}
	return moved
}

// isRecent reports whether a move may have come after an unknown was last looked at.
// Those of the first pass are left to markOutbid.
func (p *pass) isRecent(moved state) bool { return moved > 1 && moved != fixed && moved+1 >= p.number }

// markOutbid stirs the patches where the first pass left an unknown behind its neighbours.
func (p *pass) markOutbid() {
	p.Band.EachPatch(func(patch, lo, hi int32) {
		for unknown := lo; unknown < hi; unknown++ {
			if p.states[unknown] == 1 && p.isOutbid(unknown, 1) {
				p.stirred[patch] = 1
			}
		}
	})
}

func (p *pass) isStale(unknown int32) bool {
	return p.states[unknown] == unset || (p.Phi[unknown]-p.Phi[p.parents[unknown]])/p.cell(unknown) > float64(p.leads[unknown])+stillness ||
		p.isOutbid(unknown, p.number-1)
}

// isOutbid reports whether a corner of an unknown's cell, moved since the given pass, promises it a shorter path.
func (p *pass) isOutbid(unknown int32, since state) bool {
	b := p.Band
	at, gradient, cell, around := b.Closest[unknown].At, p.ways[unknown].gradient(), p.cell(unknown), &b.Stencils[b.Owners[unknown]]
	for _, slot := range &stencil.Inner {
		if j := around[slot]; p.states[j] >= since {
			promised, _ := p.promise(j, at, cell)
			if gain := (p.Phi[unknown] - promised) / cell; gain > gross || gain > margin && r3.Dot(p.ways[j].gradient(), gradient) < apart {
				return true
			}
		}
	}
	return false
}

// guess returns ∇φ at an unknown: that of the nearest corner of its cell which has been set, if it agrees roughly with the unknown's own.
func (p *pass) guess(unknown int32) r3.Vec {
	const roughly = 0.95
	b, own := p.Band, p.ways[unknown].gradient()
	if p.states[unknown] != unset {
		return own
	}
	best, least := own, math.Inf(1)
	for _, slot := range &stencil.Inner {
		if j := b.Stencils[b.Owners[unknown]][slot]; p.states[j] != unset {
			gradient := p.ways[j].gradient()
			if d := r3.Norm2(r3.Sub(b.Closest[j].At, b.Closest[unknown].At)); d < least && r3.Dot(gradient, own) > roughly {
				best, least = gradient, d
			}
		}
	}
	return best
}

func (p *pass) trace(u *update) {
	first := p.states[u.unknown] == unset
	s := p.search(p.Band.Closest[u.unknown], p.Band.Owners[u.unknown], p.guess(u.unknown))
	best := &s.best
	u.phi, u.parent, u.way = best.value, best.unknown, way{pack(s.gradient()), p.ways[best.unknown].label}
	u.traced, u.kept = !first || !math.IsInf(best.value, 1), first || best.value < p.Phi[u.unknown]
}

func (p *pass) commit(u *update) (moved bool) {
	cell := p.cell(u.unknown)
	moved = p.states[u.unknown] == unset || u.phi < p.Phi[u.unknown]-stillness*cell
	if u.kept {
		p.Phi[u.unknown], p.ways[u.unknown], p.parents[u.unknown] = u.phi, u.way, u.parent
	}
	p.leads[u.unknown] = float32((p.Phi[u.unknown] - p.Phi[p.parents[u.unknown]]) / cell)
	if !moved {
		return false
	}
	if p.states[u.unknown] = p.number; p.number > 1 {
		patch := p.Band.Owners[u.unknown]
		p.stirred[patch] = p.number
		for reader := range p.Band.Readers(patch) {
			p.stirred[reader] = p.number
		}
	}
	return true
}
