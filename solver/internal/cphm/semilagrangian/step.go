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

const (
	// The length of a trace, in cells. It must be enough for the stencil at its foot to hold only unknowns
	// that are already updated. On a mesh it is less, as a straight trace misses where paths bend at vertices.
	smoothStepLength, meshStepLength = 3.4, 2.7
	// minStepLength, in cells, rules out a trace that the boundary stopped at once.
	minStepLength = 0.05

	// maxPredictedSine is the sine of the largest angle between a trace and the characteristic at its foot, for
	// which the gain from turning is predicted, and not found by tracing again. Less takes more traces.
	maxPredictedSine = 0.12
	// maxTurns limits the Newton steps on a trace's direction. More seldom gain anything.
	maxTurns = 3
	// boundaryClearance is the slope by which a trace that met the boundary is aimed away from it, so as not to graze it again.
	boundaryClearance = 0.1

	// Near a ridge of φ the best direction may be a neighbour's, not ours.
	maxCandidateCosine = 0.98 // directions closer than 11° end in the same minimum
	minCandidateGain   = 0.06 // in cells; below this, noise in φ triggers searches
	// maxShortfall, in cells, is how far the best step may stay above a neighbour's extrapolation
	// before every direction is tried. Less finds more crooked paths, at a dozen traces each.
	maxShortfall = 0.25
	// fanDirections is how many directions are then tried. Newton's method refines the best.
	fanDirections = 12
)

// step is a trace toward the sources.
type step struct {
	route   trimesh.Route
	foot    trimesh.SurfacePoint
	unknown int32 // the one nearest to the foot
	length  float64
	time    float64
	value   float64         // the time, plus φ at the foot
	turn    trimesh.Heading // Newton's correction, as the rotation to multiply its heading by
	optimal bool            // the correction is small, and its gain is already in the value
	slid    bool            // it met the boundary, and followed that
	steep   bool            // φ cannot be interpolated at its foot, so it ends at the unknown; see steep.go
}

var noStep = step{value: math.Inf(1)}

// search looks for the step of least value from a surface point.
type search struct {
	*Field
	start trimesh.SurfacePoint
	probe band.Probe
	chart trimesh.Chart
	cell  float64 // the time that a cell takes
	best  step
	// expected is the least value that the unknowns round the start extrapolate to.
	expected float64
}

// search finds the best step from a point of a patch, given a guess at ∇φ.
func (f *Field) search(start trimesh.SurfacePoint, probe band.Probe, gradient r3.Vec) (s search) {
	s.onMesh(f, start, probe, gradient)
	if s.needsLift() {
		var length float64
		s.best.foot.At, length = f.Band.Surface.Lift(start.At, s.best.foot, s.best.length)
		s.lift(length)
	}
	return s
}

// onMesh does the search, with lengths as they are on the proxy mesh.
func (s *search) onMesh(f *Field, start trimesh.SurfacePoint, probe band.Probe, gradient r3.Vec) {
	mesh, cell := f.Band.Surface.Mesh, f.cellTime(start.At)
	s.Field, s.start, s.probe, s.chart, s.cell, s.best = f, start, probe, mesh.Chart(start), cell, noStep
	s.descend(gradient)
	expected := s.tryCandidates()
	if turnsBack := real(s.best.turn) <= 0; turnsBack || s.best.value > expected+maxShortfall*cell {
		s.tryAllDirections()
	}
	// At a saddle vertex or a corner of the boundary, the best direction may start in another face.
	if !s.best.optimal && s.best.value > expected+minCandidateGain*cell || s.best.value > expected+maxShortfall*cell {
		for _, side := range mesh.Around(start)[1:] {
			other := search{Field: f, start: side, probe: probe, chart: mesh.Chart(side), cell: cell, best: noStep}
			other.descend(gradient)
			if other.best.value < s.best.value {
				*s = other
			}
		}
	}
	if s.best.steep {
		s.tryOtherLengths()
	}
	s.expected = expected
}

// gradient returns ∇φ's direction at the start, by the best step.
func (s *search) gradient() r3.Vec {
	if s.best.optimal {
		return s.chart.Direction(-s.best.route.Heading * s.best.turn)
	}
	return s.chart.Direction(-s.best.route.Heading)
}

// descend traces against a gradient, and optimises that step.
func (s *search) descend(gradient r3.Vec) { s.optimise(s.try(-s.chart.Heading(gradient))) }

// optimise turns a step, by Newton's method, until it runs straight on into the characteristic at its foot.
func (s *search) optimise(here step) {
	turn := here.turn
	for range maxTurns {
		if here.optimal || turn == 0 {
			return
		}
		next := s.try(here.route.Heading * turn)
		if next.value < here.value {
			here, turn = next, next.turn
		} else {
			turn = unit(turn + 1) // half the angle
		}
	}
}

