package repair

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// weldEqual merges the loose vertices that are at the very same place. It reports whether any were loose.
func (m *mender) weldEqual() bool {
	// A list of separate triangles, as STL is, is all loose and has nothing wrong with it.
	separate, loose := m.isSeparate(), []bool(nil)
	if !separate {
		var count int
		if loose, count = m.looseVertices(); count == 0 {
			return false
		}
	}
	// Repeats mostly stand close together in a file, where a table that fits the cache finds them.
	same := unionfind.Sets(upTo(len(m.Vertices)))
	distinct := make([][]int32, parallel.Chunks(len(same), chunk))
	parallel.For(len(same), chunk, func(lo, hi int) {
		candidates := slices.Clone(same[lo:hi])
		if !separate {
			candidates = slices.DeleteFunc(candidates, func(v int32) bool { return !loose[v] })
		}
		distinct[lo/chunk] = m.linkEqual(candidates, same)
	})
	m.linkEqual(slices.Concat(distinct...), same)
	if fewer := m.merge(same); !separate {
		m.tally.welded += fewer
	}
	return true
}

// isSeparate reports whether each face has the next three vertices to itself.
func (m *mender) isSeparate() bool {
	for i, f := range m.Faces {
		if first := int32(3 * i); f != [3]int32{first, first + 1, first + 2} {
			return false
		}
	}
	return len(m.Vertices) == 3*len(m.Faces)
}

// linkEqual links each candidate to the first at its place, and returns those that are first, in the room of candidates.
func (m *mender) linkEqual(candidates []int32, same unionfind.Sets) []int32 {
	slots := hugepage.Make[int32](1 << bits.Len(uint(len(candidates)*3/2))) // open addressing: 1 + a vertex
	mask := uint64(len(slots) - 1)
	firsts := candidates[:0]
	for _, v := range candidates {
		p := m.Vertices[v]
		i := hashPoint(p) & mask
		for slots[i] != 0 && m.Vertices[slots[i]-1] != p {
			i = (i + 1) & mask
		}
		if slots[i] == 0 {
			slots[i], firsts = v+1, append(firsts, v)
		}
		same[v] = slots[i] - 1
	}
	return firsts
}

func hashPoint(p r3.Vec) uint64 {
	pattern := func(x float64) uint64 { return math.Float64bits(x + 0) } // −0 + 0 is 0
	return scramble(scramble(scramble(pattern(p.X))^pattern(p.Y)) ^ pattern(p.Z))
}

// weldNear merges the loose vertices that only a crack parts. Each may move as far as its reach.
func (m *mender) weldNear(ctx context.Context, loose []int32, reach []float64) error {
	boxes := make([]r3.Box, len(loose))
	for i, v := range loose {
		boxes[i] = vec.BoxOf(m.Vertices[v])
	}
	tree := bvh.OfBoxes(boxes)
	pairs, err := collect(ctx, len(loose), func(lo, hi int) (pairs []edge) {
		var nearby []int32
		for _, i := range tree.Order[lo:hi] {
			v := loose[i]
			nearby = tree.Overlapping(vec.Widen(boxes[i], reach[v]), nearby)
			for _, j := range nearby {
				if w := loose[j]; w < v && vec.Chord(m.Vertices[v], m.Vertices[w]) <= min(reach[v], reach[w]) {
					pairs = append(pairs, edge{w, v})
				}
			}
		}
		return pairs
	})
	if err == nil && len(pairs) > 0 {
		m.tally.cracks += m.mergePairs(pairs)
		m.dropDegenerate()
	}
	return err
}

// weldingReach returns the loose vertices, and how far each vertex may move.
func (m *mender) weldingReach() (loose []int32, reach []float64) {
	isLoose, count := m.looseVertices()
	if count == 0 {
		return nil, nil
	}
	reach = make([]float64, len(m.Vertices))
	for v := range reach {
		if isLoose[v] {
			loose, reach[v] = append(loose, int32(v)), m.tolerance
		}
	}
	for _, f := range m.Faces {
		for k := range 3 {
			if e := sideOf(f, k); isLoose[e[0]] || isLoose[e[1]] {
				limit := featureShare * m.segment(e).length()
				reach[e[0]], reach[e[1]] = min(reach[e[0]], limit), min(reach[e[1]], limit)
			}
		}
	}
	return loose, reach
}

// collect runs find over ranges of [0, n) on all cores, and returns what it found, in order.
func collect[T edge | contact | bridge](ctx context.Context, n int, find func(lo, hi int) []T) ([]T, error) {
	const size = 1 << 10
	found := make([][]T, parallel.Chunks(n, size))
	err := parallel.ForContext(ctx, n, size, func(lo, hi int) { found[lo/size] = find(lo, hi) })
	return slices.Concat(found...), err
}

// mergePairs makes one vertex of each pair, and returns how many fewer there are.
func (m *mender) mergePairs(pairs []edge) int {
	same := unionfind.New(len(m.Vertices))
	for _, pair := range pairs {
		same.Join(pair[0], pair[1])
	}
	return m.merge(same)
}

// merge makes one vertex of each set, at the place of its first, and returns how many fewer there are.
func (m *mender) merge(same unionfind.Sets) int {
	labels, count := same.Labels()
	return m.renumber(labels, count)
}

// renumber gives the vertices new numbers below count, or −1 to drop them. Numbers first occur in rising order.
func (m *mender) renumber(labels []int32, count int) (fewer int) {
	if fewer = len(m.Vertices) - count; fewer == 0 {
		return 0
	}
	vertices := hugepage.Make[r3.Vec](count)[:0]
	for v, label := range labels {
		if int(label) == len(vertices) {
			vertices = append(vertices, m.Vertices[v])
		}
	}
	m.Vertices = vertices
	parallel.For(len(m.Faces), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			f := &m.Faces[i]
			f[0], f[1], f[2] = labels[f[0]], labels[f[1]], labels[f[2]]
		}
	})
	for i, v := range m.VertexOf {
		if v >= 0 {
			m.VertexOf[i] = labels[v]
		}
	}
	return fewer
}
