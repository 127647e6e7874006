// Package graph is a discrete geodesic graph (Wang, Fang, Wu, Xin and He, 2017; Adikusuma, Fang and He, 2020).
//
// Its nodes are a mesh's vertices, and each edge is a straight path on the surface between two of them. So a
// distance in the graph is the length of a real path, and is never too short. An edge is left out if a path by
// other vertices is longer by no more than a tolerance, which keeps the number of edges at a vertex bounded.
//
// Lengths are whole numbers of a small unit, rounded up. Their sums do not depend on
// the order of adding, so distances are symmetric, and the same alone as in a batch.
package graph

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

const (
	// bytesPerEdge bounds the memory of building: an edge as it was found, and then in both directions.
	bytesPerEdge = 24
	// buildChunk is the number of vertices whose edges are found as one piece of work, and buildSteps of those are one step of progress.
	buildChunk, buildSteps = 256, 32
)

// edge leads to a node. The assembly depends on its layout.
type edge struct {
	to     int32
	length uint32
}

// graph has the edges up to some length. It is immutable.
type graph struct {
	*layout
	reach    float64 // the greatest distance that it has all the edges for; it may be +Inf
	start    []int32
	edges    []edge
	searches sync.Pool
}

func (g *graph) from(node int32) []edge { return g.edges[g.start[node]:g.start[node+1]] }

// Method is the geodesic graph.
type Method struct{}

// solver keeps the graph of the greatest reach that has been needed. One for a short limit is far quicker to build, and gives the same distances.
type solver struct {
	*layout
	building chan struct{} // held while the graph is read or replaced; unlike a mutex, waiting for it can be cancelled
	widest   *graph
}

// SetUp builds the graph. It takes a smooth surface for the mesh that stands for it.
func (Method) SetUp(ctx context.Context, surface *shape.Shape, o method.Options, earlier method.Solver, clock *method.Stopwatch) (method.Solver, error) {
	s, ok := earlier.(*solver)
	if !ok || s.base != surface.Base().Mesh || s.tolerance != o.Tolerance {
		clock.Start("graph")
		s = newSolver(ctx, surface.Base().Mesh, o.Tolerance)
	}
	_, err := s.within(ctx, method.Sources{Limit: o.Limit}.Radius(), clock)
	return s, err
}

func newSolver(ctx context.Context, m *trimesh.Mesh, tolerance float64) *solver {
	return &solver{layout: newLayout(ctx, m, tolerance), building: make(chan struct{}, 1)}
}

func (s *solver) Surface() shape.Proxy { return shape.Proxy{Mesh: s.base} }

// within returns a graph that has all the edges for distances up to a radius.
func (s *solver) within(ctx context.Context, radius float64, clock *method.Stopwatch) (*graph, error) {
	select {
	case s.building <- struct{}{}:
		defer func() { <-s.building }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if s.widest != nil && s.widest.reach >= radius {
		return s.widest, ctx.Err()
	}
	if s.widest != nil { // so that a series of growing limits takes few builds
		radius = max(radius, 2*s.widest.reach)
		clock.Start("graph")
	}
	g := &graph{layout: s.layout, reach: radius}
	if err := g.build(ctx, clock.Report); err != nil {
		return nil, err
	}
	s.widest = g
	return g, nil
}

func (g *graph) build(ctx context.Context, progress func(float64)) error {
	n := len(g.fanOf)
	found, counts := make([][]edge, parallel.Chunks(n, buildChunk)), make([]int32, n)
	total, most := 0, min(math.MaxInt32/2, int(memory.Total()/bytesPerEdge*3/4))
	for first := 0; first < len(found); first += buildSteps {
		progress(float64(first) / float64(len(found)))
		step := found[first:min(first+buildSteps, len(found))]
		parallel.Each(len(step), func(i int) {
			lo := (first + i) * buildChunk
			step[i] = g.findEdges(ctx, int32(lo), counts[lo:min(lo+buildChunk, n)])
		})
		for _, edges := range step {
			total += len(edges)
		}
		if expected := total * len(found) / (first + len(step)); total > most || expected > 2*most {
			return fmt.Errorf("the graph would have about %d edges, and there is memory for %d; give a larger tolerance, or use the exact method", expected, most)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	g.link(ctx, found, counts)
	return ctx.Err()
}

// findEdges returns the edges from some nodes, starting at the first, to later ones, and counts each node's.
// An edge that either end finds needless is so, so only the earlier end is asked.
func (g *graph) findEdges(ctx context.Context, first int32, counts []int32) []edge {
	s := g.takeSearch()
	defer g.searches.Put(s)
	s.kept = s.kept[:0]
	for i := range counts {
		node, before := first+int32(i), len(s.kept)
		if g.fans.Corners[g.fanOf[node]] < 0 || ctx.Err() != nil {
			continue
		}
		p := g.fans.Point(g.fanOf[node])
		limit := min(g.scaleAt(p.Face, g.reach).limit, far-1)
		for _, l := range s.run(p, g.reach, nil, nil) {
			if l.node > node && l.length <= limit {
				s.kept = append(s.kept, edge{l.node, max(l.length, 1)})
			}
		}
		s.kept = s.kept[:before+len(withoutRepeats(s.kept[before:]))]
		counts[i] = int32(len(s.kept) - before)
	}
	return slices.Clone(s.kept)
}

// withoutRepeats keeps the shortest of a node's edges to each other node. Round a cone or a tube it has several.
// An ordinary node has too few of them to pay for the sorting.
func withoutRepeats(edges []edge) []edge {
	const ordinary = 128
	if len(edges) <= ordinary {
		return edges
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.length, b.length)) })
	return slices.CompactFunc(edges, func(a, b edge) bool { return a.to == b.to })
}

// link stores each edge that was found in both directions.
func (g *graph) link(ctx context.Context, found [][]edge, counts []int32) {
	const parts = 2 // each reads all that was found, and writes its own nodes' edges
	each := func(visit func(from int32, e edge)) {
		parallel.For(len(counts), len(counts)/parts+1, func(lo, hi int) {
			for chunk, edges := range found[:parallel.Chunks(hi, buildChunk)] {
				for node := int32(chunk * buildChunk); len(edges) > 0 && ctx.Err() == nil; node++ {
					for _, e := range edges[:counts[node]] {
						if int(node) >= lo && int(node) < hi {
							visit(node, e)
						}
						if int(e.to) >= lo && int(e.to) < hi {
							visit(e.to, edge{node, e.length})
						}
					}
					edges = edges[counts[node]:]
				}
			}
		})
	}
	sorter := csr.NewSorter(len(counts))
	each(func(from int32, _ edge) { sorter.Count(from) })
	g.edges = hugepage.Make[edge](sorter.Allot())
	each(func(from int32, e edge) { g.edges[sorter.Place(from)] = e })
	g.start = sorter.Starts()
}
