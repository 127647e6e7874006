package shape

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Section returns the curve through a point of the surface in which a plane cuts it, or nil if the plane only touches it there.
// The curve ends with its first point, unless it ends at the boundary.
func (s *Shape) Section(at, normal r3.Vec) (section []r3.Vec) {
	base := s.Base()
	heights := make([]float64, len(base.Mesh.Vertices))
	for i, v := range base.Mesh.Vertices {
		heights[i] = r3.Dot(r3.Sub(v, at), normal)
	}
	// A vertex in the plane counts as below it. At the very top of the surface nothing is then cut, so the other side is tried.
	least := 2*vec.Chord(at, base.Mesh.Closest(at).At) + base.Mesh.MeanEdge()/2
	for side := 0; side < 2 && section == nil; side++ {
		for _, line := range trimesh.Contours(base.Mesh.Vertices, base.Mesh.Faces, heights, 0) {
			for i, p := range line[1:] {
				if gap := vec.Chord(trimesh.Segment{From: line[i], To: p}.Nearest(at), at); gap < least {
					section, least = line, gap
				}
			}
		}
		floats.Scale(-1, heights)
	}
	if section == nil || !base.IsSmooth() || s.Origin().Cloud {
		return section
	}
	const pieces, projections = 8, 8 // each halving of the pieces quarters the error of their chords
	var smooth []r3.Vec
	for k := range pieces*(len(section)-1) + 1 {
		p := vec.Lerp(section[k/pieces], section[min(k/pieces+1, len(section)-1)], float64(k%pieces)/pieces)
		for range projections {
			p = base.Closest(p).At
			p = r3.Sub(p, r3.Scale(r3.Dot(r3.Sub(p, at), normal), normal))
		}
		smooth = append(smooth, p)
	}
	return smooth
}

// ConvexHull returns the closed polygon that a string takes when it is pulled round some points of a plane. It is Andrew's monotone chain.
func ConvexHull(points []r3.Vec, normal r3.Vec) (hull []r3.Vec) {
	u := r3.Sub(slices.MaxFunc(points, func(a, b r3.Vec) int { return cmp.Compare(vec.Chord(a, points[0]), vec.Chord(b, points[0])) }), points[0])
	v := r3.Cross(normal, u)
	sorted := slices.SortedFunc(slices.Values(points), func(a, b r3.Vec) int {
		return cmp.Or(cmp.Compare(r3.Dot(r3.Sub(a, b), u), 0), cmp.Compare(r3.Dot(r3.Sub(a, b), v), 0))
	})
	for range 2 {
		first := len(hull)
		for _, p := range sorted {
			for n := len(hull); n >= first+2 && r3.Dot(r3.Cross(r3.Sub(hull[n-1], hull[n-2]), r3.Sub(p, hull[n-1])), normal) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		slices.Reverse(sorted)
	}
	return slices.Compact(hull)
}
