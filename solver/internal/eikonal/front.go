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
	radius float64
	queue  minheap.Heap // half-edges whose times are to cross their face, and ^vertex for those to spread from
	states []state      // by half-edge
	// Crossings are counted, so that a half-edge crosses again only if one of its ends has been lowered since.
	crossings int32
	loweredAt []int32 // by vertex
	slack     float64 // a gain that is too small for the crossing under way
	spread    int     // about how many vertices are done
	from      row
	even      evenRow
	fan       []int32
}

type state struct {
	due       float64 // a half-edge's key in the queue, or +Inf
	crossedAt int32
	crossed   uint8 // how often, up to manyCrossings
}

func (s *solver) Solve(ctx context.Context, sources method.Sources, clock *method.Stopwatch) (method.Field, error) {
	const eventsPerCheck = 1 << 8
	clock.Start("eikonal")
	isRough := sources.IsRough && s.samples > mostSamplesAtOnce
	if isRough {
		s = s.atVertices()
	}
	f := &front{
		radius: sources.Radius(),
		field:  &field{solver: s, times: slices.Repeat([]float64{math.Inf(1)}, s.samples), labels: make([]int32, s.samples)},
		states: slices.Repeat([]state{{due: math.Inf(1)}}, len(s.edges)), loweredAt: make([]int32, len(s.fans.Corners)), fan: make([]int32, 0, 32),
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
		case e.ID >= 0:
			if !isRough && e.Key == f.states[e.ID].due {
				f.cross(e.ID)
			}
		case e.Key != f.times[^e.ID]: // it has been lowered since
		case isRough:
			f.spreadRoughly(^e.ID)
		default:
			f.spreadFrom(^e.ID)
		}
	}
	return f.field, nil
}

// lower gives a sample the time of a step that set out at another, if the gain is worth passing on. It reports whether it is.
func (f *front) lower(sample int32, time, left float64, label int32) bool {
	if gain := f.times[sample] - time; !(gain > negligible*(time-left)+f.slack) {
		return false
	}
	f.times[sample], f.labels[sample] = time, label
	if int(sample) < len(f.fans.Corners) && time <= f.radius {
		f.queue.Push(minheap.Item{Key: time, ID: ^sample})
		f.loweredAt[sample] = f.crossings
	}
	return true
}

// schedule queues a half-edge by the time at its middle, when most of what reaches it has come.
func (f *front) schedule(h int32) {
	gaps := int(f.edges[h].gaps)
	if key := f.times[f.sample(h, gaps/2)]; key < f.states[h].due && (key <= f.radius || f.isWithinRadius(h)) {
		f.states[h].due = key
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

// reach offers each sample of a half-edge the arrival from a source in its face, and passes on any gain.
func (f *front) reach(h int32, from *piece) {
	tail, head, gaps, gained := f.corner(h), f.corner(trimesh.Next(h)), int(f.edges[h].gaps), false
	var q point
	for i := range gaps + 1 {
		if sample := f.sample(h, i); f.times[sample] > from.start {
			q.between(&tail, &head, float64(i)/float64(gaps))
			gained = f.lower(sample, from.arrive(&q).time, from.start, from.label) || gained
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
		for _, h := range [...]int32{corner, trimesh.Previous(corner)} {
			if f.states[h].crossed > 0 && f.states[h].crossedAt <= f.loweredAt[vertex] {
				f.schedule(h)
			}
		}
		if f.isEven(corner) {
			f.spreadEvenly(corner, time, label)
			continue
		}
		from := piece{from: f.corner(corner), to: f.corner(corner), start: time, label: label}
		for _, h := range [...]int32{corner, trimesh.Next(corner), trimesh.Previous(corner)} {
			f.reach(h, &from)
		}
	}
}

// cross carries a half-edge's times over its face, to the other two edges.
func (f *front) cross(h int32) {
	if f.states[h].due = math.Inf(1); f.isEven(h) {
		f.crossEvenly(h)
	} else {
		f.crossAny(h)
	}
	f.slack = 0
}

// count records a crossing, and sets its slack from the time between the half-edge's samples.
func (f *front) count(h int32, gap float64) {
	s := &f.states[h]
	f.crossings++
	if s.crossedAt, s.crossed = f.crossings, min(s.crossed+1, manyCrossings); s.crossed > usualCrossings {
		f.slack = float64(s.crossed-usualCrossings) / (manyCrossings - usualCrossings) * gap / 2
	}
}

// crossAny crosses a face of any shape and medium.
func (f *front) crossAny(h int32) {
	r := &f.from
	f.read(h, r)
	f.runAlong(h, r.times, r.labels, func(from, to int) float64 { return travel(&r.points[from], &r.points[to]) })
	f.count(h, travel(&r.points[0], &r.points[1]))
	// The outline runs from the tail of h, by the third corner, to its head.
	left, right := trimesh.Previous(h), trimesh.Next(h)
	o := outline{front: f, sides: [2]int32{left, right}, apex: int(f.edges[left].gaps)}
	o.tail, o.head, o.third = f.corners(h)
	o.last = o.apex + int(f.edges[right].gaps)
	o.fill(1, o.last-1, 0, len(f.from.times)-1)
	for k, side := range o.sides {
		if o.gained[k] {
			f.passOn(side)
		}
	}
}

// runAlong lets the wave run along a half-edge whose samples have been read. Where its face is the faster, that makes a head wave.
func (f *front) runAlong(h int32, times []float64, labels []int32, between func(from, to int) float64) {
	gained := false
	step := func(from, to int) {
		if time := times[from] + between(from, to); time < times[to] && f.lower(f.sample(h, to), time, times[from], labels[from]) {
			times[to], labels[to], gained = time, labels[from], true
		}
	}
	for i := 1; i < len(times); i++ {
		if times[i-1] < times[i] {
			step(i-1, i)
		}
	}
	for i := len(times) - 1; i > 0; i-- {
		if times[i] < times[i-1] {
			step(i, i-1)
		}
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
	if a := o.from.near(best, time, &q); o.lower(sample, a.time, a.left, a.label) {
		o.gained[side] = true
	}
	o.fill(first, i-1, lo, best)
	o.fill(i+1, last, best, hi)
}
