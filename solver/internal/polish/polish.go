// Package polish turns a rough shortest path on a smooth surface into a geodesic, and gives its length to about ten digits.
// It asks the surface only for closest points and normals.
//
// The path is a polyline with its nodes on the surface. Newton's method moves them sideways until it is shortest. Each
// segment is measured as an arc, from the normals at its ends, which is right to fourth order. Then every segment is
// halved, and so on, until Richardson's extrapolation of the lengths settles.
//
// A node on a crease moves only along the crease, and one that presses on the boundary stays there. So a path that crosses
// a crease or follows the boundary is polished piece by piece. One that bends at a corner does not settle, and the polish fails.
package polish

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// maxTurn, in radians, limits how far the normal turns along a segment of the first polyline, and maxSegment its
	// length, in edges of the mesh. Coarser polylines are quicker, but may slip off the path that they stand for.
	maxTurn, maxSegment = 0.3, 6
	// settled is the relative change in the extrapolated length at which halving stops. The error is then about a fiftieth of it.
	settled = 3e-9
	// With maxNodes halving stops in any case, and the length is taken if it changed by less than nearlySettled.
	maxNodes, nearlySettled = 3000, 1e-7
)

// Surface is a smooth surface, with a mesh that gives rough paths on it.
type Surface struct {
	proxy  shape.Proxy
	smooth shape.Smooth
	edge   float64 // the mesh's mean edge, which is the scale of all tolerances
}

// On returns the surface of a proxy, which must be smooth.
func On(proxy shape.Proxy) *Surface { return &Surface{proxy, proxy.Smooth(), proxy.Mesh.MeanEdge()} }

// Guess is a rough path.
type Guess struct {
	Points []trimesh.SurfacePoint // at most a few edges of the mesh apart, and closer where it bends tightly
	Closed bool                   // the last point is the first, and it is free too
	// Slide, unless it is nil, frees the last point to move along a curve.
	// It returns the curve's nearest point to x, and about its direction there.
	Slide func(x r3.Vec) (shape.Foot, r3.Vec)
}

// Path is a geodesic.
type Path struct {
	Length float64 // of the curve, which is a little more than that of its points
	points []r3.Vec
	curve  *curve // unless it is nil, it gives the points
}

// Points returns points along the path, about as close together as the vertices of the mesh, or closer.
func (p Path) Points() []r3.Vec {
	c := p.curve
	if c == nil {
		return p.points
	}
	for float64(len(c.nodes)-1) < p.Length/c.edge {
		c.halve()
	}
	points := make([]r3.Vec, len(c.nodes))
	for i := range c.nodes {
		points[i] = c.nodes[i].At
	}
	return points
}

// A node is a corner of the polyline.
type node struct {
	shape.Foot
	side  r3.Vec  // the unit vector along which it moves
	bend  r3.Vec  // its acceleration, as it moves that way at unit speed
	reach float64 // how far it may move in one step

	beyond   r3.Vec // at a crease: the normal after it. Foot has the one before
	isCrease bool
	isSharp  bool    // an end at a tip or a crease, which has no normal of its own
	wall     float64 // ±1 if the boundary stopped it from moving that way along its side
}

// after returns the normal just after a node.
func (n *node) after() r3.Vec {
	if n.isCrease {
		return n.beyond
	}
	return n.Normal
}

// A curve is a path in the making.
type curve struct {
	*Surface
	*Guess
	nodes      []node
	extensions int // how many more calls of extend are allowed: a singular point could keep it going
	work
}

// Shortest polishes each guess, and returns the shortest path. It reports whether any could be polished.
func (s *Surface) Shortest(guesses ...Guess) (best Path, ok bool) {
	const sameLength, clearlyLonger = 1e-9, 2e-3 // shares of the length
	var curves []*curve
	for i := range guesses {
		if c := s.start(&guesses[i]); c != nil {
			curves = append(curves, c)
		}
	}
	for _, c := range curves {
		curves = append(curves, c.neighbours()...)
	}
	least := math.Inf(1)
	for _, c := range curves {
		least = min(least, c.length())
	}
	var polished []*curve
	for _, c := range curves {
		if c.length() > least*(1+clearlyLonger) || slices.ContainsFunc(polished, c.runsBeside) {
			continue
		}
		polished = append(polished, c)
		if length, settled := c.converge(); settled && (!ok || length < best.Length*(1-sameLength/1000)) {
			best, ok = Path{Length: length, curve: c}, true
		}
	}
	return best, ok
}

