package refine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/stencil"
	"github.com/cphm-go/cphm/internal/trimesh"
)

var (
	Agreement = 0.03
	Bend = 3.0
Over = 0.06
Far=0.25
	Doubt = 0.25
	SameSide = 0.5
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
	row := f.witness(spot, probe.Patch, false)
	if row < 0 {
		return sample{value: math.Inf(1)}
	}
	if f.ways[row].fixed {
		if sight, ok := f.Look(spot); ok {
			return sample{sight.Time, f.Uphill(spot, sight), row, true}
		}
	}
	promised, square := f.promise(row, spot.At, cell)
	if gap := (promised - value) / cell; gap < Agreement+Doubt*square && gap > -Over {
		return sample{value, gradient, row, true}
	}
	if !b.Surface.Mesh.Reaches(spot.Face, b.Spots[row]) {
		if row = f.witness(spot, probe.Patch, true); row < 0 {
			return sample{value: math.Inf(1)}
		}
		promised, _ = f.promise(row, spot.At, cell)
	}
	return sample{promised, f.ways[row].uphill(), row, false}
}

// witness returns the nearest row to a spot that has been set, or -1. If strict, it must be alongside.
func (f *Field) witness(spot trimesh.Spot, patch int32, strict bool) int32 {
	b, nearest, least := f.Band, int32(-1), math.Inf(1)
	mesh := b.Surface.Mesh
	consider := func(row int32) {
		other := &b.Spots[row]
		if d := r3.Norm2(r3.Sub(spot.At, other.At)); d < least && f.ways[row].moved > 0 &&
			mesh.Facing(spot.Face, other.Face, SameSide) && (!strict || mesh.Reaches(spot.Face, *other)) {
			nearest, least = row, d
		}
	}
	for row, hi := b.Rows(patch); row < hi; row++ {
		consider(row)
	}
	if least > Far*b.Dx*b.Dx {
		for _, slot := range &stencil.Inner {
			consider(b.Stencils[patch][slot])
		}
	}
	return nearest
}

// promise returns φ at p by way of a row's own path, and the square of p's distance from that row, in cells.
func (f *Field) promise(row int32, p r3.Vec, cell float64) (value, square float64) {
	offset := r3.Scale(1/f.Band.Dx, r3.Sub(p, f.Band.Spots[row].At))
	along, square := r3.Dot(offset, f.ways[row].uphill()), r3.Norm2(offset)
	return f.Phi[row] + cell*(along+(square-along*along)/(2*Bend)), square
}
