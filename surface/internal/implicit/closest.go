package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A foot is a point of the surface.
type foot struct {
	point, normal r3.Vec
	sides         [3]float64 // by axis: −1 or 1 on that side of the box, else 0
}

// Closest returns the closest point to x on the sheet through near, and the normal there.
//
// It slides toward x along the surface, or along the rim or crease that is in the
// way. Each step is scaled by how the last one changed the pull (Barzilai and
// Borwein), which stands in for the curvature.
func (s *Surface) Closest(x, near r3.Vec) (point, normal r3.Vec) {
	const mostSteps = 30
	here, ok := s.projectNearby(near, 2*s.edge)
	if !ok {
		_, gradient := s.field.Gradient(s.frame.toField(near))
		return near, s.normal(gradient)
	}
	settled := 1e-6 * s.edge
	pull, scale := s.along(here, r3.Sub(x, here.point)), 1.0
	for range mostSteps {
		length := math.Sqrt(r3.Norm2(pull))
		if length < settled {
			break
		}
		next, ok := s.advance(x, here, r3.Scale(min(scale, s.edge/length), pull))
		if !ok {
			break
		}
		moved, nextPull := r3.Sub(next.point, here.point), s.along(next, r3.Sub(x, next.point))
		if scale = r3.Norm2(moved) / r3.Dot(moved, r3.Sub(pull, nextPull)); !(scale > 0) {
			scale = 2
		}
		here, pull, scale = next, nextPull, min(scale, 10)
		if r3.Norm2(moved) < settled*settled {
			break
		}
	}
	return here.point, here.normal
}

// along is the part of a direction that keeps to the surface, and within the box.
func (s *Surface) along(f foot, d r3.Vec) r3.Vec {
	d = r3.Sub(d, r3.Scale(r3.Dot(d, f.normal), f.normal))
	onRim := false
	for i := range 2 * len(f.sides) { // twice, as the turn along one side may lead out through another
		k := i % len(f.sides)
		if f.sides[k] == 0 || f.sides[k]*r3.Dot(d, s.frame.duals[k]) <= 1e-9*r3.Norm(d)*r3.Norm(s.frame.duals[k]) {
			continue
		}
		if onRim {
			return r3.Vec{}
		}
		rim := r3.Cross(f.normal, s.frame.duals[k])
		d, onRim = r3.Scale(r3.Dot(d, rim)/r3.Norm2(rim), rim), true
	}
	return d
}

// advance takes as much of a step as brings the foot nearer to x.
func (s *Surface) advance(x r3.Vec, here foot, step r3.Vec) (foot, bool) {
	const halvings, smoothTurn = 6, 0.95
	nearer := func(f foot) bool { // |f − x|² < |here − x|², without the cancellation
		return r3.Dot(r3.Sub(f.point, here.point), r3.Add(r3.Sub(f.point, x), r3.Sub(here.point, x))) < 0
	}
	for range halvings {
		next, ok := s.projectNearby(r3.Add(here.point, step), 2*s.edge)
		if ok && math.Abs(r3.Dot(here.normal, next.normal)) < smoothTurn {
			crease, found := s.projectNearby(closestOnBoth(x, here, next), s.edge/4)
			if found && nearer(crease) && squaredDistance(crease.point, x) < squaredDistance(next.point, x) {
				return crease, squaredDistance(crease.point, here.point) < 16*s.edge*s.edge
			}
		}
		if ok && nearer(next) {
			return next, true
		}
		step = r3.Scale(0.5, step)
	}
	return here, false
}

// closestOnBoth is the closest point to x on the line where two tangent planes meet.
func closestOnBoth(x r3.Vec, a, b foot) r3.Vec {
	cos := r3.Dot(a.normal, b.normal)
	toA, toB := r3.Dot(r3.Sub(a.point, x), a.normal), r3.Dot(r3.Sub(b.point, x), b.normal)
	shift := r3.Add(r3.Scale(toA-cos*toB, a.normal), r3.Scale(toB-cos*toA, b.normal))
	return r3.Add(x, r3.Scale(1/(1-cos*cos), shift))
}

// projectNearby takes p to the surface by Newton's method, if that is within reach.
// A point that meets a side of the box stays on it, and so ends on the rim.
func (s *Surface) projectNearby(p r3.Vec, reach float64) (foot, bool) {
	const mostSteps = 60
	settled := 1e-7 * reach
	var f foot
	q := s.confine(s.frame.toField(p), &f.sides)
	value, gradient := s.field.Gradient(q)
	step := newton(value, gradient, f.sides)
	for range mostSteps {
		length := r3.Norm2(combine(&s.frame.axes, step))
		if !finite(length) {
			break
		}
		sides := f.sides
		next := s.confine(r3.Add(q, step), &sides)
		if length < settled*settled {
			f.point, f.normal = s.frame.toSpace(next), s.normal(gradient)
			return f, squaredDistance(f.point, p) < reach*reach
		}
		nextValue, nextGradient := s.field.Gradient(next)
		if math.Abs(nextValue) < math.Abs(value) || sides != f.sides && finite(nextValue) {
			q, value, gradient, f.sides = next, nextValue, nextGradient, sides
			step = newton(value, gradient, sides)
		} else if step = r3.Scale(0.5, step); length < 16*settled*settled {
			break // a stall is no zero
		}
	}
	return f, false
}

// newton is the step to where the field's linear model vanishes, keeping to the given sides.
func newton(value float64, gradient r3.Vec, sides [3]float64) r3.Vec {
	if value == 0 {
		return r3.Vec{}
	}
	g := array(gradient)
	for k, side := range sides {
		if side != 0 {
			g[k] = 0
		}
	}
	d, size := tame(vec(g))
	return r3.Scale(-value/size/r3.Norm2(d), d)
}

// confine moves q into the box, and marks the sides that it is then on.
func (s *Surface) confine(q r3.Vec, sides *[3]float64) r3.Vec {
	a := array(q)
	for k := range a {
		if touch := 1e-13 * (s.hi[k] - s.lo[k]); a[k] <= s.lo[k]+touch {
			a[k], sides[k] = s.lo[k], -1
		} else if a[k] >= s.hi[k]-touch {
			a[k], sides[k] = s.hi[k], 1
		}
	}
	return vec(a)
}

// normal is the unit vector in space along a gradient. At a singular point any will do.
func (s *Surface) normal(gradient r3.Vec) r3.Vec {
	d, _ := tame(gradient)
	n := combine(&s.frame.duals, d)
	if length := math.Sqrt(r3.Norm2(n)); length > 0 {
		return r3.Scale(1/length, n)
	}
	return r3.Vec{Z: 1}
}

// tame splits v into a size and a direction whose square neither overflows nor underflows.
func tame(v r3.Vec) (direction r3.Vec, size float64) {
	size = math.Abs(v.X) + math.Abs(v.Y) + math.Abs(v.Z)
	return r3.Scale(1/size, v), size
}