// start returns the shortest coarse polyline near a guess, or nil if it finds none. A path that must
// slide far, beside a crease or a tight bend, may jam its nodes. Then they are laid afresh along where it has got to.
func (s *Surface) start(guess *Guess) *curve {
	const attempts = 4
	points := make([]shape.Foot, len(guess.Points))
	for i, p := range guess.Points {
		points[i] = s.proxy.Foot(p)
	}
	for range attempts {
		c := s.newCurve(guess, points)
		if c == nil || c.shorten(true) {
			return c
		}
		points = make([]shape.Foot, len(c.nodes))
		for i, n := range c.nodes {
			points[i] = s.project(n.At, n.Foot)
		}
	}
	return nil
}

// neighbours returns the geodesics on either side of one that ends near a focus. There two may be too close for a grid to tell apart.
func (c *curve) neighbours() (found []*curve) {
	const push, pushes = 0.02, 4 // each as a share of the length
	if !c.isNearFocus {
		return nil
	}
	for _, sign := range [...]float64{-1, 1} {
		other := &curve{Surface: c.Surface, Guess: c.Guess, nodes: slices.Clone(c.nodes)}
		last, amplitude := len(c.nodes)-1, sign*push*c.length()
		for range pushes {
			other.orient()
			for i := 1; i < last; i++ {
				other.nodes[i], _ = other.moved(i, amplitude*math.Sin(math.Pi*float64(i)/float64(last)))
			}
		}
		if other.shorten(true) {
			found = append(found, other)
		}
	}
	return found
}

// runsBeside reports whether two curves between the same ends are one geodesic.
func (c *curve) runsBeside(other *curve) bool {
	for _, share := range [...]int{1, 2, 3} {
		p, gap, spacing := c.nodes[share*len(c.nodes)/4].At, math.Inf(1), 0.0
		for i, n := range other.nodes[1:] {
			gap = min(gap, vec.Chord(p, trimesh.Segment{From: other.nodes[i].At, To: n.At}.Nearest(p)))
			spacing = max(spacing, n.reach)
		}
		if gap > spacing/50 {
			return false
		}
	}
	return true
}

// converge halves the segments until the extrapolated length settles.
func (c *curve) converge() (length float64, ok bool) {
	coarse, change := c.length(), math.Inf(1)
	for length = coarse; len(c.nodes) < maxNodes && !(change <= settled*length); {
		if c.halve(); !c.shorten(false) {
			return 0, false
		}
		fine := c.length()
		extrapolated := fine + (fine-coarse)/15
		change, length, coarse = math.Abs(extrapolated-length), extrapolated, fine
	}
	return length, change <= nearlySettled*length
}

// length adds up the segments as arcs.
func (c *curve) length() (sum float64) {
	for i := 1; i < len(c.nodes); i++ {
		from, to := &c.nodes[i-1], &c.nodes[i]
		span := r3.Sub(to.At, from.At)
		chord := vec.Norm(span)
		// The sines of the angles between the chord and the surface. On a circle they are equal.
		first, second := -r3.Dot(from.after(), span)/chord, r3.Dot(c.aligned(to.Normal, from.after()), span)/chord
		if from.isSharp {
			first = second
		} else if to.isSharp {
			second = first
		}
		mean, skew := (first+second)/2, (first-second)/2
		square := mean * mean
		if from.wall != 0 && to.wall != 0 { // along the boundary it bends sideways too
			square += math.Pow(chord*min(c.sidewaysCurvature(i-1), c.sidewaysCurvature(i))/2, 2)
		}
		sum += chord * (1 + square*(1.0/6+square*(3.0/40+square*15.0/336)) + skew*skew/10)
	}
	return sum
}

// sidewaysCurvature returns the geodesic curvature at an inner node.
func (c *curve) sidewaysCurvature(i int) float64 {
	if i == 0 || i == len(c.nodes)-1 {
		return math.Inf(1)
	}
	before, after := r3.Sub(c.nodes[i].At, c.nodes[i-1].At), r3.Sub(c.nodes[i+1].At, c.nodes[i].At)
	return 2 * math.Abs(r3.Dot(r3.Sub(vec.Unit(after), vec.Unit(before)), c.nodes[i].side)) / (vec.Norm(before) + vec.Norm(after))
}

// aligned turns a normal to the side of a nearby one, on a surface whose normals change sides at a seam.
func (s *Surface) aligned(normal, nearby r3.Vec) r3.Vec {
	if s.proxy.IsParametric() && r3.Dot(normal, nearby) < 0 {
		return r3.Scale(-1, normal)
	}
	return normal
}

// turn returns about the angle between two normals.
func (s *Surface) turn(a, b r3.Vec) float64 { return vec.Chord(s.aligned(a, b), b) }

// project returns the point of the surface beside x, on the sheet of a nearby one.
func (s *Surface) project(x r3.Vec, near shape.Foot) shape.Foot {
	near.At = x
	return s.smooth.Closest(x, near)
}
