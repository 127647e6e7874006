package graph

import (
	"context"
	"math/bits"
	"slices"
)

// nodesPerCheck trades the cost of looking at the context against how promptly a solve stops.
const nodesPerCheck = 1 << 12

// dijkstra is Dijkstra's algorithm, with buckets in place of a heap (Dial, 1969). Within
// a bucket the order is rough, and a node that improves after its visit is visited again.
type dijkstra struct {
	*graph
	distances []uint32  // by node; far where it has not been
	queuedIn  []int32   // by node: its bucket plus one, 0 if it was never queued, or visited
	buckets   [][]int32 // of nodes, or ^node for one that has been visited before
	order     []int32   // the nodes, as they were first visited
}

const visited = -1

func (g *graph) newDijkstra() *dijkstra {
	return &dijkstra{graph: g, distances: slices.Repeat([]uint32{far}, len(g.fanOf)), queuedIn: make([]int32, len(g.fanOf))}
}

// offer gives a node a distance, if that is less than it has.
func (d *dijkstra) offer(node int32, distance uint32) {
	if distance >= d.distances[node] {
		return
	}
	d.distances[node] = distance
	bucket := int32(distance >> d.bucketShift)
	if d.queuedIn[node] == bucket+1 {
		return
	}
	for int(bucket) >= len(d.buckets) {
		d.buckets = append(d.buckets, nil)
	}
	entry := node
	if d.queuedIn[node] == visited {
		entry = ^node
	}
	d.queuedIn[node], d.buckets[bucket] = bucket+1, append(d.buckets[bucket], entry)
}

// run visits the nodes up to a distance.
func (d *dijkstra) run(ctx context.Context, limit uint32) error {
	for bucket := 0; bucket < len(d.buckets) && bucket <= int(limit>>d.bucketShift); bucket++ {
		for i := 0; i < len(d.buckets[bucket]); i++ { //nolint:intrange // the bucket grows meanwhile
			node := d.buckets[bucket][i]
			again := node < 0
			if again {
				node = ^node
			}
			if d.queuedIn[node] != int32(bucket+1) {
				continue
			}
			d.queuedIn[node] = visited
			if !again {
				d.order = append(d.order, node)
				if len(d.order)%nodesPerCheck == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
			}
			if i+1 < len(d.buckets[bucket]) && d.buckets[bucket][i+1] >= 0 {
				prefetch(d.from(d.buckets[bucket][i+1]))
			}
			d.visit(node)
		}
	}
	return ctx.Err()
}

func (d *dijkstra) visit(node int32) {
	here := d.distances[node]
	for edges := range slices.Chunk(d.from(node), maskBits) {
		for better := improvements(d.distances, here, edges); better != 0; better &= better - 1 {
			e := edges[bits.TrailingZeros64(better)]
			d.offer(e.to, here+e.length)
		}
	}
}

// reset clears what a run touched.
func (d *dijkstra) reset() {
	for i, bucket := range d.buckets {
		for _, node := range bucket {
			if node >= 0 {
				d.distances[node], d.queuedIn[node] = far, 0
			}
		}
		d.buckets[i] = bucket[:0]
	}
	d.order = d.order[:0]
}
