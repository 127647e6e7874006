package parametric

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// polarZone is how near to a pole, in the unit square, steps are taken in polar coordinates.
const polarZone = 0.1

// patch returns the point at a place, with its derivatives in the unit square.
func (s *Surface) patch(at place) formula.Patch {
	p, u, v := s.formula.Patch(s.uv(inset(at))), s.span[0], s.span[1]
	return formula.Patch{At: p.At, U: r3.Scale(u, p.U), V: r3.Scale(v, p.V), UU: r3.Scale(u*u, p.UU), UV: r3.Scale(u*v, p.UV), VV: r3.Scale(v*v, p.VV)}
}

// Point returns the point at some u and v, which may be beyond a seam. It reports whether they are in the domain.
func (s *Surface) Point(uv r2.Vec) (shape.Foot, bool) {
	const rounding = 1e-6
	at := s.placeOf(uv)
	for axis := range at {
		if s.isPeriodic(axis) && (at[axis] < 0 || at[axis] > 1) {
			at[axis] -= math.Floor(at[axis])
		}
	}
	point := s.at(s.wrap(at))
	isInside := min(at[0], at[1]) >= -rounding && max(at[0], at[1]) <= 1+rounding && vec.FinitePoint(point)
	return shape.Foot{At: point, UV: s.uv(s.wrap(at))}, isInside
}

// Closest returns the closest point to x on the sheet through near, by Newton's method from near's u and v.
func (s *Surface) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	const mostSteps, halvings = 40, 12
	at := s.wrap(s.placeOf(near.UV))
	p := s.patch(at)
	if !vec.FinitePoint(p.At) {
		return shape.Foot{At: near.At, Normal: r3.Vec{Z: 1}, UV: near.UV}
	}
search:
	for range mostSteps {
		step := s.newton(x, at, &p)
		move := r3.Add(r3.Scale(step[0], p.U), r3.Scale(step[1], p.V))
		length := vec.Norm(move)
		if !(length > 1e-11*s.edge) {
			break
		}
		if next := (place{at[0] + step[0], at[1] + step[1]}); length < 2e-3*s.edge && math.Abs(step[0])+math.Abs(step[1]) < 3e-5 && next == s.wrap(next) {
			// The last step is so short that Taylor's series is as good as the formulas.
			du, dv := r3.Add(r3.Scale(step[0], p.UU), r3.Scale(step[1], p.UV)), r3.Add(r3.Scale(step[0], p.UV), r3.Scale(step[1], p.VV))
			if bend := r3.Add(r3.Scale(step[0]/2, du), r3.Scale(step[1]/2, dv)); vec.Norm(bend) < 1e-7*s.edge {
				normal := vec.Unit(r3.Cross(p.U, p.V))
				if min(next[0], next[1]) > 0 && max(next[0], next[1]) < 1 { // the step aimed at a place in the tangent plane, and only the boundary bends it from that
					bend = r3.Scale(r3.Dot(bend, normal), normal)
				}
				at, p.At, p.U, p.V = next, r3.Add(p.At, r3.Add(move, bend)), r3.Add(p.U, du), r3.Add(p.V, dv)
				break
			}
		}
		// Far steps could land on another sheet.
		scale, limit := min(1, 4*s.edge/length), vec.Chord(p.At, x)*(1+1e-12)+1e-13*s.edge
		for range halvings {
			next := s.moved(at, place{scale * step[0], scale * step[1]})
			if there := s.patch(next); vec.Chord(there.At, x) <= limit && vec.Chord(there.At, p.At) < 8*s.edge && next != at {
				at, p = next, there
				continue search
			}
			scale /= 2
		}
		break
	}
	normal := vec.Unit(r3.Cross(vec.Unit(p.U), vec.Unit(p.V)))
	if !(r3.Norm2(normal) > 0.5) {
		normal = r3.Vec{Z: 1} // at a singular point any will do
	}
	return shape.Foot{At: p.At, Normal: normal, UV: s.uv(at)}
}

// newton returns the step toward the closest point. On the boundary, it keeps to that if the way leads out.
func (s *Surface) newton(x r3.Vec, at place, p *formula.Patch) (step place) {
	const minShare = 0.05 // of the metric's determinant: past a centre of curvature, the curvature is left out
	offset, normal := r3.Sub(x, p.At), r3.Cross(p.U, p.V)
	pull, height := place{r3.Dot(offset, p.U), r3.Dot(offset, p.V)}, r3.Dot(offset, normal)/r3.Norm2(normal)
	e, f, g := r3.Norm2(p.U), r3.Dot(p.U, p.V), r3.Norm2(p.V)
	a, b, c := e-height*r3.Dot(normal, p.UU), f-height*r3.Dot(normal, p.UV), g-height*r3.Dot(normal, p.VV)
	if !(a > 0 && a*c-b*b > minShare*r3.Norm2(normal)) {
		a, b, c = e*(1+1e-12), f, g*(1+1e-12)
	}
	step = place{(c*pull[0] - b*pull[1]) / (a*c - b*b), (a*pull[1] - b*pull[0]) / (a*c - b*b)}
	for axis := range step {
		if !s.leadsOut(at, axis, step[axis]) {
			continue
		}
		other := 1 - axis
		metric, bend := [2]float64{e, g}[other], r3.Dot(offset, [2]r3.Vec{p.UU, p.VV}[other])
		if step[axis], step[other] = 0, pull[other]/max(metric-bend, minShare*metric); !s.leadsOut(at, other, step[other]) {
			return step
		}
		// At a corner, the other side may still lead closer.
		if step[axis], step[other] = pull[axis]/[2]float64{e, g}[axis], 0; s.leadsOut(at, axis, step[axis]) {
			return place{}
		}
		return step
	}
	return step
}

// leadsOut reports whether a place is on the boundary, and a step along an axis would cross that.
func (s *Surface) leadsOut(at place, axis int, step float64) bool {
	end := 0
	if step > 0 {
		end = 1
	}
	side := s.sides[axis][end]
	return at[axis] == float64(end) && !side.isSeam && (!side.isPole || !s.isPeriodic(1-axis))
}

// moved takes a step. Beside a pole it goes straight in polar coordinates, and so can pass over the pole.
func (s *Surface) moved(at, step place) place {
	for axis := range at {
		for end, side := range s.sides[axis] {
			inward := float64(1 - 2*end)
			if radius := max(inward*(at[axis]-float64(end)), 1e-12); side.isPole && radius < polarZone && s.isPeriodic(1-axis) {
				along, across := radius+inward*step[axis], radius*2*math.Pi*step[1-axis]
				at[axis] = float64(end) + inward*math.Hypot(along, across)
				at[1-axis] += math.Atan2(across, along) / (2 * math.Pi)
				return s.wrap(at)
			}
		}
	}
	return s.wrap(place{at[0] + step[0], at[1] + step[1]})
}

// wrap brings a place into the square: over a seam, or else onto the nearest side.
func (s *Surface) wrap(at place) place {
	for axis := range at {
		end, beyond := 0, -at[axis]
		if at[axis] > 1 {
			end, beyond = 1, at[axis]-1
		}
		if side := s.sides[axis][end]; beyond > 0 && side.isSeam {
			at[axis], at[1-axis] = math.Abs(float64(side.end)-beyond), side.across(at[1-axis])
		}
	}
	return place{vec.Clamp(at[0], 0, 1), vec.Clamp(at[1], 0, 1)}
}
