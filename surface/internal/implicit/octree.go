package implicit

import (
	"gonum.org/v1/gonum/spatial/r3"
)

// maxDepth is how many times a cell may be divided.
const maxDepth = 6

// cellSize is the side of a cell, in the smallest cubes.
const cellSize = 1 << maxDepth

// A cube is a cell, or a part of one. It is measured in the smallest cubes.
type cube struct {
	low  node
	size int
}

func cubeAt(cell node) cube {
	return cube{node{cell[0] * cellSize, cell[1] * cellSize, cell[2] * cellSize}, cellSize}
}

// cubeRound returns the cube of a size that holds a node.
func cubeRound(n node, size int) cube {
	return cube{node{n[0] &^ (size - 1), n[1] &^ (size - 1), n[2] &^ (size - 1)}, size}
}

func (c cube) child(corner int) cube { return cube{c.low.corner(corner, c.size/2), c.size / 2} }

func (n node) moved(axis, by int) node {
	n[axis] += by
	return n
}

// cell returns the cell that holds a node of the smallest cubes.
func (n node) cell() node { return node{n[0] >> maxDepth, n[1] >> maxDepth, n[2] >> maxDepth} }

// finePosition is position, for a node of the smallest cubes.
func (g *grid) finePosition(n node) r3.Vec {
	q, high := array(g.position(n.cell())), array(g.position(n.cell().corner(7, 1)))
	for k := range q {
		q[k] += (high[k] - q[k]) * float64(n[k]%cellSize) / cellSize
	}
	return vector(q)
}

// fineNode returns the low corner of the smallest cube that holds a point, given in the field's coordinates.
func (g *grid) fineNode(q r3.Vec) (n node) {
	a := array(q)
	for k := range n {
		n[k] = max(0, min(g.cells[k]-1, int((a[k]-g.lo[k])/g.step[k]+firstCut[k])))
	}
	low, high := array(g.position(n)), array(g.position(n.corner(7, 1)))
	for k := range n {
		n[k] = n[k]*cellSize + max(0, min(cellSize-1, int(cellSize*(a[k]-low[k])/(high[k]-low[k]))))
	}
	return n
}

func (g *grid) box(c cube) r3.Box {
	return r3.Box{Min: g.finePosition(c.low), Max: g.finePosition(c.low.corner(7, c.size))}
}

// leaf returns the undivided cube that holds a node.
func (g *grid) leaf(n node) cube {
	c := cubeRound(n, cellSize)
	for g.divided[c] {
		c = cubeRound(n, c.size/2)
	}
	return c
}

// divide divides a cube, and those that it is a part of.
func (g *grid) divide(c cube) {
	if g.divided == nil {
		g.divided, g.uneven = map[cube]bool{}, map[cube]bool{}
	}
	for ; c.size <= cellSize && !g.divided[c]; c = cubeRound(c.low, 2*c.size) {
		g.divided[c] = true
		for i := range 27 {
			g.uneven[cube{c.low.moved(0, (i%3-1)*c.size).moved(1, (i/3%3-1)*c.size).moved(2, (i/9-1)*c.size), c.size}] = true
		}
	}
}

// eachSquare visits the sides of an undivided cube, each as its nodes in anticlockwise order from outside.
// A side is divided as the cube beyond it is, and an edge as any cube round it. So neighbours agree on what they share.
func (g *grid) eachSquare(c cube, visit func(nodes []node)) {
	isUneven, nodes := g.uneven[c], make([]node, 0, 8)
	var square func(low node, size, axis int, isHigh bool)
	square = func(low node, size, axis int, isHigh bool) {
		u, v, beyond := (axis+1)%3, (axis+2)%3, low
		if !isHigh {
			u, v, beyond = v, u, low.moved(axis, -size)
		}
		if isUneven && g.divided[cube{beyond, size}] {
			for i := range 4 {
				square(low.moved(u, i%2*size/2).moved(v, i/2*size/2), size/2, axis, isHigh)
			}
			return
		}
		corners := [...]node{low, low.moved(u, size), low.moved(u, size).moved(v, size), low.moved(v, size), low}
		nodes = nodes[:0]
		for i, along := range [...]int{u, v, u, v} {
			if nodes = append(nodes, corners[i]); isUneven {
				nodes = g.appendInner(nodes, corners[i], corners[i+1], along)
			}
		}
		visit(nodes)
	}
	for axis := range 3 {
		square(c.low, c.size, axis, false)
		square(c.low.moved(axis, c.size), c.size, axis, true)
	}
}

// appendInner appends the nodes at which an edge along an axis is divided.
func (g *grid) appendInner(nodes []node, from, to node, axis int) []node {
	low, step := from, to[axis]-from[axis]
	if step < 0 {
		low = to
	}
	size := max(step, -step)
	for i := range 4 {
		if g.divided[cube{low.moved((axis+1)%3, -i%2*size).moved((axis+2)%3, -i/2*size), size}] {
			middle := from.moved(axis, step/2)
			return g.appendInner(append(g.appendInner(nodes, from, middle, axis), middle), middle, to, axis)
		}
	}
	return nodes
}
