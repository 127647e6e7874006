package repair

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// dropped marks a face that is to go.
var dropped = [3]int32{-1, -1, -1}

// sweep removes the faces that match, and returns their number.
func (m *mender) sweep(match func(f [3]int32) bool) int {
	before, kept := len(m.Faces), 0
	for i, f := range m.Faces {
		if !match(f) {
			m.Faces[kept], m.InputFace[kept] = f, m.InputFace[i]
			kept++
		}
	}
	m.Faces, m.InputFace = m.Faces[:kept], m.InputFace[:kept]
	return before - kept
}

func isDropped(f [3]int32) bool { return f == dropped }

// dropDegenerate collapses the edges of no length, which keeps their neighbours
// joined, and drops the faces that then repeat a vertex or another face.
func (m *mender) dropDegenerate() (flat, repeated int) {
	empty, _ := collect(context.Background(), len(m.Faces), collectChunk, func(lo, hi int) (empty []edge) {
		for _, f := range m.Faces[lo:hi] {
			a, b, c := m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]
			for k, step := range [3]r3.Vec{r3.Sub(b, a), r3.Sub(c, b), r3.Sub(a, c)} {
				if r3.Norm2(step) < 0x1p-1000 { // so that its inverse is finite
					empty = append(empty, sideOf(f, k))
				}
			}
		}
		return empty
	})
	if len(empty) > 0 {
		m.mergePairs(empty)
		flat = m.sweep(func(f [3]int32) bool { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0] })
	}
	return flat, m.dropRepeated()
}

// dropRepeated keeps the first of the faces that have the same vertices, however they are wound.
func (m *mender) dropRepeated() int {
	byLowest := csr.NewSorter(len(m.Vertices))
	for _, f := range m.Faces {
		byLowest.Count(min(f[0], f[1], f[2]))
	}
	grouped := hugepage.Make[side](byLowest.Allot())
	for i, f := range m.Faces {
		lowest, highest := min(f[0], f[1], f[2]), max(f[0], f[1], f[2])
		grouped[byLowest.Place(lowest)] = side{edge{f[0] ^ f[1] ^ f[2] ^ lowest ^ highest, highest}, int32(i)}
	}
	start := byLowest.Starts()
	parallel.For(len(m.Vertices), chunk, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			group := grouped[start[v]:start[v+1]]
			slices.SortStableFunc(group, func(a, b side) int { return cmp.Compare(a.key(), b.key()) })
			for i := 1; i < len(group); i++ {
				if group[i].edge == group[i-1].edge {
					m.Faces[group[i].face] = dropped
				}
			}
		}
	})
	return m.sweep(isDropped)
}

// dropLooseSlivers drops the faces of no area that have an open edge, and returns the open edges
// that remain. Slivers with none hold the mesh together, and stay. A few rounds peel off slivers on slivers.
func (m *mender) dropLooseSlivers() []side {
	const rounds, flatness = 8, 1e-12
	for range rounds {
		open := m.openEdges()
		for _, s := range open {
			if f := m.Faces[s.face]; !isDropped(f) && m.triangle(f).width() <= flatness*m.triangle(f).length() {
				m.Faces[s.face] = dropped
			}
		}
		count := m.sweep(isDropped)
		if m.tally.flat += count; count == 0 {
			return open
		}
	}
	return m.openEdges()
}

// dropUnused drops the vertices that are in no face.
func (m *mender) dropUnused() {
	labels := make([]int32, len(m.Vertices))
	for _, f := range m.Faces {
		labels[f[0]], labels[f[1]], labels[f[2]] = 1, 1, 1
	}
	count := 0
	for v, used := range labels {
		if labels[v] = -1; used == 1 {
			labels[v] = int32(count)
			count++
		}
	}
	m.renumber(labels, count)
}
