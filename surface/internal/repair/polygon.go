package repair

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// straight is the sine below which three corners count as being in line.
const straight = 1e-9

// triangulate appends the triangles of the polygons to faces.
func triangulate(ctx context.Context, faces [][3]int32, polygons [][]int32, vertices []r3.Vec) ([][3]int32, error) {
	start := make([]int, len(polygons)+1)
	start[0] = len(faces)
	for i, corners := range polygons {
		start[i+1] = start[i] + len(corners) - 2
	}
	faces = slices.Grow(faces, start[len(polygons)]-len(faces))[:start[len(polygons)]]
	err := parallel.ForContext(ctx, len(polygons), chunk, func(lo, hi int) {
		var p polygon
		for i := lo; i < hi; i++ {
			p.flatten(polygons[i], vertices)
			p.cut(ctx, faces[start[i]:start[i+1]])
		}
	})
	return faces, err
}

// inputFaces returns the triangle or polygon that each of the faces from triangulate belongs to.
func inputFaces(triangles int, polygons [][]int32, faces int) []int32 {
	owners := upTo(faces)[:triangles]
	for i, corners := range polygons {
		for range len(corners) - 2 {
			owners = append(owners, int32(triangles+i))
		}
	}
	return owners
}

// polygon is a ring of corners, seen along its mean normal.
type polygon struct {
	corners    []int32
	points     []r3.Vec // in z = 0, anticlockwise
	prev, next []int32
	dents      []int32 // corners that are not convex; only these can lie in an ear
	tree       *bvh.Tree
	nearby     []int32
}

func (p *polygon) flatten(corners []int32, vertices []r3.Vec) {
	origin, n := vertices[corners[0]], int32(len(corners))
	var normal, across r3.Vec
	for i := range n - 1 {
		a, b := r3.Sub(vertices[corners[i]], origin), r3.Sub(vertices[corners[i+1]], origin)
		if normal = r3.Add(normal, r3.Cross(a, b)); r3.Norm2(b) > r3.Norm2(across) {
			across = b
		}
	}
	y := vec.Unit(r3.Cross(normal, across))
	x := r3.Cross(y, vec.Unit(normal))
	p.corners, p.points, p.prev, p.next, p.dents = corners, p.points[:0], p.prev[:0], p.next[:0], p.dents[:0]
	for i := range n {
		offset := r3.Sub(vertices[corners[i]], origin)
		p.points = append(p.points, r3.Vec{X: r3.Dot(offset, x), Y: r3.Dot(offset, y)})
		p.prev, p.next = append(p.prev, (i+n-1)%n), append(p.next, (i+1)%n)
	}
	for i := range n {
		if !p.isConvex(i) {
			p.dents = append(p.dents, i)
		}
	}
}

// turn is 1 if the way from a through b to c turns left, −1 if right, and 0 if it is straight.
func turn(a, b, c r3.Vec) int {
	u, v := r3.Sub(b, a), r3.Sub(c, b)
	switch cross := u.X*v.Y - u.Y*v.X; {
	case cross*cross <= straight*straight*r3.Norm2(u)*r3.Norm2(v):
		return 0
	case cross > 0:
		return 1
	}
	return -1
}

func (p *polygon) isConvex(i int32) bool {
	return turn(p.points[p.prev[i]], p.points[i], p.points[p.next[i]]) > 0
}

// cut fills faces with the polygon's triangles: a fan if it is convex and has few corners, else by clipping ears.
// A straight line crosses nearly all the triangles of a fan, and few of those that clipping leaves.
func (p *polygon) cut(ctx context.Context, faces [][3]int32) {
	const mostInFan = 32
	if len(p.dents) == 0 && len(faces) <= mostInFan {
		for i := range faces {
			faces[i] = [3]int32{p.corners[0], p.corners[i+1], p.corners[i+2]}
		}
		return
	}
	boxes := make([]r3.Box, len(p.dents))
	for k, i := range p.dents {
		boxes[k] = vec.BoxOf(p.points[i])
	}
	p.tree = bvh.OfBoxes(boxes)
	// A polygon that crosses itself runs out of ears. Each idle lap then lowers the standard.
	standards := []func(int32) bool{p.isEar, p.isConvex, func(int32) bool { return true }}
	for i, idle := int32(0), 0; len(faces) > 0 && ctx.Err() == nil; i = p.next[i] {
		if !p.isSpike(i) && !standards[0](i) {
			if idle++; idle > len(faces)+2 {
				standards, idle = standards[1:], 0
			}
			continue
		}
		before, after := p.prev[i], p.next[i]
		faces[0] = [3]int32{p.corners[before], p.corners[i], p.corners[after]}
		p.next[before], p.prev[after], p.prev[i] = after, before, -1
		faces, i, idle = faces[1:], after, 0 // passing over a corner keeps the triangles from fanning out
	}
}

// isSpike reports whether the corner repeats its neighbour, or they repeat each other. It hides no area.
func (p *polygon) isSpike(i int32) bool {
	before, after := p.points[p.prev[i]], p.points[p.next[i]]
	return p.points[i] == after || before == after
}

func (p *polygon) isEar(i int32) bool {
	if !p.isConvex(i) {
		return false
	}
	a, b, c := p.points[p.prev[i]], p.points[i], p.points[p.next[i]]
	box := vec.BoxOf(a, b, c)
	p.nearby = p.tree.Overlapping(vec.Widen(box, straight*vec.Norm(box.Size())), p.nearby)
	for _, k := range p.nearby {
		dent := p.dents[k]
		// A polygon with a hole passes twice through the ends of the cut that leads to it.
		if q := p.points[dent]; p.prev[dent] >= 0 && q != a && q != b && q != c &&
			turn(a, b, q) >= 0 && turn(b, c, q) >= 0 && turn(c, a, q) >= 0 {
			return false
		}
	}
	return true
}
