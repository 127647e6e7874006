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

// looseVertex is a vertex of an open edge.
type looseVertex struct {
	vertex, part int32
	shortest     float64 // of its edges
}

// weldNear merges the loose vertices that only a crack parts.
func (m *mender) weldNear(ctx context.Context, isLoose []bool) error {
	loose := m.describeLoose(isLoose)
	boxes := make([]r3.Box, len(loose))
	for i, v := range loose {
		boxes[i] = vec.BoxOf(m.Vertices[v.vertex])
	}
	tree := bvh.OfBoxes(boxes)
	var pairs []edge
	err := m.tolerance.settle(func() (parts []edge, err error) {
		pairs, err = collect(ctx, len(loose), collectChunk, func(lo, hi int) []edge { return m.closePairs(loose, tree, tree.Order[lo:hi]) })
		for i, pair := range pairs {
			a, b := loose[pair[0]], loose[pair[1]]
			pairs[i], parts = edge{a.vertex, b.vertex}, append(parts, edge{a.part, b.part})
		}
		return parts, err
	})
	if err == nil && len(pairs) > 0 {
		m.tally.cracks += m.mergePairs(pairs)
		m.dropDegenerate()
	}
	return err
}

// closePairs pairs some of the loose vertices with those that are within the reach of both. All are indices into loose.
func (m *mender) closePairs(loose []looseVertex, tree *bvh.Tree, some []int32) (pairs []edge) {
	reachOf := func(v looseVertex) reach { return m.tolerance.reachAt(m.Vertices[v.vertex], v.part, v.shortest) }
	var nearby []int32
	paired := map[int32]bool{}
	for _, i := range some {
		if paired[i] {
			continue
		}
		p, mine := m.Vertices[loose[i].vertex], reachOf(loose[i])
		nearby = slices.DeleteFunc(tree.Overlapping(vec.Widen(vec.BoxOf(p), mine.other), nearby), func(j int32) bool {
			if j == i {
				return true
			}
			gap, theirs := vec.Chord(p, m.Vertices[loose[j].vertex]), reachOf(loose[j])
			return gap > min(mine.other, theirs.other) || loose[i].part == loose[j].part && gap > min(mine.own, theirs.own)
		})
		crowded := len(nearby) > maxWeldPartners
		for _, j := range nearby {
			if crowded {
				paired[j] = true
			}
			if crowded || j < i {
				pairs = append(pairs, edge{j, i})
			}
		}
	}
	return pairs
}

func (m *mender) describeLoose(isLoose []bool) (loose []looseVertex) {
	index := make([]int32, len(m.Vertices))
	for v := range int32(len(isLoose)) {
		if isLoose[v] {
			index[v], loose = int32(len(loose)), append(loose, looseVertex{vertex: v, shortest: math.Inf(1)})
		}
	}
	for i, f := range m.Faces {
		for k, v := range f {
			if isLoose[v] {
				l := &loose[index[v]]
				l.part, l.shortest = m.part(int32(i)), min(l.shortest, m.segment(sideOf(f, k)).length(), m.segment(sideOf(f, (k+2)%3)).length())
			}
		}
	}
	return loose
}

// collectChunk is the size of one piece of a search.
const collectChunk = 1 << 10

// collect runs find over ranges of [0, n) on all cores, and returns what it found, in order.
func collect[T edge | contact | bridge](ctx context.Context, n, size int, find func(lo, hi int) []T) ([]T, error) {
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
