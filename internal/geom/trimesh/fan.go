package trimesh

import (
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// fan returns, in the given memory, the corners at the tail of h that are joined to it by edges.
// A corner is named by the half-edge that leaves it.
func (m *Mesh) fan(h int32, memory []int32) []int32 {
	corners, vertex := memory[:0], m.tail(h)
	corners = append(corners, h)
	for _, edge := range [2]int32{h, previous(h)} { // one way round and, if that meets the boundary, the other
		for e := &m.edges[edge]; e.twin >= 0; e = &m.edges[edge] {
			if e.fork {
				return m.forkedFan(h)
			}
			corner := e.twin
			if edge = previous(corner); m.tail(corner) != vertex {
				corner, edge = next(corner), next(corner)
			}
			if corner == h {
				return corners
			}
			corners = append(corners, corner)
		}
	}
	return corners
}

// forkedFan is fan where more than two faces meet at an edge.
func (m *Mesh) forkedFan(h int32) []int32 {
	corners := []int32{h}
	for i := 0; i < len(corners); i++ {
		for _, edge := range [2]int32{corners[i], previous(corners[i])} {
			for corner := range m.twins(edge) {
				if m.tail(corner) != m.tail(h) {
					corner = next(corner)
				}
				if !slices.Contains(corners, corner) {
					corners = append(corners, corner)
				}
			}
		}
	}
	return corners
}

// Around returns a surface point as each face that holds it has it: the whole fan, if it is at a
// vertex. Where the fan spans more than π, traces from one of its faces cannot go every way.
func (m *Mesh) Around(s SurfacePoint) []SurfacePoint {
	points := []SurfacePoint{s}
	for h := 3 * s.Face; h < 3*s.Face+3; h++ {
		if a, b, _ := m.corners(h); vec.Chord(a, s.At) <= inset*vec.Chord(a, b) {
			for _, corner := range m.fan(h, nil)[1:] {
				points = append(points, SurfacePoint{s.At, corner / 3})
			}
		}
	}
	return points
}

// Fans returns a face at each vertex, or -1 if it is unused. For a vertex where
// sheets are pinched together, it also returns a face of each further sheet.
func (m *Mesh) Fans() (faces []int32, pinched map[int32][]int32) {
	corners := slices.Repeat([]int32{-1}, len(m.Vertices))
	for f, face := range m.Faces {
		for k, vertex := range face {
			corners[vertex] = int32(3*f + k)
		}
	}
	faces, seen := slices.Repeat([]int32{-1}, len(m.Vertices)), make([]bool, len(m.edges))
	visit := func(h int32, memory []int32) {
		for _, corner := range m.fan(h, memory) {
			seen[corner] = true
		}
	}
	parallel.For(len(faces), chunk, func(lo, hi int) {
		memory := make([]int32, 32)
		for vertex := lo; vertex < hi; vertex++ {
			if corners[vertex] >= 0 {
				faces[vertex] = corners[vertex] / 3
				visit(corners[vertex], memory)
			}
		}
	})
	pinched = map[int32][]int32{}
	for h := range int32(len(seen)) {
		if !seen[h] {
			pinched[m.tail(h)] = append(pinched[m.tail(h)], h/3)
			visit(h, nil)
		}
	}
	return faces, pinched
}
