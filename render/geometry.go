package render

import (
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Geometry is a mesh or a cloud made ready for drawing and picking. It never changes,
// and is safe for concurrent use.
type Geometry struct {
	frame   *frame
	base    *Geometry // what this one refines, or itself
	inputs  int       // the number of vertices that it was made from
	corners []corner
	faces   [][3]int32 // into corners
	splats  bool       // each face carries the disc inscribed in it

	draft func() *Geometry
	edges func() []segment
	boxes func() []r3.Box
	area  func() float64
}

// corner is a vertex as it is drawn. A vertex on a crease has one for each side.
type corner struct {
	position, normal vec3
	input            int32 // the vertex that it stands for
}

func newGeometry(f *frame, inputs int) *Geometry {
	g := &Geometry{frame: f, inputs: inputs}
	g.base = g
	g.draft = sync.OnceValue(g.simplify)
	g.edges = sync.OnceValue(g.listEdges)
	g.boxes = sync.OnceValue(g.boxRuns)
	g.area = sync.OnceValue(g.sumAreas)
	return g
}

// NewMesh prepares a triangle mesh. Its faces may have any winding.
func NewMesh(vertices []r3.Vec, faces [][3]int32) *Geometry {
	g := newGeometry(newFrame(usedVertices(vertices, faces)), len(vertices))
	g.shade(g.frame.corners(vertices), faces)
	return g
}

// NewStandIn prepares a mesh that is drawn in place of another surface, as an inflated cortex is.
// All positions are still given on that surface: to takes them onto the mesh, and from takes them back.
func NewStandIn(vertices []r3.Vec, faces [][3]int32, to, from func(r3.Vec) r3.Vec) *Geometry {
	g := NewMesh(vertices, faces)
	g.frame.to, g.frame.from = to, from
	return g
}

// Sibling prepares another mesh of the same surface, in the same place, that can have colours of its own.
func (g *Geometry) Sibling(vertices []r3.Vec, faces [][3]int32) *Geometry {
	other := g.another(vertices, faces)
	other.base = other
	return other
}

// usedVertices leaves out those in no face, which may lie anywhere.
func usedVertices(vertices []r3.Vec, faces [][3]int32) []r3.Vec {
	used, seen := make([]r3.Vec, 0, len(vertices)), make([]bool, len(vertices))
	for _, face := range faces {
		for _, v := range face {
			if !seen[v] {
				used, seen[v] = append(used, vertices[v]), true
			}
		}
	}
	return used
}

func (g *Geometry) triangle(face [3]int32) r3.Triangle { return triangle(g.corners, face) }

func triangle(corners []corner, face [3]int32) r3.Triangle {
	return r3.Triangle{corners[face[0]].position.wide(), corners[face[1]].position.wide(), corners[face[2]].position.wide()}
}

// areaNormal is normal to a triangle, and twice as long as its area.
func areaNormal(t r3.Triangle) r3.Vec { return r3.Cross(r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])) }

// listEdges gives each edge once, however many faces share it.
func (g *Geometry) listEdges() []segment {
	var edges []segment
	start, uses := usesByVertex(len(g.corners), g.faces)
	listedFrom := make([]int, len(g.corners))
	for v, c := range g.corners {
		for _, use := range uses[start[v]:start[v+1]] {
			for _, other := range g.faces[use/3] {
				if int(other) > v && listedFrom[other] != v+1 {
					listedFrom[other] = v + 1
					edges = append(edges, segment{c.position, g.corners[other].position})
				}
			}
		}
	}
	return edges
}

func (g *Geometry) sumAreas() float64 {
	area := 0.0
	for _, face := range g.faces {
		area += vec.Norm(areaNormal(g.triangle(face))) / 2
	}
	if g.splats {
		return area / splatOverlap
	}
	return area
}
