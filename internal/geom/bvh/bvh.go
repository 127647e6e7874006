// Package bvh is a bounding-volume hierarchy of boxes, split along the Morton order of its items.
package bvh

import (
	"math/bits"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// maxLeafItems trades the tree's size against the items that a query tests.
	maxLeafItems = 6
	chunk        = 1 << 13
)

// Tree holds items that are numbered from 0. It is immutable.
type Tree struct {
	Order []int32 // the items along the Z curve
	nodes []node
	boxOf func(item int32) r3.Box
}

// node covers Order[lo:hi]. Its children are the next node and node right; a leaf has right 0.
type node struct {
	box           r3.Box
	lo, hi, right int32
}

// OfBoxes returns the tree of some boxes, which it keeps.
func OfBoxes(boxes []r3.Box) *Tree {
	bounds := vec.BoxOf()
	for _, box := range boxes {
		bounds = vec.Union(bounds, box)
	}
	return New(len(boxes), bounds, func(i int32) r3.Vec { return boxes[i].Center() }, func(i int32) r3.Box { return boxes[i] })
}

// New returns the tree of n items that lie within bounds. It sorts them by their centres.
func New(n int, bounds r3.Box, centre func(item int32) r3.Vec, boxOf func(item int32) r3.Box) *Tree {
	codes := morton.Codes(n, bounds, centre)
	t := &Tree{Order: morton.Order(codes), nodes: hugepage.Make[node](n * 2 / 3)[:0], boxOf: boxOf}
	if n > 0 {
		t.split(codes, 0, n)
		t.fitBoxes()
	}
	return t
}

// split adds the node of Order[lo:hi] and those below it, without their boxes.
func (t *Tree) split(codes []uint64, lo, hi int) {
	index := len(t.nodes)
	t.nodes = append(t.nodes, node{lo: int32(lo), hi: int32(hi)})
	if hi-lo <= maxLeafItems {
		return
	}
	middle := (lo + hi) / 2
	if differ := codes[t.Order[lo]] ^ codes[t.Order[hi-1]]; differ != 0 {
		bit := uint64(1) << (bits.Len64(differ) - 1)
		middle = lo + sort.Search(hi-lo, func(i int) bool { return codes[t.Order[lo+i]]&bit != 0 })
	}
	t.split(codes, lo, middle)
	t.nodes[index].right = int32(len(t.nodes))
	t.split(codes, middle, hi)
}

// fitBoxes gives the leaves their boxes on all cores, and then each other node the union of its children's.
func (t *Tree) fitBoxes() {
	parallel.For(len(t.nodes), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if n := &t.nodes[i]; n.right == 0 {
				n.box = vec.BoxOf()
				for _, item := range t.Order[n.lo:n.hi] {
					n.box = vec.Union(n.box, t.boxOf(item))
				}
			}
		}
	})
	for i := len(t.nodes) - 1; i >= 0; i-- {
		if n := &t.nodes[i]; n.right != 0 {
			n.box = vec.Union(t.nodes[i+1].box, t.nodes[n.right].box)
		}
	}
}

// Overlapping returns the items whose boxes overlap box, in Morton order. It reuses the memory of buffer.
func (t *Tree) Overlapping(box r3.Box, buffer []int32) []int32 {
	return t.Where(func(own r3.Box) bool { return vec.Overlap(&own, &box) }, buffer)
}

// Where returns the items whose boxes pass a test, in Morton order. The test must pass any box that holds one that passes.
// It reuses the memory of buffer.
func (t *Tree) Where(test func(r3.Box) bool, buffer []int32) []int32 {
	found := buffer[:0]
	for stack := make([]int32, min(1, len(t.nodes)), 64); len(stack) > 0; {
		i := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch n := &t.nodes[i]; {
		case !test(n.box):
		case n.right != 0:
			stack = append(stack, n.right, i+1)
		default:
			for _, item := range t.Order[n.lo:n.hi] {
				if test(t.boxOf(item)) {
					found = append(found, item)
				}
			}
		}
	}
	return found
}

// Near calls visit with the items of each leaf within a squared radius of p, nearer leaves first.
// visit returns the squared radius that is still of interest.
func (t *Tree) Near(p r3.Vec, radiusSquared float64, visit func(items []int32) float64) {
	type pending struct {
		node int32
		gap  float64
	}
	for stack := make([]pending, min(1, len(t.nodes)), 64); len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if top.gap > radiusSquared {
			continue
		}
		n := &t.nodes[top.node]
		if n.right == 0 {
			radiusSquared = visit(t.Order[n.lo:n.hi])
			continue
		}
		near := pending{top.node + 1, vec.GapSquared(&t.nodes[top.node+1].box, p)}
		far := pending{n.right, vec.GapSquared(&t.nodes[n.right].box, p)}
		if far.gap < near.gap {
			near, far = far, near
		}
		stack = append(stack, far, near)
	}
}
