package semilagrangian

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// Where two shortest paths meet at a small angle, the foot of an ordinary step is still beside the ridge between them.
// Interpolation there is wrong by a part of a cell, which is first order. So a point near a ridge is read by
// long steps, one for each path. Their length does not shrink with Δx, and their feet are well clear of the ridge.

const (
	// longStepShare is the length of a long step, as a share of the square root of the area. Longer steps clear
	// ridges of smaller angles, but take more of the proxy mesh's error.
	longStepShare = 0.12
	// smoothRoughness, times Δx over the square root of the area, is the roughness past which a point of a smooth
	// surface counts as near a ridge. Less sends more points through the long steps.
	smoothRoughness = 1
	// meshRoughness is the same limit on a mesh, in cells. Every vertex leaves a small kink there.
	meshRoughness = 0.3

	// maxRidgeUndershoot, in cells, is how far below the truth an ordinary step may be beside a ridge.
	// A long step that exceeds it by more has followed another path.
	maxRidgeUndershoot = 0.1
	// minBundle, in radians, is the least spread of headings that may hold a ridge that matters. Sketches are
	// costly to polish, and the polish looks for narrower ridges itself, so they have a limit of their own.
	minBundle, minSketchedBundle = 0.01, 0.12
	// maxLead, in cells, is how much longer than the best a neighbour's path may seem, and still be tried.
	maxLead = 1.0
	// maxLongTurn, in radians, limits each turn of a long step, so that it stays with the path that it started on.
	maxLongTurn = 0.15
	// maxLongTurns is enough to slide round a focus, where the value hardly depends on the direction.
	maxLongTurns = 8
	// arcsPerLongStep is into how many pieces a long step is cut, to measure it on the true surface.
	arcsPerLongStep = 8
)

// isNearRidge reports whether φ has a kink near a point. It compares the sample there with what each neighbouring
// unknown gives by the trapezoidal rule, which is exact for a quadratic. The difference, in cells, is the roughness.
func (f *Field) isNearRidge(p r3.Vec, probe band.Probe, here sample) bool {
	b := f.Band
	limit := meshRoughness * b.Dx
	if b.Surface.IsSmooth() {
		limit = smoothRoughness * b.Dx * b.Dx / math.Sqrt(b.Surface.Mesh.Area())
	}
	own := vec.Unit(here.gradient)
	for _, slot := range stencil.Around(probe.Offset) {
		j := b.Stencils[probe.Patch][slot]
		rise := r3.Dot(r3.Add(own, f.characteristics[j].gradient()), r3.Sub(p, b.Closest[j].At)) / 2
		if math.Abs(f.Phi[j]+rise-here.value) > limit {
			return true
		}
	}
	return false
}

// branches returns the headings toward the sources of the unknowns round the start. Of each
// bundle of similar headings it keeps the two outermost, which lie on either side of any ridge within it,
// unless it is narrower than some angle.
func (s *search) branches(minWidth float64) (headings []trimesh.Heading) {
	const bundleGap = 0.25 // in radians
	own := -s.chart.Heading(s.gradient())
	angles := append(make([]float64, 0, 12), 0)
	for _, slot := range stencil.Around(s.probe.Offset) {
		j := s.Band.Stencils[s.probe.Patch][slot]
		if value, _ := s.extrapolate(j, s.start.At, s.cell); value < s.best.value+maxLead*s.cell {
			angles = append(angles, cmplx.Phase(-s.chart.Heading(s.characteristics[j].gradient())/own))
		}
	}
	slices.Sort(angles)
	last := math.Inf(-1)
	for i, angle := range angles {
		endsBundle := i+1 == len(angles) || angles[i+1]-angle > bundleGap
		if angle-last > bundleGap || endsBundle && angle-last > minWidth {
			headings, last = append(headings, own*cmplx.Rect(1, angle)), angle
		}
	}
	return headings
}

// overRidge returns the least value of the long steps from the start, or +Inf if none runs on into a characteristic.
func (s *search) overRidge() float64 {
	least := math.Inf(1)
	length := min(longStepShare*math.Sqrt(s.Band.Surface.Mesh.Area()), s.best.value-2*s.cell)
	if !(length > s.stepLength*s.Band.Dx) {
		return least
	}
	for _, heading := range s.branches(minBundle) {
		least = min(least, s.longStep(heading, length))
	}
	return least
}

// longStep turns a trace, by the secant method, until it runs straight on into the characteristic at its foot. It returns its value.
func (s *search) longStep(heading trimesh.Heading, length float64) float64 {
	const settled = 3e-4 // the gain, in cells, that is not worth another trace
	turn, lastSine := 0.0, 0.0
	for range maxLongTurns {
		arrival := s.chart.Trace(trimesh.Route{Heading: heading, Length: length})
		foot := s.sample(arrival.SurfacePoint, s.cell)
		onward := unit(-complex(r3.Dot(foot.gradient, arrival.Forward), r3.Dot(foot.gradient, arrival.Left)))
		if arrival.Veer != 0 || !(real(onward) > 0) {
			break
		}
		sine, slope := imag(onward), 1+length/max(foot.value, s.cell) // as for a point source in a plane
		if turn != 0 {
			slope = max((lastSine-sine)/turn, math.Abs(sine)/maxLongTurn, 0.02)
		}
		turn, lastSine = vec.Clamp(sine/slope, -maxLongTurn, maxLongTurn), sine
		if gain := length * sine * turn / 2; gain < settled*s.cell {
			return s.trueLength(heading, length) + foot.value - gain
		}
		heading *= cmplx.Rect(1, turn)
	}
	return math.Inf(1)
}

// trueLength returns the length of a long trace on the true surface, and not on its proxy mesh.
func (s *search) trueLength(heading trimesh.Heading, length float64) (sum float64) {
	if !s.Band.Surface.IsSmooth() {
		return length
	}
	from := s.start.At
	for k := 1.0; k <= arcsPerLongStep; k++ {
		to := s.chart.Trace(trimesh.Route{Heading: heading, Length: length * k / arcsPerLongStep}).SurfacePoint
		end, arc := s.Band.Surface.Lift(from, to, length/arcsPerLongStep)
		from, sum = end, sum+arc
	}
	return sum
}
