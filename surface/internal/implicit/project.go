package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// projectNearby takes p to the surface by Newton's method, if that is within reach.
// A point that meets a side of the box stays on it, and so ends on the boundary.
func (s *Surface) projectNearby(p r3.Vec, reach float64) (foot, bool) {
	const mostSteps = 60
	settled := 1e-7 * reach
	var f foot
	q := s.confine(s.frame.toField(p), &f.sides)
	value, gradient := s.field.Gradient(q)
	step, last := newton(value, gradient, f.sides), r3.Vec{}
	for range mostSteps {
		length := r3.Norm2(combine(&s.frame.axes, step))
		if !vec.Finite(length) {
			break
		}
		sides := f.sides
		next := s.confine(r3.Add(q, step), &sides)
		// Where Newton's method converges as it should, the error after a step is far less than the step.
		if length < settled*settled || length < 1e4*settled*settled && length < 1e-5*r3.Norm2(combine(&s.frame.axes, last)) {
			// At a multiple zero the steps shrink by a steady ratio: take all the rest at once.
			if ratio := r3.Dot(step, last) / r3.Norm2(last); math.Abs(ratio) < 0.9 && length < settled*settled {
				next = s.confine(r3.Add(q, r3.Scale(1/(1-ratio), step)), &sides)
			}
			f.point, f.normal = s.frame.toSpace(next), s.normal(q, gradient)
			return f, squaredDistance(f.point, p) < reach*reach
		}
		nextValue, nextGradient := s.field.Gradient(next)
		if math.Abs(nextValue) < math.Abs(value) || sides != f.sides && vec.Finite(nextValue) {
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
	d, size := tame(vector(g))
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
	return vector(a)
}

// normalAt is the normal of the level set through p, or through the nearest point of the box.
func (s *Surface) normalAt(p r3.Vec) r3.Vec {
	q := s.confine(s.frame.toField(p), new([3]float64))
	_, gradient := s.field.Gradient(q)
	return s.normal(q, gradient)
}

// asides are steps, in sides of the box, of which one crosses any plane.
var asides = [...]r3.Vec{{X: 1e-9, Y: 2e-9, Z: 3e-9}, {X: -2e-9, Y: 1e-9, Z: -1e-9}, {X: 3e-9, Y: -2e-9, Z: -1e-9}, {X: -2e-9, Y: -1e-9, Z: -1e-9}}

// normal is the unit vector in space along the gradient at q. Where that has no direction,
// at a multiple zero or the end of the field's domain, it is read just beside q.
func (s *Surface) normal(q, gradient r3.Vec) r3.Vec {
	for i := 0; ; i++ {
		d, _ := tame(gradient)
		n := combine(&s.frame.duals, d)
		if length := math.Sqrt(r3.Norm2(n)); length > 0 {
			return r3.Scale(1/length, n)
		}
		if i == len(asides) {
			return r3.Vec{Z: 1} // at a singular point any will do
		}
		size, aside := r3.Sub(vector(s.hi), vector(s.lo)), asides[i]
		_, gradient = s.field.Gradient(r3.Add(q, r3.Vec{X: aside.X * size.X, Y: aside.Y * size.Y, Z: aside.Z * size.Z}))
	}
}

// tame splits v into a size and a direction whose square neither overflows nor underflows.
func tame(v r3.Vec) (direction r3.Vec, size float64) {
	size = math.Abs(v.X) + math.Abs(v.Y) + math.Abs(v.Z)
	return r3.Scale(1/size, v), size
}
