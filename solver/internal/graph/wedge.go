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

// A search unfolds the faces round its start into a plane, in wedges. The detour to a point at the distance t, by
// way of a vertex at the distance r and an angle θ aside, is too long by at most r·θ²/2 · t/(t − r). The vertex serves
// the point if that is within the tolerance, as a share of r. A wedge ends where its two vertices serve it.

// endless is a multiple of any length that no wedge reaches.
const endless = 1e30

// maxSteps ends a search that goes round for ever among faces of no area. Others take about a thousand.
const maxSteps = 1 << 20

// crossing is all that a wedge needs to cross a face, entering by a half-edge whose tail is on its left.
type crossing struct {
	along, height float64  // of the apex, in units of the half-edge
	exits         [2]int32 // to the left and right of the apex
	apex          int32    // its node
	spacing       float32  // the shortest edge at the apex, in units
}

// exit returns the half-edge that is entered on leaving by h. Where that is not simply a twin that runs the other way, it returns ^h.
func exit(m *trimesh.Mesh, h int32) int32 {
	if e := m.Edge(h); e.Twin >= 0 && !e.Fork && !e.Parallel {
		return e.Twin
	}
	return ^h
}

func (g *graph) findCrossings() {
	spacings := slices.Repeat([]float32{far}, len(g.fanOf))
	for face, corners := range g.fans.Faces {
		a, b, c := g.mesh.Triangle(int32(face))
		for k, length := range [3]float64{vec.Chord(a, b), vec.Chord(b, c), vec.Chord(c, a)} {
			for _, fan := range [2]int32{corners[k], corners[(k+1)%3]} {
				spacings[fan] = min(spacings[fan], float32(length*g.perUnit))
			}
		}
	}
	g.crossings = hugepage.Make[crossing](3 * len(g.mesh.Faces))
	parallel.For(len(g.crossings), 1<<14, func(lo, hi int) {
		for h := int32(lo); h < int32(hi); h++ {
			e, left := g.mesh.Edge(h), trimesh.Previous(h)
			g.crossings[h] = crossing{e.Along, e.Height, [2]int32{exit(g.mesh, left), exit(g.mesh, trimesh.Next(h))}, g.nodeAt(left), spacings[g.fans.Of(left)]}
		}
	})
}

// ray is the way to a vertex from the start of a search.
type ray struct {
	direction r2.Vec // a unit vector
	length    float64
}

func rayTo(p r2.Vec) ray {
	length := vec.Length(p)
	return ray{r2.Scale(1/length, p), length}
}

// wedge is the straight paths between two rays, about to enter a face through an edge: its gate.
type wedge struct {
	left, right ray
	end         r2.Vec    // a point of its middle, beyond which it is served
	gate        [2]r2.Vec // the gate's right and left ends
	edge        int32     // as exit gives it
	mirrored    bool      // its plane has been flipped, to suit a face that is wound the other way
}

// unfold returns where a point of the next face is, given its coordinates in units of the gate.
func unfold(gate *[2]r2.Vec, along, height float64) r2.Vec {
	x, y := gate[0].X-gate[1].X, gate[0].Y-gate[1].Y
	return r2.Vec{X: gate[1].X + along*x - height*y, Y: gate[1].Y + along*y + height*x}
}

func (w *wedge) mirror() {
	w.left, w.right, w.gate[0], w.gate[1], w.mirrored = w.right, w.left, w.gate[1], w.gate[0], !w.mirrored
	for _, p := range [...]*r2.Vec{&w.left.direction, &w.right.direction, &w.end, &w.gate[0], &w.gate[1]} {
		p.X = -p.X
	}
}

// follow carries a wedge from face to face until it is served. Where a vertex splits it, one part is left pending.
func (s *search) follow(w *wedge) {
	for r2.Cross(r2.Sub(w.gate[0], w.end), r2.Sub(w.gate[1], w.gate[0])) < 0 {
		if s.steps++; s.steps > maxSteps {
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
		to := ray{r2.Scale(scale, apex), length}
		left, right := w.left.unserved(&to, scale, fromLeft*s.perAngle), w.right.unserved(&to, scale, fromRight*s.perAngle)
		// No vertex lies so near beside this one as to be poorly served, so its wedges need not go on to look.
		alone := s.marks == nil && float64(c.spacing) > length*s.perUnit*s.maxAngle
		leftDone, rightDone := left <= 0 || alone && left < 1, right <= 0 || alone && right < 1
		if left > 0 && right > 0 {
			s.add(c.apex, to, w.mirrored)
		}
		switch {
		case leftDone && rightDone:
			return
		case leftDone:
			w.left, w.end, w.gate[1], w.edge = to, w.right.end(&to, right), apex, c.exits[1]
			continue
		case !rightDone:
			s.pending = append(s.pending, wedge{to, w.right, w.right.end(&to, right), [2]r2.Vec{w.gate[0], apex}, c.exits[1], w.mirrored})
		}
		w.right, w.end, w.gate[0], w.edge = to, w.left.end(&to, left), apex, c.exits[0]
	}
}

// unserved returns what is left of the angle between a ray and a later one, once the ray's own vertex has served its part. That is
// a share of the widest angle that a vertex serves. It takes 1/later.length, and the later vertex's offset from the ray over that angle.
func (r *ray) unserved(later *ray, scale, offset float64) float64 {
	share := offset * scale
	if share > 2 || r2.Dot(r.direction, later.direction) < 0 {
		return 2
	}
	if beyond := 1 - r.length*scale; beyond > 0 {
		share -= math.Sqrt(beyond)
	}
	return share
}

// end returns the end of the wedge between a ray and a later one, whose vertex has a share of its widest angle to serve.
func (r *ray) end(later *ray, share float64) r2.Vec {
	stretch := endless
	if share < 1 {
		stretch = 1 / (1 - share*share)
	}
	return r2.Scale(stretch*later.length/2, r2.Add(r.direction, later.direction))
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
