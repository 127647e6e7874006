package implicit

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// trim cuts faces back to where the surface ends, on the way to their vertices that are off it.
func (g *grid) trim(m *mesh) {
	boundary := map[[2]int32]int32{}
	boundaryVertex := func(on, off int32) int32 {
		v, ok := boundary[[2]int32{on, off}]
		if !ok {
			v = m.add(g.lastOnSurface(m.vertices[on], m.vertices[off]), onSurface)
			boundary[[2]int32{on, off}] = v
		}
		return v
	}
	var cut []face
	m.faces = slices.DeleteFunc(m.faces, func(f face) bool {
		if c := f.corners; m.kinds[c[0]] != offSurface && m.kinds[c[1]] != offSurface && m.kinds[c[2]] != offSurface {
			return false
		}
		cut = append(cut, f)
		return true
	})
	for _, f := range cut {
		var polygon []int32
		for k, a := range f.corners {
			switch b := f.corners[(k+1)%3]; {
			case m.kinds[a] != offSurface && m.kinds[b] != offSurface:
				polygon = append(polygon, a)
			case m.kinds[a] != offSurface:
				polygon = append(polygon, a, boundaryVertex(a, b))
			case m.kinds[b] != offSurface:
				polygon = append(polygon, boundaryVertex(b, a))
			}
		}
		m.fanFromCorner(polygon, f.branch)
	}
	if len(g.divided) > 0 {
		m.dropScraps(slices.Collect(maps.Values(boundary)), g.cell*g.cell)
	}
}

// dropScraps drops the parts of less than some area that have one of the given vertices. Trimming leaves them beside a jump.
func (m *mesh) dropScraps(trimmed []int32, minArea float64) {
	parts := unionfind.New(len(m.vertices))
	for _, f := range m.faces {
		parts.Join(f.corners[0], f.corners[1])
		parts.Join(f.corners[0], f.corners[2])
	}
	areas, isTrimmed := make([]float64, len(m.vertices)), make([]bool, len(m.vertices))
	for _, f := range m.faces {
		areas[parts.Find(f.corners[0])] += vec.Norm(m.areaNormal(f.corners)) / 2
	}
	for _, v := range trimmed {
		isTrimmed[parts.Find(v)] = true
	}
	m.faces = slices.DeleteFunc(m.faces, func(f face) bool {
		part := parts.Find(f.corners[0])
		return isTrimmed[part] && areas[part] < minArea
	})
}

// lastOnSurface follows a segment's shadow on the surface for as far as there is one.
func (g *grid) lastOnSurface(on, off r3.Vec) r3.Vec {
	last := on
	for range 10 {
		middle := between(on, off, 0.5)
		if foot, ok := g.projectNearby(middle, g.cell); ok {
			on, last = middle, foot.point
		} else {
			off = middle
		}
	}
	return last
}

// relax evens out the triangles, moving vertices toward their neighbours' mean. The boundary stays.
func (g *grid) relax(m *mesh) {
	const passes, share, smoothTurn = 3, 0.7, 0.95
	type ring struct {
		sum     r3.Vec
		count   int32
		balance int32 // zero if the faces round the vertex close up
	}
	for range passes {
		rings := make([]ring, len(m.vertices))
		for _, f := range m.faces {
			for k, v := range f.corners {
				r, next := &rings[v], f.corners[(k+1)%3]
				r.sum, r.count, r.balance = r3.Add(r.sum, m.vertices[next]), r.count+1, r.balance^next^f.corners[(k+2)%3]
			}
		}
		parallel.For(len(rings), 1024, func(lo, hi int) {
			for v := lo; v < hi; v++ {
				here, ok := g.projectNearby(m.vertices[v], g.cell)
				if !ok || rings[v].balance != 0 {
					continue
				}
				pull := g.along(here, r3.Sub(r3.Scale(1/float64(rings[v].count), rings[v].sum), here.point))
				next, ok := g.projectNearby(r3.Add(here.point, r3.Scale(share, pull)), g.cell/8)
				if ok && r3.Dot(next.normal, here.normal) > smoothTurn {
					m.vertices[v] = next.point
				}
			}
		})
	}
}
