package graph

import (
	"context"
	"iter"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// table is some points, each with its edges to the graph.
type table struct {
	*graph
	points [][]trimesh.SurfacePoint
	links  [][]edge // by point, shortest first; one of no length if it is at a vertex
	marks  marks    // the points that are within faces
	marked []int32  // by mark: its point

	linkStart, linked []int32 // the points that each node is linked to
	workers           sync.Pool
}

// Table prepares some points for the distances among them.
func (g *graph) Table(ctx context.Context, points [][]trimesh.SurfacePoint) (method.Table, error) {
	t := &table{graph: g, points: points, links: make([][]edge, len(points))}
	err := parallel.ForContext(ctx, len(points), buildChunk, func(lo, hi int) {
		s := g.takeSearch()
		defer g.searches.Put(s)
		for i := lo; i < hi; i++ {
			t.links[i] = s.edgesFrom(points[i]...)
		}
	})
	var nodes, owners []int32
	for i, sheets := range points {
		for _, p := range sheets {
			if _, ok := g.mesh.CornerAt(p); !ok {
				t.marks.add(p)
				t.marked = append(t.marked, int32(i))
			}
		}
		for _, e := range t.links[i] {
			nodes, owners = append(nodes, e.to), append(owners, int32(i))
		}
	}
	t.linkStart, t.linked = csr.Group(len(g.fanOf), nodes)
	for k, i := range t.linked {
		t.linked[k] = owners[i]
	}
	return t, err
}

func (t *table) Rows(ctx context.Context, rows []int32, radius float64, emit func(method.Row) error) error {
	// A worker has its lanes, and the rows that it hands over at a time.
	workers := max(1, int(memory.Total()/4)/(4*lanes*len(t.fanOf)+(4*rowsAtOnce+8)*len(t.points)))
	batches, err := t.cluster(ctx, rows, radius)
	if err != nil {
		return err
	}
	return method.Share(ctx, len(batches), workers, func(ctx context.Context, items iter.Seq[int]) error {
		w := t.takeWorker()
		for i := range items {
			w.scale = t.scaleOf(batches[i].members[0], radius)
			if err := w.solve(ctx, batches[i], w.scale.limit); err != nil {
				return err
			}
			if err := w.emit(batches[i].members, radius, emit); err != nil {
				return err
			}
			w.reset()
		}
		t.workers.Put(w)
		return nil
	})
}

// scaleOf returns the scale at one of the points. One that is in no face reaches nothing, so any will do for it.
func (t *table) scaleOf(point int32, radius float64) scale {
	if len(t.points[point]) == 0 {
		return t.scaleAt(0, radius)
	}
	return t.scaleAt(t.points[point][0].Face, radius)
}

// batch is points that are near one another, to be solved from side by side.
type batch struct {
	members []int32
	spread  uint32 // how far they may be from the first
}

// cluster groups points into batches. Each takes the nearest points that no earlier one has.
func (t *table) cluster(ctx context.Context, rows []int32, radius float64) (batches []batch, err error) {
	// maxSpread is how many nodes a batch may be spread over, for each member. Sparser
	// members make nodes be visited again so often that each is quicker alone.
	const maxSpread = 64
	if len(rows) == 1 {
		return []batch{{members: rows}}, nil
	}
	waiting := map[int32][]int32{} // by nearest node
	for _, row := range rows {
		if len(t.points[row]) == 1 {
			waiting[t.links[row][0].to] = append(waiting[t.links[row][0].to], row)
		} else { // its sheets may be far apart
			batches = append(batches, batch{members: []int32{row}})
		}
	}
	d := t.newDijkstra()
	for _, node := range slices.Sorted(maps.Keys(waiting)) {
		for len(waiting[node]) > 0 && err == nil {
			var b batch
			d.offer(node, 0)
			err = d.run(ctx, t.scaleOf(waiting[node][0], radius).limit/2, func(near int32) bool {
				if n := min(len(waiting[near]), lanes-len(b.members)); n > 0 {
					b.members, waiting[near], b.spread = append(b.members, waiting[near][:n]...), waiting[near][n:], max(b.spread, d.distances[near])
				}
				return len(b.members) == lanes || len(d.order) > maxSpread*len(b.members)
			})
			batches = append(batches, b)
			d.reset()
		}
	}
	return batches, err
}

// rowsAtOnce is how many dense rows are gathered in one pass over the lanes. More read the memory less often, and need more of it.
const rowsAtOnce = 8

// emit hands over the rows of the batch that has been solved.
func (w *worker) emit(members []int32, radius float64, emit func(method.Row) error) error {
	sparse, columns, n := !math.IsInf(radius, 1), []int32(nil), len(w.points)
	if sparse {
		columns = w.columnsWithinRadius(members)
		n = len(columns)
	}
	for first := 0; first < len(members); first += rowsAtOnce {
		group := members[first:min(first+rowsAtOnce, len(members))]
		w.gather(first, columns, n)
		for k, point := range group {
			row := method.Row{Point: point, Distances: w.gathered(k)}
			for _, l := range w.direct[first+k] {
				i := int(l.to)
				if sparse {
					i, _ = slices.BinarySearch(columns, l.to)
				}
				row.Distances[i] = min(row.Distances[i], w.scale.length(l.length))
			}
			if sparse {
				w.columns = append(w.columns[:0], columns...)
				row.Columns = w.columns
				row.Sparsify(radius)
			}
			if err := emit(row); err != nil {
				return err
			}
		}
	}
	return nil
}

// columnsWithinRadius returns, in order, the points that any member may have reached.
func (w *worker) columnsWithinRadius(members []int32) []int32 {
	columns := []int32{}
	for _, node := range w.order {
		columns = append(columns, w.linked[w.linkStart[node]:w.linkStart[node+1]]...)
	}
	for _, direct := range w.direct[:len(members)] {
		for _, l := range direct {
			columns = append(columns, l.to)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// gather finds some lanes' distances to n columns, which are all the points if nil.
func (w *worker) gather(first int, columns []int32, n int) {
	w.least = slices.Grow(w.least[:0], n)[:n]
	links, ranks, vectors := w.links, w.ranks, w.lanes
	for i := range w.least {
		point, least := int32(i), &w.least[i]
		if columns != nil {
			point = columns[i]
		}
		*least = [rowsAtOnce]uint32{far, far, far, far, far, far, far, far}
		for _, e := range links[point] {
			switch {
			case ranks[e.to] == 0:
			case w.alone:
				least[0] = min(least[0], w.distances[e.to]+e.length)
			case len(links[point]) == 1 && e.length == 0: // a vertex, as most points are
				own := *(*[rowsAtOnce]uint32)(vectors[e.to][first:])
				*least = own
			default:
				for k, d := range (*[rowsAtOnce]uint32)(vectors[e.to][first:]) {
					least[k] = min(least[k], d+e.length)
				}
			}
		}
	}
}

// gathered returns one of the rows that have been gathered.
func (w *worker) gathered(row int) []float64 {
	w.values = slices.Grow(w.values[:0], len(w.least))[:len(w.least)]
	values, least, scale := w.values, w.least[:len(w.values)], w.scale
	for i := range values {
		values[i] = scale.length(least[i][uint(row)%rowsAtOnce])
	}
	return values
}
