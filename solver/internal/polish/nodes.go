package polish

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// hair, in edges of the mesh, is the distance within which two points count as one.
	hair = 1e-5
	// minCrease, in radians, is the least jump in the normal that counts as a crease.
	minCrease = 0.004
)

// newCurve returns the first polyline through some points: as few nodes as follow the surface, with one on each crease. It is nil for a mere point.
func (s *Surface) newCurve(guess *Guess, points []shape.Foot) *curve {
	c := &curve{Surface: s, Guess: guess, nodes: []node{{Foot: points[0]}}, extensions: len(points) + maxNodes}
	for _, p := range points[1:] {
		if p.At != c.nodes[len(c.nodes)-1].At {
			c.extend(node{Foot: p})
		}
	}
	end := &c.nodes[len(c.nodes)-1]
	end.At, end.isSharp, end.isCrease = points[len(points)-1].At, end.isSharp || end.isCrease, false
	if c.thin(); len(c.nodes) < 2 {
		return nil
	}
	for len(c.nodes) < 4 && (guess.Closed || guess.Slide != nil || len(c.nodes) < 3) {
		c.halve()
	}
	for i := range c.nodes {
		before, after := c.around(i)
		c.nodes[i].reach = max(vec.Chord(before.At, after.At)/2, s.edge)
	}
	return c
}

// extend adds a node, and before it any crease on the way, and enough others for no segment to turn too far.
func (c *curve) extend(to node) {
	from := &c.nodes[len(c.nodes)-1]
	chord := vec.Chord(from.At, to.At)
	if c.extensions--; chord > 2*hair*c.edge && c.extensions > 0 {
		if before, after, ok := c.findCrease(shape.Foot{At: from.At, Normal: from.after(), UV: from.UV}, to.Foot); ok {
			c.extend(node{Foot: before})
			c.extend(node{Foot: after})
			c.extend(to)
			return
		}
		if middle := c.middle(from, &to); c.turn(from.after(), to.Normal) > maxTurn && isBetween(middle.At, from.At, to.At) {
			c.extend(middle)
			c.extend(to)
			return
		}
	}
	switch isKink := c.turn(from.after(), to.Normal) > minCrease; {
	case chord > 2*hair*c.edge || !isKink && len(c.nodes) == 1 && chord > 0:
		c.nodes = append(c.nodes, to)
	case isKink && len(c.nodes) == 1:
		from.Normal, from.isSharp = to.Normal, true
	case isKink:
		from.beyond, from.isCrease = to.Normal, true
	}
}

func isBetween(p, a, b r3.Vec) bool {
	return max(vec.Chord(p, a), vec.Chord(p, b)) < 0.95*vec.Chord(a, b)
}

// findCrease bisects toward the greatest turn of the normal between two points. If that does not fade, it returns a point on each side.
func (c *curve) findCrease(a, b shape.Foot) (before, after shape.Foot, ok bool) {
	for c.proxy.HasDetail && c.turn(a.Normal, b.Normal) > minCrease {
		if vec.Chord(a.At, b.At) < hair*c.edge {
			return a, b, true
		}
		// A point halfway may project onto an end, across a crease that is sharper than a right angle. Then one nearer to the other end is tried.
		var middle shape.Foot
		for _, share := range [...]float64{0.5, 0.2, 0.8} {
			if middle = c.project(vec.Lerp(a.At, b.At, share), a); isBetween(middle.At, a.At, b.At) {
				break
			}
		}
		switch {
		case !isBetween(middle.At, a.At, b.At):
			return c.acrossRidge(a, b)
		case c.turn(a.Normal, middle.Normal) > c.turn(middle.Normal, b.Normal):
			b = middle
		default:
			a = middle
		}
	}
	return a, b, false
}

// acrossRidge is findCrease for two points that face each other through a sharp ridge, so that nothing between them projects nearer to it.
func (c *curve) acrossRidge(a, b shape.Foot) (before, after shape.Foot, ok bool) {
	guess := onBothPlanes(vec.Lerp(a.At, b.At, 0.5), a, b)
	crease, ok := c.ontoCrease(node{Foot: shape.Foot{At: guess, Normal: a.Normal, UV: a.UV}, beyond: b.Normal}, r3.Sub(a.At, guess), r3.Sub(b.At, guess), vec.Chord(a.At, guess))
	return crease.Foot, shape.Foot{At: crease.At, Normal: crease.beyond, UV: crease.UV}, ok
}

