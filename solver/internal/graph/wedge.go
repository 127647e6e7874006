package graph

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A search finds the edges from one point, its start. It unfolds the faces round the start into a plane, and follows the
// straight paths across them in wedges. Each vertex that a wedge meets splits it in two, so a wedge lies between the
// rays to two vertices, and has no vertex within it.
//
// Take a vertex at the distance r, and a point at the distance t beyond it and an angle θ aside. The path to the point by
// way of the vertex is longer than the straight one by at most r·θ²/2 · t/(t − r). The vertex covers the point if that
// detour, together with the detours on the way to the vertex itself, is at most the tolerance times r. A vertex that
// is covered needs no edge, and a wedge ends where its two vertices cover all of it.
//
// Counting the earlier detours is what bounds the error of the whole path. Without it, a finely divided arc would
// be followed from vertex to vertex, each step within the tolerance, and never be cut short by a chord.

// endless is a multiple of any length that no wedge reaches.
const endless = 1e30

// maxShortfall is how far beyond a vertex its cover may begin, in clearances of that vertex, for its wedges to end there.
// Less makes a search slower. With no limit, distances on meshes of uneven density exceed twice the tolerance.
const maxShortfall = 4

// maxSteps ends a search that goes round for ever among faces of no area. Others take about a thousand.
const maxSteps = 1 << 20

// crossing describes a face to a wedge that enters it by a half-edge, whose tail is on the wedge's left.
// The apex is the corner opposite that half-edge.
type crossing struct {
	along, height float64  // of the apex, in units of the half-edge
	exits         [2]int32 // the ways on, to the left and to the right of the apex
	apex          int32    // its node
	clearance     float32  // no other vertex is nearer to the apex than this
}

// exit returns the half-edge that is entered on leaving by h. Where that is not simply a twin that runs the other way, it returns ^h.
func exit(m *trimesh.Mesh, h int32) int32 {
	if e := m.Edge(h); e.Twin >= 0 && !e.Fork && !e.Parallel {
		return e.Twin
	}
	return ^h
}

func (l *layout) findCrossings() {
	clearances := slices.Repeat([]float32{math.MaxFloat32}, len(l.fanOf))
	for face, corners := range l.fans.Faces {
		a, b, c := l.mesh.Triangle(int32(face))
		for k, length := range [3]float64{vec.Chord(a, b), vec.Chord(b, c), vec.Chord(c, a)} {
			e, apex := l.mesh.Edge(int32(3*face+k)), corners[(k+2)%3]
			toEdge := vec.Length(r2.Vec{X: e.Along - vec.Clamp(e.Along, 0, 1), Y: e.Height})
			clearances[apex] = min(clearances[apex], float32(length*toEdge))
		}
	}
	l.crossings = hugepage.Make[crossing](3 * len(l.mesh.Faces))
	parallel.For(len(l.crossings), 1<<14, func(lo, hi int) {
		for h := int32(lo); h < int32(hi); h++ {
			e, left := l.mesh.Edge(h), trimesh.Previous(h)
			l.crossings[h] = crossing{e.Along, e.Height, [2]int32{exit(l.mesh, left), exit(l.mesh, trimesh.Next(h))}, l.nodeAt(left), clearances[l.fans.Of(left)]}
		}
	})
}

// ray is the way to a vertex from the start of a search.
type ray struct {
	direction r2.Vec // a unit vector
	length    float64
	// cover is the angle that the vertex covers far beyond itself, as a share of maxAngle. It is 1 if an edge leads to the
	// vertex, and less if the way there has detours, for then its square is the share of the tolerance that they leave.
	cover float64
}

func rayTo(p r2.Vec) ray {
	length := vec.Length(p)
	return ray{r2.Scale(1/length, p), length, 1}
}

