package exact

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// longEdge, in mean edges, is the length past which an edge's windows do not wait for the front to reach its middle.
	longEdge = 3
	// eventsPerCheck trades the cost of looking at the context against how promptly a solve stops.
	eventsPerCheck = 1 << 8
)

// front is the state of one propagation. Its arrays span the mesh, but only what
// a propagation touches is cleared, so the cost of the next follows its own area.
type front struct {
	*Solver
	radius float64
	partition
	borders      []bool   // by vertex: other lanes need its distance; nil if there are none
	outbox, sent exchange // of this round, and of the last
	// watch, if set, is shown the windows of each face: those that enter by a half-edge, and origins within it.
	watch func(h int32, windows []window)

	distances []float64 // by vertex
	slots     []int32   // by vertex: its place in reached and origins, plus one
	reached   []int32
	origins   []origin
	bends     []bool

	waiting []int32 // by half-edge: its place in lists, or 0
	lists   []windowList
	vacant  []int32      // places in lists
	queue   minheap.Heap // half-edges whose windows are to cross their face, and ^vertex for those to settle
	single  [1]window    // for watch
	sectors []sector
	forks   map[int32][]window // by non-manifold half-edge: those that have crossed it
	posts   map[int32]r2.Vec   // by long half-edge of a thin face with a seed: the seed's nearest end, in its frame
}

// windowList is windows in order along their edge.
type windowList struct {
	windows []window
	due     float64
}

func (s *Solver) takeFront(radius float64) *front {
	f, ok := s.fronts.Get().(*front)
	if !ok {
		n := len(s.fans.Corners)
		f = &front{
			Solver: s, bends: s.bends(), distances: slices.Repeat([]float64{math.Inf(1)}, n), slots: make([]int32, n),
			waiting: make([]int32, 3*len(s.mesh.Faces)), lists: make([]windowList, 1),
		}
	}
	f.radius = radius
	return f
}

// release clears the front, for another propagation to use.
func (f *front) release() {
	for _, v := range f.reached {
		f.distances[v], f.slots[v] = math.Inf(1), 0
	}
	for _, e := range f.queue {
		if e.ID >= 0 && f.waiting[e.ID] != 0 {
			f.vacant, f.waiting[e.ID] = append(f.vacant, f.waiting[e.ID]), 0
		}
	}
	f.reached, f.origins, f.queue = f.reached[:0], f.origins[:0], f.queue[:0]
	f.outbox.windows, f.outbox.arrivals = f.outbox.windows[:0], f.outbox.arrivals[:0]
	f.partition, f.borders, f.watch, f.forks, f.posts = partition{}, nil, nil, nil, nil
	f.fronts.Put(f)
}

// advance does the events that are due by a distance, or stops when the context ends. It returns their number.
//
// An edge's windows are carried together, when the front is about at the edge's middle. By then nearly all
// have come, so they can be compared with each other. The order affects only the time, never the result.
func (f *front) advance(ctx context.Context, distance float64) (events int) {
	for ; len(f.queue) > 0 && f.queue[0].Key <= distance; events++ {
		if events%eventsPerCheck == eventsPerCheck-1 && ctx.Err() != nil {
			break
		}
		switch e := f.queue.Pop(); {
		case e.ID >= 0 && f.waiting[e.ID] != 0 && e.Key == f.lists[f.waiting[e.ID]].due:
			f.cross(e.ID)
		case e.ID < 0 && e.Key == f.distances[^e.ID]:
			f.settle(^e.ID)
		}
	}
	return events
}

// offer gives a path to the vertex opposite its origin's half-edge, and reports whether it is the shortest yet.
func (f *front) offer(a arrival) bool {
	v, ok := f.accept(a)
	if ok && f.borders != nil && f.borders[v] {
		f.outbox.arrivals = append(f.outbox.arrivals, a)
	}
	return ok
}

// accept is offer, without telling the other lanes.
func (f *front) accept(a arrival) (v int32, ok bool) {
	v = f.fans.Of(trimesh.Previous(a.edge))
	a.distance = max(a.distance, 0)
	if !(a.distance < f.distances[v]*(1-rounding)) {
		return v, false
	}
	if f.slots[v] == 0 {
		f.reached, f.origins = append(f.reached, v), append(f.origins, a.origin)
		f.slots[v] = int32(len(f.reached))
	}
	f.distances[v], f.origins[f.slots[v]-1] = a.distance, a.origin
	if a.distance <= f.radius && (f.bends[v] || a.distance <= f.nearSeed) {
		f.queue.Push(minheap.Item{Key: a.distance, ID: ^v})
	}
	return v, true
}

// fromVertex returns a vertex as an origin, at a place on a half-edge.
func (f *front) fromVertex(v, h int32, x float64) origin {
	return origin{x: x, base: f.distances[v], edge: h, seed: f.origins[f.slots[v]-1].seed}
}

// newList returns the place of an empty list.
func (f *front) newList() int32 {
	if n := len(f.vacant); n > 0 {
		list := f.vacant[n-1]
		f.vacant, f.lists[list].windows = f.vacant[:n-1], f.lists[list].windows[:0]
		return list
	}
	f.lists = append(f.lists, windowList{})
	return int32(len(f.lists) - 1)
}

// send passes a list of windows out through a half-edge, to each face beyond. They are
// measured from the half-edge's head, as a twin that runs the other way has them.
func (f *front) send(h, list int32, length float64) {
	e := f.mesh.Edge(h)
	if len(f.lists[list].windows) > 0 && e.Twin >= 0 && !e.Fork {
		if e.Parallel {
			mirror(f.lists[list].windows, length)
		}
		f.receive(e.Twin, list, length)
		return
	}
	if len(f.lists[list].windows) > 0 {
		for twin := range f.mesh.Twins(h) {
			copied := f.newList()
			f.lists[copied].windows = append(f.lists[copied].windows, f.lists[list].windows...)
			if f.mesh.Tail(twin) == f.mesh.Tail(h) {
				mirror(f.lists[copied].windows, length)
			}
			f.receive(twin, copied, length)
		}
	}
	f.vacant = append(f.vacant, list)
}

// receive adds a list to the windows that wait at a half-edge.
func (f *front) receive(h, list int32, length float64) {
	if !f.holds(h / 3) {
		f.outbox.windows = appendOn(f.outbox.windows, h, f.lists[list].windows)
		f.vacant = append(f.vacant, list)
		return
	}
	due := (f.distances[f.fans.Of(h)] + f.distances[f.fans.Of(trimesh.Next(h))]) / 2
	if length > longEdge*f.meanEdge || math.IsInf(due, 1) {
		for i := range f.lists[list].windows {
			w := &f.lists[list].windows[i]
			due = min(due, w.base+w.radius(vec.Clamp(w.x, w.lo, w.hi))+f.meanEdge)
		}
	}
	earlier := f.waiting[h]
	if earlier == 0 || due < f.lists[earlier].due {
		f.queue.Push(minheap.Item{Key: due, ID: h})
	}
	if earlier != 0 {
		due = min(due, f.lists[earlier].due)
		merged := f.newList()
		f.lists[merged].windows = merge(f.lists[merged].windows, f.lists[earlier].windows, f.lists[list].windows)
		f.vacant, list = append(f.vacant, earlier, list), merged
	}
	f.waiting[h], f.lists[list].due = list, due
}
