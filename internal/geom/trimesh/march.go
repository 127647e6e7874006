package trimesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// The exact spread costs more than the 3/2 power of the vertices that it passes.
// Past its budget, the rest is marched (Novotni and Klein, 2002): each face gets one
// window, from the point that has the right distances to its two nearest corners.

// marched stands for the parent of such a window.
const marched = -2

// startMarch gives up exactness beyond a distance, and queues every vertex that has been reached.
func (s *spreader) startMarch(exact float64) {
	s.exact, s.queue = exact, s.queue[:0]
	queued := map[int32]bool{}
	for _, w := range s.windows {
		for corner := 3 * w.face; corner < 3*w.face+3; corner++ {
			if vertex := s.mesh.tail(corner); !queued[vertex] && !math.IsInf(s.best(vertex), 1) {
				queued[vertex] = true
				s.queue.push(event{s.best(vertex), -1, corner})
			}
		}
	}
}

// settle carries the front over the faces round a vertex.
func (s *spreader) settle(e event) {
	m := s.mesh
	for _, h := range m.fan(e.corner, make([]int32, 0, 12)) {
		ahead, behind := s.best(m.tail(next(h))), s.best(m.tail(previous(h)))
		switch {
		case max(ahead, behind, e.distance) < s.exact || min(ahead, behind) > e.distance:
		case ahead < behind:
			s.march(h)
		default:
			s.march(previous(h))
		}
	}
}

// march crosses the face of half-edge h, whose ends are settled.
func (s *spreader) march(h int32) {
	const gain = 1e-3 // of an edge; smaller gains are not passed on
	m := s.mesh
	tail, head := m.ends(h)
	a, b, length := s.reached[tail], s.reached[head], vec.Chord(m.Vertices[tail], m.Vertices[head])
	if (a.distance+b.distance-length)/2 > s.radius {
		return
	}
	w := window{hi: length, face: h / 3, edge: h, seed: a.seed, parent: marched}
	if b.distance < a.distance {
		w.seed = b.seed
	}
	x := (length + (a.distance-b.distance)*(a.distance+b.distance)/length) / 2
	switch depth := (a.distance - x) * (a.distance + x); {
	case depth > 0:
		w.source = r2.Vec{X: x, Y: -math.Sqrt(depth)}
	case a.distance < b.distance: // no point fits, so the front comes along the edge
		w.source = r2.Vec{X: -a.distance, Y: -epsilon * length}
	default:
		w.source = r2.Vec{X: length + b.distance, Y: -epsilon * length}
	}
	s.windows = append(s.windows, w)
	s.enter(int32(len(s.windows) - 1))

	apex := m.tail(previous(h))
	distance, _ := w.distance(r2.Vec{X: m.edges[h].along * length, Y: m.edges[h].height * length})
	if known := s.best(apex); known > s.exact && distance < known-gain*length {
		s.reached[apex] = reach{distance, w.seed}
		s.queue.push(event{distance, -1, previous(h)})
	}
}
