package trimesh

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Seed is a point from which distance is measured, or a short piece of curve from At − Half to At + Half.
type Seed struct {
	SurfacePoint
	Half r3.Vec
}

// Nearest returns the seed's nearest point to p, in a straight line.
func (s Seed) Nearest(p r3.Vec) r3.Vec {
	return Segment{From: r3.Sub(s.At, s.Half), To: r3.Add(s.At, s.Half)}.Nearest(p)
}

// Segment is a straight line within a face. It may be a single point.
type Segment struct {
	From, To r3.Vec
	Face     int32
}

// Nearest returns the segment's nearest point to p.
func (s Segment) Nearest(p r3.Vec) r3.Vec {
	span := r3.Sub(s.To, s.From)
	return vec.Lerp(s.From, s.To, vec.Clamp(r3.Dot(r3.Sub(p, s.From), span)/r3.Norm2(span), 0, 1))
}

// Segments projects a seed onto the mesh, and cuts it where it crosses edges.
func (m *Mesh) Segments(s Seed) []Segment {
	middle := m.ClosestOnFace(s.Face, s.At)
	back := m.project(SurfacePoint{middle, s.Face}, r3.Sub(s.At, s.Half))
	forth := m.project(SurfacePoint{middle, s.Face}, r3.Add(s.At, s.Half))
	forth[0].From = back[0].To // the two halves are in line within the seed's own face
	return append(forth, back[1:]...)
}

// project follows the straight line from a surface point to x, as it projects onto each face in turn.
func (m *Mesh) project(from SurfacePoint, x r3.Vec) (segments []Segment) {
	const onEdge = 1e-9 // of an edge's length
	for {
		// It leaves the face by the first edge that x is beyond.
		exit, share, normal := int32(-1), 1.0, m.Normal(from.Face)
		for h := 3 * from.Face; h < 3*from.Face+3; h++ {
			a, b, _ := m.Corners(h)
			inward := r3.Cross(normal, r3.Sub(b, a))
			here, there := max(0, r3.Dot(r3.Sub(from.At, a), inward)), r3.Dot(r3.Sub(x, a), inward)
			isVisited := func(s Segment) bool { return s.Face == m.Twin(h)/3 }
			if there < -onEdge*r3.Norm2(inward) && here/(here-there) < share && m.Twin(h) >= 0 && !slices.ContainsFunc(segments, isVisited) {
				exit, share = h, here/(here-there)
			}
		}
		to := m.ClosestOnFace(from.Face, vec.Lerp(from.At, x, share))
		segments = append(segments, Segment{from.At, to, from.Face})
		if exit < 0 {
			return segments
		}
		from = SurfacePoint{to, m.Twin(exit) / 3}
	}
}