// onBothPlanes returns the closest point to x on the line where two tangent planes meet.
func onBothPlanes(x r3.Vec, a, b shape.Foot) r3.Vec {
	cos := r3.Dot(a.Normal, b.Normal)
	toA, toB := r3.Dot(r3.Sub(a.At, x), a.Normal), r3.Dot(r3.Sub(b.At, x), b.Normal)
	return r3.Add(x, r3.Scale(1/(1-cos*cos), r3.Add(r3.Scale(toA-cos*toB, a.Normal), r3.Scale(toB-cos*toA, b.Normal))))
}

// ontoCrease moves a node that is within some error of a crease onto it, given a way into the face before it, and one into the face after.
// It takes the tangent plane on each side, at a distance that shrinks with the error, and moves to where they meet.
func (c *curve) ontoCrease(n node, before, after r3.Vec, err float64) (node, bool) {
	const shrink, mostSteps = 20, 16
	tangent := vec.Unit(r3.Cross(n.Normal, n.beyond))
	sideOf := func(normal, toward r3.Vec, distance float64) (shape.Foot, bool) {
		inward := r3.Cross(tangent, normal)
		room := r3.Dot(inward, toward)
		foot := c.project(r3.Add(n.At, r3.Scale(math.Copysign(min(distance, math.Abs(room)/2), room), inward)), n.Foot)
		return foot, c.turn(foot.Normal, normal) < c.turn(n.Normal, n.beyond)/2
	}
	distance := max(err/2, hair*c.edge)
	for range mostSteps {
		a, okA := sideOf(n.Normal, before, distance)
		b, okB := sideOf(n.beyond, after, distance)
		if !okA || !okB {
			distance *= 4
			continue
		}
		at := onBothPlanes(n.At, a, b)
		moved := vec.Chord(at, n.At)
		n.At, n.Normal, n.beyond, n.UV, tangent = at, a.Normal, b.Normal, a.UV, vec.Unit(r3.Cross(a.Normal, b.Normal))
		if distance <= hair*c.edge {
			return n, vec.FinitePoint(at)
		}
		distance = max(min(distance/shrink, 4*moved+distance/shrink/shrink), hair*c.edge)
	}
	return n, false
}

// thin drops the nodes that the polyline can do without.
func (c *curve) thin() {
	last := len(c.nodes) - 1
	kept, turned, length := c.nodes[:1], 0.0, 0.0
	for i := 1; i <= last; i++ {
		n := c.nodes[i]
		turned, length = turned+c.turn(c.nodes[i-1].after(), n.Normal), length+vec.Chord(c.nodes[i-1].At, n.At)
		if i < last && !n.isCrease {
			// A node close before a crease or the end goes too, or it would have little room to move.
			next, limit := &c.nodes[i+1], 1.0
			if next.isCrease || i+1 == last {
				limit = 1.5
			}
			if turned+c.turn(n.Normal, next.Normal) < limit*maxTurn && length+vec.Chord(n.At, next.At) < limit*maxSegment*c.edge {
				continue
			}
		}
		kept, turned, length = append(kept, n), 0, 0
	}
	c.nodes = kept
}

// middle returns a new node halfway between two.
func (c *curve) middle(from, to *node) node {
	span, first := r3.Sub(to.At, from.At), from.after()
	second := c.aligned(to.Normal, first)
	// The middle of the parabola with those normals is very near to the surface.
	x := vec.Lerp(from.At, to.At, 0.5)
	normal := vec.Unit(r3.Add(first, second))
	if !from.isSharp && !to.isSharp {
		x = r3.Add(x, r3.Scale(r3.Dot(span, r3.Sub(second, first))/8, normal))
	}
	n := node{Foot: c.project(x, from.Foot), reach: (from.reach + to.reach) / 2, bend: vec.Lerp(from.bend, to.bend, 0.5)}
	if from.isCrease || to.isCrease {
		n.bend = r3.Vec{}
	}
	n.wall = c.wallAt(x, n.At, vec.Unit(r3.Cross(n.Normal, span)))
	return n
}

