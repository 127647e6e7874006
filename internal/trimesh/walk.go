package trimesh

import "gonum.org/v1/gonum/spatial/r3"

const (
	// inset moves a walk's start off the edges of its face, so that every heading is defined.
	inset = 1e-7
	// maxCrossings ends a walk that rounding has trapped among faces of no area.
	maxCrossings = 1 << 14
	// cornerCosine is that of the turn at which a slide along the rim stops.
	cornerCosine = 0.9
)

// Chart is the plane of a face, centred on a spot. Walks set out from it.
type Chart struct {
	mesh    *Mesh
	face    int32
	corners [3]flat
	x, y    r3.Vec
}

// Heading is a unit vector in a chart, as a complex number: a product turns it.
type Heading = complex128

// Chart returns the chart at a spot.
func (m *Mesh) Chart(s Spot) Chart {
	a, b, c := m.Triangle(s.Face)
	e := &m.edges[3*s.Face]
	edge, offset := r3.Sub(b, a), r3.Sub(s.At, a)
	length := Norm(edge)
	x := r3.Scale(1/length, edge)
	apex := flat{e.along * length, max(e.height, 1e-12) * length}
	y := r3.Scale(1/apex.y, r3.Sub(r3.Sub(c, a), r3.Scale(apex.x, x)))

	v := clamp(r3.Dot(offset, y)/apex.y, inset, 1-2*inset)
	u := clamp((r3.Dot(offset, x)-v*apex.x)/length, inset, 1-inset-v)
	centre := flat{u*length + v*apex.x, v * apex.y}
	return Chart{m, s.Face, [3]flat{{-centre.x, -centre.y}, {length - centre.x, -centre.y}, apex.sub(centre)}, x, y}
}

// Heading returns the heading nearest to a direction in space.
func (c *Chart) Heading(direction r3.Vec) Heading {
	p := flat{r3.Dot(direction, c.x), r3.Dot(direction, c.y)}
	if n := p.norm(); n > 0 {
		return complex(p.x/n, p.y/n)
	}
	return 1
}

// Direction returns a heading as a direction in space.
func (c *Chart) Direction(h Heading) r3.Vec {
	return r3.Add(r3.Scale(real(h), c.x), r3.Scale(imag(h), c.y))
}

// Route is a straight walk to take.
type Route struct {
	Heading Heading
	Length  float64
	Branch  int32     // which face to take where more than two meet
	Trail   *[]r3.Vec // if set, gains each point where the walk meets an edge
}

// Arrival is where a walk ended.
type Arrival struct {
	Spot
	Length   float64 // less than was asked if the walk stopped at a corner of the rim
	Branches int32   // the most choices that any edge offered
	// If the walk met the rim, Veer is about the turn that would have led straight to its end.
	// If not, it is 0, and Forward and Left are the walker's unit vectors there.
	Veer          Heading
	Forward, Left r3.Vec
}

