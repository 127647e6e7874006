package repair

import (
	"math/bits"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/morton"
)

const leafSize = 4

// boxTree finds which of many boxes overlap another.
type boxTree struct {
	boxes []r3.Box
	order []int32   // of the boxes along a Z curve
	nodes []boxNode // depth first
}

// boxNode covers order[lo:hi]. The nodes below it end at node skip.
type boxNode struct {
	box          r3.Box
	lo, hi, skip int32
}

func newBoxTree(boxes []r3.Box) *boxTree {
	if len(boxes) == 0 {
		return &boxTree{}
	}
	bounds := boxes[0]
	for _, b := range boxes {
		bounds = union(bounds, b)
	}
	size := bounds.Size()
	scale := (1<<morton.Bits - 1) / max(size.X, size.Y, size.Z)
	codes := make([]uint64, len(boxes))
	for i, b := range boxes {
		p := r3.Scale(scale, r3.Sub(b.Center(), bounds.Min))
		codes[i] = morton.Code(int32(p.X), int32(p.Y), int32(p.Z))
	}
	t := &boxTree{boxes: boxes, order: morton.Order(codes)}
	t.build(codes, 0, len(boxes))
	return t
}

func union(a, b r3.Box) r3.Box { return boxOf(a.Min, a.Max, b.Min, b.Max) }

func (t *boxTree) build(codes []uint64, lo, hi int) r3.Box {
	index, items := len(t.nodes), t.order[lo:hi]
	t.nodes = append(t.nodes, boxNode{})
	box := t.boxes[items[0]]
	if len(items) <= leafSize {
		for _, i := range items[1:] {
			box = union(box, t.boxes[i])
		}
	} else {
		half := len(items) / 2
		if differ := bits.Len64(codes[items[0]] ^ codes[items[len(items)-1]]); differ > 0 {
			half = sort.Search(len(items), func(i int) bool { return codes[items[i]]>>(differ-1)&1 == 1 })
		}
		box = union(t.build(codes, lo, lo+half), t.build(codes, lo+half, hi))
	}
	t.nodes[index] = boxNode{box, int32(lo), int32(hi), int32(len(t.nodes))}
	return box
}

// overlapping returns the indices of the boxes that overlap b, in the room of buffer.
func (t *boxTree) overlapping(b r3.Box, buffer []int32) []int32 {
	found := buffer[:0]
	for i := 0; i < len(t.nodes); {
		node := &t.nodes[i]
		if !overlap(&node.box, &b) {
			i = int(node.skip)
			continue
		}
		if i++; node.hi-node.lo > leafSize {
			continue
		}
		for _, item := range t.order[node.lo:node.hi] {
			if overlap(&t.boxes[item], &b) {
				found = append(found, item)
			}
		}
	}
	return found
}
