// Package trimesh is the intrinsic geometry of a triangle mesh: closest points,
// straight walks, and exact distances near a point.
//
// Faces are joined only across edges whose two vertex indices they share. Any
// number of faces may meet at an edge, wound either way. Half-edge 3f+k of face
// f runs from its corner k to its corner k+1.
package trimesh

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/disjoint"
	"github.com/cphm-go/cphm/internal/parallel"
)

const chunk = 1 << 13

// Mesh is an immutable triangle mesh with its connectivity.
type Mesh struct {
	Vertices []r3.Vec
	Faces    [][3]int32

	edges []halfEdge
	tree  func() *boxTree
}

type halfEdge struct {
	along, height float64 // the face's third corner, in units of this edge
	twin          int32   // the next half-edge round the same edge, or -1 on the rim
	parallel      bool    // the twin runs the same way
	fork          bool    // more than two faces meet here
}

// Spot is a point on a mesh. The face tells apart sheets that touch.
type Spot struct {
	At   r3.Vec
	Face int32
}

// New connects the faces. No face may have an edge of zero length.
func New(vertices []r3.Vec, faces [][3]int32) *Mesh {
	m := &Mesh{Vertices: vertices, Faces: faces, edges: make([]halfEdge, 3*len(faces))}
	m.tree = sync.OnceValue(m.newBoxTree)
	parallel.For(len(m.edges), chunk, func(lo, hi int) {
		for h := lo; h < hi; h++ {
			a, b, c := m.corners(int32(h))
			edge, side := r3.Sub(b, a), r3.Sub(c, a)
			scale := 1 / r3.Norm2(edge)
			m.edges[h] = halfEdge{along: r3.Dot(side, edge) * scale, height: Norm(r3.Cross(edge, side)) * scale, twin: -1}
		}
	})
	m.connect()
	return m
}

// connect groups the half-edges by their lower vertex, and links those of each edge in a ring.
func (m *Mesh) connect() {
	end := make([]int32, len(m.Vertices)+1)
	for _, f := range m.Faces {
		end[min(f[0], f[1])+1]++
		end[min(f[1], f[2])+1]++
		end[min(f[2], f[0])+1]++
	}
	for v := range m.Vertices {
		end[v+1] += end[v]
	}
	grouped := make([]uint64, len(m.edges)) // higher vertex, half-edge, direction
	for h := range int32(len(m.edges)) {
		a, b := m.ends(h)
		entry := uint64(max(a, b))<<32 | uint64(h)<<1
		if a < b {
			entry |= 1
		}
		grouped[end[min(a, b)]] = entry
		end[min(a, b)]++
	}
	parallel.For(len(m.Vertices), chunk, func(lo, hi int) {
		start := int32(0)
		if lo > 0 {
			start = end[lo-1]
		}
		for _, stop := range end[lo:hi] {
			m.linkGroup(grouped[start:stop])
			start = stop
		}
	})
}

func (m *Mesh) linkGroup(group []uint64) {
	slices.Sort(group)
	for len(group) > 0 {
		n := 1
		for n < len(group) && group[n]>>32 == group[0]>>32 {
			n++
		}
		for i := 0; n > 1 && i < n; i++ {
			this, next := uint32(group[i]), uint32(group[(i+1)%n])
			e := &m.edges[this>>1]
			e.twin, e.parallel, e.fork = int32(next>>1), this&1 == next&1, n > 2
		}
		group = group[n:]
	}
}

// Twin returns the next half-edge round the edge of h, or -1 on the rim.
func (m *Mesh) Twin(h int32) int32 { return m.edges[h].twin }

// twins yields every other half-edge on the edge of h.
func (m *Mesh) twins(h int32) func(func(int32) bool) {
	return func(yield func(int32) bool) {
		for t := m.edges[h].twin; t >= 0 && t != h && yield(t); {
			t = m.edges[t].twin
		}
	}
}

func next(h int32) int32 {
	if h%3 == 2 {
		return h - 2
	}
	return h + 1
}

func previous(h int32) int32 { return next(next(h)) }

func (m *Mesh) tail(h int32) int32 { return m.Faces[h/3][h%3] }

func (m *Mesh) ends(h int32) (tail, head int32) { return m.tail(h), m.tail(next(h)) }

// corners returns the tail of h, its head, and the third corner of its face.
func (m *Mesh) corners(h int32) (a, b, c r3.Vec) {
	f, k := &m.Faces[h/3], h%3
	return m.Vertices[f[k]], m.Vertices[f[(k+1)%3]], m.Vertices[f[(k+2)%3]]
}

// Triangle returns the corners of a face.
func (m *Mesh) Triangle(face int32) (a, b, c r3.Vec) {
	f := &m.Faces[face]
	return m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]
}

// Normal returns the unit normal of a face, or zero if it has no area.
func (m *Mesh) Normal(face int32) r3.Vec {
	a, b, c := m.Triangle(face)
	return Unit(r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
}

// Area returns the total area of the faces.
func (m *Mesh) Area() float64 {
	return parallel.Sum(len(m.Faces), chunk, func(lo, hi int) (area float64) {
		for f := lo; f < hi; f++ {
			a, b, c := m.Triangle(int32(f))
			area += Norm(r3.Cross(r3.Sub(b, a), r3.Sub(c, a))) / 2
		}
		return area
	})
}

// Bounds returns the box round the faces. Unused vertices do not count.
func (m *Mesh) Bounds() r3.Box {
	box := emptyBox()
	for _, f := range m.Faces {
		for _, v := range f {
			include(&box, m.Vertices[v])
		}
	}
	return box
}

// Parts labels each face with its connected part.
func (m *Mesh) Parts() (labels []int32, count int) {
	parts := disjoint.New(len(m.Faces))
	for h := range m.edges {
		if twin := m.edges[h].twin; int(twin) > h {
			parts.Join(int32(h/3), twin/3)
		}
	}
	return parts.Labels()
}

// Rim returns the edges that have one face, each as its two ends.
func (m *Mesh) Rim() (rim [][2]Spot) {
	for h := range int32(len(m.edges)) {
		if m.edges[h].twin < 0 {
			a, b, _ := m.corners(h)
			rim = append(rim, [2]Spot{{a, h / 3}, {b, h / 3}})
		}
	}
	return rim
}

func emptyBox() r3.Box {
	inf := math.Inf(1)
	return r3.Box{Min: r3.Vec{X: inf, Y: inf, Z: inf}, Max: r3.Vec{X: -inf, Y: -inf, Z: -inf}}
}

func include(box *r3.Box, p r3.Vec) {
	box.Min = r3.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y), Z: min(box.Min.Z, p.Z)}
	box.Max = r3.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y), Z: max(box.Max.Z, p.Z)}
}
