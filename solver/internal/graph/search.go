package graph

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// link is a straight path from the start of a search to a node, or to a mark.
type link struct {
	node      int32 // or ^mark
	length    uint32
	direction r2.Vec
	frame     int32 // the half-edge in whose frame the direction is
}

// marks are points within faces that a search is to look out for.
type marks struct {
	points []r3.Vec
	in     map[int32][]int32 // by face
}

func (k *marks) add(p trimesh.SurfacePoint) {
	if k.in == nil {
		k.in = map[int32][]int32{}
	}
	k.points, k.in[p.Face] = append(k.points, p.At), append(k.in[p.Face], int32(len(k.points)))
}

// search finds the straight paths from a point that no detour can replace.
type search struct {
	*graph
	scale   scale
	marks   *marks
	frame   int32
	steps   int
	pending []wedge
	links   []link
	kept    []edge // for the caller's use

	radius float64
	// If the distances of a field are known, by node, only the best link is kept: the one that starts the shortest way to a source.
	known []uint32
	best  link
	least uint32 // the length of that way
}

func (g *graph) takeSearch() *search {
	if s, ok := g.searches.Get().(*search); ok {
		return s
	}
	return &search{graph: g}
}

// run returns the links from a point of the mesh, at least up to a radius. They hold until the next run. The marks and the known distances may be nil.
func (s *search) run(p trimesh.SurfacePoint, radius float64, marks *marks, known []uint32) []link {
	const margin = 1.001 // for links that are at the radius but for rounding
	s.scale, s.marks, s.links = s.scaleAt(p.Face, radius), marks, s.links[:0]
	s.radius, s.known, s.best, s.least = margin*radius, known, link{}, min(far, s.scale.limit+1)
	if corner, ok := s.mesh.CornerAt(p); ok {
		s.frame = corner
		s.add(s.nodeAt(corner), ray{}, false)
		for _, c := range s.mesh.Fan(corner, make([]int32, 0, 12)) {
			s.leave(trimesh.Next(c), s.mesh.Vertices[s.mesh.Tail(c)])
		}
		return s.links
	}
	for h := 3 * p.Face; h < 3*p.Face+3; h++ {
		s.leave(h, p.At)
	}
	return s.links
}

// edgesFrom returns the edges that join a point, on one sheet or several, to the graph, shortest first.
func (s *search) edgesFrom(radius float64, sheets ...trimesh.SurfacePoint) (edges []edge) {
	for _, p := range sheets {
		if corner, ok := s.mesh.CornerAt(p); ok {
			edges = append(edges, edge{s.nodeAt(corner), 0})
			continue
		}
		for _, l := range s.run(p, radius, nil, nil) {
			edges = append(edges, edge{l.node, l.length})
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.length, b.length) })
	return edges
}

func (s *search) add(node int32, to ray, mirrored bool) {
	if mirrored {
		to.direction.X = -to.direction.X
	}
	l := link{node, s.scale.units(to.length), to.direction, s.frame}
	if s.known == nil {
		s.links = append(s.links, l)
		return
	}
	total := l.length
	if node >= 0 {
		total += s.known[node]
	}
	if total < s.least && (node < 0 || l.length > 0) { // a link of no length shows no way on, unless it is to a source
		s.best, s.least = l, total
	}
}

// leave follows the paths from a point of a face through one of its half-edges.
func (s *search) leave(h int32, p r3.Vec) {
	frame := s.mesh.Frame(h)
	start := frame.Unfold(p)
	gate := [2]r2.Vec{r2.Scale(-1, start), {X: frame.Length - start.X, Y: -start.Y}}
	tail, head := rayTo(gate[0]), rayTo(gate[1])
	s.frame, s.steps = h, 0
	s.add(s.nodeAt(h), tail, false)
	if exit(s.mesh, trimesh.Next(h)) < 0 { // otherwise, round a vertex, it is the tail in the next face
		s.add(s.nodeAt(trimesh.Next(h)), head, false)
	}
	if s.marks != nil {
		for _, mark := range s.marks.in[h/3] {
			s.add(^mark, rayTo(r2.Sub(frame.Unfold(s.marks.points[mark]), start)), false)
		}
	}
	if r2.Cross(tail.direction, head.direction) <= 0 && r2.Dot(gate[0], gate[1]) >= 0 { // the edge is seen end on
		return
	}
	middle := r2.Add(r2.Add(head.direction, tail.direction), r2.Vec{Y: -1e-12}) // from a point on the edge, the sum is zero
	s.pending = append(s.pending, wedge{head, tail, r2.Scale(endless*frame.Length, middle), math.Inf(1), gate, exit(s.mesh, h), false})
	for n := len(s.pending); n > 0; n = len(s.pending) {
		w := s.pending[n-1]
		s.pending = s.pending[:n-1]
		s.follow(&w)
	}
}
