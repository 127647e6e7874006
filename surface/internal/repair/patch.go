package repair

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// latticeSize is the length of a patch's legs. Products of two coordinates fit an int64.
const latticeSize = 1 << 30

// patch is a constrained Delaunay triangulation of one face. Its nodes lie on an integer
// lattice over the face, so every test of left and right is exact, however thin the face.
type patch struct {
	vertices []r3.Vec // of the mesh
	nodes    []node
	nodeOf   map[int32]int32 // by vertex
	apex     map[arrow]int32 // the third node of the triangle to the left
	latest   arrow           // where searches start
}

type node struct {
	vertex int32
	u, v   int64
}

// arrow leads from one node to another.
type arrow [2]int32

func (a arrow) back() arrow { return arrow{a[1], a[0]} }

// newPatch starts with the face's corners as nodes 0, 1 and 2.
func newPatch(vertices []r3.Vec, face [3]int32) *patch {
	p := &patch{vertices: vertices, nodeOf: map[int32]int32{}, apex: map[arrow]int32{}}
	p.setTriangle(p.add(node{face[0], 0, 0}), p.add(node{face[1], latticeSize, 0}), p.add(node{face[2], 0, latticeSize}))
	return p
}

func (p *patch) add(n node) int32 {
	p.nodes = append(p.nodes, n)
	p.nodeOf[n.vertex] = int32(len(p.nodes) - 1)
	return int32(len(p.nodes) - 1)
}

func (p *patch) position(n int32) r3.Vec { return p.vertices[p.nodes[n].vertex] }

func (p *patch) setTriangle(a, b, c int32) {
	p.apex[arrow{a, b}], p.apex[arrow{b, c}], p.apex[arrow{c, a}] = c, a, b
	p.latest = arrow{a, b}
}

// leftOf is 1 if n is to the left of the arrow, −1 if to the right, and 0 if on its line.
func (p *patch) leftOf(e arrow, n node) int {
	a, b := p.nodes[e[0]], p.nodes[e[1]]
	return cmp.Compare((b.u-a.u)*(n.v-a.v), (b.v-a.v)*(n.u-a.u))
}

// splitSide puts vertices, in order, on the side of the face from node a to node b. Halving keeps the flips few.
func (p *patch) splitSide(a, b int32, stops []int32) {
	if len(stops) == 0 {
		return
	}
	half, from, to := len(stops)/2, p.nodes[a], p.nodes[b]
	room := max(to.u-from.u, from.u-to.u, to.v-from.v, from.v-to.v)
	share := segment{p.position(a), p.position(b)}.along(p.vertices[stops[half]])
	steps := min(max(int64(share*float64(room)), int64(half+1)), room-int64(len(stops)-half)) // leaving a point for each other stop
	middle := p.add(node{stops[half], from.u + (to.u-from.u)/room*steps, from.v + (to.v-from.v)/room*steps})
	p.splitEdge(arrow{a, b}, middle)
	p.splitSide(a, middle, stops[:half])
	p.splitSide(middle, b, stops[half+1:])
}

func (p *patch) splitEdge(e arrow, middle int32) {
	var around []arrow
	for _, e := range [2]arrow{e, e.back()} {
		if c, ok := p.apex[e]; ok {
			delete(p.apex, e)
			around = append(around, arrow{e[1], c}, arrow{c, e[0]})
		}
	}
	p.fan(middle, around)
}

// fan joins a new node to the edges around it, and flips those that are then not Delaunay.
func (p *patch) fan(center int32, around []arrow) {
	for _, e := range around {
		p.setTriangle(e[0], e[1], center)
	}
	for len(around) > 0 {
		e := around[len(around)-1]
		around = around[:len(around)-1]
		if far, ok := p.apex[e.back()]; ok && p.angle(center, e)+p.angle(far, e) > math.Pi+1e-9 && p.flip(e) {
			around = append(around, arrow{e[0], far}, arrow{far, e[1]})
		}
	}
}

// angle is that under which a node sees an edge, in space.
func (p *patch) angle(n int32, e arrow) float64 {
	a, b := r3.Sub(p.position(e[0]), p.position(n)), r3.Sub(p.position(e[1]), p.position(n))
	return vec.Angle(a, b)
}

