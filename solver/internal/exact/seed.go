package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// beamRadius, in lengths of a segment, is how far behind it the origin of its parallel paths is put. So they need
// no window of their own kind. Nearer bends their front by 1/8 of the inverse; further loses digits.
const beamRadius = 1e6

// piece is the part of a seed within one face.
type piece struct {
	trimesh.Segment
	seed int32
}

func (s *Solver) cut(seeds []trimesh.Seed) (pieces []piece) {
	for i, seed := range seeds {
		for _, segment := range s.mesh.Segments(seed) {
			pieces = append(pieces, piece{segment, int32(i)})
		}
	}
	return pieces
}

// pathTo returns the straight path from the piece to a point of its face, in the frame of a half-edge.
func (p *piece) pathTo(m *trimesh.Mesh, h int32, to r3.Vec) arrival {
	nearest := p.Nearest(to)
	from := m.Frame(h).Unfold(nearest)
	return arrival{vec.Chord(nearest, to), origin{x: from.X, depth: -from.Y, edge: h, seed: p.seed}}
}

// place starts the paths from a piece: from each end, and to each side.
func (f *front) place(p piece) {
	for h := 3 * p.Face; h < 3*p.Face+3; h++ {
		_, _, apex := f.mesh.Corners(h)
		f.offer(p.pathTo(f.mesh, h, apex))
	}
	for h := 3 * p.Face; h < 3*p.Face+3; h++ {
		frame := f.mesh.Frame(h)
		a, b := frame.Unfold(p.From), frame.Unfold(p.To)
		f.post(h, a)
		f.post(h, b)
		f.start(window{origin{x: a.X, depth: -a.Y, edge: h, seed: p.seed}, 0, frame.Length}, frame.Length)
		if vec.Length(r2.Sub(a, b)) > minWidth*frame.Length {
			f.start(window{origin{x: b.X, depth: -b.Y, edge: h, seed: p.seed}, 0, frame.Length}, frame.Length)
			f.leave(beam(a, b, origin{edge: h, seed: p.seed}, frame.Length), frame.Length)
		}
	}
}

// post notes a point of a seed beside a half-edge, if its face is thin. The ends of such an edge are
// too far away to rule out the windows that run along a curve, from each of its pieces past all the others.
func (f *front) post(h int32, at r2.Vec) {
	const thin = 0.1 // a face's height over its edge
	if known, ok := f.posts[h]; f.mesh.Edge(h).Height < thin && (!ok || at.Y < known.Y) {
		if f.posts == nil {
			f.posts = map[int32]r2.Vec{}
		}
		f.posts[h] = at
	}
}

// dropPassed drops the windows that are longer throughout than the path from a half-edge's post, by the nearest point of the edge.
func (f *front) dropPassed(h int32, windows []window) []window {
	post, ok := f.posts[h]
	if !ok {
		return windows
	}
	return slices.DeleteFunc(windows, func(w window) bool {
		return w.exceeds(w.lo, post.Y+math.Abs(w.lo-post.X)) && w.exceeds(w.hi, post.Y+math.Abs(w.hi-post.X))
	})
}

// isOnSeed reports whether a vertex is so near to a seed that the seed's own paths do not pass it.
func (f *front) isOnSeed(vertex arrival) bool {
	if vertex.base > 0 {
		return false
	}
	a, b, c := f.mesh.Corners(vertex.edge)
	return vertex.distance <= 2*degenerate*max(vec.Chord(a, c), vec.Chord(b, c))
}

// beam returns the window of the paths that leave the segment from a to b at right angles, toward the edge.
func beam(a, b r2.Vec, o origin, length float64) window {
	if b.X < a.X {
		a, b = b, a
	}
	span := r2.Sub(b, a)
	far := r2.Add(r2.Scale(0.5, r2.Add(a, b)), r2.Scale(beamRadius, r2.Vec{X: -span.Y, Y: span.X}))
	o.x, o.depth, o.base = far.X, -far.Y, -beamRadius*vec.Length(span)
	if far.Y <= max(a.Y, b.Y) { // they run along the edge
		return window{origin: o}
	}
	return window{o, vec.Clamp(o.gate(a), 0, length), vec.Clamp(o.gate(b), 0, length)}
}
