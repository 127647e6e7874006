package shape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Bulges bend each face of a proxy to the true normals at its corners. That follows
// the surface to third order, and is far quicker to read than its formulas.
type Bulges struct {
	proxy   Proxy
	normals []r3.Vec // by vertex; nil if the surface has detail, which they would miss
}

// Bulges returns those of a proxy.
func (s Proxy) Bulges() Bulges {
	if s.smooth == nil || s.HasDetail {
		return Bulges{proxy: s}
	}
	normals, faces := make([]r3.Vec, len(s.Mesh.Vertices)), make([]int32, len(s.Mesh.Vertices))
	for face, corners := range s.Mesh.Faces {
		for _, v := range corners {
			faces[v] = int32(face)
		}
	}
	parallel.For(len(normals), 1024, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			normals[v] = s.Normal(trimesh.SurfacePoint{At: s.Mesh.Vertices[v], Face: faces[v]})
		}
	})
	return Bulges{s, normals}
}

// Length is that of [Proxy.Lift], to fourth order in the mesh's edges.
func (b *Bulges) Length(start r3.Vec, last trimesh.SurfacePoint, length float64) float64 {
	foot, ok := b.foot(last)
	if !ok {
		foot = b.proxy.Foot(last)
	}
	return b.proxy.arc(start, foot, length)
}

// foot fails where the face bends by more than a few degrees.
func (b *Bulges) foot(p trimesh.SurfacePoint) (_ Foot, ok bool) {
	const minCosine = 0.995
	if b.normals == nil {
		return Foot{}, false
	}
	corners, vertices := b.proxy.Mesh.Faces[p.Face], b.proxy.Mesh.Vertices
	u, v, w := r3.Sub(vertices[corners[1]], vertices[corners[0]]), r3.Sub(vertices[corners[2]], vertices[corners[0]]), r3.Sub(p.At, vertices[corners[0]])
	up := r3.Cross(u, v)
	square := r3.Norm2(up)
	var normals [3]r3.Vec
	for k, corner := range corners {
		along := r3.Dot(b.normals[corner], up)
		if !(along*along > minCosine*minCosine*square) {
			return Foot{}, false
		}
		normals[k] = r3.Scale(math.Copysign(1, along), b.normals[corner])
	}
	s, t := r3.Dot(r3.Cross(w, v), up)/square, r3.Dot(r3.Cross(u, w), up)/square
	turnU, turnV := r3.Sub(normals[1], normals[0]), r3.Sub(normals[2], normals[0])
	height := ((1-s-t)*(s*r3.Dot(turnU, u)+t*r3.Dot(turnV, v)) + s*t*r3.Dot(r3.Sub(turnV, turnU), r3.Sub(v, u))) / 2
	normal := vec.Unit(r3.Add(normals[0], r3.Add(r3.Scale(s, turnU), r3.Scale(t, turnV))))
	return Foot{At: r3.Add(p.At, r3.Scale(height, normal)), Normal: normal}, true
}
