package band

import (
	"slices"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// patches are the connected pieces of a mesh inside each cell, in Morton order.
type patches struct {
	of    []int32 // by fragment
	cells []Cell
	faces []int32 // one face of each
}

// link says that the surface runs from one patch into another, in the next cell along an axis.
type link struct{ low, high int32 }

// links holds the links by axis and residue. Along the axis, the stencils of two linked patches share three
// of their four nodes. The residue is the index, modulo 4, of the fourth.
type links [3][4][]link

// join joins the patches that share their node of a residue along an axis.
func (ls *links) join(sets unionfind.Sets, axis int, residue int32) {
	for unshared, group := range &ls[axis] {
		if int32(unshared) != residue {
			for _, l := range group {
				sets.Join(l.low, l.high)
			}
		}
	}
}

// patches joins the fragments of each cell across the mesh's edges.
func (fs *fragments) patches(m *trimesh.Mesh) *patches {
	sets := unionfind.New(len(fs.cells))
	for h := range int32(3 * len(m.Faces)) {
		if twin := m.Twin(h); twin > h {
			fs.joinAcross(sets, h, twin)
		}
	}
	labels, count := sets.Labels()

	cells, faces, codes := make([]Cell, 0, count), make([]int32, 0, count), make([]uint64, 0, count)
	for face := range int32(len(m.Faces)) {
		for i := fs.start[face]; i < fs.start[face+1]; i++ {
			if int(labels[i]) == len(cells) {
				c := fs.cells[i].cell()
				cells, faces, codes = append(cells, c), append(faces, face), append(codes, morton.Code(c.X, c.Y, c.Z))
			}
		}
	}
	p, rank := &patches{labels, make([]Cell, count), make([]int32, count)}, make([]int32, count)
	for i, label := range morton.Order(codes) {
		p.cells[i], p.faces[i], rank[label] = cells[label], faces[label], int32(i)
	}
	for i, label := range labels {
		p.of[i] = rank[label]
	}
	return p
}

// joinAcross joins the fragments on the two sides of an edge, in each cell that the edge passes through.
func (fs *fragments) joinAcross(sets unionfind.Sets, h, twin int32) {
	i, lastI, j, lastJ := fs.start[h/3], fs.start[h/3+1], fs.start[twin/3], fs.start[twin/3+1]
	for i < lastI && j < lastJ {
		switch {
		case fs.cells[i] < fs.cells[j]:
			i++
		case fs.cells[i] > fs.cells[j]:
			j++
		default:
			if fs.edges[i]>>(h%3)&1 != 0 || fs.edges[j]>>(twin%3)&1 != 0 {
				sets.Join(i, j)
			}
			i, j = i+1, j+1
		}
	}
}

// links returns the links along x, y and z. A face is convex, so if it is in two
// cells side by side, it runs from one into the other.
func (fs *fragments) links(p *patches) (ls links) {
	parallel.Each(3, func(axis int) {
		step := [3]fragment{stepX, stepY, stepZ}[axis]
		latest := slices.Repeat([]int32{-1}, len(p.cells)) // drops nearly all repeats; the rest do no harm
		for face := range len(fs.start) - 1 {
			for i, j, end := fs.start[face], fs.start[face], fs.start[face+1]; i < end; i++ {
				for j < end && fs.cells[j] < fs.cells[i]+step {
					j++
				}
				if j < end && fs.cells[j] == fs.cells[i]+step && latest[p.of[i]] != p.of[j] {
					latest[p.of[i]] = p.of[j]
					group := &ls[axis][(fs.cells[i]>>(morton.Bits*(2-axis))-1)&3]
					*group = append(*group, link{p.of[i], p.of[j]})
				}
			}
		}
	})
	return ls
}
