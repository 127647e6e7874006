package exact

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Unfolded is a face laid in the plane, so that a path runs back toward its source along the x axis, from 0.
type Unfolded struct {
	Edges   [3]int32 // edge k runs from corner k
	Corners [3]r2.Vec
	// Mirrored is set if the corners run clockwise. Those of the face in which the path ends never do.
	Mirrored bool
}

// unfoldFrom lays out the face in which a path to a point ends. It also returns the length of the path's last straight stretch.
func (s *Solver) unfoldFrom(end r3.Vec, from origin) (face Unfolded, straight float64) {
	m, h := s.mesh, from.edge
	length, apex := layOut(m, h)
	start := m.Frame(h).Unfold(end)
	if end == m.Vertices[m.Tail(trimesh.Previous(h))] {
		start = apex
	}
	way := r2.Sub(from.position(), start)
	straight = vec.Length(way)
	way = r2.Scale(1/straight, way)
	face.Edges = [3]int32{h, trimesh.Next(h), trimesh.Previous(h)}
	for k, corner := range [3]r2.Vec{{}, {X: length}, apex} {
		face.Corners[k] = r2.Vec{X: r2.Dot(way, r2.Sub(corner, start)), Y: r2.Cross(way, r2.Sub(corner, start))}
	}
	return face, straight
}

// Retrace returns the length of the last straight stretch of the shortest path to a point, and yields the faces along that
// stretch, backward. It goes straight on past any bend, until it meets the boundary or has gone the whole distance.
func (s *Solver) Retrace(end r3.Vec, hit Hit) (straight float64, faces iter.Seq[*Unfolded]) {
	face, straight := s.unfoldFrom(end, hit.from)
	return straight, func(yield func(*Unfolded) bool) {
		const maxStalls = 1 << 16 // faces in a row that it does not get further in, as when it circles a vertex
		for furthest, stalls, entered := 0.0, 0, false; stalls < maxStalls && yield(&face); entered = true {
			k, _, x := face.exit(entered)
			if stalls++; x > furthest {
				furthest, stalls = x, 0
			}
			if math.IsInf(x, -1) || !(x < hit.Distance) || s.mesh.Twin(face.Edges[k]) < 0 {
				return
			}
			face = face.across(s.mesh, k)
		}
	}
}

// cornerOnPath returns the first corner that the path passes through before its goal.
func (u *Unfolded) cornerOnPath(goal float64) (corner int32, ok bool) {
	snap := maxSnap * vec.Length(r2.Sub(u.Corners[1], u.Corners[0]))
	goal += snap
	for k, p := range u.Corners {
		if math.Abs(p.Y) <= snap && p.X > 0 && p.X <= goal {
			corner, goal, ok = u.Edges[k], p.X, true
		}
	}
	return corner, ok
}

// exit returns the edge by which the path leaves the face, how far along that edge, and at what x. It may have entered by edge 0.
func (u *Unfolded) exit(entered bool) (edge int, share, x float64) {
	x = math.Inf(-1)
	for k, a := range u.Corners {
		b := u.Corners[(k+1)%3]
		if (a.Y > 0) == (b.Y > 0) || entered && k == 0 {
			continue
		}
		if t := a.Y / (a.Y - b.Y); a.X+t*(b.X-a.X) > x {
			edge, share, x = k, t, a.X+t*(b.X-a.X)
		}
	}
	return edge, share, x
}

// across unfolds the face beyond an edge.
func (u *Unfolded) across(m *trimesh.Mesh, k int) Unfolded {
	e := m.Edge(u.Edges[k])
	tail, head := u.Corners[(k+1)%3], u.Corners[k]
	if e.Parallel {
		tail, head = head, tail
	}
	twin, span := m.Edge(e.Twin), r2.Sub(head, tail)
	ahead := r2.Vec{X: math.Abs(span.Y), Y: -span.X * math.Copysign(1, span.Y)}
	apex := r2.Add(tail, r2.Add(r2.Scale(twin.Along, span), r2.Scale(twin.Height, ahead)))
	return Unfolded{[3]int32{e.Twin, trimesh.Next(e.Twin), trimesh.Previous(e.Twin)}, [3]r2.Vec{tail, head, apex}, u.Mirrored != e.Parallel}
}