// Walk goes straight along the surface, unfolding each face that it enters. If
// it meets the rim, it slides along it.
func (c *Chart) Walk(route Route) Arrival {
	m := c.mesh
	// In the unfolded plane the walk runs along the x axis, from the origin. It is
	// about to cross half-edge h, whose ends are to its left and right.
	cos, sin := real(route.Heading), imag(route.Heading)
	var p [3]flat
	for k, q := range &c.corners {
		p[k] = flat{cos*q.x + sin*q.y, cos*q.y - sin*q.x}
	}
	h, right, left, behind := 3*c.face+2, p[2], p[0], p[1]
	if p[0].y <= 0 && p[1].y > 0 {
		h, right, left, behind = h-2, p[0], p[1], p[2]
	} else if p[1].y <= 0 && p[2].y > 0 {
		h, right, left, behind = h-1, p[1], p[2], p[0]
	}
	tailLeft, branches, goal := false, int32(1), route.Length

	for crossings := 0; (right.x-goal)*left.y < (left.x-goal)*right.y; crossings++ {
		e := &m.edges[h]
		if e.twin < 0 || crossings == maxCrossings {
			arrival := m.slide(h, tailLeft, left, right, route)
			arrival.Branches = branches
			return arrival
		}
		if route.Trail != nil {
			*route.Trail = append(*route.Trail, m.onEdge(h, crossing(tailLeft, left, right)))
		}
		if e.fork {
			var choices int32
			e, tailLeft, choices = m.choose(h, tailLeft, route.Branch)
			branches = max(branches, choices)
		}
		h, tailLeft = e.twin, tailLeft == e.parallel
		e = &m.edges[h]
		along, span := e.along, right.sub(left)
		if !tailLeft {
			along = 1 - along
		}
		apex := flat{left.x + along*span.x - e.height*span.y, left.y + along*span.y + e.height*span.x}
		if (apex.y > 0) == tailLeft {
			h = next(h)
		} else {
			h = previous(h)
		}
		if tailLeft = !tailLeft; apex.y > 0 {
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

// choose goes round a forked edge. It returns the half-edge whose twin is the
// chosen one, the side of that half-edge's tail, and the number of choices.
func (m *Mesh) choose(h int32, tailLeft bool, branch int32) (*halfEdge, bool, int32) {
	var choices int32
	for range m.twins(h) {
		choices++
	}
	e := &m.edges[h]
	for range branch % choices {
		e, tailLeft = &m.edges[e.twin], tailLeft == e.parallel
	}
	return e, tailLeft, choices
}

// crossing returns where the x axis meets an edge, as a fraction from its tail.
func crossing(tailLeft bool, left, right flat) float64 {
	t := clamp(left.y/(left.y-right.y), 0, 1)
	if tailLeft {
		return t
	}
	return 1 - t
}

func (m *Mesh) onEdge(h int32, t float64) r3.Vec {
	tail, head := m.ends(h)
	return Lerp(m.Vertices[tail], m.Vertices[head], t)
}

// arrive maps the end of a walk back to space, given the unfolded corners of the face of h.
func (m *Mesh) arrive(h int32, tail, head, third flat, length float64) Arrival {
	edge, side, offset := head.sub(tail), third.sub(tail), flat{length, 0}.sub(tail)
	scale := 1 / edge.cross(side)
	v := clamp(edge.cross(offset)*scale, 0, 1)
	u := clamp((offset.dot(edge)-v*side.dot(edge))/edge.dot(edge), 0, 1-v)
	a, b, c := m.corners(h)
	ab, ac := r3.Sub(b, a), r3.Sub(c, a)
	mix := func(u, v float64) r3.Vec { return r3.Add(r3.Scale(u, ab), r3.Scale(v, ac)) }
	return Arrival{
		Spot: Spot{r3.Add(a, mix(u, v)), h / 3}, Length: length,
		Forward: mix(side.y*scale, -edge.y*scale), Left: mix(-side.x*scale, edge.x*scale),
	}
}

// slide follows the rim from where the walk meets half-edge h, the way that it leans.
func (m *Mesh) slide(h int32, tailLeft bool, left, right flat, route Route) Arrival {
	at := m.onEdge(h, crossing(tailLeft, left, right))
	walked := clamp(left.x+crossing(true, left, right)*(right.x-left.x), 0, route.Length)
	toTail, rim := (left.x > right.x) == tailLeft, left.sub(right)
	if rim.x < 0 {
		rim = right.sub(left)
	}
	rest := (route.Length - walked) / rim.norm()
	veer := complex(walked+rest*rim.x, rest*rim.y)
	for range maxCrossings {
		if route.Trail != nil {
			*route.Trail = append(*route.Trail, at)
		}
		from, to, _ := m.corners(h)
		if toTail {
			from, to = to, from
		}
		gap := Chord(at, to)
		if walked+gap > route.Length {
			return Arrival{Spot: Spot{Lerp(at, to, (route.Length-walked)/gap), h / 3}, Length: route.Length, Veer: veer}
		}
		at, walked = to, walked+gap
		onward, onwardToTail, ok := m.nextOnRim(h, toTail)
		a, b, _ := m.corners(onward)
		if onwardToTail {
			a, b = b, a
		}
		if !ok || r3.Dot(Unit(r3.Sub(to, from)), Unit(r3.Sub(b, a))) < cornerCosine {
			break
		}
		h, toTail = onward, onwardToTail
	}
	return Arrival{Spot: Spot{at, h / 3}, Length: walked, Veer: veer}
}

// nextOnRim turns round the tail or head of a rim half-edge to the one that carries the rim on.
func (m *Mesh) nextOnRim(h int32, atTail bool) (onward int32, toTail, ok bool) {
	for range maxCrossings {
		if atTail {
			h = previous(h)
		} else {
			h = next(h)
		}
		atTail = !atTail
		e := &m.edges[h]
		if e.twin < 0 || e.fork {
			return h, !atTail, !e.fork
		}
		h, atTail = e.twin, atTail == e.parallel
	}
	return h, false, false
}
