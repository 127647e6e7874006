package semilagrangian

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const (
	// A trace is so many cells long that the stencil at its foot holds only unknowns that are set. On a mesh
	// shortest paths bend at vertices, so a little of that is given up.
	smoothStride, meshStride = 3.4, 2.7
	// straight is the sine of the turn below which its gain is predicted, not traced.
	straight = 0.12
	// maxTurns is how often a trace is turned and taken again.
	maxTurns = 3
	// A rival's heading is tried if its cosine with those tried is below apart, and it promises
	// a margin of cells less. If a gross promise stays unmet, all the compass points are tried.
	apart, margin, gross = 0.97, 0.06, 0.5
	compassPoints        = 12
)

// step is a trace toward the sources.
type step struct {
	route   trimesh.Route
	end     trimesh.SurfacePoint
	unknown int32 // the unknown nearest to its end
	length  float64
	cost    float64         // the time that it takes
	value   float64         // cost + φ at its end
	turn    trimesh.Heading // toward a better one
	done    bool            // no better one is near
}

// search looks for the step of least value from a surface point.
type search struct {
	*Field
	start trimesh.SurfacePoint
	patch int32
	chart trimesh.Chart
	cell  float64 // the time that a cell takes
	best  step
}

// search finds the best step from a surface point of a patch, given a guess at ∇φ.
func (f *Field) search(start trimesh.SurfacePoint, patch int32, gradient r3.Vec) search {
	mesh, cell := f.Band.Surface.Mesh, f.Band.Dx*f.Slowness.At(start.At)
	s := search{f, start, patch, mesh.Chart(start), cell, step{value: math.Inf(1)}}
	s.follow(s.try(-s.chart.Heading(gradient)))
	promised := s.followRivals()
	if real(s.best.turn) <= 0 || s.best.value > promised+gross*cell {
		s.lookRound()
	}
	// At a saddle or a corner of the boundary, the way may be one that only another face can set out on.
	if !s.best.done && s.best.value > promised+margin*cell || s.best.value > promised+gross*cell {
		for _, side := range mesh.Around(start)[1:] {
			other := search{f, side, patch, mesh.Chart(side), cell, step{value: math.Inf(1)}}
			if other.follow(other.try(-other.chart.Heading(gradient))); other.best.value < s.best.value {
				s = other
			}
		}
	}
	s.lift()
	return s
}

// uphill returns ∇φ's direction at the start, by the best step.
func (s *search) gradient() r3.Vec {
	if s.best.done {
		return s.chart.Direction(-s.best.route.Heading * s.best.turn)
	}
	return s.chart.Direction(-s.best.route.Heading)
}

// follow turns a step, by Newton's method, until it runs straight on into the path from its foot.
func (s *search) follow(here step) {
	turn := here.turn
	for range maxTurns {
		if here.done || turn == 0 {
			return
		}
		if next := s.try(here.route.Heading * turn); next.value < here.value {
			here, turn = next, next.turn
		} else {
			turn = unit(turn + 1)
		}
	}
}

// followRivals tries the headings of the corners of the cell that promise more: near a ridge they
// lead to the other side. It returns the least that any promises.
func (s *search) followRivals() float64 {
	if s.states == nil {
		return math.Inf(1)
	}
	tried, least := append(make([]r3.Vec, 0, len(stencil.Inner)+1), s.gradient()), math.Inf(1)
	for _, slot := range &stencil.Inner {
		unknown := s.Band.Stencils[s.patch][slot]
		if s.states[unknown] == unset {
			continue
		}
		promised, _ := s.promise(unknown, s.start.At, s.cell)
		least = min(least, promised)
		gradient := s.ways[unknown].gradient()
		if promised < s.best.value-margin*s.cell && !slices.ContainsFunc(tried, func(t r3.Vec) bool { return r3.Dot(t, gradient) > apart }) {
			tried = append(tried, gradient)
			s.follow(s.try(-s.chart.Heading(gradient)))
		}
	}
	return least
}

// lookRound tries every point of the compass.
func (s *search) lookRound() {
	before := s.best.value
	for k := range compassPoints {
		s.try(cmplx.Rect(1, 2*math.Pi*float64(k)/compassPoints))
	}
	if s.best.value < before {
		s.follow(s.best)
	}
}

// try traces one way, down every branch, and returns the best.
func (s *search) try(heading trimesh.Heading) step {
	best := step{value: math.Inf(1)}
	route := trimesh.Route{Heading: heading, Length: s.stride * s.Band.Dx}
	for branches := int32(1); route.Branch < branches; route.Branch++ {
		arrival := s.chart.Trace(route)
		branches = max(branches, arrival.Branches)
		if next := s.judge(route, &arrival); next.value < best.value {
			best = next
		}
	}
	if best.value < s.best.value {
		s.best = best
	}
	return best
}

// judge values a trace, and finds the turn that would better it.
func (s *search) judge(route trimesh.Route, arrival *trimesh.Arrival) step {
	const shortest, clearance = 0.05, 0.1 // in cells; the sine by which to aim off the boundary
	dx := s.Band.Dx
	if arrival.Length < shortest*dx {
		return step{value: math.Inf(1)}
	}
	cell := dx * s.Slowness.At(arrival.At)
	foot := s.sample(arrival.SurfacePoint, cell)
	next := step{route: route, end: arrival.SurfacePoint, unknown: foot.unknown, length: arrival.Length, cost: s.Slowness.Time(s.start.At, arrival.At, arrival.Length)}
	next.value = next.cost + foot.value
	if s.ways != nil && next.value < s.Phi[foot.unknown]+shortest*cell { // it would vouch for itself
		return step{value: math.Inf(1)}
	}
	if arrival.Veer != 0 {
		next.turn = unit(arrival.Veer * complex(1, math.Copysign(clearance, imag(arrival.Veer))))
		return next
	}

	// The path from the foot seems to come from a point at its own distance. Aim at that.
	onward := unit(-complex(r3.Dot(foot.gradient, arrival.Forward), r3.Dot(foot.gradient, arrival.Left)))
	if s.Slowness != nil {
		onward = unit(onward - complex(0, s.refraction(arrival)))
	}
	length, radius := arrival.Length/dx, max(foot.value/cell, 1)
	aim := complex(length, 0) + complex(radius, 0)*onward
	next.turn = unit(aim)
	next.done = real(onward) > 0 && math.Abs(imag(onward)) < straight
	if sine := imag(onward); next.done {
		next.value -= cell * sine * sine / 2 * length * radius / (length + radius)
	}
	return next
}

// refraction returns the angle, to the left, by which a ray's end differs from its chord.
func (s *search) refraction(arrival *trimesh.Arrival) float64 {
	const aside = 0.1
	p := vec.Lerp(s.start.At, arrival.At, 2.0/3)
	return (s.Slowness(r3.Add(p, r3.Scale(aside*s.Band.Dx, arrival.Left)))/s.Slowness(p) - 1) / aside * s.stride / 2
}

// lift takes the best step's length on the true surface.
func (s *search) lift() {
	if surface, best := s.Band.Surface, &s.best; surface.IsSmooth() && !math.IsInf(best.value, 1) {
		traced := best.length
		var length float64
		best.end.At, length = surface.Lift(s.start.At, best.end.At, traced)
		best.value += best.cost * (length/traced - 1)
		best.cost *= length / traced
	}
}

// unit returns z with length 1, or 0 if it has no direction.
func unit(z complex128) complex128 {
	if n := math.Sqrt(real(z)*real(z) + imag(z)*imag(z)); n > 0 {
		return complex(real(z)/n, imag(z)/n)
	}
	return 0
}