// wallAt returns the side on which the boundary kept a point from projecting straight onto the surface, or 0 if it did not.
func (c *curve) wallAt(x, foot, side r3.Vec) float64 {
	const rounding = 1e-8
	offset := r3.Sub(x, foot)
	if across := r3.Dot(offset, side); math.Abs(across) > 0.1*vec.Norm(offset)+rounding*c.edge {
		return math.Copysign(1, across)
	}
	return 0
}

// halve puts a node in the middle of each segment.
func (c *curve) halve() {
	nodes := make([]node, 2*len(c.nodes)-1)
	for i := range c.nodes {
		if nodes[2*i] = c.nodes[i]; i > 0 {
			nodes[2*i-1] = c.middle(&c.nodes[i-1], &c.nodes[i])
		}
	}
	c.nodes = nodes
}

// around returns the nodes before and after one. An end of an open curve is its own neighbour.
func (c *curve) around(i int) (before, after *node) {
	last := len(c.nodes) - 1
	if c.Closed && i%last == 0 {
		return &c.nodes[last-1], &c.nodes[1]
	}
	return &c.nodes[max(i-1, 0)], &c.nodes[min(i+1, last)]
}

// orient gives each node the direction in which it moves.
func (c *curve) orient() {
	for i := range c.nodes {
		n := &c.nodes[i]
		switch before, after := c.around(i); {
		case n.isCrease:
			n.side = vec.Unit(r3.Cross(n.Normal, n.beyond))
		case i == len(c.nodes)-1 && c.Slide != nil:
			_, along := c.Slide(n.At)
			ahead, _ := c.Slide(r3.Add(n.At, r3.Scale(hair*c.edge*100, along)))
			behind, _ := c.Slide(r3.Add(n.At, r3.Scale(-hair*c.edge*100, along)))
			n.side = vec.Unit(r3.Sub(ahead.At, behind.At))
		default:
			n.side = c.sideOf(n, before, after)
		}
	}
}

// sideOf returns a direction across the path. On a tight ridge it runs along the ridge, so that a node can go far without leaving it.
func (c *curve) sideOf(n, before, after *node) r3.Vec {
	const tightRadius, minCosine = 2, 0.2 // in edges of the mesh; and of the angle from the perpendicular
	span := r3.Sub(after.At, before.At)
	across := vec.Unit(r3.Cross(n.Normal, span))
	if !c.proxy.HasDetail || n.wall != 0 {
		return across
	}
	ridge := r3.Cross(n.Normal, r3.Sub(c.aligned(after.Normal, n.Normal), c.aligned(before.after(), n.Normal)))
	if cos := r3.Dot(vec.Unit(ridge), across); vec.Norm(ridge)*tightRadius*c.edge > vec.Norm(span) && math.Abs(cos) > minCosine {
		return r3.Scale(math.Copysign(1, cos), vec.Unit(ridge))
	}
	return across
}

// moved returns a node as it would be after a move along its side. It reports whether that is still on the same smooth piece.
func (c *curve) moved(i int, by float64) (n node, ok bool) {
	const maxJump = 0.7 // in radians
	n = c.nodes[i]
	x := r3.Add(n.At, r3.Scale(by, n.side))
	switch {
	case n.isCrease:
		before, after := c.around(i)
		from := n.At
		n.At = r3.Add(x, r3.Scale(by*by/2, n.bend))
		return c.ontoCrease(n, r3.Sub(before.At, from), r3.Sub(after.At, from), math.Abs(by))
	case i == len(c.nodes)-1 && c.Slide != nil:
		n.Foot, _ = c.Slide(x)
		return n, true
	}
	n.Foot = c.project(x, n.Foot)
	n.wall = c.wallAt(x, n.At, vec.Unit(r3.Sub(n.side, r3.Scale(r3.Dot(n.side, n.Normal), n.Normal))))
	return n, c.turn(n.Normal, c.nodes[i].Normal) < maxJump
}
