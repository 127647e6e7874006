package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// shortEdge, in cells, is the length below which an edge is collapsed. Its faces are slivers, whose planes may stray far from the surface's.
	shortEdge = 0.3
	// maxSlope limits how far a collapse may move the mesh, as a share of the edge's length. It keeps tips, crests and thin parts.
	maxSlope = 0.12
)

// A collapser moves vertices onto their neighbours.
type collapser struct {
	*mesh
	around [][]int32 // by vertex: its faces
}

// facesAround lists the faces at each vertex.
func (m *mesh) facesAround() [][]int32 {
	const usual = 8
	around, memory := make([][]int32, len(m.vertices)), make([]int32, usual*len(m.vertices))
	for v := range around {
		around[v] = memory[usual*v : usual*v : usual*(v+1)]
	}
	for i, f := range m.faces {
		for _, v := range f.corners {
			around[v] = append(around[v], int32(i))
		}
	}
	return around
}

// collapse removes short edges, the shortest first, where that keeps the mesh's shape, its creases and its topology.
func (m *mesh) collapse(cell float64) {
	c := collapser{m, m.facesAround()}
	for _, share := range [...]float64{0.03, 0.3, 1} {
		limit := share * shortEdge * cell
		for i := range m.faces {
			for k := range 3 {
				a, b := m.faces[i].corners[k], m.faces[i].corners[(k+1)%3]
				if a != b && squaredDistance(m.vertices[a], m.vertices[b]) < limit*limit && !c.move(a, b) {
					c.move(b, a)
				}
			}
		}
	}
	m.weld(0)
}

// A spoke is an edge at a vertex.
type spoke struct {
	to       int32
	faces    int
	branch   branch
	isCrease bool
}

func (c *collapser) appendSpokes(spokes []spoke, v int32) []spoke {
	for _, i := range c.around[v] {
		f := &c.faces[i]
		for _, to := range f.corners {
			k := slices.IndexFunc(spokes, func(s spoke) bool { return s.to == to })
			switch {
			case to == v:
			case k < 0:
				spokes = append(spokes, spoke{to: to, faces: 1, branch: f.branch})
			default:
				spokes[k].faces++
				spokes[k].isCrease = spokes[k].isCrease || spokes[k].branch != f.branch
			}
		}
	}
	return spokes
}

// move moves vertex a onto b if it can, and reports whether it did.
func (c *collapser) move(a, b int32) bool {
	const maxFaces = 16 // at the two, or a flat region would gather into fans
	if len(c.around[a])+len(c.around[b]) > maxFaces || !c.keepsEdges(a, b) || !c.keepsShape(a, b) {
		return false
	}
	for _, i := range c.around[a] {
		corners := &c.faces[i].corners
		if !slices.Contains(corners[:], b) {
			corners[slices.Index(corners[:], a)], c.around[b] = b, append(c.around[b], i)
			continue
		}
		for _, v := range corners {
			if v != a {
				c.around[v] = slices.DeleteFunc(c.around[v], func(j int32) bool { return j == i })
			}
		}
		*corners = [3]int32{b, b, b}
	}
	c.around[a] = nil
	return true
}

// keepsEdges reports whether moving a onto b keeps the topology. On a crease or the boundary, a may only move along that line.
func (c *collapser) keepsEdges(a, b int32) bool {
	const minCosine = 0.95 // of the turn in such a line
	var roomA, roomB [12]spoke
	fromA, fromB := c.appendSpokes(roomA[:0], a), c.appendSpokes(roomB[:0], b)
	line := make([]int32, 0, 2)
	common, faces := 0, 0
	for _, s := range fromA {
		if s.isCrease || s.faces != 2 {
			line = append(line, s.to)
		}
		if s.to == b {
			faces = s.faces
		} else if slices.ContainsFunc(fromB, func(t spoke) bool { return t.to == s.to }) {
			common++
		}
	}
	if common != faces || len(fromA)+len(fromB) <= 6 {
		return false
	}
	if len(line) != 2 {
		return len(line) == 0
	}
	p := c.vertices[a]
	return slices.Contains(line, b) && r3.Cos(r3.Sub(p, c.vertices[line[0]]), r3.Sub(c.vertices[line[1]], p)) > minCosine
}

// keepsShape reports whether the faces at a would still pass close to it, and face the same way, with a moved onto b.
func (c *collapser) keepsShape(a, b int32) bool {
	const minCosine = 0.7
	step := vec.Unit(r3.Sub(c.vertices[b], c.vertices[a]))
	for _, i := range c.around[a] {
		f := c.faces[i]
		if slices.Contains(f.corners[:], b) {
			continue
		}
		var before r3.Vec // a sliver's own normal is not to be trusted
		for _, j := range c.around[a] {
			if c.faces[j].branch == f.branch {
				before = r3.Add(before, c.areaNormal(c.faces[j].corners))
			}
		}
		f.corners[slices.Index(f.corners[:], a)] = b
		if after := vec.Unit(c.areaNormal(f.corners)); math.Abs(r3.Dot(after, step)) > maxSlope || r3.Dot(after, vec.Unit(before)) < minCosine {
			return false
		}
	}
	return true
}
