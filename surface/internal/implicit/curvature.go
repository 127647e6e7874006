package implicit

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// maxShortening, in cells, is by how much an edge may be shorter than the arc of surface that it stands for.
	maxShortening = 0.003
	// maxBisections is how many vertices may be added. On a surface that is rough all over, the worst edges get them.
	maxBisections = 25_000
	// tightTurn is the angle between the normals at an edge's ends, in radians, past which a grid does not resolve the surface.
	tightTurn = 0.6
)

// A bent edge is one that is to be bisected.
type bent struct {
	ends       [2]int32
	normals    [2]r3.Vec
	turn       float64
	shortening float64
	branches   []branch // of its faces
	middle     r3.Vec
	ok         bool // it has a middle on the surface
}

func edgeKey(a, b int32) [2]int32 { return [2]int32{min(a, b), max(a, b)} }

// followCurvature bisects the edges that cut across a bend of the surface. It reports whether any bend is tight.
func (g *grid) followCurvature(ctx context.Context, m *mesh) (isTight bool, _ error) {
	const mostPasses = 8
	var normals []r3.Vec
	room := maxBisections
	for range mostPasses {
		known := len(normals)
		normals = append(normals, make([]r3.Vec, len(m.vertices)-known)...)
		err := parallel.ForContext(ctx, len(normals)-known, 1024, func(lo, hi int) {
			for v := known + lo; v < known+hi; v++ {
				normals[v] = g.normalAt(m.vertices[v])
			}
		})
		if err != nil {
			return false, err
		}
		edges := g.bentEdges(m, normals, int32(known))
		slices.SortStableFunc(edges, func(a, b bent) int { return cmp.Compare(b.shortening, a.shortening) })
		isTight = isTight || slices.ContainsFunc(edges, func(e bent) bool { return e.turn > tightTurn })
		if edges = edges[:min(len(edges), 2*room/3)]; len(edges) == 0 {
			break
		}
		room -= len(edges)
		g.bisect(m, edges)
	}
	// The edges of a tiny part turn tightly, but are too short to have been bisected.
	return isTight || slices.ContainsFunc(m.faces, func(f face) bool {
		return int(slices.Max(f.corners[:])) < len(normals) && vec.Chord(normals[f.corners[0]], normals[f.corners[1]]) > tightTurn
	}), nil
}

// bentEdges returns the edges that are too much shorter than their arcs, of the faces with a vertex from first on.
func (g *grid) bentEdges(m *mesh, normals []r3.Vec, first int32) (edges []bent) {
	const inward = 1e-3
	measure := func(e *bent) bool {
		e.turn = vec.Chord(e.normals[0], e.normals[1])
		e.shortening = vec.Chord(m.vertices[e.ends[0]], m.vertices[e.ends[1]]) * e.turn * e.turn / 24
		return e.shortening > maxShortening*g.cell
	}
	seen := map[[2]int32]bool{}
	for _, f := range m.faces {
		if slices.Max(f.corners[:]) < first {
			continue
		}
		for k, a := range f.corners {
			b := f.corners[(k+1)%3]
			e := bent{ends: edgeKey(a, b), normals: [2]r3.Vec{normals[a], normals[b]}}
			if !measure(&e) && g.splits == nil || seen[e.ends] {
				continue
			}
			// At a crease or a tip, a vertex has a normal for each face.
			for i, v := range e.ends {
				e.normals[i] = g.normalAt(between(m.vertices[v], m.centroid(f.corners[:]), inward))
			}
			if measure(&e) {
				edges, seen[e.ends] = append(edges, e), true
			}
		}
	}
	return edges
}

// bisect puts a vertex of the surface in the middle of each edge, where it finds one, and divides the faces there.
func (g *grid) bisect(m *mesh, edges []bent) {
	index, isEnd := make(map[[2]int32]int, len(edges)), make([]bool, len(m.vertices))
	for i, e := range edges {
		index[e.ends], isEnd[e.ends[0]], isEnd[e.ends[1]] = i, true, true
	}
	for _, f := range m.faces {
		for k, a := range f.corners {
			if !isEnd[a] {
				continue
			}
			if i, ok := index[edgeKey(a, f.corners[(k+1)%3])]; ok && !slices.Contains(edges[i].branches, f.branch) {
				edges[i].branches = append(edges[i].branches, f.branch)
			}
		}
	}
	parallel.For(len(edges), 256, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			edges[i].middle, edges[i].ok = g.middleOf(m, &edges[i])
		}
	})
	middles := make(map[[2]int32]int32, len(edges))
	for _, e := range edges {
		if e.ok {
			middles[e.ends] = m.add(e.middle, onSurface)
		}
	}
	old := m.faces
	m.faces = make([]face, 0, len(old)+2*len(middles))
	for _, f := range old {
		if isEnd[f.corners[0]] || isEnd[f.corners[1]] {
			m.addDivided(f, middles)
		} else {
			m.faces = append(m.faces, f)
		}
	}
}

// middleOf returns the point of the surface, or of the crease, that is halfway along an edge.
func (g *grid) middleOf(m *mesh, e *bent) (r3.Vec, bool) {
	a, b := m.vertices[e.ends[0]], m.vertices[e.ends[1]]
	normal, length := vec.Unit(r3.Add(e.normals[0], e.normals[1])), vec.Chord(a, b)
	// The middle of the parabola with those normals is much nearer than the chord's, which may be closer to another sheet.
	guess := r3.Add(between(a, b, 0.5), r3.Scale(r3.Dot(r3.Sub(b, a), r3.Sub(e.normals[1], e.normals[0]))/8, normal))
	isBetween := func(p r3.Vec) bool { return max(vec.Chord(a, p), vec.Chord(b, p)) < 0.9*length }
	if len(e.branches) > 1 {
		p, ok := g.onCrease(guess, e.branches, length/2)
		return p, ok && isBetween(p)
	}
	var fromSides, toSides [3]float64
	g.confine(g.frame.toField(a), &fromSides)
	g.confine(g.frame.toField(b), &toSides)
	if fromSides != [3]float64{} && toSides != [3]float64{} { // an edge of the boundary must stay in its side of the box
		guess = between(a, b, 0.5)
	}
	f, ok := g.projectNearby(guess, length/2)
	return f.point, ok && isBetween(f.point) && r3.Dot(f.normal, normal) > 0
}

// addDivided adds a face, divided at the middles of its edges. The longest edge goes first, which gives the best shapes.
func (m *mesh) addDivided(f face, middles map[[2]int32]int32) {
	c, edge, longest := f.corners, -1, 0.0
	for k, a := range c {
		if length := squaredDistance(m.vertices[a], m.vertices[c[(k+1)%3]]); length > longest && middles[edgeKey(a, c[(k+1)%3])] != 0 {
			edge, longest = k, length
		}
	}
	if edge < 0 {
		m.faces = append(m.faces, f)
		return
	}
	a, b, apex := c[edge], c[(edge+1)%3], c[(edge+2)%3]
	middle := middles[edgeKey(a, b)]
	m.addDivided(face{[3]int32{a, middle, apex}, f.branch}, middles)
	m.addDivided(face{[3]int32{middle, b, apex}, f.branch}, middles)
}
