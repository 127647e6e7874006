package trimesh

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// hair is the relative width below which a window, or a gap, is taken for nothing.
	epsilon = 1e-7
	// The exact spread may take a number of windows, and some more for each seed, up to a most.
	baseWindows, seedWindows, mostWindows = 3000, 600, 1 << 19
)

// spreader grows a Vicinity by window propagation (Chen and Han, 1990), dropping
// each window that a path through one of its edge's ends beats (Xin and Wang, 2009).
type spreader struct {
	*Vicinity
	queue   events
	reached map[int32]reach // the best yet, by vertex
}

type reach struct {
	distance float64
	seed     int32
}

// Vicinity returns the distances within a radius of the seeds.
func (m *Mesh) Vicinity(ctx context.Context, seeds []Seed, radius float64) (*Vicinity, error) {
	s := spreader{
		Vicinity: &Vicinity{mesh: m, seeds: seeds, radius: radius, exact: radius, inFace: map[int32]int32{}},
		reached:  map[int32]reach{},
	}
	for i := range seeds {
		s.place(int32(i))
	}
	budget, marching := len(s.windows)+min(baseWindows+seedWindows*len(seeds), mostWindows), false
	for n := 0; len(s.queue) > 0; n++ {
		if n%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		switch e := s.queue.pop(); {
		case e.corner >= 0 && e.distance > s.best(m.tail(e.corner)):
		case marching:
			s.settle(e)
		case len(s.windows) > budget:
			s.startMarch(e.distance)
			marching = true
		case e.corner < 0:
			s.cross(e.window)
		default:
			s.bend(e)
		}
	}
	return s.Vicinity, nil
}

// enter lists a window in its face.
func (s *spreader) enter(i int32) {
	w := &s.windows[i]
	w.sibling = -1
	if last, ok := s.inFace[w.face]; ok {
		w.sibling = last
	}
	s.inFace[w.face] = i
}

// shine adds a window that fans out from a point of a face.
func (s *spreader) propagate(face int32, w window) int32 {
	w.face, w.edge = face, -1
	s.windows = append(s.windows, w)
	i := int32(len(s.windows) - 1)
	s.enter(i)
	for h := 3 * face; h < 3*face+3; h++ {
		s.arrive(i, h, w.base+vec.Chord(w.point, s.mesh.Vertices[s.mesh.tail(h)]))
	}
	return i
}

// plant starts windows in every face that holds a seed.
func (s *spreader) place(seed int32) {
	m := s.mesh
	at, _ := m.closestOnFace(s.seeds[seed].Face, s.seeds[seed].At)
	for faces, n := []int32{s.seeds[seed].Face}, 0; n < len(faces); n++ {
		i := s.propagate(faces[n], window{point: at, seed: seed, parent: -1})
		for h := 3 * faces[n]; h < 3*faces[n]+3; h++ {
			a, b, _ := m.corners(h)
			source, length := unfold(a, vec.Unit(r3.Sub(b, a)), at), vec.Chord(a, b)
			if vec.Length(r2.Sub(source, r2.Vec{X: vec.Clamp(source.X, 0, length)})) > epsilon*length {
				s.pass(i, h, source, 0, length)
				continue
			}
			for twin := range m.twins(h) {
				if !slices.Contains(faces, twin/3) {
					faces = append(faces, twin/3)
				}
			}
		}
	}
}

func (s *spreader) arrive(window, corner int32, distance float64) {
	vertex := s.mesh.tail(corner)
	if distance < s.best(vertex) {
		if s.reached[vertex] = (reach{distance, s.windows[window].seed}); distance < s.radius {
			s.queue.push(event{distance, window, corner})
		}
	}
}

func (s *spreader) best(vertex int32) float64 {
	if r, ok := s.reached[vertex]; ok {
		return r.distance
	}
	return math.Inf(1)
}

// pass sends a window's paths out through [lo, hi] of half-edge h, in whose frame the source is given.
func (s *spreader) pass(parent, h int32, source r2.Vec, lo, hi float64) {
	m := s.mesh
	a, b, _ := m.corners(h)
	length := vec.Chord(a, b)
	if hi-lo < epsilon*epsilon*length || source.Y == 0 {
		return
	}
	for twin := range m.twins(h) {
		w := window{
			source: r2.Vec{X: source.X, Y: -math.Abs(source.Y)}, lo: lo, hi: hi,
			base: s.windows[parent].base, face: twin / 3, edge: twin, seed: s.windows[parent].seed, parent: parent,
		}
		if m.tail(twin) != m.tail(h) {
			w.source.X, w.lo, w.hi = length-source.X, length-hi, length-lo
		}
		if nearest := w.atEdge(vec.Clamp(w.source.X, w.lo, w.hi)); nearest < s.radius && !s.beaten(&w, length) {
			s.windows = append(s.windows, w)
			s.queue.push(event{nearest, int32(len(s.windows) - 1), -1})
		}
	}
}

