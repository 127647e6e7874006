// Package refine corrects a distance field along its own characteristics.
//
// A path that is off by an angle ε is too long by only ε²/2, so the heat method's
// first-order directions give second-order lengths. Each row walks a few cells
// straight along the surface toward the sources, and takes the length walked plus
// φ at the foot of its walk. Rows are set in order of increasing φ. Later passes
// walk again only where φ still moves, which is where a ridge was misplaced.
package refine

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/nearby"
	"github.com/cphm-go/cphm/internal/parallel"
)

var Walks, Searches, PassCount atomic.Int64
var Count bool

var (
	// ringWidth is the range of φ, in cells, that is set at one time.
	RingWidth = 0.7
	// stillness is the change, in cells, that does not count as a move.
	Stillness = 0.04
)
const (
	maxPasses = 200
	rowChunk  = 48
)

// Field is a distance field on a band.
type Field struct {
	*nearby.Sources
	Phi []float64

	ways   []way // nil until it is refined
	labels func() []int32
}

// way is how a row gets to its source.
type way struct {
	slope  [3]float32 // the unit vector along ∇φ
	parent int32      // the row nearest to its foot
	lead   float32    // φ less the parent's, in cells, when it last walked
	label  int32
	moved  uint8 // the last pass that changed it, or 0 if none has
	fixed  bool
}

func (w *way) uphill() r3.Vec {
	return r3.Vec{X: float64(w.slope[0]), Y: float64(w.slope[1]), Z: float64(w.slope[2])}
}

func pack(v r3.Vec) [3]float32 { return [3]float32{float32(v.X), float32(v.Y), float32(v.Z)} }

// New returns the field with the given values.
func New(sources *nearby.Sources, phi []float64) *Field {
	f := &Field{Sources: sources, Phi: phi}
	f.labels = sync.OnceValue(f.followLabels)
	return f
}

// Refine corrects Phi in place, on the given rows, until it stops moving.
func (f *Field) Refine(ctx context.Context, reached func(row int) bool, progress func(float64)) error {
	b := f.Band
	f.ways = make([]way, b.Size())
	paces := make([]float32, b.Size())
	b.EachPatch(func(patch, lo, hi int32) {
		slopes := b.Stencils[patch].Differentiate(f.Phi)
		for i := lo; i < hi; i++ {
			f.ways[i] = way{slope: pack(slopes.At(b.Offsets[i])), fixed: !reached(int(i))}
			paces[i] = float32(f.Pace.At(b.Spots[i].At) / f.Pace.At(b.Spots[0].At))
		}
	})
	for _, row := range f.Rows {
		f.Phi[row.Row] = row.Time
		f.ways[row.Row] = way{slope: pack(f.Uphill(b.Spots[row.Row], row.Sight)), label: f.Labels[row.Seed], moved: 1, fixed: true}
	}
	width := RingWidth * b.Dx * float64(slices.Min(paces)) * f.Pace.At(b.Spots[0].At)

	p := pass{Field: f, crew: parallel.NewCrew(b.Size()/rowChunk + 1)}
	defer p.crew.Dismiss()
	var rings *band.Rings
	for p.number = 1; p.number <= maxPasses; p.number++ {
		if p.number <= 2 || p.number%4 == 0 {
			rings = b.RowsByValue(f.Phi, width)
		}
		PassCount.Add(1)
		moved := false
		for k := range rings.Len() {
			if err := ctx.Err(); err != nil {
				return err
			}
			moved = p.set(rings.Range(k, k+1)) || moved
			if k%16 == 0 {
				progress(1 - math.Pow(0.3, float64(p.number)-1)*(1-0.7*float64(k)/float64(rings.Len())))
			}
		}
		if !moved {
			break
		}
	}
	return nil
}

// pass goes once through the rings.
type pass struct {
	*Field
	number  uint8
	crew    *parallel.Crew
	updates [][]update
}

type update struct {
	row int32
	phi float64
	way way
}

// set walks from the rows of a ring, and reports whether any moved. They are
// changed only once all have walked, so the order among them does not matter.
func (p *pass) set(ring []int32) (moved bool) {
	chunks := parallel.Chunks(len(ring), rowChunk)
	for len(p.updates) < chunks {
		p.updates = append(p.updates, make([]update, 0, rowChunk))
	}
	p.crew.Each(chunks, func(k int) {
		updates := p.updates[k][:0]
		for _, row := range ring[k*rowChunk : min(len(ring), (k+1)*rowChunk)] {
			if p.stale(row) {
				updates = append(updates, p.walk(row))
			}
		}
		p.updates[k] = updates
	})
	for _, updates := range p.updates[:chunks] {
		for _, u := range updates {
			p.Phi[u.row], p.ways[u.row], moved = u.phi, u.way, moved || u.way.moved == p.number
		}
	}
	return moved
}

// stale reports whether a row may gain by walking again.
func (p *pass) stale(row int32) bool {
	b, w := p.Band, &p.ways[row]
	if w.fixed || w.moved == 0 {
		return !w.fixed
	}
	if p.ways[w.parent].moved+1 >= p.number && (p.Phi[row]-p.Phi[w.parent])/p.cell(row) > float64(w.lead)+Stillness {
		return true
	}
	at := b.Spots[row].At
	for _, slot := range &rivalSlots {
		j := b.Stencils[b.Owners[row]][slot]
		if moved := p.ways[j].moved; moved > 0 && moved+1 >= p.number && p.outbids(j, at, w.uphill(), p.Phi[row], p.cell(row)) {
			return true
		}
	}
	return false
}

// cell returns the time that one cell takes at a row.
func (f *Field) cell(row int32) float64 { return f.Band.Dx * f.Pace.At(f.Band.Spots[row].At) }

func (p *pass) walk(row int32) update {
	u := update{row, p.Phi[row], p.ways[row]}
	s := p.search(p.Band.Spots[row], p.Band.Owners[row])
	best := s.run(u.way.uphill())
	if math.IsInf(best.value, 1) {
		return u
	}
	cell := p.cell(row)
	if u.way.moved == 0 || best.value < u.phi-Stillness*cell {
		u.way.moved = p.number
	}
	if u.way.moved == p.number || best.value < u.phi {
		u.phi, u.way.slope = best.value, pack(s.uphill())
		u.way.parent, u.way.label = best.row, p.ways[best.row].label
	}
	u.way.lead = float32((u.phi - p.Phi[u.way.parent]) / cell)
	return u
}
