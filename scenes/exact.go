package scenes

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver"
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

func (s Scene) closedForm() (g closedForm, known bool) {
	g, known = closedForms[strings.ToLower(s.Surface.Builtin)]
	return g, known && !s.Signed && !s.hasStartTimes() && !slices.ContainsFunc(s.Sources, func(source Source) bool { return source.Region != "" })
}

// HasClosedForm reports whether the scene's true distance is known without a solve.
//
// Deprecated: only the cphm program needs this.
func (s Scene) HasClosedForm() bool {
	_, known := s.closedForm()
	return known && s.HasExact()
}

// HasExact reports whether the scene's true distance can be had, at unit speed: in closed form on the sphere, hemisphere and disk, by the polished
// method on any other formula, and by the exact method on a mesh or a cloud's mesh. It tells a volume by the file's name: [Result.Layers] is sure.
func (s Scene) HasExact() bool {
	return s.hasExact(s.Surface.File != "" && !s.Surface.seemsVolume())
}

func (s Scene) hasExact(isMesh bool) bool {
	return (s.Surface.File == "" || isMesh) && !s.Settings.IsTime() && len(s.Sources) > 0
}

func (r *Result) hasExact() bool {
	return r.Scene.hasExact(r.opened != nil && r.opened.prepared.IsMesh())
}

// Exact returns the true distances at points of the surface, or nil if they are not known. Unless they have a closed form, its first call solves.
func (r *Result) Exact(points []r3.Vec) []float64 {
	if !r.hasExact() {
		return nil
	}
	if g, known := r.Scene.closedForm(); known {
		return r.evaluate(g, points)
	}
	distances, _ := r.exactAt(r.Solver.Locate(points...)) // nil if it fails
	return distances
}

func (r *Result) exactAt(points solver.Points) ([]float64, error) {
	if g, known := r.Scene.closedForm(); known {
		return r.evaluate(g, points.Positions()), nil
	}
	r.made.exactMutex.Lock()
	defer r.made.exactMutex.Unlock()
	if plan := r.Plan(); plan.Method == r.truthMethod() && plan.MaxDistance == 0 {
		r.made.exact = r.Field
	}
	if r.made.exact == nil {
		exact, err := r.solvedBy(r.context(), r.problem.By(r.truthMethod()))
		if err != nil {
			return nil, err
		}
		r.made.exact = exact.Field
	}
	return r.made.exact.DistancesContext(r.context(), points)
}

// truthMethod is the method that has no error on the result's surface.
func (r *Result) truthMethod() solver.Method {
	if r.opened.prepared.IsMesh() {
		return solver.Exact
	}
	return solver.Polished
}

func (r *Result) evaluate(g closedForm, points []r3.Vec) []float64 {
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
