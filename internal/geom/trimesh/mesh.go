// Package trimesh is the geometry of a triangle mesh: its connectivity, closest points, and straightest geodesics.
//
// Faces are joined only across edges whose two vertex indices they share. Any
// number of faces may meet at an edge, wound either way. Half-edge 3f+k of face
// f runs from its corner k to its corner k+1, and also names corner k.
package trimesh

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const chunk = 1 << 13

// Mesh is an immutable triangle mesh with its connectivity.
type Mesh struct {
	Vertices []r3.Vec
	Faces    [][3]int32

	edges  []HalfEdge
	bounds r3.Box
	area   float64
	fans   func() *Fans
	parts  func() ([]int32, int)
	sides  func() []int8
	tree   func() *bvh.Tree
}

// HalfEdge is a face's side of an edge.
type HalfEdge struct {
	Along, Height float64 // the face's third corner: along this edge and above it, in units of its length
	Twin          int32   // the next half-edge round the same edge, or -1 on the boundary
	Parallel      bool    // the twin runs the same way
	Fork          bool    // the edge is non-manifold: more than two faces meet here
}

// Edge returns a half-edge. Do not modify it.
func (m *Mesh) Edge(h int32) *HalfEdge { return &m.edges[h] }

// SurfacePoint is a point on a mesh. The face tells apart sheets that touch.
type SurfacePoint struct {
	At   r3.Vec
	Face int32
}

// New connects the faces. No face may have an edge of zero length.
func New(vertices []r3.Vec, faces [][3]int32) *Mesh {
	m := &Mesh{Vertices: vertices, Faces: faces, edges: hugepage.Make[HalfEdge](3 * len(faces)), bounds: vec.BoxOf()}
	m.fans, m.parts = sync.OnceValue(m.findFans), sync.OnceValues(m.findParts)
	m.sides = sync.OnceValue(m.orient)
	m.tree = sync.OnceValue(m.newTree)
	parallel.Do(m.connect, func() {
		boxes := make([]r3.Box, parallel.Chunks(len(faces), chunk))
		m.area = parallel.Sum(len(faces), chunk, func(lo, hi int) (area float64) {
			boxes[lo/chunk], area = m.measure(lo, hi)
			return area
		})
		for _, box := range boxes {
			m.bounds = vec.Union(m.bounds, box)
		}
	})
	return m
}

// measure records the shapes of a range of faces, and returns their box and area.
func (m *Mesh) measure(lo, hi int) (box r3.Box, area float64) {
	const needleSquare = 1e-4 // the squared ratio of two sides, below which a face is a needle
	box = vec.BoxOf()
	for f := lo; f < hi; f++ {
		a, b, c := m.Triangle(int32(f))
		vec.Include(&box, a, b, c)
		sides := [...]r3.Vec{r3.Sub(b, a), r3.Sub(c, b), r3.Sub(a, c)}
		squares := [...]float64{r3.Norm2(sides[0]), r3.Norm2(sides[1]), r3.Norm2(sides[2])}
		// A needle's two long sides are so nearly parallel that their product would be mostly rounding.
		other := sides[2]
		if squares[1] < needleSquare*squares[2] {
			other = sides[1]
		}
		doubleArea := vec.Norm(r3.Cross(other, sides[0]))
		area += doubleArea / 2
		for k, before := range [...]int{2, 0, 1} {
			e, scale := &m.edges[3*f+k], 1/squares[k]
			e.Along, e.Height = -r3.Dot(sides[before], sides[k])*scale, doubleArea*scale
		}
	}
	return box, area
}

// connect groups the half-edges by their lower vertex, and links those of each edge in a cycle.
func (m *Mesh) connect() {
	sorter := csr.NewSorter(len(m.Vertices))
	for _, f := range m.Faces {
		sorter.Count(min(f[0], f[1]))
		sorter.Count(min(f[1], f[2]))
		sorter.Count(min(f[2], f[0]))
	}
	grouped := hugepage.Make[uint64](sorter.Allot()) // higher vertex, half-edge, direction
	for i := range m.Faces {
		f := &m.Faces[i]
		for k, b := range [...]int32{f[1], f[2], f[0]} {
			a := f[k]
			entry := uint64(max(a, b))<<32 | uint64(3*i+k)<<1
			if a < b {
				entry |= 1
			}
			grouped[sorter.Place(min(a, b))] = entry
		}
	}
	start := sorter.Starts()
	parallel.For(len(m.Vertices), chunk, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			m.linkGroup(grouped[start[v]:start[v+1]])
		}
	})
}

// linkGroup links the half-edges that have one lower vertex, packed as connect packs them.
func (m *Mesh) linkGroup(group []uint64) {
	slices.Sort(group)
	for len(group) > 0 {
		n := 1
		for n < len(group) && group[n]>>32 == group[0]>>32 {
			n++
		}
		if n == 1 {
			m.edges[uint32(group[0])>>1].Twin = -1
		}
		for i := 0; n > 1 && i < n; i++ {
			this, next := uint32(group[i]), uint32(group[(i+1)%n])
			e := &m.edges[this>>1]
			e.Twin, e.Parallel, e.Fork = int32(next>>1), this&1 == next&1, n > 2
		}
		group = group[n:]
	}
}

