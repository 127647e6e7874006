package implicit

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// trim cuts faces back to where the surface ends, on the way to their vertices that are off it. It reports whether there were any.
func (g *grid) trim(m *mesh) bool {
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
	return len(cut) > 0
}

// dropScraps drops the open parts of less than some area. Trimming a divided grid leaves them beside a jump.
func (m *mesh) dropScraps(minArea float64) {
	connected := trimesh.New(m.vertices, m.triangles())
	parts, count := connected.Parts()
	areas, isOpen := make([]float64, count), make([]bool, count)
	for i, f := range m.faces {
		areas[parts[i]] += vec.Norm(m.areaNormal(f.corners)) / 2
	}
	for _, edge := range connected.Boundary() {
		isOpen[parts[edge[0].Face]] = true
	}
	kept := m.faces[:0]
	for i, f := range m.faces {
		if !isOpen[parts[i]] || areas[parts[i]] >= minArea {
			kept = append(kept, f)
		}
	}
	m.faces = kept
	m.weld(0)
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
