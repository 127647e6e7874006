// Package semilagrangian is a semi-Lagrangian solver of the Eikonal equation (Falcone and
// Ferretti), started from the heat method's result. It also gives paths and labels.
//
// Each unknown traces a straightest geodesic for a few cells toward the sources, and takes
// the time traced plus φ at the trace's far end, its foot:
//
//	φ(x) = min over directions of [ ∫ds/F + φ(foot) ]
//
// A direction that is off by an angle ε makes that too long by only ε²/2, so the heat
// method's first-order directions give second-order distances. The unknowns are updated in
// order of increasing φ. Later passes update them again only where φ still changes, which
// is where the heat method misplaced a ridge of φ: the cut locus, where two shortest paths meet.
//
// Unless a constant says otherwise, TestPublicMeshes in package solver notices a worse value
// by the error, and `make bench` by the time.
package semilagrangian

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
)

const (
	// bucketWidth is the range of φ, in cells, whose unknowns are updated side by side.
	// Wider buckets suit more cores, but a foot's stencil then holds unknowns that are not yet updated.
	bucketWidth = 0.7
	// minChange, in cells, is the least fall in φ that makes its dependants update again. Less takes more passes.
	minChange = 0.04
	// maxPasses is far more than any surface has needed. Passes only lower φ toward the truth.
	maxPasses = 200
	// maxTracedFaces, in faces per Δx² of area, is the density of mesh past which a point is read with no trace of
	// its own. A trace costs time for every face that it crosses, and gains only a small part of a cell, beside kinks.
	maxTracedFaces = 16
)

// Field is a distance field on a band.
type Field struct {
	*nearby.Sources
	Phi []float64
	// Unconverged is set if φ was still changing in the last pass that is allowed.
	Unconverged bool

	characteristics []characteristic        // by unknown; nil until it is refined
	changed         []pass                  // by unknown: the last pass that changed it
	steep           []bool                  // by patch: the slowness changes too fast to interpolate φ; nil at unit speed
	labels          atomic.Pointer[[]int32] // by unknown, once an unrefined field has been asked for them
	stepLength      float64                 // of a trace, in cells
	dense           bool                    // the mesh is denser than maxTracedFaces
}

// characteristic is how the shortest path arrives at an unknown.
type characteristic struct {
	direction [3]float32 // the unit vector along ∇φ
	label     int32      // the source that it comes from
	isBent    bool       // the path bends soon, so the direction is only rough
}

// pass counts the passes over the unknowns, from 1.
type pass uint8

const (
	never pass = 0             // the unknown still has the heat method's value
	fixed pass = math.MaxUint8 // it has its local distance, or has no path to any source
)

func (c *characteristic) gradient() r3.Vec {
	return r3.Vec{X: float64(c.direction[0]), Y: float64(c.direction[1]), Z: float64(c.direction[2])}
}

func pack(v r3.Vec) [3]float32 { return [3]float32{float32(v.X), float32(v.Y), float32(v.Z)} }

// New returns a field whose Phi is yet to be set.
func New(sources *nearby.Sources) *Field {
	f := &Field{Sources: sources, stepLength: meshStepLength}
	if sources.Band.Surface.IsSmooth() {
		f.stepLength = smoothStepLength
	}
	mesh, dx := sources.Band.Surface.Mesh, sources.Band.Dx
	f.dense = float64(len(mesh.Faces)) > maxTracedFaces*mesh.Area()/(dx*dx)
	return f
}

// Refine corrects Phi in place, on the faces that are joined to a source, until it stops changing.
func (f *Field) Refine(ctx context.Context, reaches func(face int32) bool, progress func(float64)) error {
	const firstPassShare = 0.8 // of the time
	f.start(reaches)
	if f.Slowness != nil {
		f.findSteep()
	}
	s := newSweep(f)
	buckets := f.Band.UnknownsByValue(f.Phi, bucketWidth*f.leastCellTime())
	for changed := true; changed && s.pass < maxPasses; {
		s.pass++
		if s.pass == 2 {
			s.activateImprovable()
			buckets = f.Band.UnknownsByValue(f.Phi, bucketWidth*f.leastCellTime())
		}
		changed = false
		for k := range buckets.Len() {
			if err := ctx.Err(); err != nil {
				return err
			}
			changed = s.update(buckets.Range(k, k+1)) || changed
			if s.pass == 1 && k%8 == 0 {
				progress(firstPassShare * float64(k) / float64(buckets.Len()))
			}
		}
		f.Unconverged = changed
		progress(1 - (1-firstPassShare)/float64(s.pass))
	}
	return nil
}

// start takes each unknown's direction from the heat method's φ, and fixes those near the sources at their local distance.
func (f *Field) start(reaches func(face int32) bool) {
	b := f.Band
	f.characteristics, f.changed = make([]characteristic, b.Size()), make([]pass, b.Size())
	b.EachPatch(func(patch, lo, hi int32) {
		slopes, reached := b.Stencils[patch].Differentiate(f.Phi), reaches(b.Closest[lo].Face)
		for i := lo; i < hi; i++ {
			f.characteristics[i].direction = pack(vec.Unit(slopes.At(b.Offsets[i])))
			if !reached {
				f.changed[i] = fixed
			}
		}
	})
	for _, near := range f.Unknowns {
		i := near.Unknown
		f.Phi[i], f.changed[i] = near.Time, fixed
		f.characteristics[i] = characteristic{pack(f.Gradient(b.Closest[i], near.Hit)), f.Labels[near.Seed], false}
	}
}

// IsRefined reports whether Refine has been called.
func (f *Field) IsRefined() bool { return f.characteristics != nil }

// cellTime returns the time that one cell takes at a point.
func (f *Field) cellTime(p r3.Vec) float64 { return f.Band.Dx * f.Slowness.At(p) }

// leastCellTime returns about the least time that a cell takes, from a sample of the unknowns.
func (f *Field) leastCellTime() float64 {
	const stride = 37 // the result only sizes the buckets
	least := math.Inf(1)
	for i := 0; i < f.Band.Size(); i += stride {
		least = min(least, f.cellTime(f.Band.Closest[i].At))
	}
	return least
}