// wedge is the straight paths between two rays, about to enter a face through an edge: its gate.
type wedge struct {
	left, right ray
	end         r2.Vec    // a point of its middle, beyond which it is covered
	until       float64   // the distance of that point from the start, or more if the wedge is wide
	gate        [2]r2.Vec // the gate's right and left ends
	edge        int32     // as exit gives it
	mirrored    bool      // its plane has been flipped, to suit a face that is wound the other way
}

// unfold returns where a point of the next face is, given its coordinates in units of the gate.
func unfold(gate *[2]r2.Vec, along, height float64) r2.Vec {
	x, y := gate[0].X-gate[1].X, gate[0].Y-gate[1].Y
	return r2.Vec{X: gate[1].X + along*x - height*y, Y: gate[1].Y + along*y + height*x}
}

// mirror flips the wedge's plane, which swaps its left and right.
func (w *wedge) mirror() {
	w.left, w.right, w.gate[0], w.gate[1], w.mirrored = w.right, w.left, w.gate[1], w.gate[0], !w.mirrored
	for _, p := range [...]*r2.Vec{&w.left.direction, &w.right.direction, &w.end, &w.gate[0], &w.gate[1]} {
		p.X = -p.X
	}
}

// follow carries a wedge from face to face until it is covered. Where a vertex splits it, one part is left pending.
func (s *search) follow(w *wedge) {
	for r2.Cross(r2.Sub(w.gate[0], w.end), r2.Sub(w.gate[1], w.gate[0])) < 0 {
		if s.steps++; s.steps > maxSteps || s.radius < math.MaxFloat64 && w.isBeyond(s.radius) {
			return
		}
		if w.edge < 0 {
			s.branch(w)
			return
		}
		if s.marks != nil {
			s.lookForMarks(w)
		}
		c := &s.crossings[w.edge]
		apex := unfold(&w.gate, c.along, c.height)
		fromLeft, fromRight := r2.Cross(apex, w.left.direction), r2.Cross(w.right.direction, apex)
		if !(fromLeft*fromRight > 0 && fromLeft+fromRight > 0) {
			side := 0 // set without a branch, which could not be predicted
			if fromLeft <= 0 {
				side = 1
			}
			w.gate[side], w.edge = apex, c.exits[side]
			continue
		}

		length := vec.Length(apex)
		scale := 1 / length
		to := ray{r2.Scale(scale, apex), length, 1}
		left, spareLeft := w.left.gapTo(&to, scale, fromLeft*s.perAngle)
		right, spareRight := w.right.gapTo(&to, scale, fromRight*s.perAngle)
		if left > 0 && right > 0 {
			s.add(c.apex, to, w.mirrored)
		} else {
			to.cover = math.Sqrt(max(spareLeft, spareRight))
		}
		if s.known != nil {
			left, right = s.bound(w, c.apex, to, left, right)
		}
		// The apex covers a narrow gap only from some way beyond itself. If no other vertex is much nearer than that, it is enough.
		closes := 0.0
		if clearance := float64(c.clearance); s.marks == nil && clearance > length*s.maxAngle {
			closes = to.cover * math.Sqrt(maxShortfall*clearance/(maxShortfall*clearance+length))
		}
		switch leftDone, rightDone := left <= closes, right <= closes; {
		case leftDone && rightDone:
			return
		case leftDone:
			w.left, w.gate[1], w.edge = to, apex, c.exits[1]
			w.shorten(to.covers(right))
			continue
		case !rightDone:
			s.pending = append(s.pending, wedge{to, w.right, w.end, w.until, [2]r2.Vec{w.gate[0], apex}, c.exits[1], w.mirrored})
			s.pending[len(s.pending)-1].shorten(to.covers(right))
		}
		w.right, w.gate[0], w.edge = to, apex, c.exits[0]
		w.shorten(to.covers(left))
	}
}