func (s *spreader) beaten(w *window, length float64) bool {
	tail, head := s.mesh.ends(w.edge)
	slack := epsilon * length
	return w.atEdge(w.hi) > s.best(tail)+w.hi+slack || w.atEdge(w.lo) > s.best(head)+length-w.lo+slack
}

// cross carries a window over its face, and splits it at the far corner.
func (s *spreader) cross(i int32) {
	w := s.windows[i]
	a, b, _ := s.mesh.corners(w.edge)
	e, length := &s.mesh.edges[w.edge], vec.Chord(a, b)
	if s.beaten(&w, length) {
		return
	}
	s.enter(i)
	apex := r2.Vec{X: e.along * length, Y: e.height * length}
	distance, split := w.distance(apex)
	s.arrive(i, previous(w.edge), distance)

	leave := func(h int32, tail, head r2.Vec, from, to float64) {
		span := r2.Sub(head, tail)
		length := vec.Length(span)
		axis, source := r2.Vec{X: span.X / length, Y: span.Y / length}, r2.Sub(w.source, tail)
		hit := func(gate float64) float64 {
			ray := r2.Sub(r2.Vec{X: gate}, w.source)
			return vec.Clamp(r2.Cross(source, ray)/r2.Cross(axis, ray), 0, length)
		}
		if to > from {
			s.pass(i, h, r2.Vec{X: r2.Dot(axis, source), Y: r2.Cross(axis, source)}, hit(to), hit(from))
		}
	}
	leave(previous(w.edge), apex, r2.Vec{}, w.lo, split)
	leave(next(w.edge), r2.Vec{X: length}, apex, split, w.hi)
}

// bend starts windows at a vertex, into its shadow: the directions that are more
// than π round from the way back. Only saddles and corners of the boundary have one.
func (s *spreader) bend(e event) {
	m, from := s.mesh, s.windows[e.window]
	vertex := m.Vertices[m.tail(e.corner)]
	_, back := s.through(&from, vertex)
	if back == vertex {
		return
	}
	fan := m.fan(e.corner, make([]int32, 0, 12))
	for i, turn := range m.turns(fan, r3.Sub(back, vertex)) {
		_, b, c := m.corners(fan[i])
		width := vec.Angle(r3.Sub(b, vertex), r3.Sub(c, vertex))
		first, last := max(0, math.Pi-turn[0]), min(width, turn[1]+width-math.Pi)
		if last-first < epsilon {
			continue
		}
		w := s.propagate(fan[i]/3, window{point: vertex, base: e.distance, seed: from.seed, parent: e.window})
		source, length := unfold(b, vec.Unit(r3.Sub(c, b)), vertex), vec.Chord(b, c)
		hit := func(turn float64) float64 { // by the law of sines
			return vec.Clamp(vec.Length(source)*math.Sin(turn)/math.Sin(turn+math.Atan2(source.Y, source.X)), 0, length)
		}
		s.pass(w, next(fan[i]), source, hit(first), hit(last))
	}
}

// turns returns, for each corner of a fan, how far round the vertex its two edges
// are from a direction in the first corner.
func (m *Mesh) turns(fan []int32, direction r3.Vec) [][2]float64 {
	turns := make([][2]float64, len(fan))
	for i := range turns {
		turns[i] = [2]float64{math.Inf(1), math.Inf(1)}
	}
	var reach func(i, side int, turn float64)
	reach = func(i, side int, turn float64) {
		if !(turn < turns[i][side]) {
			return
		}
		turns[i][side] = turn
		a, b, c := m.corners(fan[i])
		reach(i, 1-side, turn+vec.Angle(r3.Sub(b, a), r3.Sub(c, a)))
		for twin := range m.twins([2]int32{fan[i], previous(fan[i])}[side]) {
			if m.tail(twin) == m.tail(fan[i]) {
				reach(slices.Index(fan, twin), 0, turn)
			} else {
				reach(slices.Index(fan, next(twin)), 1, turn)
			}
		}
	}
	a, b, c := m.corners(fan[0])
	reach(0, 0, vec.Angle(direction, r3.Sub(b, a)))
	reach(0, 1, vec.Angle(direction, r3.Sub(c, a)))
	return turns
}
