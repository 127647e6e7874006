package graph

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// curveRadius, in lengths of a curve's piece, is how far round a curve the distance is exact. Beyond that the
// curve stands as the ends and middles of its pieces, which adds under a hundredth of a piece's length.
const curveRadius = 4

// field is the distance from some sources.
type field struct {
	*graph
	radius    float64
	distances []uint32
	labels    []int32
	starts    []start
	marks     marks           // the starts, in the same order
	startOf   map[int32]int32 // by node: the start that is nearest in a straight line
	curves    *exact.Field    // nil if all seeds are points
	roots     func() []int32
	sources   method.Sources
	whole     atomic.Pointer[exact.Field] // once it has been needed
}

// start is a point of a seed.
type start struct {
	trimesh.SurfacePoint
	seed int32
}

func (s *solver) Solve(ctx context.Context, sources method.Sources, clock *method.Stopwatch) (method.Field, error) {
	g, err := s.within(ctx, sources.Radius(), clock)
	if err != nil {
		return nil, err
	}
	f := &field{graph: g, radius: sources.Radius(), labels: sources.Labels, sources: sources, startOf: map[int32]int32{}}
	if err := f.findStarts(ctx, sources.Seeds); err != nil {
		return nil, err
	}
	clock.Start("dijkstra")
	d, search := g.newDijkstra(), g.takeSearch()
	defer g.searches.Put(search)
	var limit uint32
	for i, start := range f.starts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p := g.locate(start.SurfacePoint)
		f.marks.add(p)
		limit = max(limit, g.scaleAt(p.Face, f.radius).limit)
		for _, e := range search.edgesFrom(f.radius, p) {
			if e.length < d.distances[e.to] {
				d.offer(e.to, e.length)
				f.startOf[e.to] = int32(i)
			}
		}
	}
	f.distances, f.roots = d.distances, sync.OnceValue(f.findRoots)
	return f, d.run(ctx, limit)
}

func (f *field) findStarts(ctx context.Context, seeds []trimesh.Seed) (err error) {
	var longest float64
	placed := map[trimesh.SurfacePoint]bool{}
	for i, seed := range seeds {
		longest = max(longest, 2*vec.Norm(seed.Half))
		for _, segment := range f.base.Segments(seed) {
			for _, at := range [...]r3.Vec{segment.From, vec.Lerp(segment.From, segment.To, 0.5), segment.To} {
				if p := (trimesh.SurfacePoint{At: at, Face: segment.Face}); !placed[p] {
					placed[p], f.starts = true, append(f.starts, start{p, int32(i)})
				}
			}
		}
	}
	if longest > 0 {
		f.curves, err = f.exact.Local(ctx, seeds, curveRadius*longest)
	}
	return err
}

// firstLeg returns the link by which the shortest path leaves a point of the mesh, and that path's length, which is far if it is beyond the radius.
func (f *field) firstLeg(p trimesh.SurfacePoint) (best link, total uint32) {
	s := f.takeSearch()
	defer f.searches.Put(s)
	if s.run(p, f.radius, &f.marks, f.distances); s.least > s.scale.limit {
		return link{}, far
	}
	return s.best, s.least
}

func (f *field) nodeAt(p trimesh.SurfacePoint) (int32, bool) {
	corner, ok := f.mesh.CornerAt(p)
	return f.nodeOf[f.fans.Of(corner)], ok
}

func (f *field) nearCurve(p trimesh.SurfacePoint) (exact.Hit, bool) {
	if f.curves == nil {
		return exact.Hit{}, false
	}
	return f.curves.Query(p)
}

