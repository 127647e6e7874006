// Package tape finds shortest curves through given points of a mesh, and pulls curves and loops tight.
//
// A curve is held as a strip: the edges that it crosses, in order. The funnel algorithm gives the shortest
// curve within the unfolded strip. Where that bends at a vertex, and the angle on the vertex's other side is
// less than π, the strip is moved to that side. When no such vertex is left, the curve is locally shortest.
package tape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// mollification, in mean edges, is added to every edge's length, so that a face of no area can be unfolded too.
	mollification = 1e-12
	// inset, as a share of a face or an edge, keeps a curve's ends off the vertices, where they would have no direction.
	inset = 1e-9
)

// crossing is a step over an edge, from the face of one half-edge to that of another.
type crossing struct {
	from, to int32
	share    float64 // where: from the edge's lower-numbered vertex to its higher
}

// Strip is a curve on a mesh. Its methods return new strips.
type Strip struct {
	mesh       *trimesh.Mesh
	start, end trimesh.SurfacePoint // of no meaning if it is closed
	crossings  []crossing
	closed     bool
}

// Join returns strips as one. Each must start where the last one ends.
func Join(strips ...Strip) Strip {
	joined := Strip{mesh: strips[0].mesh, start: strips[0].start, end: strips[len(strips)-1].end}
	for _, s := range strips {
		joined.add(s.crossings...)
	}
	return joined
}

// Closed returns a strip that ends where it starts as a loop, which is held nowhere.
func (s Strip) Closed() Strip {
	s.closed, s.crossings = true, slices.Clone(s.crossings)
	s.trimSeam()
	return s
}

// add appends crossings. It leaves out any face that is entered and left by the same edge.
func (s *Strip) add(crossings ...crossing) {
	for _, c := range crossings {
		if last := len(s.crossings) - 1; last >= 0 && s.crossings[last].to == c.from {
			c.from, s.crossings = s.crossings[last].from, s.crossings[:last]
		}
		if c.from != c.to {
			s.crossings = append(s.crossings, c)
		}
	}
}

// trimSeam does as add does, where a loop's last crossing meets its first.
func (s *Strip) trimSeam() {
	for s.closed && len(s.crossings) > 1 && s.crossings[len(s.crossings)-1].to == s.crossings[0].from {
		first := s.crossings[0]
		s.crossings = s.crossings[1:]
		s.add(first)
	}
}

// ends returns the vertices of a half-edge, the lower-numbered first.
func (s *Strip) ends(h int32) (low, high int32) {
	a, b := s.mesh.Tail(h), s.mesh.Tail(trimesh.Next(h))
	return min(a, b), max(a, b)
}

// Points returns the curve's corners. A loop's last is its first.
func (s Strip) Points() []trimesh.SurfacePoint {
	points := make([]trimesh.SurfacePoint, 0, len(s.crossings)+2)
	for _, c := range s.crossings {
		low, high := s.ends(c.from)
		points = append(points, trimesh.SurfacePoint{At: vec.Lerp(s.mesh.Vertices[low], s.mesh.Vertices[high], c.share), Face: c.to / 3})
	}
	if s.closed {
		s.start, s.end = points[0], points[0]
	}
	// Many edges are crossed at once where the curve passes through a vertex.
	apart := func(a, b trimesh.SurfacePoint) bool {
		return vec.Chord(a.At, b.At) > 100*inset*s.mesh.MeanEdge()
	}
	corners := []trimesh.SurfacePoint{s.start}
	for _, p := range points {
		if apart(p, corners[len(corners)-1]) {
			corners = append(corners, p)
		}
	}
	if last := len(corners) - 1; last > 0 && !apart(corners[last], s.end) {
		corners = corners[:last]
	}
	return append(corners, s.end)
}

// Length returns the curve's length.
func (s Strip) Length() (length float64) {
	points := s.Points()
	for i, p := range points[1:] {
		length += vec.Chord(points[i].At, p.At)
	}
	return length
}

// triangle is a face in the complex plane, as its vertices and where they lie.
type triangle struct {
	vertices [3]int32
	corners  [3]complex128
}

// layOut puts the tail of a half-edge at 0, its head on the real axis, and the rest of its face above.
func (s *Strip) layOut(h int32) triangle {
	m := s.mesh
	t := triangle{vertices: [3]int32{m.Tail(h), m.Tail(trimesh.Next(h)), m.Tail(trimesh.Previous(h))}}
	base := s.edgeLength(t.vertices[0], t.vertices[1])
	t.corners[1] = complex(base, 0)
	t.corners[2] = apex(base, s.edgeLength(t.vertices[0], t.vertices[2]), s.edgeLength(t.vertices[1], t.vertices[2]))
	return t
}

func (s *Strip) edgeLength(a, b int32) float64 {
	return vec.Chord(s.mesh.Vertices[a], s.mesh.Vertices[b]) + mollification*s.mesh.MeanEdge()
}

// apex returns the point above the real axis that is at two distances from 0 and from base.
func apex(base, left, right float64) complex128 {
	heron := (base + left + right) * (left + right - base) * (base + right - left) * (base + left - right)
	return complex(base/2+(left-right)*(left+right)/(2*base), math.Sqrt(max(heron, 0))/(2*base))
}

func (t *triangle) corner(vertex int32) complex128 {
	return t.corners[slices.Index(t.vertices[:], vertex)]
}

// crossingIn returns where a crossing of one of a triangle's edges lies.
func (s *Strip) crossingIn(t *triangle, c crossing) complex128 {
	low, high := s.ends(c.from)
	return lerp(t.corner(low), t.corner(high), c.share)
}

// pointIn returns where a point of a triangle's face lies.
func (s *Strip) pointIn(t *triangle, p r3.Vec) (at complex128) {
	var weights [3]float64
	area, longest, opposite := 0.0, r3.Vec{}, 0
	for k := range weights {
		a, b := s.mesh.Vertices[t.vertices[(k+1)%3]], s.mesh.Vertices[t.vertices[(k+2)%3]]
		weights[k] = vec.Norm(r3.Cross(r3.Sub(a, p), r3.Sub(b, p)))
		area += weights[k]
		if edge := r3.Sub(b, a); r3.Norm2(edge) > r3.Norm2(longest) {
			longest, opposite = edge, k
		}
	}
	if area <= inset*r3.Norm2(longest) { // the face is a line
		a, b := (opposite+1)%3, (opposite+2)%3
		share := vec.Clamp(r3.Dot(r3.Sub(p, s.mesh.Vertices[t.vertices[a]]), longest)/r3.Norm2(longest), 0, 1)
		weights[opposite], weights[a], weights[b], area = 0, 1-share, share, 1
	}
	for k, weight := range weights {
		at += scale(t.corners[k], weight/area*(1-3*inset)+inset)
	}
	return at
}

func scale(z complex128, k float64) complex128 { return complex(real(z)*k, imag(z)*k) }

func lerp(a, b complex128, t float64) complex128 { return a + scale(b-a, t) }

// cross is positive if b points to the left of a.
func cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }

// angle returns the angle between two directions, from 0 to π.
func angle(a, b complex128) float64 {
	return math.Atan2(math.Abs(cross(a, b)), real(a)*real(b)+imag(a)*imag(b))
}
