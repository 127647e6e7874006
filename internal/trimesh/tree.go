package trimesh

import (
	"math/bits"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/hugepage"
	"github.com/cphm-go/cphm/internal/morton"
	"github.com/cphm-go/cphm/internal/parallel"
)

const (
	leafFaces = 6
	treeCells = 1<<14 - 1 // along the longest side
)

// boxTree is a bounding-box hierarchy over the faces, split along their Morton order.
type boxTree struct {
	faces []int32
	nodes []boxNode
}

// boxNode covers faces[lo:hi]. Its children are the next node and node right; a leaf has right 0.
type boxNode struct {
	box           r3.Box
	lo, hi, right int32
}

func (m *Mesh) newBoxTree() *boxTree {
	bounds := m.Bounds()
	size := bounds.Size()
	scale := treeCells / max(size.X, size.Y, size.Z)
	codes := hugepage.Make[uint64](len(m.Faces))
	parallel.For(len(codes), chunk, func(lo, hi int) {
		for f := lo; f < hi; f++ {
			a, b, c := m.Triangle(int32(f))
			p := r3.Scale(scale, r3.Sub(Lerp(Lerp(a, b, 0.5), c, 1.0/3), bounds.Min))
			codes[f] = morton.Code(int32(p.X), int32(p.Y), int32(p.Z))
		}
	})
	t := &boxTree{faces: morton.Order(codes), nodes: hugepage.Make[boxNode](len(codes) * 2 / 3)[:0]}
	t.split(codes, 0, len(codes))
	t.fitBoxes(m)
	return t
}

// split adds the node of faces[lo:hi] and those below it, without their boxes.
func (t *boxTree) split(codes []uint64, lo, hi int) {
	index := len(t.nodes)
	t.nodes = append(t.nodes, boxNode{lo: int32(lo), hi: int32(hi)})
	if hi-lo <= leafFaces {
		return
	}
	middle := (lo + hi) / 2
	if differ := codes[t.faces[lo]] ^ codes[t.faces[hi-1]]; differ != 0 {
		bit := uint64(1) << (bits.Len64(differ) - 1)
		middle = lo + sort.Search(hi-lo, func(i int) bool { return codes[t.faces[lo+i]]&bit != 0 })
	}
	t.split(codes, lo, middle)
	t.nodes[index].right = int32(len(t.nodes))
	t.split(codes, middle, hi)
}

// fitBoxes gives the leaves their boxes on all cores, and then each other node the union of its children's.
func (t *boxTree) fitBoxes(m *Mesh) {
	parallel.For(len(t.nodes), chunk, func(lo, hi int) {
		var corners [3 * leafFaces]r3.Vec
		for i := lo; i < hi; i++ {
			if node := &t.nodes[i]; node.right == 0 {
				// Fetching all corners before comparing any lets their cache misses overlap.
				for k, f := range t.faces[node.lo:node.hi] {
					corners[3*k], corners[3*k+1], corners[3*k+2] = m.Triangle(f)
				}
				node.box = emptyBox()
				include(&node.box, corners[:3*(node.hi-node.lo)]...)
			}
		}
	})
	for i := len(t.nodes) - 1; i >= 0; i-- {
		if node := &t.nodes[i]; node.right != 0 {
			node.box = union(t.nodes[i+1].box, t.nodes[node.right].box)
		}
	}
}

// ClosestWithin returns the closest point to x, if there is one within the radius.
func (m *Mesh) ClosestWithin(x r3.Vec, radius float64) (best Spot, found bool) {
	type pending struct {
		node int32
		gap  float64
	}
	t, least := m.tree(), radius*radius
	for stack := make([]pending, 1, 64); len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if top.gap > least {
			continue
		}
		node := &t.nodes[top.node]
		if node.right == 0 {
			for _, f := range t.faces[node.lo:node.hi] {
				at, _ := m.closestOnFace(f, x)
				if d := r3.Norm2(r3.Sub(x, at)); d < least || !found && d == least {
					best, least, found = Spot{at, f}, d, true
				}
			}
			continue
		}
		near := pending{top.node + 1, gapSquared(&t.nodes[top.node+1].box, x)}
		far := pending{node.right, gapSquared(&t.nodes[node.right].box, x)}
		if far.gap < near.gap {
			near, far = far, near
		}
		stack = append(stack, far, near)
	}
	return best, found
}

func gapSquared(box *r3.Box, p r3.Vec) float64 {
	x := p.X - clamp(p.X, box.Min.X, box.Max.X)
	y := p.Y - clamp(p.Y, box.Min.Y, box.Max.Y)
	z := p.Z - clamp(p.Z, box.Min.Z, box.Max.Z)
	return x*x + y*y + z*z
}