// tryCandidates tries the direction of each corner of the cell that extrapolates to less than the best
// step: near a ridge it leads to the other side. It returns the least of the extrapolated values.
func (s *search) tryCandidates() float64 {
	least := math.Inf(1)
	if !s.IsRefined() {
		return least
	}
	tried := append(make([]r3.Vec, 0, 12), s.gradient())
	for _, slot := range stencil.Around(s.probe.Offset) {
		corner := s.Band.Stencils[s.probe.Patch][slot]
		if s.changed[corner] == never {
			continue
		}
		extrapolated, _ := s.extrapolate(corner, s.start.At, s.cell)
		least = min(least, extrapolated)
		gradient := s.characteristics[corner].gradient()
		isClose := func(other r3.Vec) bool { return r3.Dot(other, gradient) > maxCandidateCosine }
		if extrapolated < s.best.value-minCandidateGain*s.cell && !slices.ContainsFunc(tried, isClose) {
			tried = append(tried, gradient)
			s.descend(gradient)
		}
	}
	return least
}

// tryAllDirections traces all round the start, and optimises the best step if that is a new one.
func (s *search) tryAllDirections() {
	before := s.best.value
	for k := range fanDirections {
		s.try(cmplx.Rect(1, 2*math.Pi*float64(k)/fanDirections))
	}
	if s.best.value < before {
		s.optimise(s.best)
	}
}

// try traces one way for the usual length.
func (s *search) try(heading trimesh.Heading) step {
	return s.tryRoute(trimesh.Route{Heading: heading, Length: s.stepLength * s.Band.Dx})
}

// tryRoute traces a route, into each branch at a non-manifold edge, and returns the best step.
func (s *search) tryRoute(route trimesh.Route) step {
	best := noStep
	for branches := int32(1); route.Branch < branches; route.Branch++ {
		arrival := s.chart.Trace(route)
		branches = max(branches, arrival.Branches)
		if next := s.evaluate(route, &arrival); next.value < best.value {
			best = next
		}
	}
	if best.value < s.best.value {
		s.best = best
	}
	return best
}

// evaluate gives a trace its value, and the turn that would lower that.
func (s *search) evaluate(route trimesh.Route, arrival *trimesh.Arrival) step {
	dx := s.Band.Dx
	if arrival.Length < minStepLength*dx {
		return noStep
	}
	cell := s.cellTime(arrival.At)
	foot := s.sample(arrival.SurfacePoint, cell)
	if arrival.Veer != 0 && s.Slowness == nil && s.Band.Surface.IsSmooth() && s.IsRefined() {
		if value := s.alongBoundary(arrival.SurfacePoint); !math.IsInf(value, 1) {
			foot.value = value
		}
	}
	next := step{route: route, foot: arrival.SurfacePoint, unknown: foot.unknown, length: arrival.Length, slid: arrival.Veer != 0}
	next.time = s.Slowness.Time(s.start.At, arrival.At, arrival.Length)
	next.value = next.time + foot.value
	if math.IsInf(next.value, 1) {
		return noStep
	}
	if next.steep = s.steep != nil && s.steep[s.Band.Owners[foot.unknown]]; next.steep {
		next.time = s.timeTo(arrival, foot.unknown)
		next.value = next.time + s.Phi[foot.unknown]
	}
	// Causality: a value must be above the one that it depends on, or a loop of unknowns could lower each other for ever.
	if s.IsRefined() && next.value < s.Phi[foot.unknown]+minStepLength*min(cell, s.cell) {
		return noStep
	}
	if next.slid {
		next.turn = unit(arrival.Veer * complex(1, math.Copysign(boundaryClearance, imag(arrival.Veer))))
		return next
	}

	// In the plane of the trace, the characteristic at the foot seems to come from a point source at its own distance. Aim at that.
	onward := unit(-complex(r3.Dot(foot.gradient, arrival.Forward), r3.Dot(foot.gradient, arrival.Left)))
	if s.Slowness != nil {
		onward = unit(onward - complex(0, s.refraction(arrival)))
	}
	length, radius, sine := arrival.Length/dx, max(foot.value/cell, 1), imag(onward)
	next.turn = unit(complex(length, 0) + complex(radius, 0)*onward)
	next.optimal = real(onward) > 0 && math.Abs(sine) < maxPredictedSine
	if next.optimal && !next.steep { // the turn gains two sides of a thin triangle, less the third
		next.value -= min(cell, s.cell) * sine * sine / 2 * length * radius / (length + radius)
	}
	return next
}

// refraction returns the angle, to the left, by which a ray's end differs from its chord.
// A ray's curvature is the sideways derivative of the slowness's logarithm.
func (s *search) refraction(arrival *trimesh.Arrival) float64 {
	const offset = 0.1 // of the difference quotient, in cells
	p := vec.Lerp(s.start.At, arrival.At, 2.0/3)
	return (s.Slowness.At(r3.Add(p, r3.Scale(offset*s.Band.Dx, arrival.Left)))/s.Slowness.At(p) - 1) / offset * s.stepLength / 2
}

func (s *search) needsLift() bool { return s.Band.Surface.IsSmooth() && !math.IsInf(s.best.value, 1) }

// lift gives the best step the length that it has on the true surface.
func (s *search) lift(length float64) {
	best := &s.best
	if best.slid { // an arc between its ends would cut across the bend of the boundary
		length = max(length, best.length)
	}
	best.value += best.time * (length/best.length - 1)
	best.time *= length / best.length
}

// unit returns z with length 1, or 0 if it has no direction.
func unit(z complex128) complex128 {
	if n := math.Sqrt(real(z)*real(z) + imag(z)*imag(z)); n > 0 {
		return complex(real(z)/n, imag(z)/n)
	}
	return 0
}
