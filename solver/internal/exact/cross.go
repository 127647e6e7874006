package exact

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// maxMiss, as a share of the edge, is how far a window may pass by a vertex and still offer it a path.
// Rounding leaves narrow gaps between windows, and a vertex may fall in one.
const maxMiss = 1e-2

// cross carries a half-edge's windows over its face, to the other two edges.
func (f *front) cross(h int32) {
	tail, head := f.fans.Of(h), f.fans.Of(trimesh.Next(h))
	length, apex := layOut(f.mesh, h)
	leftList, known := f.waiting[h], bounds{length, f.distances[tail], f.distances[head], f.radius}
	windows := known.trim(f.lists[leftList].windows)
	if f.posts != nil {
		windows = f.dropPassed(h, windows)
	}
	windows = lowerEnvelope(windows, minWidth*length)
	if f.mesh.Edge(h).Fork {
		windows = f.dropRepeats(h, windows)
	}
	f.waiting[h] = 0
	if len(windows) == 0 {
		f.vacant = append(f.vacant, leftList)
		return
	}
	if f.watch != nil {
		f.watch(h, windows)
	}

	rightList := f.newList()
	lefts, rights, best := split(windows, f.lists[rightList].windows, apex, maxMiss*length)
	left, right := newSide(r2.Vec{}, apex), newSide(apex, r2.Vec{X: length})
	f.lists[leftList].windows, f.lists[rightList].windows = left.project(lefts), right.project(rights)

	// The paths along the two edges are seldom the shortest, but they give the bounds a start.
	if d := known.tail + left.length; d < best.distance {
		best = arrival{d, f.fromVertex(tail, h, 0)}
	}
	if d := known.head + right.length; d < best.distance {
		best = arrival{d, f.fromVertex(head, h, length)}
	}
	best.edge = h
	f.offer(best)
	f.send(trimesh.Previous(h), leftList, left.length)
	f.send(trimesh.Next(h), rightList, right.length)
}

// split keeps in place the windows that pass to the left of a face's apex, and appends to rights
// those that pass to its right. It also returns their shortest path to the apex.
func split(windows, rights []window, apex r2.Vec, leastMiss float64) ([]window, []window, arrival) {
	// Nearly all lie to one side, in a run at each end of the list.
	first, end := 0, len(windows)
	for first < end && windows[first].isLeftOf(apex, windows[first].hi) {
		first++
	}
	for first < end && !windows[end-1].isLeftOf(apex, windows[end-1].lo) {
		end--
	}
	best, kept := unreached, first
	for i := max(first-1, 0); i < min(end+1, len(windows)); i++ {
		w := &windows[i]
		gate := w.gate(apex)
		if gate > w.lo-leastMiss && gate < w.hi+leastMiss {
			best = shorter(best, w.pathTo(apex))
		}
		if i < first || i >= end {
			continue
		}
		if gate < w.hi {
			rights = append(rights, *w)
			rights[len(rights)-1].lo = max(gate, w.lo)
		}
		if gate > w.lo {
			windows[kept] = *w
			windows[kept].hi = min(gate, w.hi)
			kept++
		}
	}
	return windows[:kept], append(rights, windows[end:]...), best
}

// isLeftOf reports whether the path through a point of the edge passes to the left of a point of the face.
func (o *origin) isLeftOf(p r2.Vec, x float64) bool { return (x-p.X)*(o.depth+p.Y) < (o.x-p.X)*p.Y }

func shorter(a, b arrival) arrival {
	if b.distance < a.distance {
		return b
	}
	return a
}

// side is an edge by which windows leave a face, in the frame of the edge by which they entered.
type side struct {
	from, axis r2.Vec
	length     float64
}

func newSide(from, to r2.Vec) side {
	length := vec.Length(r2.Sub(to, from))
	return side{from, r2.Scale(1/length, r2.Sub(to, from)), length}
}

// project turns windows that pass through the side into windows on it, in place.
func (s *side) project(windows []window) []window {
	cos, sin, length := s.axis.X, s.axis.Y, s.length
	// In the side's frame, the point x of the old edge is at (x·cos − along, −x·sin + below).
	along, below := s.from.X*cos+s.from.Y*sin, s.from.X*sin-s.from.Y*cos
	kept, least := 0, minWidth*length
	for i := range windows {
		w := &windows[i]
		x, depth := w.x*cos-w.depth*sin-along, w.x*sin+w.depth*cos-below
		loX, loDepth, hiX, hiDepth := w.lo*cos-along, w.lo*sin-below, w.hi*cos-along, w.hi*sin-below
		lo := vec.Clamp(loX+(loX-x)*loDepth/(depth-loDepth), 0, length)
		hi := vec.Clamp(hiX+(hiX-x)*hiDepth/(depth-hiDepth), 0, length)
		if depth > 0 && hi-lo > least {
			to := &windows[kept]
			to.x, to.depth, to.lo, to.hi, to.base, to.seed = x, depth, lo, hi, w.base, w.seed
			kept++
		}
	}
	return windows[:kept]
}