// flip swaps an inner edge for the other diagonal of its two triangles, if they form a convex shape.
func (p *patch) flip(e arrow) bool {
	left, right := p.apex[e], p.apex[e.back()]
	if !p.separates(arrow{left, right}, e) {
		return false
	}
	delete(p.apex, e)
	delete(p.apex, e.back())
	p.setTriangle(e[0], right, left)
	p.setTriangle(e[1], left, right)
	return true
}

// separates reports whether the ends of e lie strictly on opposite sides of the line.
func (p *patch) separates(line, e arrow) bool {
	return p.leftOf(line, p.nodes[e[0]])*p.leftOf(line, p.nodes[e[1]]) < 0
}

// insert puts a vertex inside the face. It returns that vertex, or another that has its place.
func (p *patch) insert(vertex int32) int32 {
	if _, known := p.nodeOf[vertex]; known {
		return vertex
	}
	u, v := triangle{p.position(0), p.position(1), p.position(2)}.weights(p.vertices[vertex])
	n := node{vertex: vertex, u: min(max(int64(u*latticeSize), 1), latticeSize-2)}
	n.v = min(max(int64(v*latticeSize), 1), latticeSize-1-n.u)
	sides := p.locate(n)
	for _, e := range sides {
		if other := p.nodes[e[0]]; other.u == n.u && other.v == n.v {
			p.nodeOf[vertex] = e[0]
			return other.vertex
		}
	}
	if k := slices.IndexFunc(sides, func(e arrow) bool { return p.leftOf(e, n) == 0 }); k >= 0 {
		p.splitEdge(sides[k], p.add(n))
	} else {
		p.fan(p.add(n), sides)
	}
	return vertex
}

// locate walks to the triangle that holds n, and returns its sides. Trying them in a scrambled order avoids circles.
func (p *patch) locate(n node) []arrow {
	for e, step := p.latest, uint64(0); ; step++ {
		c := p.apex[e]
		sides := []arrow{e, {e[1], c}, {c, e[0]}}
		if scramble(step)%2 == 0 {
			slices.Reverse(sides)
		}
		k := slices.IndexFunc(sides, func(e arrow) bool { return p.leftOf(e, n) < 0 })
		if k < 0 {
			return sides
		}
		e = sides[k].back()
	}
}

// force joins two vertices by an edge, flipping away those that cross it (Sloan, 1993).
func (p *patch) force(from, to int32) {
	wanted := arrow{p.nodeOf[from], p.nodeOf[to]}
	crosses := func(e arrow) bool { return p.separates(wanted, e) && p.separates(e, wanted) }
	_, forward := p.apex[wanted]
	if _, backward := p.apex[wanted.back()]; forward || backward {
		return
	}
	queue := p.arrows(func(e arrow) bool { return e[0] < e[1] && crosses(e) })
	// A node exactly on the way can keep the last edges from flipping.
	for budget := 4 * len(queue) * len(queue); len(queue) > 0 && budget > 0; budget-- {
		e := queue[0]
		if other := (arrow{p.apex[e], p.apex[e.back()]}); p.flip(e) {
			e = other
		}
		if queue = queue[1:]; crosses(e) {
			queue = append(queue, e)
		}
	}
}

// arrows returns those that match, in a fixed order.
func (p *patch) arrows(match func(arrow) bool) []arrow {
	var found []arrow
	for e := range p.apex {
		if match(e) {
			found = append(found, e)
		}
	}
	slices.SortFunc(found, func(a, b arrow) int { return cmp.Compare(edge(a).key(), edge(b).key()) })
	return found
}

func (p *patch) appendFaces(faces [][3]int32) [][3]int32 {
	for _, e := range p.arrows(func(e arrow) bool { return e[0] < min(e[1], p.apex[e]) }) {
		faces = append(faces, [3]int32{p.nodes[e[0]].vertex, p.nodes[e[1]].vertex, p.nodes[p.apex[e]].vertex})
	}
	return faces
}
