package band

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A fragment is the part of a face inside one cell, named by that cell. From the
// highest, its bits are the cell's x, y and z, so that the fragments of a face sort by them.
type fragment uint64

const (
	stepZ fragment = 1 << (morton.Bits * iota)
	stepY
	stepX
)

func fragmentAt(c Cell) fragment {
	return fragment(c.X)*stepX + fragment(c.Y)*stepY + fragment(c.Z)*stepZ
}

func (f fragment) cell() Cell {
	return Cell{int32(f / stepX), int32(f % stepX / stepY), int32(f % stepY)}
}

// fragments are a mesh's faces, cut by a grid.
type fragments struct {
	start []int32 // by face
	cells []fragment
	edges []uint8 // bit k: the face's edge k passes through the cell
}

// cut returns the fragments of each face, in order.
func cut(ctx context.Context, m *trimesh.Mesh, g Grid) (*fragments, error) {
	size := min(len(m.Faces)/8+1, 1<<13)
	pieces := parallel.Chunks(len(m.Faces), size)
	cells, edges := make([][]fragment, pieces), make([][]uint8, pieces)
	start := make([]int32, len(m.Faces)+1)
	err := parallel.ForContext(ctx, len(m.Faces), size, func(lo, hi int) {
		piece := fragments{cells: make([]fragment, 0, 4*size), edges: make([]uint8, 0, 4*size)}
		for f := lo; f < hi; f++ {
			a, b, c := m.Triangle(int32(f))
			before := len(piece.cells)
			piece.addFace(g.InCells(a), g.InCells(b), g.InCells(c))
			start[f+1] = int32(len(piece.cells) - before)
		}
		cells[lo/size], edges[lo/size] = piece.cells, piece.edges
	})
	for f := range m.Faces {
		start[f+1] += start[f]
	}
	return &fragments{start, slices.Concat(cells...), slices.Concat(edges...)}, err
}

// corner is a vertex of a clipped face, with the face's edge that leaves it, as a bit; or 0 for a cut.
type corner struct {
	at   [3]float64
	edge uint8
}

type polygon struct {
	corners [8]corner
	n       int
}

// addFace clips a face, given in cells, into slabs along x and those into columns along y.
func (fs *fragments) addFace(a, b, c r3.Vec) {
	if cell := cellAt(a); cell == cellAt(b) && cell == cellAt(c) {
		fs.cells, fs.edges = append(fs.cells, fragmentAt(cell)), append(fs.edges, 0b111)
		return
	}
	face := polygon{n: 3}
	for k, p := range [3]r3.Vec{a, b, c} {
		face.corners[k] = corner{[3]float64{p.X, p.Y, p.Z}, 1 << k}
	}
	var slab, column, spare polygon
	for x, lastX := face.extent(0); x <= lastX; x++ {
		face.slice(&slab, &spare, 0, float64(x))
		for y, lastY := slab.extent(1); y <= lastY; y++ {
			slab.slice(&column, &spare, 1, float64(y))
			fs.addColumn(&column, x, y)
		}
	}
}

// addColumn adds a fragment for each cell along z that a clipped face meets.
func (fs *fragments) addColumn(p *polygon, x, y int32) {
	first, last := p.extent(2)
	base := len(fs.cells) - int(first)
	for z := first; z <= last; z++ {
		fs.cells, fs.edges = append(fs.cells, fragmentAt(Cell{x, y, z})), append(fs.edges, 0)
	}
	for k, previous := 0, p.n-1; k < p.n; k, previous = k+1, k {
		from, to := int(p.corners[previous].at[2]), int(p.corners[k].at[2])
		for z := min(from, to); z <= max(from, to); z++ {
			fs.edges[base+z] |= p.corners[previous].edge
		}
	}
}

// extent returns the first and last cell that the polygon meets along an axis.
func (p *polygon) extent(axis int) (first, last int32) {
	first, last = math.MaxInt32, -1
	for k := range p.n {
		cell := int32(p.corners[k].at[axis])
		first, last = min(first, cell), max(last, cell)
	}
	return first, last
}

// slice sets out to the part of p between low and low+1 along an axis.
func (p *polygon) slice(out, spare *polygon, axis int, low float64) {
	p.clip(spare, axis, low, 1)
	spare.clip(out, axis, low+1, -1)
}

// clip sets out to the part of p on one side of a plane.
func (p *polygon) clip(out *polygon, axis int, plane, side float64) {
	out.n = 0
	for k, previous := 0, p.n-1; k < p.n && out.n < len(out.corners)-1; k, previous = k+1, k {
		from, to := &p.corners[previous], &p.corners[k]
		a, b := side*(from.at[axis]-plane), side*(to.at[axis]-plane)
		if a >= 0 {
			out.corners[out.n] = *from
			out.n++
		}
		if (a >= 0) != (b >= 0) {
			c, t := &out.corners[out.n], a/(a-b)
			for i := range c.at {
				c.at[i] = from.at[i] + t*(to.at[i]-from.at[i])
			}
			if c.at[axis], c.edge = plane, 0; a < 0 {
				c.edge = from.edge
			}
			out.n++
		}
	}
}

// find returns the fragment of a face that holds p, given in cells, or else the nearest.
func (fs *fragments) find(face int32, p r3.Vec) int32 {
	lo, hi, wanted := fs.start[face], fs.start[face+1], fragmentAt(cellAt(p))
	at := lo
	for n := hi - lo; n > 1; n -= n / 2 {
		if fs.cells[at+n/2] <= wanted {
			at += n / 2
		}
	}
	if fs.cells[at] == wanted {
		return at
	}
	least := math.Inf(1)
	for i := lo; i < hi; i++ {
		if d := r3.Norm2(r3.Sub(p, fs.cells[i].cell().centre())); d < least {
			at, least = i, d
		}
	}
	return at
}

func (c Cell) centre() r3.Vec { return r3.Add(c.vec(), r3.Vec{X: 0.5, Y: 0.5, Z: 0.5}) }
