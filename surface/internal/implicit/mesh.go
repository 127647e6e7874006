package implicit

import (
	"math"
	"unique"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

type vertexKind uint8

const (
	onSurface  vertexKind = iota
	offSurface            // where the sign changes at a pole, a jump or an undefined region
)

// A mesh is a tessellation in the making.
type mesh struct {
	vertices     []r3.Vec
	kinds        []vertexKind
	faces        []face
	cells        int // that the surface crosses
	metUndefined bool
}

// A branch is a smooth piece of the field. An edge between faces of two branches is a crease.
type branch = unique.Handle[formula.Branch]

type face struct {
	corners [3]int32
	branch  branch
}

func (m *mesh) triangles() [][3]int32 {
	triangles := make([][3]int32, len(m.faces))
	for i, f := range m.faces {
		triangles[i] = f.corners
	}
	return triangles
}

// areaNormal is a face's normal, twice as long as its area.
func (m *mesh) areaNormal(c [3]int32) r3.Vec {
	return r3.Cross(r3.Sub(m.vertices[c[1]], m.vertices[c[0]]), r3.Sub(m.vertices[c[2]], m.vertices[c[0]]))
}

func (m *mesh) add(p r3.Vec, kind vertexKind) int32 {
	m.vertices, m.kinds = append(m.vertices, p), append(m.kinds, kind)
	return int32(len(m.vertices) - 1)
}

func (m *mesh) area() float64 {
	sum := 0.0
	for _, f := range m.faces {
		sum += vec.Norm(m.areaNormal(f.corners)) / 2
	}
	return sum
}

func (m *mesh) centroid(polygon []int32) r3.Vec {
	var sum r3.Vec
	for _, v := range polygon {
		sum = r3.Add(sum, m.vertices[v])
	}
	return r3.Scale(1/float64(len(polygon)), sum)
}

// fanRound joins each side of a polygon to a vertex inside it.
func (m *mesh) fanRound(centre int32, polygon []int32, b branch) {
	for i, v := range polygon {
		m.faces = append(m.faces, face{[3]int32{centre, v, polygon[(i+1)%len(polygon)]}, b})
	}
}

// fanFromCorner cuts a polygon along the diagonals of the corner that has the shortest.
func (m *mesh) fanFromCorner(polygon []int32, b branch) {
	n, apex, least := len(polygon), 0, math.Inf(1)
	for i, v := range polygon {
		sum := 0.0
		for j := 2; j < n-1; j++ {
			sum += squaredDistance(m.vertices[v], m.vertices[polygon[(i+j)%n]])
		}
		if sum < least {
			apex, least = i, sum
		}
	}
	for j := 1; j < n-1; j++ {
		m.faces = append(m.faces, face{[3]int32{polygon[apex], polygon[(apex+j)%n], polygon[(apex+j+1)%n]}, b})
	}
}

// stitch joins the pieces at the vertices that they share.
func stitch(pieces []piece) *mesh {
	var vertices, faces, shared int
	for _, p := range pieces {
		vertices, faces, shared = vertices+len(p.vertices), faces+len(p.faces), shared+len(p.shared)
	}
	m := &mesh{vertices: make([]r3.Vec, 0, vertices), kinds: make([]vertexKind, 0, vertices), faces: make([]face, 0, faces)}
	first := make(map[r3.Vec]int32, shared/2)
	var index []int32
	for _, p := range pieces {
		index = index[:0]
		for v, position := range p.vertices {
			index = append(index, m.add(position, p.kinds[v]))
		}
		for _, v := range p.shared {
			if earlier, ok := first[p.vertices[v]]; ok {
				index[v] = earlier
			} else {
				first[p.vertices[v]] = index[v]
			}
		}
		for _, f := range p.faces {
			m.faces = append(m.faces, face{[3]int32{index[f.corners[0]], index[f.corners[1]], index[f.corners[2]]}, f.branch})
		}
		m.cells, m.metUndefined = m.cells+p.cells, m.metUndefined || p.metUndefined
	}
	return m
}

// weld shrinks edges shorter than the tolerance to points, and drops vertices that are in no face.
func (m *mesh) weld(tolerance float64) {
	sets := unionfind.New(len(m.vertices))
	for merged := true; merged; {
		merged = false
		for _, f := range m.faces {
			for k, v := range f.corners {
				a, b := sets.Find(v), sets.Find(f.corners[(k+1)%3])
				if a != b && squaredDistance(m.vertices[a], m.vertices[b]) < tolerance*tolerance {
					sets.Join(a, b)
					merged = true
				}
			}
		}
	}
	index := make([]int32, len(m.vertices)) // from 1; 0 until a face uses the vertex
	kept := mesh{make([]r3.Vec, 0, len(m.vertices)), make([]vertexKind, 0, len(m.vertices)), m.faces[:0], m.cells, m.metUndefined}
	for _, old := range m.faces {
		f := [3]int32{sets.Find(old.corners[0]), sets.Find(old.corners[1]), sets.Find(old.corners[2])}
		if f[0] == f[1] || f[1] == f[2] || f[2] == f[0] {
			continue
		}
		for k, v := range f {
			if index[v] == 0 {
				index[v] = kept.add(m.vertices[v], m.kinds[v]) + 1
			}
			f[k] = index[v] - 1
		}
		kept.faces = append(kept.faces, face{f, old.branch})
	}
	*m = kept
}
