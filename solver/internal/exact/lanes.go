package exact

import (
	"context"
	"math"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// To use several cores, the blocks of faces are dealt out to lanes, each with a front of its own. The lanes
// advance in rounds, and between rounds they exchange the windows and distances that crossed their borders.

const (
	// laneBlockShift makes blocks of 512 faces. Smaller ones share the front more evenly, and exchange more.
	laneBlockShift = 9
	// roundShare is how much of the queues a round should take. More needs fewer rounds, but what is exchanged comes later.
	roundShare = 0.4
	// minRound is the least number of events that a round should have, to pay for the exchange.
	minRound = 64
)

// laneCount depends on the mesh alone, so that results do not depend on the machine.
func laneCount(faces int) int {
	switch {
	case faces < 8<<laneBlockShift:
		return 1
	case faces < 512<<laneBlockShift:
		return 2
	}
	return 4
}

// partition is the faces that a front carries windows across: those whose block, under a mask, is its own.
type partition struct {
	rank      []int32
	shift     int
	mask, own int32
}

func (t *partition) holds(face int32) bool {
	return t.mask == 0 || t.rank[face]>>t.shift&t.mask == t.own
}

// exchange is what a front has for the others after a round.
type exchange struct {
	windows  []window // each knows its half-edge
	arrivals []arrival
}

// findBorders marks the vertices that have faces in more than one of the lanes' blocks.
func (s *Solver) findBorders(rank []int32) []bool {
	borders := make([]bool, len(s.fans.Corners))
	for face, corners := range s.fans.Faces {
		for _, v := range corners {
			if rank[face]>>laneBlockShift != rank[s.fans.Corners[v]/3]>>laneBlockShift {
				borders[v] = true
			}
		}
	}
	return borders
}

// lanes is the fronts of one propagation.
type lanes []*front

func (s *Solver) takeLanes(count int, radius float64) lanes {
	all := make(lanes, count)
	parallel.Each(count, func(i int) {
		all[i] = s.takeFront(radius)
		if count > 1 {
			all[i].partition = partition{s.blocks().rank, laneBlockShift, int32(count - 1), int32(i)}
			all[i].borders = s.blocks().borders
		}
	})
	return all
}

func (all lanes) release() {
	for _, f := range all {
		f.release()
	}
}

// run propagates from some pieces to the end. It calls between, which may be nil, after each round.
func (all lanes) run(ctx context.Context, pieces []piece, between func()) error {
	parallel.Each(len(all), func(i int) {
		for k, p := range pieces {
			if k%eventsPerCheck == 0 && ctx.Err() != nil {
				return
			}
			if all[i].holds(p.Face) {
				all[i].place(p)
			}
		}
	})
	done := make([]int, len(all))
	for reached, step := 0.0, all[0].meanEdge/2; ctx.Err() == nil; {
		queued, sent, nearest := 0, 0, math.Inf(1)
		for _, f := range all {
			f.sent, f.outbox = f.outbox, exchange{f.sent.windows[:0], f.sent.arrivals[:0]}
			queued, sent = queued+len(f.queue), sent+len(f.sent.windows)+len(f.sent.arrivals)
			if len(f.queue) > 0 {
				nearest = min(nearest, f.queue[0].Key)
			}
		}
		if queued+sent == 0 {
			break
		}
		if sent == 0 || nearest < reached {
			reached = nearest
		}
		if between != nil {
			between()
		}
		reached += step
		parallel.Each(len(all), func(i int) {
			all[i].collect(all)
			done[i] = all[i].advance(ctx, reached)
		})
		events := 0
		for _, n := range done {
			events += n
		}
		step *= vec.Clamp(max(minRound, roundShare*float64(queued))/float64(events), 0.5, 1.5)
	}
	return ctx.Err()
}

// collect takes in what the other lanes sent.
func (f *front) collect(all lanes) {
	for _, other := range all {
		if other == f {
			continue
		}
		for _, a := range other.sent.arrivals {
			f.accept(a)
		}
		for run := range runs(other.sent.windows) {
			if f.holds(run[0].edge / 3) {
				f.load(run)
			}
		}
	}
}

// load has some windows that know their half-edge wait at it.
func (f *front) load(windows []window) {
	list := f.newList()
	f.lists[list].windows = append(f.lists[list].windows, windows...)
	length, _ := layOut(f.mesh, windows[0].edge)
	f.receive(windows[0].edge, list, length)
}
