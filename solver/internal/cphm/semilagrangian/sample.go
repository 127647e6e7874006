package semilagrangian

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// E₃φ is trusted if it is close to the value extrapolated from the nearest unknown. These limits
// are in cells. Wider ones keep the cubic's accuracy in more places, and let more of its errors at kinks through.
const (
	maxUndershoot, maxOvershoot = 0.03, 0.06
	// Extrapolation errs high to the side of a characteristic, so the limit grows by this times the square of that offset.
	undershootGrowth = 0.25

	// If the gradients of the two differ by more than maxSlopeGap, a kink is near, and E₃φ is clamped to the next
	// two limits. Otherwise its undershoot deepens downstream into a streak: see TestKinksLeaveNoStreaks.
	maxSlopeGap                            = 0.1
	kinkUndershootGrowth, maxKinkOvershoot = 0.1, 0.004
)

const (
	// minNormalCosine limits the bend between a point and the unknown that it is extrapolated from.
	// More rules out unknowns across milder creases, and more often leaves none.
	minNormalCosine = 0.5
	// frontRadius, in cells, is the radius of curvature that extrapolation assumes of the front: about a trace's length.
	frontRadius = 3
	// bentSlope is how much is added, per cell, to a value that is extrapolated along a rough direction. With none,
	// the search finds the side on which it is too low. More makes every path through a dent too long.
	bentSlope = 0.1
	// nearEnough, in cells, is how close an unknown of the point's own patch must be for the cell's corners not to be
	// searched for a closer one. More is quicker, and extrapolates further.
	nearEnough = 0.5
)

// sample is φ at a surface point.
type sample struct {
	value    float64 // +Inf if no unknown near it has been updated
	gradient r3.Vec
	unknown  int32 // the nearest, against which the value was checked
	smooth   bool  // E₃φ could be trusted
}

// sample returns φ at a surface point, where a cell takes the given time.
//
// E₃φ is wrong by a part of a cell wherever φ has a kink within the stencil: at ridges,
// creases, folds and boundaries. A search for the least value would seek those errors out.
// So E₃φ is used only where it agrees with extrapolation along a nearby characteristic.
func (f *Field) sample(p trimesh.SurfacePoint, cell float64) sample {
	b := f.Band
	probe := b.Probe(p)
	value, gradient := b.Stencils[probe.Patch].Tangent(f.Phi, probe.Offset)
	if !f.IsRefined() {
		return sample{value, gradient, b.NearestUnknown(probe), true}
	}
	mesh := b.Surface.Mesh
	sameSide := func(i int32) bool { return mesh.Facing(p.Face, b.Closest[i].Face, minNormalCosine) }
	nearest := f.nearestUpdated(p.At, probe.Patch, sameSide)
	if nearest < 0 {
		return sample{value: math.Inf(1)}
	}
	if f.changed[nearest] == fixed {
		if hit, ok := f.Query(p); ok {
			return sample{hit.Time, f.Gradient(p, hit), nearest, true}
		}
	}

	extrapolated, offsetSquared := f.extrapolate(nearest, f.unfold(nearest, p), cell)
	undershoot := (extrapolated - value) / cell
	if undershoot < maxUndershoot+undershootGrowth*offsetSquared && undershoot > -maxOvershoot {
		direction := f.characteristics[nearest].gradient()
		if r3.Norm2(r3.Sub(r3.Scale(1/cell, gradient), direction)) > maxSlopeGap*maxSlopeGap {
			clamped := min(max(undershoot, -maxKinkOvershoot), kinkUndershootGrowth*offsetSquared)
			return sample{extrapolated - cell*clamped, direction, nearest, true}
		}
		return sample{value, gradient, nearest, true}
	}

	// Only the extrapolation is left, so it must not come from across a fold or a slit. That test is too slow to make sooner.
	if !mesh.DescendsTo(p.Face, b.Closest[nearest]) {
		nearest = f.nearestUpdated(p.At, probe.Patch, func(i int32) bool { return sameSide(i) && mesh.DescendsTo(p.Face, b.Closest[i]) })
		if nearest < 0 {
			return sample{value: math.Inf(1)}
		}
		extrapolated, _ = f.extrapolate(nearest, f.unfold(nearest, p), cell)
	}
	if f.characteristics[nearest].isBent {
		extrapolated += bentSlope * cell * vec.Chord(p.At, b.Closest[nearest].At) / b.Dx
	}
	return sample{extrapolated, f.characteristics[nearest].gradient(), nearest, false}
}

