package eikonal

import (
	"context"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/method"
)

const (
	// negligible is the gain, as a share of the time of the last step, that is too small to pass on.
	negligible = 2e-4
	// Where two fronts meet, interpolation gains up to half the time between samples. Round a loop of slivers that
	// would go on and on; so the gain that a half-edge must bring rises to that much, between these numbers of crossings.
	usualCrossings, manyCrossings = 4, 16
)

// front is the work of one solve. A time may be lowered after it has been passed on, and is then passed on again.
type front struct {
	*field
	radius  float64
	queue   minheap.Heap // half-edges whose times are to cross their face, and ^vertex for those to spread from
	due     []float64    // by half-edge: its key in the queue, or +Inf
	crossed []uint8      // by half-edge: how often, up to manyCrossings
	// Crossings are counted, so that a half-edge crosses again only if one of its ends has been lowered since.
	count                int32
	crossedAt, loweredAt []int32 // by half-edge, and by vertex
	slack                float64 // a gain that is too small for the crossing under way
	spread               int     // about how many vertices are done
	from                 row
	fan                  []int32
}

func (s *solver) Solve(ctx context.Context, sources method.Sources, clock *method.Stopwatch) (method.Field, error) {
	const eventsPerCheck = 1 << 10
	clock.Start("eikonal")
	infinite := []float64{math.Inf(1)}
	f := &front{
		radius: sources.Radius(),
		field:  &field{solver: s, times: slices.Repeat(infinite, s.samples), labels: make([]int32, s.samples)},
		due:    slices.Repeat(infinite, len(s.edges)), crossed: make([]uint8, len(s.edges)), fan: make([]int32, 0, 32),
		crossedAt: make([]int32, len(s.edges)), loweredAt: make([]int32, len(s.fans.Corners)),
	}
	f.start(sources)
	for events := 0; len(f.queue) > 0; events++ {
		if events%eventsPerCheck == 0 {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			clock.Report(min(1, float64(f.spread)/float64(len(s.fans.Corners))))
		}
		switch e := f.queue.Pop(); {
		case e.ID < 0 && e.Key == f.times[^e.ID]:
			f.spreadFrom(^e.ID)
		case e.ID >= 0 && e.Key == f.due[e.ID]:
			f.cross(e.ID)
		}
	}
	return f.field, nil
}

// lower gives a sample a time, if that is earlier. It reports whether the gain is worth passing on.
func (f *front) lower(sample int32, a arrival) bool {
	gain := f.times[sample] - a.time
	if !(gain > negligible*(a.time-a.left)+f.slack) {
		return false
	}
	f.times[sample], f.labels[sample] = a.time, a.label
	if int(sample) < len(f.fans.Corners) && a.time <= f.radius {
		f.queue.Push(minheap.Item{Key: a.time, ID: ^sample})
		f.loweredAt[sample] = f.count
	}
	return true
}

// schedule queues a half-edge by the time at its middle, when most of what reaches it has come.
func (f *front) schedule(h int32) {
	gaps := int(f.edges[h].gaps)
	if key := f.times[f.sample(h, gaps/2)]; key < f.due[h] && (key <= f.radius || f.isWithinRadius(h)) {
		f.due[h] = key
		f.queue.Push(minheap.Item{Key: key, ID: h})
	}
}

func (f *front) isWithinRadius(h int32) bool {
	for i := range int(f.edges[h].gaps) + 1 {
		if f.times[f.sample(h, i)] <= f.radius {
			return true
		}
	}
	return false
}

// passOn queues the faces beyond a half-edge.
func (f *front) passOn(h int32) {
	for twin := range f.mesh.Twins(h) {
		f.schedule(twin)
	}
}

// reach offers each sample of a half-edge an arrival that sets out at the start time, and passes on any gain.
func (f *front) reach(h int32, start float64, arrive func(q *point) arrival) {
	tail, head, gaps, gained := f.corner(h), f.corner(trimesh.Next(h)), int(f.edges[h].gaps), false
	var q point
	for i := range gaps + 1 {
		if sample := f.sample(h, i); f.times[sample] > start {
			q.between(&tail, &head, float64(i)/float64(gaps))
			gained = f.lower(sample, arrive(&q)) || gained
		}
	}
	if gained {
		f.passOn(h)
	}
}

