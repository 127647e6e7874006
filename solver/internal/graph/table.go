package graph

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// table is some points, each on one sheet of the mesh or several.
type table struct {
	*solver
	points [][]trimesh.SurfacePoint
	marks  marks   // the points that are within faces
	marked []int32 // by mark: its point

	mutex  sync.Mutex
	linked *linkedTable // for the latest radius
}

// linkedTable is a table's points, each with its edges to a graph.
type linkedTable struct {
	*table
	graph             *graph
	radius, reach     float64  // of the rows that are wanted, and of the links
	links             [][]edge // by point, shortest first; one of no length if it is at a vertex
	linkStart, owners []int32  // the points that each node is linked to
	workers           sync.Pool
}

// Table prepares some points for the distances among them.
func (s *solver) Table(ctx context.Context, points [][]trimesh.SurfacePoint) (method.Table, error) {
	t := &table{solver: s, points: points}
	if s.intrinsic != nil {
		t.points = make([][]trimesh.SurfacePoint, len(points))
		for i, sheets := range points {
			for _, p := range sheets {
				t.points[i] = append(t.points[i], s.locate(p))
			}
		}
	}
	for i, sheets := range t.points {
		for _, p := range sheets {
			if _, ok := s.mesh.CornerAt(p); !ok {
				t.marks.add(p)
				t.marked = append(t.marked, int32(i))
			}
		}
	}
	return t, ctx.Err()
}

// link joins the points to the graph, as far as a radius.
func (t *table) link(ctx context.Context, radius float64) (*linkedTable, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if l := t.linked; l != nil && l.reach >= radius { // links that are too long do no harm
		if l.radius != radius {
			t.linked = &linkedTable{table: t, graph: l.graph, radius: radius, reach: l.reach, links: l.links, linkStart: l.linkStart, owners: l.owners}
		}
		return t.linked, nil
	}
	g, err := t.within(ctx, radius, &method.Stopwatch{})
	if err != nil {
		return nil, err
	}
	l := &linkedTable{table: t, graph: g, radius: radius, reach: radius, links: make([][]edge, len(t.points))}
	err = parallel.ForContext(ctx, len(t.points), buildChunk, func(lo, hi int) {
		s := g.takeSearch()
		defer g.searches.Put(s)
		for i := lo; i < hi; i++ {
			l.links[i] = s.edgesFrom(radius, t.points[i]...)
		}
	})
	if err != nil {
		return nil, err
	}
	var nodes, owners []int32
	for i, links := range l.links {
		for _, e := range links {
			nodes, owners = append(nodes, e.to), append(owners, int32(i))
		}
	}
	l.linkStart, l.owners = csr.Group(len(t.fanOf), nodes)
	for k, i := range l.owners {
		l.owners[k] = owners[i]
	}
	t.linked = l
	return l, nil
}

func (t *table) Rows(ctx context.Context, rows []int32, radius float64, emit func(method.Row) error) error {
	// A worker has its lanes, and the rows that it hands over at a time.
	workers := max(1, int(memory.Total()/4)/(4*lanes*len(t.fanOf)+(4*rowsAtOnce+8)*len(t.points)))
	l, err := t.link(ctx, radius)
	if err != nil {
		return err
	}
	batches, err := l.cluster(ctx, rows)
	if err != nil {
		return err
	}
	return method.Share(ctx, len(batches), workers, func(ctx context.Context, items iter.Seq[int]) error {
		w := l.takeWorker()
		for i := range items {
			if err := w.solve(ctx, batches[i]); err != nil {
				return err
			}
			if err := w.emit(batches[i], emit); err != nil {
				return err
			}
			w.reset()
		}
		l.workers.Put(w)
		return nil
	})
}

// scaleOf returns the scale at one of the points. One that is in no face reaches nothing, so any will do for it.
func (t *linkedTable) scaleOf(point int32) scale {
	if len(t.points[point]) == 0 {
		return t.scaleAt(0, t.radius)
	}
	return t.scaleAt(t.points[point][0].Face, t.radius)
}

// cluster groups points into batches, to be solved from side by side. Each takes the nearest points that no earlier one has.
func (t *linkedTable) cluster(ctx context.Context, rows []int32) (batches [][]int32, err error) {
	// maxSpread is how many nodes a batch may be spread over, for each member. Sparser
	// members make nodes be visited again so often that each is quicker alone.
	const maxSpread = 64
	var nearest, grouped []int32
	for _, row := range rows {
		if len(t.points[row]) == 1 && len(rows) > 1 {
			nearest, grouped = append(nearest, t.links[row][0].to), append(grouped, row)
		} else { // its sheets may be far apart
			batches = append(batches, []int32{row})
		}
	}
	if len(grouped) == 0 {
		return batches, nil
	}
	start, order := csr.Group(len(t.fanOf), nearest)
	next, isSeen := slices.Clone(start), make([]bool, len(t.fanOf)) // by node: its first point that no batch has
	var members, queue []int32
	for first := range int32(len(t.fanOf)) {
		for next[first] < start[first+1] && ctx.Err() == nil {
			members, queue, isSeen[first] = make([]int32, 0, lanes), append(queue[:0], first), true
			for i := 0; i < len(queue) && len(members) < lanes && i <= maxSpread*len(members); i++ {
				node := queue[i]
				for ; next[node] < start[node+1] && len(members) < lanes; next[node]++ {
					members = append(members, grouped[order[next[node]]])
				}
				queue = t.appendNeighbours(queue, node, isSeen)
			}
			for _, node := range queue {
				isSeen[node] = false
			}
			batches = append(batches, members)
		}
	}
	// A worker starts afresh whenever the limit changes, as it may from one part of the mesh to another.
	slices.SortStableFunc(batches, func(a, b []int32) int { return cmp.Compare(t.scaleOf(a[0]).limit, t.scaleOf(b[0]).limit) })
	return batches, ctx.Err()
}

// appendNeighbours appends the nodes that share a face with one, unless they have been seen, and marks them so.
func (l *layout) appendNeighbours(nodes []int32, node int32, isSeen []bool) []int32 {
	for _, corner := range l.mesh.Fan(l.fans.Corners[l.fanOf[node]], make([]int32, 0, 16)) {
		for _, h := range [...]int32{corner, trimesh.Previous(corner)} {
			if other := l.crossings[h].apex; !isSeen[other] {
				nodes, isSeen[other] = append(nodes, other), true
			}
		}
	}
	return nodes
}
