package trimesh

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Subdivide halves edges until none is longer than maxEdge, without moving the
// surface. The mesh's own vertices keep their numbers; unused ones get face -1.
// Slivers multiply fast, so the limit is eased until the faces added are within budget.
func (m *Mesh) Subdivide(maxEdge float64, budget int) ([]SurfacePoint, [][3]int32) {
	for ; ; maxEdge *= 1.5 {
		s := subdivision{limit: maxEdge * maxEdge, room: len(m.Faces) + budget, middles: map[[2]int32]int32{}}
		s.points = make([]SurfacePoint, len(m.Vertices))
		for v, p := range m.Vertices {
			s.points[v] = SurfacePoint{p, -1}
		}
		for f, corners := range m.Faces {
			for _, v := range corners {
				s.points[v].Face = int32(f)
			}
			s.split(int32(f), corners[0], corners[1], corners[2])
		}
		if len(s.faces) <= s.room {
			return s.points, s.faces
		}
	}
}

// HasEdgeOver reports whether any edge is longer than a limit.
func (m *Mesh) HasEdgeOver(limit float64) bool {
	for face := range int32(len(m.Faces)) {
		if a, b, c := m.Triangle(face); max(r3.Norm2(r3.Sub(a, b)), r3.Norm2(r3.Sub(b, c)), r3.Norm2(r3.Sub(c, a))) > limit*limit {
			return true
		}
	}
	return false
}

type subdivision struct {
	limit   float64 // on the squared length
	room    int     // the most faces
	points  []SurfacePoint
	faces   [][3]int32
	middles map[[2]int32]int32
}

func (s *subdivision) split(face, a, b, c int32) {
	length := func(i, j int32) float64 { return r3.Norm2(r3.Sub(s.points[i].At, s.points[j].At)) }
	switch ab, bc, ca := length(a, b), length(b, c), length(c, a); {
	case len(s.faces) > s.room:
		return
	case max(ab, bc, ca) <= s.limit:
		s.faces = append(s.faces, [3]int32{a, b, c})
		return
	case bc > ab && bc >= ca:
		a, b, c = b, c, a
	case ca > ab:
		a, b, c = c, a, b
	}
	edge := [2]int32{min(a, b), max(a, b)}
	middle, known := s.middles[edge]
	if !known {
		middle = int32(len(s.points))
		s.middles[edge] = middle
		s.points = append(s.points, SurfacePoint{vec.Lerp(s.points[a].At, s.points[b].At, 0.5), face})
	}
	s.split(face, a, middle, c)
	s.split(face, middle, b, c)
}
