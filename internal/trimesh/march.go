package trimesh

import "math"

// The exact spread costs more than the 3/2 power of the vertices that it passes.
// Past its budget, the rest is marched (Novotni and Klein, 2002): each edge gets one
// window, from the point that has the right distances to its two ends.

// marched stands for the parent of such a window.
const marched = -2

// startMarch gives up exactness beyond a distance, and queues the edges that lead on.
func (s *spreader) startMarch(exact float64) {
	s.exact, s.queue = exact, s.queue[:0]
	for i, w := range s.windows {
		if latest, ok := s.inFace[w.face]; ok && latest == int32(i) {
			for h := 3 * w.face; h < 3*w.face+3; h++ {
				s.offer(h)
			}
		}
	}
}

// offer queues the faces across half-edge h, for when both its ends will be settled.
func (s *spreader) offer(h int32) {
	m := s.mesh
	tail, head := m.ends(h)
	a, b := s.best(tail), s.best(head)
	if (a+b-Chord(m.Vertices[tail], m.Vertices[head]))/2 > s.radius {
		return
	}
	for twin := range m.twins(h) {
		if s.best(m.tail(previous(twin))) > max(min(a, b), s.exact) || max(a, b) > s.exact && !s.covers(twin/3) {
			s.queue.push(event{max(a, b), twin, -1})
		}
	}
}

func (s *spreader) covers(face int32) bool {
	i, ok := s.inFace[face]
	return ok && s.windows[i].parent == marched
}

// march carries the front over the face of half-edge h.
func (s *spreader) march(h int32) {
	const gain = 1e-3 // of an edge; smaller gains are not passed on
	m := s.mesh
	tail, head := m.ends(h)
	a, b, length := s.reached[tail], s.reached[head], Chord(m.Vertices[tail], m.Vertices[head])
	w := window{hi: length, face: h / 3, edge: h, seed: a.seed, parent: marched}
	if b.distance < a.distance {
		w.seed = b.seed
	}
	x := (length + (a.distance-b.distance)*(a.distance+b.distance)/length) / 2
	if depth := (a.distance - x) * (a.distance + x); depth > 0 {
		w.source = flat{x, -math.Sqrt(depth)}
	} else if w.base, w.source.y = min(a.distance, b.distance), -hair*length; b.distance < a.distance {
		w.source.x = length // no point fits, so the front pivots on the nearer end
	}

	apex := m.tail(previous(h))
	distance, _ := w.distance(flat{m.edges[h].along * length, m.edges[h].height * length})
	known := s.best(apex)
	gains := known > s.exact && distance < known-gain*length
	if !gains && s.covers(w.face) {
		return
	}
	if gains {
		s.reached[apex] = reach{distance, w.seed}
	}
	s.windows = append(s.windows, w)
	s.enter(int32(len(s.windows) - 1))
	s.offer(next(h))
	s.offer(previous(h))
}