// spreadFrom takes a vertex as a source in the faces round it, which fills the shadows behind saddles and corners.
func (f *front) spreadFrom(vertex int32) {
	f.spread++
	time, label := f.times[vertex], f.labels[vertex]
	for _, corner := range f.mesh.Fan(f.fans.Corners[vertex], f.fan) {
		from := f.corner(corner)
		for _, h := range [...]int32{corner, trimesh.Previous(corner)} {
			if f.crossed[h] > 0 && f.crossedAt[h] <= f.loweredAt[vertex] {
				f.schedule(h)
			}
		}
		for _, h := range [...]int32{corner, trimesh.Next(corner), trimesh.Previous(corner)} {
			f.reach(h, time, func(q *point) arrival { return arrival{time: time + travel(&from, q), left: time, label: label} })
		}
	}
}

// cross carries a half-edge's times over its face, to the other two edges.
func (f *front) cross(h int32) {
	f.due[h], f.crossed[h] = math.Inf(1), min(f.crossed[h]+1, manyCrossings)
	f.read(h, &f.from)
	f.runAlong(h)
	f.count++
	f.crossedAt[h] = f.count
	if f.crossed[h] > usualCrossings {
		f.slack = float64(f.crossed[h]-usualCrossings) / (manyCrossings - usualCrossings) * travel(&f.from.points[0], &f.from.points[1]) / 2
	}
	// The outline runs from the tail of h, by the third corner, to its head.
	left, right := trimesh.Previous(h), trimesh.Next(h)
	o := outline{front: f, sides: [2]int32{left, right}, apex: int(f.edges[left].gaps)}
	o.tail, o.head, o.third = f.corners(h)
	o.last = o.apex + int(f.edges[right].gaps)
	o.fill(1, o.last-1, 0, len(f.from.times)-1)
	f.slack = 0
	for k, side := range o.sides {
		if o.gained[k] {
			f.passOn(side)
		}
	}
}

// runAlong lets the wave run along the half-edge that has been read. Where its face is the faster, that makes a head wave.
func (f *front) runAlong(h int32) {
	r, gained := &f.from, false
	step := func(from, to int) {
		if r.times[from] >= r.times[to] {
			return
		}
		a := arrival{time: r.times[from] + travel(&r.points[from], &r.points[to]), left: r.times[from], label: r.labels[from]}
		if f.lower(f.sample(h, to), a) {
			r.times[to], r.labels[to], gained = a.time, a.label, true
		}
	}
	for i := 1; i < len(r.times); i++ {
		step(i-1, i)
	}
	for i := len(r.times) - 1; i > 0; i-- {
		step(i, i-1)
	}
	if gained {
		f.passOn(h)
	}
}

// outline is the samples of the two edges to which a half-edge's times cross, numbered from its tail.
type outline struct {
	*front
	sides             [2]int32
	tail, head, third point
	apex, last        int
	gained            [2]bool
}

// fill reaches the outline's samples from first to last, from those of the half-edge from lo to hi.
// Quickest ways do not cross, so the way to the middle sample parts those on its left from those on its right.
func (o *outline) fill(first, last, lo, hi int) {
	if first > last {
		return
	}
	i := (first + last) / 2
	var q point
	var side int
	var sample int32
	if i <= o.apex {
		q.between(&o.tail, &o.third, float64(i)/float64(o.apex))
		sample = o.sample(o.sides[0], o.apex-i)
	} else {
		q.between(&o.third, &o.head, float64(i-o.apex)/float64(o.last-o.apex))
		side, sample = 1, o.sample(o.sides[1], o.last-i)
	}
	best, time := o.from.quickest(&q, lo, hi)
	if o.lower(sample, o.from.near(best, time, &q)) {
		o.gained[side] = true
	}
	o.fill(first, i-1, lo, best)
	o.fill(i+1, last, best, hi)
}
