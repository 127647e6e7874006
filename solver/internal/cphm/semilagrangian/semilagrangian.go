// Package semilagrangian corrects a distance field along its own characteristics.
//
// A path that is off by an angle ε is too long by only ε²/2, so the heat method's
// first-order directions give second-order lengths. Each unknown traces a few cells
// straight along the surface toward the sources, and takes the length traced plus
// φ at the foot of its trace. Unknowns are set in order of increasing φ. Later passes
// trace again only where φ still moves, which is where a ridge was misplaced.
package semilagrangian

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
)

const (
	// bucketWidth is the range of φ, in cells, that is set at one time.
	bucketWidth = 0.7
	// stillness is the change, in cells, that does not count as a move.
	stillness = 0.04
	// maxPasses is far more than any surface has needed. Passes only lower φ toward the truth.
	maxPasses = 200
	// denseFaces is the number of faces to a cell's area past which a trace costs too much to take for each point read.
	denseFaces = 16
)

// Field is a distance field on a band.
type Field struct {
	*nearby.Sources
	Phi []float64

	ways   []way // nil until it is refined
	states []state
	labels func() []int32
	stride float64 // in cells
	dense  bool
}

// way is how an unknown gets to its source.
type way struct {
	slope [3]float32 // the unit vector along ∇φ
	label int32
}

// state is the last pass that moved an unknown, or one of these.
type state uint8

const (
	unset state = 0
	fixed state = math.MaxUint8 // it is near a source, or out of reach of all
)

func (w *way) gradient() r3.Vec {
	return r3.Vec{X: float64(w.slope[0]), Y: float64(w.slope[1]), Z: float64(w.slope[2])}
}

func pack(v r3.Vec) [3]float32 { return [3]float32{float32(v.X), float32(v.Y), float32(v.Z)} }

// New returns a field whose Phi is yet to be set.
func New(sources *nearby.Sources) *Field {
	f := &Field{Sources: sources, stride: meshStride}
	if sources.Band.Surface.IsSmooth() {
		f.stride = smoothStride
	}
	mesh, dx := sources.Band.Surface.Mesh, sources.Band.Dx
	f.dense = float64(len(mesh.Faces)) > denseFaces*mesh.Area()/(dx*dx)
	f.labels = sync.OnceValue(f.followLabels)
	return f
}

// Refine corrects Phi in place, on the given unknowns, until it stops moving.
func (f *Field) Refine(ctx context.Context, reached func(unknown int) bool, progress func(float64)) error {
	b := f.Band
	f.ways, f.states = make([]way, b.Size()), make([]state, b.Size())
	b.EachPatch(func(patch, lo, hi int32) {
		slopes, lost := b.Stencils[patch].Differentiate(f.Phi), !reached(int(lo))
		for i := lo; i < hi; i++ {
			if f.ways[i].slope = pack(vec.Unit(slopes.At(b.Offsets[i]))); lost {
				f.states[i] = fixed
			}
		}
	})
	for _, unknown := range f.Unknowns {
		f.Phi[unknown.Unknown], f.states[unknown.Unknown] = unknown.Time, fixed
		f.ways[unknown.Unknown] = way{pack(f.Gradient(b.Closest[unknown.Unknown], unknown.Hit)), f.Labels[unknown.Seed]}
	}

	p := newPass(f)
	buckets := b.UnknownsByValue(f.Phi, bucketWidth*f.quickestCell())
	for moved := true; moved && p.number < maxPasses; {
		if p.number++; p.number == 2 {
			p.markOutbid()
			buckets = b.UnknownsByValue(f.Phi, bucketWidth*f.quickestCell())
		}
		moved = false
		for k := range buckets.Len() {
			if err := ctx.Err(); err != nil {
				return err
			}
			if moved = p.set(buckets.Range(k, k+1)) || moved; p.number == 1 && k%8 == 0 {
				progress(0.8 * float64(k) / float64(buckets.Len()))
			}
		}
		progress(1 - 0.2/float64(p.number))
	}
	return nil
}

// cell returns the time that one cell takes at an unknown.
func (f *Field) cell(unknown int32) float64 {
	if f.Slowness == nil {
		return f.Band.Dx
	}
	return f.Band.Dx * f.Slowness(f.Band.Closest[unknown].At)
}

// quickestCell returns about the least of cell.
func (f *Field) quickestCell() float64 {
	const every = 37
	least := math.Inf(1)
	for unknown := 0; unknown < f.Band.Size(); unknown += every {
		least = min(least, f.cell(int32(unknown)))
	}
	return least
}
