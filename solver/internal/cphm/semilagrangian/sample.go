package semilagrangian

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const (
	// E₃ may be this many cells below or above an unknown's promise. The room below grows
	// with the square of the way aside from that unknown's path, as the promise errs high.
	below, belowGrowth, above = 0.03, 0.25, 0.06
	// If their slopes differ by more than ringing, E₃ is beside a kink, and is held closer.
	// Otherwise its undershoot would dig a streak that deepens downstream.
	ringing, ringingGrowth, ringingAbove = 0.1, 0.1, 0.004
	// sameSide is the least cosine between the normals at a surface point and at its witness.
	sameSide = 0.5
	// pivot is how far upstream, in cells, an unknown's path is taken to swing about, which is about where its foot is.
	pivot = 3
)

// sample is φ at a surface point.
type sample struct {
	value    float64 // +Inf if no unknown near it has been set
	gradient r3.Vec  // along ∇φ
	unknown  int32   // the unknown that vouches for it
	smooth   bool    // E₃ can be trusted there
}

// sample returns φ at a surface point, where a cell takes the given time.
//
// E₃ is wrong by a part of a cell wherever φ has a kink within the stencil: at
// ridges, creases, folds and boundaries. A search for the least value would seek those
// errors out. So E₃ is used only if it agrees with the tangent plane of an unknown close by.
func (f *Field) sample(point trimesh.SurfacePoint, cell float64) sample {
	b := f.Band
	probe := b.Probe(point)
	value, gradient := b.Stencils[probe.Patch].Tangent(f.Phi, probe.Offset)
	if f.ways == nil {
		return sample{value, gradient, b.NearestUnknown(probe), true}
	}
	mesh := b.Surface.Mesh
	facing := func(unknown int32) bool { return mesh.Facing(point.Face, b.Closest[unknown].Face, sameSide) }
	unknown := f.witness(point.At, probe.Patch, facing)
	if unknown < 0 {
		return sample{value: math.Inf(1)}
	}
	if f.states[unknown] == fixed {
		if hit, ok := f.Query(point); ok {
			return sample{hit.Time, f.Gradient(point, hit), unknown, true}
		}
	}
	promised, aside := f.promise(unknown, point.At, cell)
	if gap := (promised - value) / cell; gap < below+belowGrowth*aside && gap > -above {
		if gradient := f.ways[unknown].gradient(); r3.Norm2(r3.Sub(r3.Scale(1/cell, gradient), gradient)) > ringing*ringing {
			return sample{promised - cell*min(max(gap, -ringingAbove), ringingGrowth*aside), gradient, unknown, true}
		}
		return sample{value, gradient, unknown, true}
	}
	if !mesh.Reaches(point.Face, b.Closest[unknown]) {
		if unknown = f.witness(point.At, probe.Patch, func(unknown int32) bool { return facing(unknown) && mesh.Reaches(point.Face, b.Closest[unknown]) }); unknown < 0 {
			return sample{value: math.Inf(1)}
		}
		promised, _ = f.promise(unknown, point.At, cell)
	}
	return sample{promised, f.ways[unknown].gradient(), unknown, false}
}

// witness returns the nearest unknown to p, of those round a patch that are set and fit; or -1.
func (f *Field) witness(p r3.Vec, patch int32, fit func(unknown int32) bool) int32 {
	const near = 0.5 // cells within which the patch's own unknowns suffice
	b := f.Band
	// Fitness is costly to tell, so the unknowns are tried nearest first.
	for beyond := -1.0; ; {
		nearest, least := int32(-1), math.Inf(1)
		consider := func(unknown int32) {
			if d := r3.Norm2(r3.Sub(p, b.Closest[unknown].At)); d < least && d > beyond && f.states[unknown] != unset {
				nearest, least = unknown, d
			}
		}
		for unknown, hi := b.Unknowns(patch); unknown < hi; unknown++ {
			consider(unknown)
		}
		if least > near*near*b.Dx*b.Dx {
			for _, slot := range &stencil.Inner {
				consider(b.Stencils[patch][slot])
			}
		}
		if nearest < 0 || fit(nearest) {
			return nearest
		}
		beyond = least
	}
}

// promise returns φ at p by way of an unknown's own path, and the square of how far p is aside from that path, in cells.
func (f *Field) promise(unknown int32, p r3.Vec, cell float64) (value, aside float64) {
	offset := r3.Scale(1/f.Band.Dx, r3.Sub(p, f.Band.Closest[unknown].At))
	along := r3.Dot(offset, f.ways[unknown].gradient())
	aside = r3.Norm2(offset) - along*along
	return f.Phi[unknown] + cell*(along+aside/(2*pivot)), aside
}
