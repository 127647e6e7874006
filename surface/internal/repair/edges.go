package repair

import (
	"cmp"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

// edge is a pair of vertices, the lower first.
type edge [2]int32

func edgeOf(a, b int32) edge { return edge{min(a, b), max(a, b)} }

func sideOf(f [3]int32, k int) edge { return edgeOf(f[k], f[(k+1)%3]) }

func (e edge) key() uint64 { return uint64(e[0])<<32 | uint64(e[1]) }

func (m *mender) segment(e edge) segment { return segment{m.Vertices[e[0]], m.Vertices[e[1]]} }

// side is an edge and a face that has it.
type side struct {
	edge
	face int32
}

// scramble is the finalizer of SplitMix64.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// looseVertices marks the vertices that have an edge with an odd number of faces, and so
// all those of open edges. It needs no table of edges: around any other vertex each
// neighbour comes up an even number of times, and their hashes cancel.
func (m *mender) looseVertices() (loose []bool, count int) {
	sums := hugepage.Make[uint64](len(m.Vertices))
	for _, f := range m.Faces {
		a, b, c := scramble(uint64(f[0])), scramble(uint64(f[1])), scramble(uint64(f[2]))
		sums[f[0]] ^= b ^ c
		sums[f[1]] ^= c ^ a
		sums[f[2]] ^= a ^ b
	}
	loose = make([]bool, len(sums))
	for v, sum := range sums {
		if sum != 0 {
			loose[v] = true
			count++
		}
	}
	return loose, count
}

// openEdges returns the edges that have one face.
func (m *mender) openEdges() []side {
	loose, count := m.looseVertices()
	if count == 0 {
		return nil
	}
	var sides []side
	for i, f := range m.Faces {
		for k := range 3 {
			if e := sideOf(f, k); loose[e[0]] && loose[e[1]] {
				sides = append(sides, side{e, int32(i)})
			}
		}
	}
	slices.SortFunc(sides, func(a, b side) int { return cmp.Compare(a.key(), b.key()) })
	var open []side
	for i, s := range sides {
		if (i == 0 || sides[i-1].edge != s.edge) && (i+1 == len(sides) || sides[i+1].edge != s.edge) {
			open = append(open, s)
		}
	}
	return open
}
