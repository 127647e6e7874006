package semilagrangian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// Where the slowness changes within a cell, φ cannot be interpolated, and a search for the least value would find every
// error. Such a patch is steep. A step whose foot is there is moved to end at an unknown, which can only make it too long.

// maxSlownessRatio is how much the slowness may change across a cell, for φ to be interpolated in it.
// More keeps second order in more places. TestSlowBands in package solver notices too much.
const maxSlownessRatio = 1.15

// otherLengths are further lengths of step to try, as multiples of the usual one. They end at other unknowns,
// and so offer more directions, for a trace each. The usual length alone is up to 1.3% too long.
var otherLengths = [...]float64{0.65, 1.3, 1.6}

// findSteep marks the patches across which the slowness changes too much.
func (f *Field) findSteep() {
	b := f.Band
	f.steep = make([]bool, len(b.Cells))
	b.EachPatch(func(patch, lo, _ int32) {
		least, most := math.Inf(1), 0.0
		for _, slot := range &stencil.Inner {
			corner := b.Closest[b.Stencils[patch][slot]].At
			there, between := f.Slowness.At(corner), f.Slowness.Mean(b.Closest[lo].At, corner)
			least, most = min(least, there, between), max(most, there, between)
		}
		f.steep[patch] = most > maxSlownessRatio*least
	})
	// An unknown's value is also extrapolated into the cells round its own.
	own := slices.Clone(f.steep)
	b.EachPatch(func(patch, _, _ int32) {
		for _, slot := range &stencil.Inner {
			f.steep[patch] = f.steep[patch] || own[b.Owners[b.Stencils[patch][slot]]]
		}
		for _, slot := range [...]int{5, 17, 20} { // the nodes before the cell's low corner, along z, y and x
			f.steep[patch] = f.steep[patch] || own[b.Owners[b.Stencils[patch][slot]]]
		}
	})
}

// timeTo returns the time from the start of a trace to an unknown near its foot.
func (s *search) timeTo(arrival *trimesh.Arrival, unknown int32) float64 {
	end := s.Band.Closest[unknown].At
	offset := r3.Sub(end, arrival.At)
	length := vec.Norm(r3.Add(r3.Scale(arrival.Length, arrival.Forward), offset))
	if arrival.Veer != 0 { // it slid along the boundary, so it has no one direction
		length = arrival.Length + vec.Norm(offset)
	}
	return s.Slowness.Time(s.start.At, end, length)
}

// tryOtherLengths traces the best step's way again, for each of otherLengths.
func (s *search) tryOtherLengths() {
	route := s.best.route
	if s.best.optimal {
		route.Heading *= s.best.turn
	}
	for _, multiple := range otherLengths {
		route.Length = multiple * s.stepLength * s.Band.Dx
		s.tryRoute(route)
	}
}
