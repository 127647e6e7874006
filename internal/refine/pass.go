package refine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/parallel"
	"github.com/cphm-go/cphm/internal/stencil"
)

const rowChunk, commitChunk = 32, 256

// pass goes through the rings, and walks from each row that may gain by it.
type pass struct {
	*Field
	number  state
	parents []int32   // by row: the row nearest to its foot
	leads   []float32 // by row: φ less its parent's, in cells, when it last walked
	stirred []state   // by patch: the last pass that moved a row of its stencil
	updates []update
}

// update is a row's new φ and way, if it is kept.
type update struct {
	row, parent  int32
	phi          float64
	way          way
	walked, kept bool
}

func newPass(f *Field) *pass {
	b := f.Band
	return &pass{
		Field: f, parents: make([]int32, b.Size()), leads: make([]float32, b.Size()),
		stirred: make([]state, len(b.Cells)),
	}
}

// set walks from the rows of a ring, and reports whether any moved. They are
// changed only once all have walked, so the order among them does not matter.
func (p *pass) set(ring []int32) (moved bool) {
	p.updates = p.updates[:0]
	for _, row := range ring {
		if s := p.states[row]; s == unset || s != fixed && (p.stirred[p.Band.Owners[row]]+1 >= p.number || p.isRecent(p.states[p.parents[row]])) {
			p.updates = append(p.updates, update{row: row})
		}
	}
	parallel.For(len(p.updates), rowChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if u := &p.updates[i]; p.isStale(u.row) {
				p.walk(u)
			}
		}
	})
	if p.number == 1 { // it stirs nothing, and its parents are in earlier rings
		parallel.For(len(p.updates), commitChunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				if p.updates[i].walked {
					p.commit(&p.updates[i])
				}
			}
		})
		return true
	}
	for i := range p.updates {
		moved = p.updates[i].walked && p.commit(&p.updates[i]) || moved
	}
	return moved
}

// isRecent reports whether a move may have come after a row was last looked at.
// Those of the first pass are left to markOutbid.
func (p *pass) isRecent(moved state) bool { return moved > 1 && moved != fixed && moved+1 >= p.number }

// markOutbid stirs the patches where the first pass left a row behind its neighbours.
func (p *pass) markOutbid() {
	p.Band.EachPatch(func(patch, lo, hi int32) {
		for row := lo; row < hi; row++ {
			if p.states[row] == 1 && p.isOutbid(row, 1) {
				p.stirred[patch] = 1
			}
		}
	})
}

func (p *pass) isStale(row int32) bool {
	return p.states[row] == unset || (p.Phi[row]-p.Phi[p.parents[row]])/p.cell(row) > float64(p.leads[row])+stillness ||
		p.isOutbid(row, p.number-1)
}

// isOutbid reports whether a corner of a row's cell, moved since the given pass, promises it a shorter path.
func (p *pass) isOutbid(row int32, since state) bool {
	b := p.Band
	at, uphill, cell, around := b.Spots[row].At, p.ways[row].uphill(), p.cell(row), &b.Stencils[b.Owners[row]]
	for _, slot := range &stencil.Inner {
		if j := around[slot]; p.states[j] >= since {
			promised, _ := p.promise(j, at, cell)
			if gain := (p.Phi[row] - promised) / cell; gain > gross || gain > margin && r3.Dot(p.ways[j].uphill(), uphill) < apart {
				return true
			}
		}
	}
	return false
}

// guess returns ∇φ at a row: that of the nearest corner of its cell which has been set, if it agrees roughly with the row's own.
func (p *pass) guess(row int32) r3.Vec {
	const roughly = 0.95
	b, own := p.Band, p.ways[row].uphill()
	if p.states[row] != unset {
		return own
	}
	best, least := own, math.Inf(1)
	for _, slot := range &stencil.Inner {
		if j := b.Stencils[b.Owners[row]][slot]; p.states[j] != unset {
			uphill := p.ways[j].uphill()
			if d := r3.Norm2(r3.Sub(b.Spots[j].At, b.Spots[row].At)); d < least && r3.Dot(uphill, own) > roughly {
				best, least = uphill, d
			}
		}
	}
	return best
}

func (p *pass) walk(u *update) {
	first := p.states[u.row] == unset
	s := p.search(p.Band.Spots[u.row], p.Band.Owners[u.row], p.guess(u.row))
	best := &s.best
	u.phi, u.parent, u.way = best.value, best.row, way{pack(s.uphill()), p.ways[best.row].label}
	u.walked, u.kept = !first || !math.IsInf(best.value, 1), first || best.value < p.Phi[u.row]
}

func (p *pass) commit(u *update) (moved bool) {
	cell := p.cell(u.row)
	moved = p.states[u.row] == unset || u.phi < p.Phi[u.row]-stillness*cell
	if u.kept {
		p.Phi[u.row], p.ways[u.row], p.parents[u.row] = u.phi, u.way, u.parent
	}
	p.leads[u.row] = float32((p.Phi[u.row] - p.Phi[p.parents[u.row]]) / cell)
	if !moved {
		return false
	}
	if p.states[u.row] = p.number; p.number > 1 {
		patch := p.Band.Owners[u.row]
		p.stirred[patch] = p.number
		for reader := range p.Band.Readers(patch) {
			p.stirred[reader] = p.number
		}
	}
	return true
}
