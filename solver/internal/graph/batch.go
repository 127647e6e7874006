package graph

import (
	"context"
	"math/bits"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

// lanes is the number of sources that are solved from side by side. The assembly depends on it.
const lanes = 32

// vector holds a node's distance from each source of a batch.
type vector [lanes]uint32

// worker solves one batch at a time.
//
// The sources of a batch are near one another, so the order in which Dijkstra's algorithm visits
// the nodes from the first is nearly right for all. Each visit relaxes every lane at once. A node
// that then improves in any lane is visited again, before any that comes later in the order.
type worker struct {
	*table
	*dijkstra
	*graph
	search *search
	scale  scale
	alone  bool // the batch has one member, whose distances are Dijkstra's own

	lanes  []vector      // by node; zero beyond the order, so that nothing there improves
	ranks  []int32       // by node: its place in the order, plus one
	idle   []uint8       // by node: 1 unless it is due for a visit
	due    []uint64      // a bit for each place in the order
	direct [lanes][]edge // by member: the points that it reaches by no node

	least   [][rowsAtOnce]uint32 // by column
	values  []float64
	columns []int32
}

func (t *table) takeWorker() *worker {
	if w, ok := t.workers.Get().(*worker); ok {
		return w
	}
	n := len(t.fanOf)
	return &worker{
		table: t, dijkstra: t.newDijkstra(), graph: t.graph, search: t.takeSearch(),
		ranks: make([]int32, n), idle: make([]uint8, n), due: make([]uint64, n/64+1),
	}
}

func (w *worker) solve(ctx context.Context, b batch, limit uint32) error {
	radius := uint64(limit) + uint64(b.spread)
	for k, member := range b.members {
		w.findDirect(k, member)
		if len(b.members) > 1 { // the spread was measured between the nodes nearest to the members
			radius = max(radius, uint64(limit)+uint64(b.spread)+uint64(w.links[member][0].length)+uint64(w.links[b.members[0]][0].length))
		}
	}
	for _, e := range w.links[b.members[0]] {
		w.offer(e.to, e.length)
	}
	if len(b.members) > 1 && limit < far { // a member within a face may reach a node more shortly than its nearest node does
		radius += radius / 8
	}
	if err := w.run(ctx, uint32(min(radius, far)), nil); err != nil {
		return err
	}
	for rank, node := range w.order {
		w.ranks[node] = int32(rank + 1)
	}
	if w.alone = len(b.members) == 1; w.alone {
		return nil
	}

	if w.lanes == nil {
		w.lanes = hugepage.Make[vector](len(w.ranks))
	}
	var unreached vector
	for k := range unreached {
		unreached[k] = far
	}
	for _, node := range w.order {
		w.lanes[node], w.idle[node] = unreached, 1
	}
	for k, member := range b.members {
		for _, e := range w.links[member] {
			if w.ranks[e.to] > 0 {
				w.lanes[e.to][k], w.idle[e.to] = min(w.lanes[e.to][k], e.length), 0
				w.markDue(e.to)
			}
		}
	}
	return w.sweep(ctx)
}

func (w *worker) findDirect(lane int, member int32) {
	w.direct[lane] = w.direct[lane][:0]
	for _, p := range w.points[member] {
		if _, ok := w.mesh.CornerAt(p); ok {
			continue
		}
		for _, l := range w.search.run(p, &w.marks) {
			if l.node < 0 {
				w.direct[lane] = append(w.direct[lane], edge{w.marked[^l.node], l.length})
			}
		}
	}
}

// markDue queues a node, and returns its word of the queue.
func (w *worker) markDue(node int32) int {
	rank := uint(w.ranks[node] - 1)
	w.due[rank/64] |= 1 << (rank % 64)
	return int(rank / 64)
}

// sweep visits the earliest node that is due, until none is.
func (w *worker) sweep(ctx context.Context) error {
	for word, visits := 0, 1; word <= len(w.order)/64; {
		if w.due[word] == 0 {
			word++
			continue
		}
		if visits++; visits%nodesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		node := w.order[64*word+bits.TrailingZeros64(w.due[word])]
		w.due[word] &= w.due[word] - 1
		w.idle[node] = 1
		for edges := range slices.Chunk(w.from(node), maskBits) {
			for woken := relax(w.lanes, node, edges, w.idle); woken != 0; woken &= woken - 1 {
				word = min(word, w.markDue(edges[bits.TrailingZeros64(woken)].to))
			}
		}
	}
	return nil
}

func (w *worker) reset() {
	for _, node := range w.order {
		w.ranks[node] = 0
		if !w.alone {
			w.lanes[node] = vector{}
		}
	}
	w.dijkstra.reset()
}
