package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
)

// Marching cubes is the simplest case of one operation: cutting a polyhedron in two by the signs at its corners.
// Here a cube is cut along each of the formula's splits in turn, and then each piece along the surface. How a side
// is cut depends on that side alone, so the two cubes that share it agree, and the mesh has no cracks.

// A polyhedron is a list of polygons, each anticlockwise from outside. They index the cutter's corners.
type polyhedron [][]int32

type corner struct {
	at       r3.Vec // in the field's coordinates
	value    float64
	negative formula.Set
}

// A cutter holds the corners of the pieces of one cube.
type cutter struct {
	corners []corner
	nodes   []node             // of the first corners
	onEdges map[[2]int32]int32 // the corner, or the mesh's vertex, that has been put on an edge
}

// marchLeaves meshes a cube, or its parts if it is divided.
func (m *marcher) marchLeaves(c cube) {
	if !m.field.MayVanish(m.box(c)) {
		return
	}
	if m.divided[c] {
		for i := range 8 {
			m.marchLeaves(c.child(i))
		}
		return
	}
	t := &m.cutter
	t.corners, t.nodes = t.corners[:0], t.nodes[:0]
	cornerAt := func(n node) int32 {
		if i := slices.Index(t.nodes, n); i >= 0 {
			return int32(i)
		}
		t.nodes = append(t.nodes, n)
		return m.addCorner(m.finePosition(n))
	}
	isCrossed := m.uneven[c]
	for i := range 8 {
		k := cornerAt(c.low.corner(i, c.size))
		isCrossed = isCrossed || t.corners[k].negative != t.corners[0].negative || t.corners[k].value < 0 != (t.corners[0].value < 0)
	}
	if !isCrossed {
		return
	}
	var whole polyhedron
	m.eachSquare(c, func(nodes []node) {
		polygon := make([]int32, len(nodes))
		for i, n := range nodes {
			polygon[i] = cornerAt(n)
		}
		whole = append(whole, polygon)
	})
	m.marchPiece(whole, 0, formula.Set{}, len(t.nodes) > 8)
}

func (m *marcher) addCorner(q r3.Vec) int32 {
	value, negative := m.evaluate(q)
	m.cutter.corners = append(m.cutter.corners, corner{q, value, negative})
	return int32(len(m.cutter.corners) - 1)
}

// marchPiece cuts a piece along the splits from k on, and meshes what that leaves. It lies where some earlier splits are negative.
func (m *marcher) marchPiece(p polyhedron, k int, negative formula.Set, hasDividedSides bool) {
	t := &m.cutter
	for ; m.splits != nil && k < m.splits.Len(); k++ {
		isNegative := func(c int32) bool { return t.corners[c].negative.Has(k) }
		if p.isCrossed(isNegative) {
			below, above, loops := p.cut(isNegative, t.once(func(a, b corner) int32 { return m.addCorner(m.splitCrossing(k, a.at, b.at)) }))
			for _, loop := range loops {
				back := slices.Clone(loop)
				slices.Reverse(back)
				below, above = append(below, loop), append(above, back)
			}
			m.marchPiece(above, k+1, negative, hasDividedSides)
			p = below
		} else if !isNegative(p[0][0]) {
			continue
		}
		negative.Add(k)
	}
	if isInside := func(c int32) bool { return t.corners[c].value < 0 }; p.isCrossed(isInside) {
		_, _, loops := p.cut(isInside, t.once(m.vertexBetween))
		for _, loop := range loops {
			m.fill(loop, m.branch(negative), hasDividedSides && len(loop) > 3 || p.isCrossedTwice(isInside))
		}
	}
}

// once makes a function that puts something on an edge give the same answer for each polygon at that edge.
// The ends are put in a fixed order, so that other cubes get the same answer too, to the last bit.
func (t *cutter) once(put func(a, b corner) int32) func(a, b int32) int32 {
	clear(t.onEdges)
	return func(a, b int32) int32 {
		if p, q := array(t.corners[a].at), array(t.corners[b].at); slices.Compare(p[:], q[:]) > 0 {
			a, b = b, a
		}
		index, ok := t.onEdges[[2]int32{a, b}]
		if !ok {
			index = put(t.corners[a], t.corners[b])
			t.onEdges[[2]int32{a, b}] = index
		}
		return index
	}
}

func (m *marcher) splitCrossing(k int, a, b r3.Vec) r3.Vec {
	signed := func(q r3.Vec) float64 { return orElse(m.splits.Value(k, q), math.Inf(1)) }
	q, _ := crossing(signed, a, b, signed(a), signed(b))
	return q
}

func (m *marcher) vertexBetween(a, b corner) int32 {
	q, kind := crossing(m.signed, a.at, b.at, a.value, b.value)
	v := m.piece.add(m.frame.toSpace(q), kind)
	m.piece.shared = append(m.piece.shared, v)
	return v
}

func (p polyhedron) isCrossed(isNegative func(int32) bool) bool {
	first := isNegative(p[0][0])
	for _, polygon := range p {
		for _, c := range polygon {
			if isNegative(c) != first {
				return true
			}
		}
	}
	return false
}

// isCrossedTwice reports whether the sign changes more than twice round any polygon.
func (p polyhedron) isCrossedTwice(isNegative func(int32) bool) bool {
	for _, polygon := range p {
		changes := 0
		for i, c := range polygon {
			if isNegative(c) != isNegative(polygon[(i+1)%len(polygon)]) {
				changes++
			}
		}
		if changes > 2 {
			return true
		}
	}
	return false
}

// cut divides the polygons by the signs of their corners, and returns the loops along which it did so.
// Those are anticlockwise from the side that is not negative. As in the table, each run of such corners is cut off.
func (p polyhedron) cut(isNegative func(int32) bool, onEdge func(a, b int32) int32) (below, above polyhedron, loops [][]int32) {
	var links [][2]int32
	for _, polygon := range p {
		start := slices.IndexFunc(polygon, isNegative)
		if start < 0 {
			above = append(above, polygon)
			continue
		}
		kept, run := make([]int32, 0, len(polygon)+2), []int32(nil)
		for i := range polygon {
			switch a, b := polygon[(start+i)%len(polygon)], polygon[(start+i+1)%len(polygon)]; {
			case isNegative(a) && isNegative(b):
				kept = append(kept, a)
			case isNegative(a):
				run = append(make([]int32, 0, len(polygon)+1), onEdge(a, b))
				kept = append(kept, a, run[0])
			case isNegative(b):
				end := onEdge(a, b)
				kept, above, links = append(kept, end), append(above, append(run, a, end)), append(links, [2]int32{end, run[0]})
			default:
				run = append(run, a)
			}
		}
		below = append(below, kept)
	}
	return below, above, chainLinks(links)
}

// chainLinks joins links, each from one point to the next, into loops.
func chainLinks(links [][2]int32) (loops [][]int32) {
	for len(links) > 0 {
		loop := make([]int32, 0, len(links))
		for i := 0; i >= 0; {
			link := links[i]
			loop, links = append(loop, link[0]), slices.Delete(links, i, i+1)
			if link[1] == loop[0] {
				break
			}
			i = slices.IndexFunc(links, func(next [2]int32) bool { return next[0] == link[1] })
		}
		loops = append(loops, loop)
	}
	return loops
}
