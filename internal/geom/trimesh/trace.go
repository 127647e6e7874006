package trimesh

import (
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// inset moves a trace's start off the edges of its face, so that every heading is defined.
	inset = 1e-7
	// maxCrossings ends a trace that rounding has trapped among faces of no area.
	maxCrossings = 1 << 14
	// cornerCosine is that of the turn, about 25°, at which a slide along the boundary stops. Past a corner the shortest path may leave it.
	cornerCosine = 0.9
)

// Chart is the plane of a face, centred on a surface point. Traces set out from it.
type Chart struct {
	mesh    *Mesh
	face    int32
	corners [3]r2.Vec
	x, y    r3.Vec
}

// Heading is a unit vector in a chart, as a complex number: a product turns it.
type Heading = complex128

// Chart returns the chart at a surface point.
func (m *Mesh) Chart(s SurfacePoint) Chart {
	a, b, c := m.Triangle(s.Face)
	e := &m.edges[3*s.Face]
	edge, offset := r3.Sub(b, a), r3.Sub(s.At, a)
	length := vec.Norm(edge)
	x := r3.Scale(1/length, edge)
	apex := r2.Vec{X: e.Along * length, Y: max(e.Height, 1e-12) * length}
	y := r3.Scale(1/apex.Y, r3.Sub(r3.Sub(c, a), r3.Scale(apex.X, x)))

	v := vec.Clamp(r3.Dot(offset, y)/apex.Y, inset, 1-2*inset)
	u := vec.Clamp((r3.Dot(offset, x)-v*apex.X)/length, inset, 1-inset-v)
	centre := r2.Vec{X: u*length + v*apex.X, Y: v * apex.Y}
	return Chart{m, s.Face, [3]r2.Vec{{X: -centre.X, Y: -centre.Y}, {X: length - centre.X, Y: -centre.Y}, r2.Sub(apex, centre)}, x, y}
}

// Heading returns the heading nearest to a direction in space.
func (c *Chart) Heading(direction r3.Vec) Heading {
	p := r2.Vec{X: r3.Dot(direction, c.x), Y: r3.Dot(direction, c.y)}
	if n := vec.Length(p); n > 0 {
		return complex(p.X/n, p.Y/n)
	}
	return 1
}

// Direction returns a heading as a direction in space.
func (c *Chart) Direction(h Heading) r3.Vec {
	return r3.Add(r3.Scale(real(h), c.x), r3.Scale(imag(h), c.y))
}

// Route is a trace to make: a straightest geodesic from a chart's centre.
type Route struct {
	Heading Heading
	Length  float64
	Branch  int32     // which face to take where more than two meet
	Path    *[]r3.Vec // if set, gains each point where the trace meets an edge
	Stops   bool      // at the boundary, and does not slide along it
}

// Arrival is where a trace ended.
type Arrival struct {
	SurfacePoint
	Length   float64 // less than was asked if the trace stopped at a corner of the boundary
	Branches int32   // the most choices that any edge offered
	// If the trace met the boundary, Veer is about the turn that would have led straight to its end.
	// If not, it is 0, and Forward and Left are unit vectors there: along the trace, and to its left.
	Veer          Heading
	Forward, Left r3.Vec
}

// Trace goes straight along the surface, unfolding each face that it enters. If
// it meets the boundary, it slides along it.
func (c *Chart) Trace(route Route) Arrival {
	m := c.mesh
	// In the unfolded plane the trace runs along the x axis, from the origin. It is
	// about to cross half-edge h, whose ends are to its left and right.
	cos, sin := real(route.Heading), imag(route.Heading)
	var p [3]r2.Vec
	for k, q := range &c.corners {
		p[k] = r2.Vec{X: cos*q.X + sin*q.Y, Y: cos*q.Y - sin*q.X}
	}
	h, right, left, behind := 3*c.face+2, p[2], p[0], p[1]
	if p[0].Y <= 0 && p[1].Y > 0 {
		h, right, left, behind = h-2, p[0], p[1], p[2]
	} else if p[1].Y <= 0 && p[2].Y > 0 {
		h, right, left, behind = h-1, p[1], p[2], p[0]
	}
	tailLeft, branches, goal := false, int32(1), route.Length

	for crossings := 0; (right.X-goal)*left.Y < (left.X-goal)*right.Y; crossings++ {
		e := &m.edges[h]
		if e.Twin < 0 || crossings == maxCrossings {
			arrival := m.slide(h, tailLeft, left, right, route)
			arrival.Branches = branches
			return arrival
		}
		if route.Path != nil {
			*route.Path = append(*route.Path, m.onEdge(h, crossing(tailLeft, left, right)))
		}
		if e.Fork {
			var choices int32
			e, tailLeft, choices = m.choose(h, tailLeft, route.Branch)
			branches = max(branches, choices)
		}
		h, tailLeft = e.Twin, tailLeft == e.Parallel
		e = &m.edges[h]
		along, span := e.Along, r2.Sub(right, left)
		if !tailLeft {
			along = 1 - along
		}
		apex := r2.Vec{X: left.X + along*span.X - e.Height*span.Y, Y: left.Y + along*span.Y + e.Height*span.X}
		if (apex.Y > 0) == tailLeft {
			h = Next(h)
		} else {
			h = Previous(h)
		}
		if tailLeft = !tailLeft; apex.Y > 0 {
			behind, left = left, apex
		} else {
			behind, right = right, apex
		}
	}

	if tailLeft {
		left, right = right, left
	}
	arrival := m.arrive(h, right, left, behind, goal)
	arrival.Branches = branches
	return arrival
}

