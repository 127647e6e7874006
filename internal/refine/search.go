package refine

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/trimesh"
)

var (
	Stride  = 3.0
	Spread  = 0.25
	Kink    = 0.1
	Compass = 10
	Always  = false
)

// step is a walk toward the sources.
type step struct {
	route trimesh.Route
	end   trimesh.Spot
	probe band.Probe
	cost  float64 // the time that it takes
	value float64 // cost + φ at its end
}

// search looks for the step of least value from a spot.
type search struct {
	*Field
	start  trimesh.Spot
	chart  trimesh.Chart
	length float64
	legs   int
	best   step
}

func (f *Field) search(start trimesh.Spot, cells float64) search {
	return search{
		Field: f, start: start, chart: f.Band.Surface.Mesh.Chart(start), length: cells * f.Band.Dx,
		best: step{value: math.Inf(1)}, legs: 2,
	}
}

// try walks one way, down every branch, and returns the least value found.
func (s *search) try(heading trimesh.Heading) (least float64) {
	least = math.Inf(1)
	route := trimesh.Route{Heading: heading, Length: s.length}
	for branches := int32(1); route.Branch < branches; route.Branch++ {
		arrival := s.chart.Walk(route)
		branches = max(branches, arrival.Branches)
		next := step{route: route, end: arrival.Spot, probe: s.Band.Probe(arrival.Spot)}
		next.cost = s.Pace.Time(s.start.At, arrival.At, arrival.Length)
		if arrival.Length < s.length {
			if s.legs == 0 {
				continue
			}
			on := s.search(arrival.Spot, (s.length-arrival.Length)/s.Band.Dx+1)
			on.legs = s.legs - 1
			on.descend(s.Band.Gradient(s.Phi, next.probe), false)
			if math.IsInf(on.best.value, 1) {
				continue
			}
			next.end, next.probe, next.cost = on.best.end, on.best.probe, next.cost+on.best.cost
		}
		next.value = next.cost + s.Band.Interpolate(s.Phi, next.probe)
		if least = min(least, next.value); next.value < s.best.value {
			s.best = next
		}
	}
	return least
}

func (s *search) descend(gradient r3.Vec, round bool) {
	heading := s.chart.Heading(r3.Scale(-1, gradient))
	s.try(heading)
	if round {
		turn := cmplx.Rect(1, 2*math.Pi/float64(Compass))
		for range Compass - 1 {
			heading *= turn
			s.try(heading)
		}
	}
	s.polish(Spread)
}

// polish turns the best heading to the bottom of a parabola through it and its neighbours.
func (s *search) polish(spread float64) {
	turn := cmplx.Rect(1, spread)
	heading, middle := s.best.route.Heading, s.best.value
	if math.IsInf(middle, 1) {
		return
	}
	left, right := s.try(heading*turn), s.try(heading*cmplx.Conj(turn))
	if right < left {
		left, right, turn = right, left, cmplx.Conj(turn)
		spread = -spread
	}
	for i := 0; left < middle && i < 12; i++ {
		heading *= turn
		right, middle, left = middle, left, s.try(heading*turn)
	}
	if shift := (right - left) / (left - 2*middle + right) / 2; math.Abs(shift) < 1 {
		s.try(heading * cmplx.Rect(1, shift*spread))
	}
}

// finish returns the best step, with its length taken on the true surface.
func (s *search) finish() step {
	best := s.best
	if surface := s.Band.Surface; surface.IsSmooth() && !math.IsInf(best.value, 1) {
		var length float64
		best.end.At, length = surface.Lift(s.start.At, best.end.At, s.length)
		best.cost *= length / s.length
		best.probe = s.Band.Probe(best.end)
		best.value = best.cost + s.Band.Interpolate(s.Phi, best.probe)
	}
	return best
}

// step returns the best step from a spot, where φ has the given gradient. A last heading of 0 is none.
func (f *Field) step(start trimesh.Spot, gradient r3.Vec, last trimesh.Heading) step {
	s := f.search(start, Stride)
	if last != 0 {
		s.try(last)
	}
	slope := trimesh.Norm(gradient) / (f.Band.Dx * f.Pace.At(start.At))
	s.descend(gradient, Always || math.Abs(slope-1) > Kink)
	return s.finish()
}