// isBeyond reports whether the gate is further from the start than a distance, all across the wedge.
func (w *wedge) isBeyond(radius float64) bool {
	const narrow, bulge = 0.92, 1.021 // the cosine of an angle, and the secant of half of it
	gate, area := r2.Sub(w.gate[1], w.gate[0]), r2.Cross(w.gate[0], w.gate[1])
	if r2.Dot(w.left.direction, w.right.direction) < narrow {
		return area*area > radius*radius*r2.Norm2(gate)
	}
	return area > bulge*radius*max(r2.Cross(w.left.direction, gate), r2.Cross(w.right.direction, gate))
}

// bound is for a search that wants only the shortest way to the sources of a field. It tries the way by the apex that
// splits a wedge. Then it closes the gap on either side of the apex if no path through that can be shorter than the best so far.
func (s *search) bound(w *wedge, node int32, to ray, left, right float64) (_, _ float64) {
	s.add(node, to, w.mirrored)
	rest, apex := float64(min(s.known[node], s.scale.limit))*s.scale.unit, r2.Scale(to.length, to.direction)
	// Of the paths that cross the edge from the apex to an end of the gate, the outermost has the least bound.
	isHopeless := func(outer, end r2.Vec) bool {
		edge := r2.Sub(end, apex)
		share := vec.Clamp(r2.Cross(outer, apex)/r2.Cross(edge, outer), 0, 1)
		return vec.Length(r2.Add(apex, r2.Scale(share, edge)))+rest-share*vec.Length(edge) > float64(s.least)*s.scale.unit
	}
	if left > 0 && isHopeless(w.left.direction, w.gate[1]) {
		left = 0
	}
	if right > 0 && isHopeless(w.right.direction, w.gate[0]) {
		right = 0
	}
	return left, right
}

// gapTo returns the angle between a ray and a later one that the ray's own vertex leaves uncovered, as a share of
// maxAngle. If there is none, it also returns the share of the tolerance that is still to spare at the later vertex.
// It takes 1/later.length, and the later vertex's distance from the ray over maxAngle.
func (r *ray) gapTo(later *ray, scale, offset float64) (gap, spare float64) {
	const wide = 2 // more than two vertices can cover
	angle, beyond := offset*scale, 1-r.length*scale
	if angle > wide || r2.Dot(r.direction, later.direction) < 0 {
		return wide, 0
	}
	if beyond <= 0 {
		return angle, 0
	}
	if gap = angle - r.cover*math.Sqrt(beyond); gap > 0 {
		return gap, 0
	}
	return gap, max(0, 1-(1-beyond)*(1-r.cover*r.cover+angle*angle/beyond))
}

// covers returns the distance from which on a ray's vertex covers a gap beside it.
func (r *ray) covers(gap float64) float64 {
	if gap >= r.cover {
		return endless * r.length
	}
	return r.length * r.cover * r.cover / (r.cover*r.cover - gap*gap)
}

// shorten ends a wedge that has just been split at a distance, unless the wedge that it was part of ended sooner.
func (w *wedge) shorten(distance float64) {
	if distance < w.until {
		w.until = distance
	}
	w.end = r2.Scale(w.until/2, r2.Add(w.left.direction, w.right.direction))
}

// branch leaves a wedge pending in each face beyond its gate. At the boundary there is none.
func (s *search) branch(w *wedge) {
	for twin := range s.mesh.Twins(^w.edge) {
		other := *w
		other.edge = twin
		if s.mesh.Tail(twin) == s.mesh.Tail(^w.edge) {
			other.mirror()
		}
		s.pending = append(s.pending, other)
	}
}

// lookForMarks adds a link to each mark in the face ahead that lies within the wedge.
func (s *search) lookForMarks(w *wedge) {
	for _, mark := range s.marks.in[w.edge/3] {
		frame := s.mesh.Frame(w.edge)
		p := frame.Unfold(s.marks.points[mark])
		p = unfold(&w.gate, p.X/frame.Length, p.Y/frame.Length)
		if r2.Cross(p, w.left.direction) >= 0 && r2.Cross(w.right.direction, p) >= 0 {
			s.add(^mark, rayTo(p), w.mirrored)
		}
	}
}
