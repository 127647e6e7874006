package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// A foot is a point of the surface.
type foot struct {
	point, normal r3.Vec
	sides         [3]float64 // by axis: −1 or 1 on that side of the box, else 0
}

// Closest returns the closest point to x on the sheet through near.
//
// It slides toward x along the surface, or along the boundary or crease that is in the
// way. Each step is scaled by how the last one changed the pull (Barzilai and
// Borwein), which stands in for the curvature.
func (s *Surface) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	const mostSteps = 30
	here, ok := s.projectNearby(near.At, 2*s.edge)
	if !ok {
		return shape.Foot{At: near.At, Normal: s.normalAt(near.At)}
	}
	settled := 1e-6 * s.edge
	pull, scale := s.along(here, r3.Sub(x, here.point)), 1.0
	for step := range mostSteps {
		length := math.Sqrt(r3.Norm2(pull))
		if length < settled {
			break
		}
		// Close to the surface and away from its edges, a last small step needs no projection, and leaves a tenth of itself as error.
		if step > 0 && length < 200*settled && scale < 2 && !s.creased && here.sides == [3]float64{} && squaredDistance(x, here.point) < 9*s.edge*s.edge {
			here.point = r3.Add(here.point, r3.Scale(scale, pull))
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
	return shape.Foot{At: here.point, Normal: here.normal}
}

// along is the part of a direction that keeps to the surface, and within the box.
func (s *Surface) along(f foot, d r3.Vec) r3.Vec {
	d = r3.Sub(d, r3.Scale(r3.Dot(d, f.normal), f.normal))
	onBoundary := false
	for i := range 2 * len(f.sides) { // twice, as the turn along one side may lead out through another
		k := i % len(f.sides)
		if f.sides[k] == 0 || f.sides[k]*r3.Dot(d, s.frame.duals[k]) <= 1e-9*r3.Norm(d)*r3.Norm(s.frame.duals[k]) {
			continue
		}
		if onBoundary {
			return r3.Vec{}
		}
		boundary := r3.Cross(f.normal, s.frame.duals[k])
		d, onBoundary = r3.Scale(r3.Dot(d, boundary)/r3.Norm2(boundary), boundary), true
	}
	return d
}

// advance takes as much of a step as brings the foot nearer to x.
func (s *Surface) advance(x r3.Vec, here foot, step r3.Vec) (foot, bool) {
	const halvings, smoothTurn = 6, 0.95
	// Feet are only so exact, which must not hide the gain of a last, small step.
	limit := math.Sqrt(squaredDistance(here.point, x)) + 1e-6*s.edge
	for range halvings {
		trial := r3.Add(here.point, step)
		next, ok := s.projectNearby(trial, 2*s.edge)
		if ok && s.creased {
			// The foot may be right on a crease, where its own normal is that of either facet.
			if facet := (foot{next.point, s.normalAt(trial), next.sides}); r3.Dot(here.normal, facet.normal) < smoothTurn {
				next = s.pastCrease(x, here, facet)
			}
		}
		if ok && squaredDistance(next.point, x) < limit*limit {
			return next, true
		}
		step = r3.Scale(0.5, step)
	}
	return here, false
}

// pastCrease improves on a step that has come down on another facet. The closest
// point may be elsewhere on that facet, or on the crease between the two.
func (s *Surface) pastCrease(x r3.Vec, here, next foot) foot {
	onFacet := r3.Add(next.point, s.along(next, r3.Sub(x, next.point)))
	for _, guess := range [2]r3.Vec{closestOnBoth(x, here, next), onFacet} {
		if !(squaredDistance(guess, here.point) < 4*s.edge*s.edge) {
			continue
		}
		if f, ok := s.projectNearby(guess, s.edge/4); ok && squaredDistance(f.point, x) < squaredDistance(next.point, x) {
			next = f
		}
	}
	return next
}

// closestOnBoth is the closest point to x on the line where two tangent planes meet.
func closestOnBoth(x r3.Vec, a, b foot) r3.Vec {
	cos := r3.Dot(a.normal, b.normal)
	toA, toB := r3.Dot(r3.Sub(a.point, x), a.normal), r3.Dot(r3.Sub(b.point, x), b.normal)
	shift := r3.Add(r3.Scale(toA-cos*toB, a.normal), r3.Scale(toB-cos*toA, b.normal))
	return r3.Add(x, r3.Scale(1/(1-cos*cos), shift))
}