// nearestUpdated returns the unknown nearest to p, of those round a patch that have been updated and pass a test; or -1.
func (f *Field) nearestUpdated(p r3.Vec, patch int32, passes func(unknown int32) bool) int32 {
	b := f.Band
	// The test is costly, so the unknowns are tried nearest first.
	for beyond := -1.0; ; {
		nearest, least := int32(-1), math.Inf(1)
		consider := func(i int32) {
			if d := r3.Norm2(r3.Sub(p, b.Closest[i].At)); d < least && d > beyond && f.changed[i] != never {
				nearest, least = i, d
			}
		}
		for i, hi := b.Unknowns(patch); i < hi; i++ {
			consider(i)
		}
		if least > nearEnough*nearEnough*b.Dx*b.Dx {
			for _, slot := range &stencil.Inner {
				consider(b.Stencils[patch][slot])
			}
		}
		if nearest < 0 || passes(nearest) {
			return nearest
		}
		beyond = least
	}
}

// extrapolate returns φ at p from an unknown's value and direction, as for a circular front.
// It also returns the square of p's offset to the side of that direction, in cells.
func (f *Field) extrapolate(unknown int32, p r3.Vec, cell float64) (value, offsetSquared float64) {
	offset := r3.Scale(1/f.Band.Dx, r3.Sub(p, f.Band.Closest[unknown].At))
	along := r3.Dot(offset, f.characteristics[unknown].gradient())
	offsetSquared = r3.Norm2(offset) - along*along
	if f.Slowness != nil {
		cell = f.Band.Dx * f.Slowness.Mean(f.Band.Closest[unknown].At, p)
	}
	return f.Phi[unknown] + cell*(along+offsetSquared/(2*frontRadius)), offsetSquared
}

// unfold turns a point into the plane of an unknown's face. Otherwise extrapolation over a crease would take a short cut.
func (f *Field) unfold(unknown int32, p trimesh.SurfacePoint) r3.Vec {
	const maxStretch = 2
	from := f.Band.Closest[unknown]
	if from.Face == p.Face || f.Band.Surface.IsSmooth() {
		return p.At
	}
	a, b, c := f.Band.Surface.Mesh.Triangle(from.Face)
	offset, normal := r3.Sub(p.At, from.At), r3.Cross(r3.Sub(b, a), r3.Sub(c, a))
	flat := r3.Sub(offset, r3.Scale(r3.Dot(offset, normal)/r3.Norm2(normal), normal))
	if stretch := math.Sqrt(r3.Norm2(offset) / r3.Norm2(flat)); stretch < maxStretch {
		return r3.Add(from.At, r3.Scale(stretch, flat))
	}
	return p.At
}

// alongBoundary returns the least, over the unknowns near a point of the boundary, of φ there plus the distance to it.
// Many of them lie on the boundary, so this is right for a path that follows it, where interpolation would err a little at every step.
func (f *Field) alongBoundary(p trimesh.SurfacePoint) float64 {
	b, least := f.Band, math.Inf(1)
	unknowns := &b.Stencils[b.Probe(p).Patch]
	for _, slot := range &stencil.Inner {
		if i := unknowns[slot]; f.changed[i] != never {
			if value := f.Phi[i] + vec.Chord(p.At, b.Closest[i].At); value < least && b.Surface.Mesh.DescendsTo(p.Face, b.Closest[i]) {
				least = value
			}
		}
	}
	return least
}