// choose goes round a non-manifold edge. It returns the half-edge whose twin is the
// chosen one, the side of that half-edge's tail, and the number of choices.
func (m *Mesh) choose(h int32, tailLeft bool, branch int32) (*HalfEdge, bool, int32) {
	var choices int32
	for range m.Twins(h) {
		choices++
	}
	e := &m.edges[h]
	for range branch % choices {
		e, tailLeft = &m.edges[e.Twin], tailLeft == e.Parallel
	}
	return e, tailLeft, choices
}

// crossing returns where the x axis meets an edge, as a fraction from its tail.
func crossing(tailLeft bool, left, right r2.Vec) float64 {
	t := vec.Clamp(left.Y/(left.Y-right.Y), 0, 1)
	if tailLeft {
		return t
	}
	return 1 - t
}

func (m *Mesh) onEdge(h int32, t float64) r3.Vec {
	tail, head := m.ends(h)
	return vec.Lerp(m.Vertices[tail], m.Vertices[head], t)
}

// arrive maps the end of a trace back to space, given the unfolded corners of the face of h.
func (m *Mesh) arrive(h int32, tail, head, third r2.Vec, length float64) Arrival {
	edge, side, offset := r2.Sub(head, tail), r2.Sub(third, tail), r2.Sub(r2.Vec{X: length}, tail)
	scale := 1 / r2.Cross(edge, side)
	v := vec.Clamp(r2.Cross(edge, offset)*scale, 0, 1)
	u := vec.Clamp((r2.Dot(offset, edge)-v*r2.Dot(side, edge))/r2.Dot(edge, edge), 0, 1-v)
	a, b, c := m.Corners(h)
	ab, ac := r3.Sub(b, a), r3.Sub(c, a)
	mix := func(u, v float64) r3.Vec { return r3.Add(r3.Scale(u, ab), r3.Scale(v, ac)) }
	return Arrival{
		SurfacePoint: SurfacePoint{r3.Add(a, mix(u, v)), h / 3}, Length: length,
		Forward: mix(side.Y*scale, -edge.Y*scale), Left: mix(-side.X*scale, edge.X*scale),
	}
}

// slide follows the boundary from where the trace meets half-edge h, in the direction nearer to its own.
func (m *Mesh) slide(h int32, tailLeft bool, left, right r2.Vec, route Route) Arrival {
	at := m.onEdge(h, crossing(tailLeft, left, right))
	traced := vec.Clamp(left.X+crossing(true, left, right)*(right.X-left.X), 0, route.Length)
	toTail, boundary := (left.X > right.X) == tailLeft, r2.Sub(left, right)
	if boundary.X < 0 {
		boundary = r2.Sub(right, left)
	}
	rest := (route.Length - traced) / vec.Length(boundary)
	veer := complex(traced+rest*boundary.X, rest*boundary.Y)
	for i := 0; i < maxCrossings && !route.Stops; i++ {
		if route.Path != nil {
			*route.Path = append(*route.Path, at)
		}
		from, to, _ := m.Corners(h)
		if toTail {
			from, to = to, from
		}
		gap := vec.Chord(at, to)
		if traced+gap > route.Length {
			return Arrival{SurfacePoint: SurfacePoint{vec.Lerp(at, to, (route.Length-traced)/gap), h / 3}, Length: route.Length, Veer: veer}
		}
		at, traced = to, traced+gap
		onward, onwardToTail, ok := m.nextOnBoundary(h, toTail)
		a, b, _ := m.Corners(onward)
		if onwardToTail {
			a, b = b, a
		}
		if !ok || r3.Dot(vec.Unit(r3.Sub(to, from)), vec.Unit(r3.Sub(b, a))) < cornerCosine {
			break
		}
		h, toTail = onward, onwardToTail
	}
	return Arrival{SurfacePoint: SurfacePoint{at, h / 3}, Length: traced, Veer: veer}
}

// nextOnBoundary turns round the tail or head of a boundary half-edge to the one that carries the boundary on.
func (m *Mesh) nextOnBoundary(h int32, atTail bool) (onward int32, toTail, ok bool) {
	for range maxCrossings {
		if atTail {
			h = Previous(h)
		} else {
			h = Next(h)
		}
		atTail = !atTail
		e := &m.edges[h]
		if e.Twin < 0 || e.Fork {
			return h, !atTail, !e.Fork
		}
		h, atTail = e.Twin, atTail == e.Parallel
	}
	return h, false, false
}
