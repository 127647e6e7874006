package trimesh

import (
	"iter"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Fan returns, in the given memory, the corners at the tail of h that are joined to it by edges.
// A corner is named by the half-edge that leaves it.
func (m *Mesh) Fan(h int32, memory []int32) []int32 {
	corners := memory[:0]
	corners = append(corners, h)
	for _, edge := range [2]int32{h, Previous(h)} { // one way round and, if that meets the boundary, the other
		isOutgoing := edge == h
		for e := &m.edges[edge]; e.Twin >= 0; e = &m.edges[edge] {
			if e.Fork {
				return m.forkedFan(h)
			}
			corner := e.Twin
			if edge, isOutgoing = Previous(corner), isOutgoing != e.Parallel; isOutgoing {
				corner, edge = Next(corner), Next(corner)
			}
			if corner == h {
				return corners
			}
			corners = append(corners, corner)
		}
	}
	return corners
}

// forkedFan is Fan at a vertex with a non-manifold edge.
func (m *Mesh) forkedFan(h int32) []int32 {
	corners := []int32{h}
	for i := 0; i < len(corners); i++ {
		for _, edge := range [2]int32{corners[i], Previous(corners[i])} {
			for corner := range m.Twins(edge) {
				if m.Tail(corner) != m.Tail(h) {
					corner = Next(corner)
				}
				if !slices.Contains(corners, corner) {
					corners = append(corners, corner)
				}
			}
		}
	}
	return corners
}

// Around returns a surface point and, if it is at a vertex, the same place in each other face of its fan.
// Where the fan spans more than π, traces from one of its faces cannot go every way.
func (m *Mesh) Around(s SurfacePoint) []SurfacePoint {
	points := []SurfacePoint{s}
	for h := 3 * s.Face; h < 3*s.Face+3; h++ {
		if a, b, _ := m.Corners(h); vec.Chord(a, s.At) <= inset*vec.Chord(a, b) {
			for _, corner := range m.Fan(h, nil)[1:] {
				points = append(points, SurfacePoint{s.At, corner / 3})
			}
		}
	}
	return points
}

// Touching returns a surface point and, if it is on an edge or at a vertex, the same place in each other face there.
func (m *Mesh) Touching(s SurfacePoint) []SurfacePoint {
	points := m.Around(s)
	if len(points) > 1 {
		return points
	}
	for k, weight := range m.Barycentric(s) {
		if opposite := Next(3*s.Face + int32(k)); weight == 0 {
			for twin := range m.Twins(opposite) {
				points = append(points, SurfacePoint{s.At, twin / 3})
			}
		}
	}
	return points
}

// Fans numbers the fans of a mesh: the sets of faces round a vertex that are joined by edges.
// A vertex's first fan has the vertex's own number. A non-manifold vertex, where sheets only touch, has
// further ones, which no path crosses between. So fans are the vertices of the intrinsic geometry.
type Fans struct {
	Corners []int32    // by fan: one of its corners, or -1 if the vertex is in no face
	Faces   [][3]int32 // the mesh's faces, with fans in place of vertices

	mesh    *Mesh
	further map[int32][]int32 // by vertex
}

// Fans returns the mesh's fans. Its first call finds them.
func (m *Mesh) Fans() *Fans { return m.fans() }

// Of returns the fan of a corner.
func (f *Fans) Of(corner int32) int32 { return f.Faces[uint32(corner)/3][uint32(corner)%3] }

// Point returns where a fan is.
func (f *Fans) Point(fan int32) SurfacePoint {
	return SurfacePoint{f.mesh.Vertices[f.mesh.Tail(f.Corners[fan])], f.Corners[fan] / 3}
}

// At yields the fans at a vertex.
func (f *Fans) At(vertex int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		if f.Corners[vertex] < 0 || !yield(vertex) {
			return
		}
		for _, fan := range f.further[vertex] {
			if !yield(fan) {
				return
			}
		}
	}
}

func (m *Mesh) findFans() *Fans {
	f := &Fans{Corners: slices.Repeat([]int32{-1}, len(m.Vertices)), Faces: m.Faces, mesh: m, further: map[int32][]int32{}}
	for i, face := range m.Faces {
		for k, vertex := range face {
			f.Corners[vertex] = int32(3*i + k)
		}
	}
	seen := make([]bool, len(m.edges))
	parallel.For(len(f.Corners), chunk, func(lo, hi int) {
		memory := make([]int32, 32)
		for _, first := range f.Corners[lo:hi] {
			if first >= 0 {
				for _, corner := range m.Fan(first, memory) {
					seen[corner] = true
				}
			}
		}
	})
	for h := range int32(len(seen)) {
		if seen[h] {
			continue
		}
		if len(f.further) == 0 {
			f.Faces = slices.Clone(m.Faces)
		}
		fan := int32(len(f.Corners))
		f.Corners, f.further[m.Tail(h)] = append(f.Corners, h), append(f.further[m.Tail(h)], fan)
		for _, corner := range m.Fan(h, nil) {
			seen[corner], f.Faces[corner/3][corner%3] = true, fan
		}
	}
	return f
}