// exactFor returns the exact distance, if so many of the points are within faces that it is quicker than a search from each. Else it returns nil.
func (f *field) exactFor(ctx context.Context, points []trimesh.SurfacePoint) *exact.Field {
	const fewest, facesPerSearch = 5000, 4 // a search costs about as much as so many faces of an exact solve
	enough := max(fewest, len(f.base.Faces)/facesPerSearch)
	if len(points) < enough {
		return nil
	}
	for _, p := range points {
		if _, isVertex := f.base.CornerAt(p); !isVertex {
			enough--
		}
	}
	if enough > 0 {
		return nil
	}
	if f.whole.Load() == nil {
		if whole, err := f.exact.Within(ctx, f.sources, f.radius, func(float64) {}); err == nil { // or else the context has ended
			f.whole.Store(whole)
		}
	}
	return f.whole.Load()
}

func (f *field) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	if whole := f.exactFor(ctx, points); whole != nil {
		return whole.Distances(ctx, points)
	}
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) float64 {
		if hit, ok := f.nearCurve(p); ok {
			return hit.Distance
		}
		p = f.locate(p)
		if node, ok := f.nodeAt(p); ok {
			return f.scaleAt(p.Face, f.radius).length(f.distances[node])
		}
		_, total := f.firstLeg(p)
		return f.scaleAt(p.Face, f.radius).length(total)
	})
}

func (f *field) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	if whole := f.exactFor(ctx, points); whole != nil {
		return whole.Labels(ctx, points)
	}
	roots := f.roots()
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) int32 {
		if hit, ok := f.nearCurve(p); ok {
			return f.labels[hit.Seed]
		}
		p = f.locate(p)
		node, ok := f.nodeAt(p)
		if !ok {
			leg, _ := f.firstLeg(p)
			node = leg.node
		}
		if node < 0 {
			return f.labels[f.starts[^node].seed]
		}
		return f.labels[f.starts[roots[node]].seed]
	})
}

func (f *field) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	if whole := f.exactFor(ctx, points); whole != nil {
		return whole.Directions(ctx, points)
	}
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) r3.Vec {
		if hit, ok := f.nearCurve(p); ok {
			return f.curves.Gradient(p, hit)
		}
		leg, _ := f.firstLeg(f.locate(p))
		return r3.Scale(-1, f.direction(p, leg))
	})
}

// parent returns the next node on the shortest path from a node, or ^start at its end.
func (f *field) parent(node int32) int32 {
	for _, e := range f.from(node) {
		if f.distances[e.to]+e.length == f.distances[node] {
			return e.to
		}
	}
	return ^f.startOf[node]
}

// findRoots returns the start at which each node's path ends.
func (f *field) findRoots() []int32 {
	roots := slices.Repeat([]int32{-1}, len(f.distances))
	var chain []int32
	for node := range int32(len(roots)) {
		for chain = chain[:0]; node >= 0 && roots[node] < 0; node = f.parent(node) {
			chain = append(chain, node)
		}
		root := ^node
		if node >= 0 {
			root = roots[node]
		}
		for _, member := range chain {
			roots[member] = root
		}
	}
	return roots
}

// Path lays each edge of the graph's path on the surface, by the exact method.
func (f *field) Path(ctx context.Context, from trimesh.SurfacePoint) (path []r3.Vec, length float64, err error) {
	leg, total := f.firstLeg(f.locate(from))
	scale := f.scaleAt(f.locate(from).Face, math.Inf(1))
	path = []r3.Vec{from.At}
	for node := leg.node; ; node = f.parent(node) {
		around := f.curves
		_, isNear := f.nearCurve(from)
		to, rest := f.starts[max(^node, 0)].SurfacePoint, uint32(0)
		if node >= 0 {
			var ok bool
			if to, ok = f.basePoint(node); !ok {
				continue
			}
			rest = f.distances[node]
		}
		if !isNear {
			if around, err = f.exact.Local(ctx, []trimesh.Seed{{SurfacePoint: to}}, scale.length(total-rest+1)*(1+f.tolerance)); err != nil {
				return nil, 0, err
			}
		}
		corners, legLength, err := around.Path(ctx, from)
		if err != nil {
			return nil, 0, err
		}
		path, length, from, total = append(path, corners[1:]...), length+legLength, to, rest
		if isNear || node < 0 {
			return path, length, nil
		}
	}
}
