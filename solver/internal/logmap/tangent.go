package logmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// tangentPlane is the frame of a vertex of a smooth surface. Its angles grow from u toward v.
type tangentPlane struct{ u, v r3.Vec }

func (p tangentPlane) angle(way r3.Vec) float64 {
	return math.Atan2(r3.Dot(way, p.v), r3.Dot(way, p.u))
}

// plane returns the tangent plane at a corner, if that is its frame.
func (f *frames) plane(h int32) (_ tangentPlane, ok bool) {
	if f.planes == nil {
		return tangentPlane{}, false
	}
	plane := f.planes[f.fans.Of(h)]
	return plane, plane != tangentPlane{}
}

// useTangentPlanes takes the frames and the curvature from a smooth surface's own normals, except beside a crease.
// A sliver of its mesh may stand out of the surface or be folded over, and its angles would turn the paths that cross it.
func (f *frames) useTangentPlanes(normalAt func(trimesh.SurfacePoint) r3.Vec) {
	normals := make([]r3.Vec, len(f.fans.Corners))
	parallel.For(len(normals), 256, func(lo, hi int) {
		for fan := lo; fan < hi; fan++ {
			if h := f.fans.Corners[fan]; h >= 0 {
				normals[fan] = normalAt(trimesh.SurfacePoint{At: f.Vertices[f.Tail(h)], Face: h / 3})
			}
		}
	})
	f.planes = make([]tangentPlane, len(normals))
	parallel.For(len(normals), 1024, func(lo, hi int) {
		memory := make([]int32, 32)
		for fan := lo; fan < hi; fan++ {
			if first := f.fans.Corners[fan]; first >= 0 {
				f.flatten(f.Fan(first, memory), normals)
			}
		}
	})
}

// flatten lays a fan in its tangent plane, unless the normals round it are far apart.
// Its curvature is then the area that they sweep, over its own.
func (f *frames) flatten(corners []int32, normals []r3.Vec) {
	const minCosine = 0.95
	fan := f.fans.Of(corners[0])
	normal, swept, area := normals[fan], 0.0, 0.0
	for _, h := range corners {
		var ends [2]r3.Vec
		for k, other := range [2]int32{trimesh.Next(h), trimesh.Previous(h)} {
			cosine := r3.Dot(normal, normals[f.fans.Of(other)])
			if !(math.Abs(cosine) > minCosine) {
				return
			}
			ends[k] = r3.Scale(math.Copysign(1, cosine), normals[f.fans.Of(other)])
		}
		swept += f.corners[h].winding * r3.Dot(normal, r3.Cross(ends[0], ends[1]))
		area += f.corners[h].winding * r3.Dot(normal, r3.Cross(f.sides(h)))
	}
	if area == 0 {
		return
	}
	side, _ := f.sides(corners[0])
	normal = r3.Scale(math.Copysign(1, area), normal)
	v := vec.Unit(r3.Cross(normal, side))
	plane := tangentPlane{r3.Cross(v, normal), v}
	f.planes[fan], f.scales[fan], f.curvatures[fan] = plane, 1, swept/area
	for _, h := range corners {
		first, last := f.sides(h)
		f.corners[h].first, f.corners[h].last = plane.angle(first), plane.angle(last)
	}
}
