package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/unionfind"
)

type vertexKind uint8

const (
	onSurface vertexKind = iota
	onCrease
	offSurface // where the sign changes at a pole, a jump or an undefined region
)

// A mesh is a tessellation in the making.
type mesh struct {
	vertices     []r3.Vec
	kinds        []vertexKind
	faces        [][3]int32
	metUndefined bool
}

func (m *mesh) add(p r3.Vec, kind vertexKind) int32 {
	m.vertices, m.kinds = append(m.vertices, p), append(m.kinds, kind)
	return int32(len(m.vertices) - 1)
}

func (m *mesh) area() float64 {
	sum := 0.0
	for _, f := range m.faces {
		sum += r3.Norm(r3.Triangle{m.vertices[f[0]], m.vertices[f[1]], m.vertices[f[2]]}.Normal()) / 2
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

// fanRound joins each side of a polygon to a vertex inside it, which comes first in each face.
func (m *mesh) fanRound(centre int32, polygon []int32) {
	for i, v := range polygon {
		m.faces = append(m.faces, [3]int32{centre, v, polygon[(i+1)%len(polygon)]})
	}
}

// fanFromCorner cuts a polygon along the diagonals of the corner that has the shortest.
func (m *mesh) fanFromCorner(polygon []int32) {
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
		m.faces = append(m.faces, [3]int32{polygon[apex], polygon[(apex+j)%n], polygon[(apex+j+1)%n]})
	}
}

// stitch joins the pieces at the vertices that they share.
func stitch(pieces []piece) *mesh {
	var vertices, faces, shared int
	for _, p := range pieces {
		vertices, faces, shared = vertices+len(p.vertices), faces+len(p.faces), shared+len(p.shared)
	}
	m := &mesh{vertices: make([]r3.Vec, 0, vertices), kinds: make([]vertexKind, 0, vertices), faces: make([][3]int32, 0, faces)}
	first := make(map[gridEdge]int32, shared/2)
	var index []int32
	for _, p := range pieces {
		index = index[:0]
		for v, position := range p.vertices {
			index = append(index, m.add(position, p.kinds[v]))
		}
		for _, s := range p.shared {
			if earlier, ok := first[s.edge]; ok {
				index[s.index] = earlier
			} else {
				first[s.edge] = index[s.index]
			}
		}
		for _, f := range p.faces {
			m.faces = append(m.faces, [3]int32{index[f[0]], index[f[1]], index[f[2]]})
		}
		m.metUndefined = m.metUndefined || p.metUndefined
	}
	return m
}

// followCreases flips each edge that lies between two crease points, so that the crease is made of edges.
func (m *mesh) followCreases() {
	facing := map[[2]int32]int{} // the face of a crease point, by the edge opposite that point
	linked := map[[2]int32]bool{}
	for i, f := range m.faces {
		if m.kinds[f[0]] != onCrease {
			continue
		}
		j, ok := facing[[2]int32{f[2], f[1]}]
		if !ok {
			facing[[2]int32{f[1], f[2]}] = i
			continue
		}
		other := m.faces[j][0]
		if link := [2]int32{other, f[0]}; !linked[link] {
			linked[link] = true
			m.faces[i], m.faces[j] = [3]int32{f[0], f[1], other}, [3]int32{f[0], other, f[2]}
		}
	}
}

// weld shrinks edges shorter than the tolerance to points, and drops vertices that are in no face.
func (m *mesh) weld(tolerance float64) {
	sets := unionfind.New(len(m.vertices))
	for merged := true; merged; {
		merged = false
		for _, f := range m.faces {
			for k := range f {
				a, b := sets.Find(f[k]), sets.Find(f[(k+1)%3])
				if a != b && squaredDistance(m.vertices[a], m.vertices[b]) < tolerance*tolerance {
					sets.Join(a, b)
					merged = true
				}
			}
		}
	}
	index := make([]int32, len(m.vertices)) // from 1; 0 until a face uses the vertex
	kept := mesh{make([]r3.Vec, 0, len(m.vertices)), make([]vertexKind, 0, len(m.vertices)), m.faces[:0], m.metUndefined}
	for _, f := range m.faces {
		if f = [3]int32{sets.Find(f[0]), sets.Find(f[1]), sets.Find(f[2])}; f[0] == f[1] || f[1] == f[2] || f[2] == f[0] {
			continue
		}
		for k, v := range f {
			if index[v] == 0 {
				index[v] = kept.add(m.vertices[v], m.kinds[v]) + 1
			}
			f[k] = index[v] - 1
		}
		kept.faces = append(kept.faces, f)
	}
	*m = kept
}
