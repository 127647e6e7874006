package cloud

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// widestGap is the longest edge, in reaches. Random samples leave gaps of up
// to about 1.6; anything wider than this is a hole in the surface.
const widestGap = 2.0

// A proposal is a triangle, and how many of its corners have it in their fans.
type proposal struct {
	face  [3]int32
	votes int32
	size  float32 // its longest edge, in reaches
}

// A corner of a Voronoi cell, with the sample across the side that follows it.
type corner struct {
	x, y    float64
	across  int32 // or open
	checked bool  // no sample is known to be nearer to it than the cell's own
}

const open = -1

// A cell is the part of a sample's tangent plane that is nearer to it than to any other.
type cell struct {
	plane
	corners, spare []corner
}

// propose returns the triangles of every sample's fan, the most trusted first.
func (t *tree) propose(ctx context.Context) ([]proposal, error) {
	fans := make([][]int32, len(t.samples))
	err := parallel.ForContext(ctx, len(fans), chunk, func(lo, hi int) {
		var c cell
		near, store := t.newSearch(), make([]int32, 0, 7*(hi-lo))
		for i := lo; i < hi; i++ {
			c.build(near, int32(i))
			start := len(store)
			for _, corner := range c.corners {
				store = append(store, corner.across)
			}
			fans[i] = store[start:]
		}
	})
	if err != nil {
		return nil, err
	}
	parts := make([][]proposal, parallel.Chunks(len(fans), chunk))
	parallel.For(len(fans), chunk, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			parts[lo/chunk] = t.poll(parts[lo/chunk], fans, int32(v))
		}
	})
	var agreed, disputed []proposal
	for _, part := range parts {
		for _, p := range part {
			if p.votes == 3 {
				agreed = append(agreed, p)
			} else {
				disputed = append(disputed, p)
			}
		}
	}
	slices.SortFunc(disputed, func(a, b proposal) int { return cmp.Or(cmp.Compare(b.votes, a.votes), cmp.Compare(a.size, b.size)) })
	return append(agreed, disputed...), nil
}

// poll appends the triangles of v's fan, but for those that a lower corner proposes too.
func (t *tree) poll(proposals []proposal, fans [][]int32, v int32) []proposal {
	for k, a := range fans[v] {
		b := fans[v][(k+1)%len(fans[v])]
		if a == open || b == open || a == b {
			continue
		}
		inA, inB := adjacent(fans[a], v, b), adjacent(fans[b], v, a)
		if inA && a < v || inB && b < v {
			continue
		}
		p := proposal{face: [3]int32{v, a, b}, votes: 1}
		for _, in := range [2]bool{inA, inB} {
			if in {
				p.votes++
			}
		}
		if p.size = float32(size(t.samples, p.face)); p.size < widestGap && !isWall(t.samples, p.face) {
			proposals = append(proposals, p)
		}
	}
	return proposals
}

func adjacent(fan []int32, a, b int32) bool {
	i := slices.Index(fan, a)
	return i >= 0 && (fan[(i+1)%len(fan)] == b || fan[(i+len(fan)-1)%len(fan)] == b)
}

// build cuts a square down to the cell of sample v.
func (c *cell) build(near *search, v int32) {
	const mostChecks = 64
	s := &near.samples[v]
	c.plane = newPlane(s.point, s.normal)
	r := widestGap * s.reach * 0.6
	c.corners = append(c.corners[:0], corner{r, r, open, false}, corner{-r, r, open, false}, corner{-r, -r, open, false}, corner{r, -r, open, false})
	found := near.find(s.point, s, neighbours)
	for _, n := range found {
		c.cut(near.samples[n.index].point, n.index)
	}
	searched := found[len(found)-1].square
	for range mostChecks {
		i := slices.IndexFunc(c.corners, func(k corner) bool { return !k.checked && 4*(k.x*k.x+k.y*k.y) > searched })
		if i < 0 {
			return
		}
		k := &c.corners[i]
		k.checked = true
		at := r3.Add(s.point, r3.Add(r3.Scale(k.x, c.x), r3.Scale(k.y, c.y)))
		if n := near.find(at, s, 1)[0]; n.square < (1-1e-6)*(k.x*k.x+k.y*k.y) {
			c.cut(near.samples[n.index].point, n.index)
		}
	}
}

// cut takes from the cell what is nearer to another sample.
func (c *cell) cut(point r3.Vec, index int32) {
	d := c.local(point)
	half := r3.Norm2(d) / 2
	beyond := func(k corner) float64 { return k.x*d.X + k.y*d.Y - half }
	if !slices.ContainsFunc(c.corners, func(k corner) bool { return beyond(k) > 0 }) {
		return
	}
	kept := c.spare[:0]
	for i, a := range c.corners {
		b := c.corners[(i+1)%len(c.corners)]
		outA, outB := beyond(a), beyond(b)
		if outA <= 0 {
			kept = append(kept, a)
		}
		if (outA > 0) != (outB > 0) {
			t := outA / (outA - outB)
			crossing := corner{x: a.x + t*(b.x-a.x), y: a.y + t*(b.y-a.y), across: index}
			if outA > 0 {
				crossing.across = a.across
			}
			kept = append(kept, crossing)
		}
	}
	c.corners, c.spare = kept, c.corners
}
