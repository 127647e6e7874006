package refine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/stencil"
	"github.com/cphm-go/cphm/internal/trimesh"
)

const (
	// E₃ may be this many cells below or above a row's promise. The room below grows
	// with the square of the way aside from that row's path, as the promise errs high.
	below, belowGrowth, above = 0.03, 0.25, 0.06
	// If their slopes differ by more than ringing, E₃ is beside a kink, and is held closer.
	// Otherwise its undershoot would dig a streak that deepens downstream.
	ringing, ringingGrowth, ringingAbove = 0.1, 0.1, 0.004
	// sameSide is the least cosine between the normals at a spot and at its witness.
	sameSide = 0.5
	// pivot is how far upstream, in cells, a row's path is taken to swing about, which is about where its foot is.
	pivot = 3
)

// sample is φ at a spot.
type sample struct {
	value  float64 // +Inf if no row near it has been set
	uphill r3.Vec  // along ∇φ
	row    int32   // the row that vouches for it
	smooth bool    // E₃ can be trusted there
}

// sample returns φ at a spot, where a cell takes the given time.
//
// E₃ is wrong by a part of a cell wherever φ has a kink within the stencil: at
// ridges, creases, folds and rims. A search for the least value would seek those
// errors out. So E₃ is used only if it agrees with the tangent plane of a row close by.
func (f *Field) sample(spot trimesh.Spot, cell float64) sample {
	b := f.Band
	probe := b.Probe(spot)
	value, gradient := b.Stencils[probe.Patch].Tangent(f.Phi, probe.Offset)
	if f.ways == nil {
		return sample{value, gradient, b.NearestRow(probe), true}
	}
	mesh := b.Surface.Mesh
	facing := func(row int32) bool { return mesh.Facing(spot.Face, b.Spots[row].Face, sameSide) }
	row := f.witness(spot.At, probe.Patch, facing)
	if row < 0 {
		return sample{value: math.Inf(1)}
	}
	if f.states[row] == fixed {
		if sight, ok := f.Look(spot); ok {
			return sample{sight.Time, f.Uphill(spot, sight), row, true}
		}
	}
	promised, aside := f.promise(row, spot.At, cell)
	if gap := (promised - value) / cell; gap < below+belowGrowth*aside && gap > -above {
		if uphill := f.ways[row].uphill(); r3.Norm2(r3.Sub(r3.Scale(1/cell, gradient), uphill)) > ringing*ringing {
			return sample{promised - cell*min(max(gap, -ringingAbove), ringingGrowth*aside), uphill, row, true}
		}
		return sample{value, gradient, row, true}
	}
	if !mesh.Reaches(spot.Face, b.Spots[row]) {
		if row = f.witness(spot.At, probe.Patch, func(row int32) bool { return facing(row) && mesh.Reaches(spot.Face, b.Spots[row]) }); row < 0 {
			return sample{value: math.Inf(1)}
		}
		promised, _ = f.promise(row, spot.At, cell)
	}
	return sample{promised, f.ways[row].uphill(), row, false}
}

// witness returns the nearest row to p, of those round a patch that are set and fit; or -1.
func (f *Field) witness(p r3.Vec, patch int32, fit func(row int32) bool) int32 {
	const near = 0.5 // cells within which the patch's own rows suffice
	b := f.Band
	// Fitness is costly to tell, so the rows are tried nearest first.
	for beyond := -1.0; ; {
		nearest, least := int32(-1), math.Inf(1)
		consider := func(row int32) {
			if d := r3.Norm2(r3.Sub(p, b.Spots[row].At)); d < least && d > beyond && f.states[row] != unset {
				nearest, least = row, d
			}
		}
		for row, hi := b.Rows(patch); row < hi; row++ {
			consider(row)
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

// promise returns φ at p by way of a row's own path, and the square of how far p is aside from that path, in cells.
func (f *Field) promise(row int32, p r3.Vec, cell float64) (value, aside float64) {
	offset := r3.Scale(1/f.Band.Dx, r3.Sub(p, f.Band.Spots[row].At))
	along := r3.Dot(offset, f.ways[row].uphill())
	aside = r3.Norm2(offset) - along*along
	return f.Phi[row] + cell*(along+aside/(2*pivot)), aside
}
