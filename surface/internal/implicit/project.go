package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// projectNearby takes p to the surface by Newton's method, if that is within reach.
// A point that meets a side of the box stays on it, and so ends on the rim.
func (s *Surface) projectNearby(p r3.Vec, reach float64) (foot, bool) {
	const mostSteps = 60
	settled := 1e-7 * reach
	var f foot
	q := s.confine(s.frame.toField(p), &f.sides)
	value, gradient := s.field.Gradient(q)
	step, last := newton(value, gradient, f.sides), r3.Vec{}
	for range mostSteps {
		length := r3.Norm2(combine(&s.frame.axes, step))
		if !finite(length) {
			break
		}
		sides := f.sides
		next := s.confine(r3.Add(q, step), &sides)
		if length < settled*settled {
			// At a multiple zero the steps shrink by a steady ratio: take all the rest at once.
			if ratio := r3.Dot(step, last) / r3.Norm2(last); math.Abs(ratio) < 0.9 {
				next = s.confine(r3.Add(q, r3.Scale(1/(1-ratio), step)), &sides)
			}
			f.point, f.normal = s.frame.toSpace(next), s.normal(gradient)
			if _, size := tame(gradient); size == 0 || !finite(size) { // read the normal just off the surface
				f.normal = s.normalAt(r3.Add(f.point, r3.Scale(settled, r3.Vec{X: 1, Y: math.Sqrt2, Z: math.Pi})))
			}
			return f, squaredDistance(f.point, p) < reach*reach
		}
		nextValue, nextGradient := s.field.Gradient(next)
		if math.Abs(nextValue) < math.Abs(value) || sides != f.sides && finite(nextValue) {
			q, value, gradient, f.sides = next, nextValue, nextGradient, sides
			step, last = newton(value, gradient, sides), step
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

// normalAt is the normal of the level set through p, or through the nearest point of the box.
func (s *Surface) normalAt(p r3.Vec) r3.Vec {
	_, gradient := s.field.Gradient(s.confine(s.frame.toField(p), new([3]float64)))
	return s.normal(gradient)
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