// Twin returns the next half-edge round the edge of h, or -1 on the boundary.
func (m *Mesh) Twin(h int32) int32 { return m.edges[h].Twin }

// Twins yields every other half-edge on the edge of h.
func (m *Mesh) Twins(h int32) func(func(int32) bool) {
	return func(yield func(int32) bool) {
		for t := m.edges[h].Twin; t >= 0 && t != h && yield(t); {
			t = m.edges[t].Twin
		}
	}
}

// Next returns the half-edge after h in its face.
func Next(h int32) int32 {
	if uint32(h)%3 == 2 {
		return h - 2
	}
	return h + 1
}

// Previous returns the half-edge before h in its face.
func Previous(h int32) int32 {
	if uint32(h)%3 == 0 {
		return h + 2
	}
	return h - 1
}

// Tail returns the vertex at which h starts.
func (m *Mesh) Tail(h int32) int32 { return m.Faces[uint32(h)/3][uint32(h)%3] }

func (m *Mesh) ends(h int32) (tail, head int32) { return m.Tail(h), m.Tail(Next(h)) }

// Corners returns the tail of h, its head, and the third corner of its face.
func (m *Mesh) Corners(h int32) (a, b, c r3.Vec) {
	f, k := &m.Faces[h/3], h%3
	return m.Vertices[f[k]], m.Vertices[f[(k+1)%3]], m.Vertices[f[(k+2)%3]]
}

// Triangle returns the corners of a face.
func (m *Mesh) Triangle(face int32) (a, b, c r3.Vec) {
	f := &m.Faces[face]
	return m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]
}

// Centroid returns the middle of a face.
func (m *Mesh) Centroid(face int32) r3.Vec {
	a, b, c := m.Triangle(face)
	return vec.Lerp(vec.Lerp(a, b, 0.5), c, 1.0/3)
}

// Barycentric returns the weights of the corners of a surface point's face. Those within rounding of 0 are 0.
func (m *Mesh) Barycentric(p SurfacePoint) (weights [3]float64) {
	const rounding = 1e-9
	a, b, c := m.Triangle(p.Face)
	a, b, c = r3.Sub(a, p.At), r3.Sub(b, p.At), r3.Sub(c, p.At)
	areas := [3]float64{vec.Norm(r3.Cross(b, c)), vec.Norm(r3.Cross(c, a)), vec.Norm(r3.Cross(a, b))}
	total := areas[0] + areas[1] + areas[2]
	if total == 0 { // the face is a line, so take its nearest corner
		gaps := []float64{r3.Norm2(a), r3.Norm2(b), r3.Norm2(c)}
		weights[slices.Index(gaps, slices.Min(gaps))] = 1
		return weights
	}
	for k, area := range areas {
		if area > rounding*total {
			weights[k] = area / total
		}
	}
	return weights
}

// Normal returns the unit normal of a face, or zero if it has no area.
func (m *Mesh) Normal(face int32) r3.Vec {
	a, b, c := m.Triangle(face)
	return vec.Unit(r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
}

// MeanEdge returns about the mean length of the edges: that of equilateral faces with the same mean area.
func (m *Mesh) MeanEdge() float64 {
	return math.Sqrt(4 / math.Sqrt(3) * m.area / float64(len(m.Faces)))
}

// CornerAt returns the corner of its face that a point is exactly at, if any.
func (m *Mesh) CornerAt(p SurfacePoint) (corner int32, ok bool) {
	for k, v := range &m.Faces[p.Face] {
		if m.Vertices[v] == p.At {
			return 3*p.Face + int32(k), true
		}
	}
	return 0, false
}

// Area returns the total area of the faces.
func (m *Mesh) Area() float64 { return m.area }

// Bounds returns the box round the faces. Unused vertices do not count.
func (m *Mesh) Bounds() r3.Box { return m.bounds }

// Parts labels each face with its connected part. Do not modify the labels.
func (m *Mesh) Parts() (labels []int32, count int) { return m.parts() }

func (m *Mesh) findParts() (labels []int32, count int) {
	parts := unionfind.New(len(m.Faces))
	for h := range m.edges {
		if twin := m.edges[h].Twin; int(twin) > h {
			parts.Join(int32(h/3), twin/3)
		}
	}
	return parts.Labels()
}

// Boundary returns the edges that have one face, each as its two ends.
func (m *Mesh) Boundary() (boundary [][2]SurfacePoint) {
	for h := range int32(len(m.edges)) {
		if m.edges[h].Twin < 0 {
			a, b, _ := m.Corners(h)
			boundary = append(boundary, [2]SurfacePoint{{a, h / 3}, {b, h / 3}})
		}
	}
	return boundary
}
