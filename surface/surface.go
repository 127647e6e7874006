// Package surface makes the surfaces on which package solver measures distance:
// triangle meshes, analytic and implicit surfaces, level sets of volumes, and
// point clouds.
//
// Lengths are in the input's own units. A Surface never changes, and is safe for
// concurrent use. The slices that its methods return are its own: do not modify them.
package surface

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Surface is a surface in space. It may be open, non-manifold, or in several parts.
// Get one from [Open], [Mesh], [Builtin], [Implicit], [Volume] or [Cloud].
type Surface shape.Shape

func (s *Surface) shape() *shape.Shape { return (*shape.Shape)(s) }

// Bounds returns the box round the surface's triangles.
func (s *Surface) Bounds() r3.Box { return s.shape().Bounds() }

// Area returns the area of the surface's triangles.
func (s *Surface) Area() float64 { return s.shape().Area() }

// HasBoundary reports whether the surface has a boundary or a hole.
func (s *Surface) HasBoundary() bool { return s.shape().BoundaryLength() > 0 }

// Vertices returns a mesh's vertices or a cloud's points, in the input's order.
// For other surfaces they are the vertices of [Surface.Triangles].
func (s *Surface) Vertices() []r3.Vec { return s.shape().Vertices() }

// Triangles returns a mesh as repaired, or a mesh that lies close along any other surface.
func (s *Surface) Triangles() (vertices []r3.Vec, faces [][3]int32) {
	mesh := s.shape().Base().Mesh
	return mesh.Vertices, mesh.Faces
}

// Closest returns the point of the surface that is closest to p.
func (s *Surface) Closest(p r3.Vec) r3.Vec { return s.shape().Base().Closest(p).At }

// IsCloud reports whether the surface was made from a point cloud.
func (s *Surface) IsCloud() bool { return s.shape().Origin().Cloud }

// Normals returns a unit normal for each point of a cloud, and nil for other surfaces.
func (s *Surface) Normals() []r3.Vec { return s.shape().Origin().Normals }

// Notes says what was repaired or ignored in the input, one sentence each. A warning begins with "warning: ".
func (s *Surface) Notes() (texts []string) {
	for _, n := range s.shape().Origin().Notes {
		if n.IsWarning {
			n.Text = "warning: " + n.Text
		}
		texts = append(texts, n.Text)
	}
	return texts
}

// Files returns the other files that the surface's own refers to, such as a NRRD's
// detached data, buffers, materials and textures. Some may be missing.
func (s *Surface) Files() []string { return s.file().Paths }

func (s *Surface) file() *shape.File { return new(s.shape().Origin().File) }

// inputVertices returns, for each vertex of the triangles, the first of the input's that it came from, or else the nearest.
func (s *Surface) inputVertices() []int32 {
	vertices, _ := s.Triangles()
	origin := s.shape().Origin()
	source := slices.Repeat([]int32{-1}, len(vertices))
	for i, v := range slices.Backward(origin.MeshVertex) {
		if v >= 0 {
			source[v] = int32(i)
		}
	}
	input := origin.Vertices
	tree := sync.OnceValue(func() *bvh.Tree {
		return bvh.New(len(input), vec.BoxOf(input...), func(i int32) r3.Vec { return input[i] }, func(i int32) r3.Box { return vec.BoxOf(input[i]) })
	})
	for v, p := range vertices {
		if input == nil {
			source[v] = int32(v)
		}
		if source[v] >= 0 {
			continue
		}
		least := math.Inf(1)
		tree().Near(p, least, func(items []int32) float64 {
			for _, i := range items {
				if gap := r3.Norm2(r3.Sub(input[i], p)); gap < least {
					least, source[v] = gap, i
				}
			}
			return least
		})
	}
	return source
}
