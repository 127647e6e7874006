package scenes

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// closedForm is a surface whose distances have a closed form. It is convex: no shortest path meets its boundary.
type closedForm struct {
	toSegment  func(p, a, b r3.Vec) float64 // from p to the shortest path between a and b
	toBoundary func(p r3.Vec) float64
}

var closedForms = map[string]closedForm{
	"sphere":     {toSegment: toArc},
	"hemisphere": {toSegment: toArc, toBoundary: func(p r3.Vec) float64 { return math.Atan2(p.Z, math.Hypot(p.X, p.Y)) }},
	"disk":       {toSegment: toChord, toBoundary: func(p r3.Vec) float64 { return 1 - vec.Norm(p) }},
}

// HasExact reports whether the scene's distance is known in closed form:
// on the sphere, hemisphere and disk, from any sources, at unit speed.
func (s Scene) HasExact() bool {
	_, known := closedForms[s.Surface.Builtin]
	return known && s.Settings.Speed == "" && len(s.Sources) > 0
}

// Exact returns the true distances at points of the surface, or nil if they are not known.
func (r *Result) Exact(points []r3.Vec) []float64 {
	if !r.Scene.HasExact() {
		return nil
	}
	g := closedForms[r.Scene.Surface.Builtin]
	distances := make([]float64, len(points))
	for i := range distances {
		distances[i] = math.Inf(1)
	}
	lower := func(distance func(r3.Vec) float64) {
		for i, p := range points {
			distances[i] = min(distances[i], distance(p))
		}
	}
	for _, source := range r.Scene.Sources {
		if source.Boundary {
			lower(g.toBoundary)
		}
		corners := r.corners(source)
		for i, b := range corners {
			a := corners[max(i-1, 0)]
			lower(func(p r3.Vec) float64 { return g.toSegment(p, a, b) })
		}
	}
	return distances
}

// toArc is the distance on the unit sphere from p to the great arc between a and b.
func toArc(p, a, b r3.Vec) float64 {
	pole := r3.Cross(a, b)
	if r3.Dot(r3.Cross(a, p), pole) > 0 && r3.Dot(r3.Cross(p, b), pole) > 0 {
		return math.Abs(math.Pi/2 - vec.Angle(p, pole))
	}
	return min(vec.Angle(p, a), vec.Angle(p, b))
}

// toChord is the straight distance from p to the segment between a and b.
func toChord(p, a, b r3.Vec) float64 {
	offset, along := r3.Sub(p, a), r3.Sub(b, a)
	if length2 := r3.Norm2(along); length2 > 0 {
		t := min(max(r3.Dot(offset, along)/length2, 0), 1)
		offset = r3.Sub(offset, r3.Scale(t, along))
	}
	return vec.Norm(offset)
}
