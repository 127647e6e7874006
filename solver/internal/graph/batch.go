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
// The sources of a batch are near one another, so one order of visiting the nodes is nearly right for all of them. Each visit
// relaxes every lane at once. A node is queued by its distance when it is first reached, and again if it improves after its visit.
type worker struct {
	*linkedTable
	scale    scale
	search   *search
	alone    bool      // the batch has one member, whose distances are Dijkstra's own
	dijkstra *dijkstra // for that

	lanes     []vector // by node
	ceiling   uint32   // what the lanes hold until they are reached: just beyond the limit, so that nothing beyond is
	idle      []uint8  // by node: 1 unless it is queued
	isReached []bool
	reached   []int32
	buckets   [][]int32
	direct    [lanes][]edge // by member: the points that it reaches by no node

	// These hold the rows that are being handed over.
	least               []uint32
	stride              int
	values              []float64
	candidates, columns []int32
}

func (t *linkedTable) takeWorker() *worker {
	if w, ok := t.workers.Get().(*worker); ok {
		return w
	}
	return &worker{linkedTable: t, search: t.graph.takeSearch()}
}

func (w *worker) solve(ctx context.Context, members []int32) error {
	w.scale, w.alone = w.scaleOf(members[0]), len(members) == 1
	for k, member := range members {
		w.findDirect(k, member)
	}
	if w.alone {
		if w.dijkstra == nil {
			w.dijkstra = w.graph.newDijkstra()
		}
		for _, e := range w.links[members[0]] {
			w.dijkstra.offer(e.to, e.length)
		}
		return w.dijkstra.run(ctx, w.scale.limit)
	}

	if n := len(w.fanOf); w.lanes == nil {
		w.lanes, w.idle, w.isReached = hugepage.Make[vector](n), slices.Repeat([]uint8{1}, n), make([]bool, n)
	}
	if ceiling := min(far, w.scale.limit+1); ceiling != w.ceiling {
		w.ceiling = ceiling
		blank := w.blank()
		for node := range w.lanes {
			w.lanes[node] = blank
		}
	}
	for k, member := range members {
		for _, e := range w.links[member] {
			if w.lanes[e.to][k] = min(w.lanes[e.to][k], e.length); w.idle[e.to] == 1 && e.length < w.ceiling {
				w.idle[e.to] = 0
				w.queue(e.to, 0)
			}
		}
	}
	return w.sweep(ctx)
}

func (w *worker) blank() (v vector) {
	for k := range v {
		v[k] = w.ceiling
	}
	return v
}

func (w *worker) findDirect(lane int, member int32) {
	w.direct[lane] = w.direct[lane][:0]
	for _, p := range w.points[member] {
		if _, ok := w.mesh.CornerAt(p); ok {
			continue
		}
		for _, l := range w.search.run(p, w.radius, &w.marks, nil) {
			if l.node < 0 {
				w.direct[lane] = append(w.direct[lane], edge{w.marked[^l.node], l.length})
			}
		}
	}
}

// queue has a node visited. Its first visit is when the nearest source reaches it, and any later one is in the next bucket.
// Waiting longer would let the nodes ahead be visited with distances that are still to improve.
func (w *worker) queue(node int32, now int) {
	bucket := now + 1
	if !w.isReached[node] {
		w.isReached[node], w.reached = true, append(w.reached, node)
		bucket = max(now, int(nearest(&w.lanes[node])>>w.bucketShift))
	}
	for bucket >= len(w.buckets) {
		w.buckets = append(w.buckets, nil)
	}
	w.buckets[bucket] = append(w.buckets[bucket], node)
}

// sweep visits the nodes that are queued, until none is.
func (w *worker) sweep(ctx context.Context) error {
	for now, visits := 0, 1; now < len(w.buckets); now++ {
		for i := 0; i < len(w.buckets[now]); i++ { //nolint:intrange // the bucket grows meanwhile
			if visits++; visits%nodesPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			node := w.buckets[now][i]
			if i+1 < len(w.buckets[now]) {
				prefetch(w.graph.from(w.buckets[now][i+1]))
			}
			w.idle[node] = 1
			for edges := w.graph.from(node); len(edges) > 0; edges = edges[min(maskBits, len(edges)):] {
				for woken := relax(w.lanes, node, edges[:min(maskBits, len(edges))], w.idle); woken != 0; woken &= woken - 1 {
					w.queue(edges[bits.TrailingZeros64(woken)].to, now)
				}
			}
		}
		w.buckets[now] = w.buckets[now][:0]
	}
	return nil
}

func (w *worker) reset() {
	if w.alone {
		w.dijkstra.reset()
		return
	}
	blank := w.blank()
	for _, node := range w.reached {
		w.lanes[node], w.isReached[node] = blank, false
	}
	w.reached = w.reached[:0]
}

func nearest(v *vector) uint32 {
	a, b, c, d := v[0], v[1], v[2], v[3] // four at a time, so that each does not wait for the last
	for k := 4; k < lanes; k += 4 {
		a, b, c, d = min(a, v[k]), min(b, v[k+1]), min(c, v[k+2]), min(d, v[k+3])
	}
	return min(a, b, c, d)
}
