package trimesh

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Refinement is a mesh with some faces bisected. The surface is the same, and so are the numbers of its vertices.
type Refinement struct {
	*Mesh
	Parents []int32 // for each face, the one that it is a piece of

	cells []cell // the faces as they were, and then their halves
}

// cell is a face, or a half of a cell.
type cell struct {
	corners [3]int32 // once it is bisected, the edge from the first to the second is the one that was halved
	parent  int32
	halves  int32 // the first of two cells, or 0
	face    int32 // in the refinement, if it has no halves
}

// Refine bisects the pieces of faces that are coarse, until none is, or about budget faces have been added.
// The longest go first. Their neighbours are bisected too, so that faces still meet edge to edge.
// isCoarse is called from several goroutines.
func (m *Mesh) Refine(ctx context.Context, budget int, isCoarse func(parent int32, piece r3.Triangle) bool) (*Refinement, error) {
	const facesPerBisection = 3 // with those of the neighbours
	b := bisection{vertices: slices.Clip(m.Vertices), cells: make([]cell, len(m.Faces)), middles: map[[2]int32]int32{}}
	for f, corners := range m.Faces {
		b.cells[f] = cell{corners: corners, parent: int32(f)}
	}
	for tested := 0; tested < len(b.cells); {
		fresh := b.cells[tested:]
		isMarked := make([]bool, len(fresh))
		err := parallel.ForContext(ctx, len(fresh), 64, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				isMarked[i] = fresh[i].halves == 0 && isCoarse(fresh[i].parent, b.triangle(fresh[i]))
			}
		})
		if err != nil {
			return nil, err
		}
		var marked []int
		for i := range fresh {
			if isMarked[i] {
				marked = append(marked, tested+i)
			}
		}
		tested = len(b.cells)
		if room := max(0, budget-(len(b.cells)-len(m.Faces))/2) / facesPerBisection; len(marked) > room {
			slices.SortStableFunc(marked, func(i, j int) int { return cmp.Compare(b.size(j), b.size(i)) })
			marked = marked[:room]
		}
		b.bisectAll(marked)
	}
	return b.finish(m), nil
}

// Locate returns a surface point of the mesh that was refined as one of the refinement.
func (r *Refinement) Locate(p SurfacePoint) SurfacePoint {
	c := &r.cells[p.Face]
	for c.halves != 0 {
		from, apex := r.Vertices[c.corners[0]], r.Vertices[c.corners[2]]
		middle, half := vec.Lerp(from, r.Vertices[c.corners[1]], 0.5), c.halves
		if cut := r3.Sub(apex, middle); r3.Dot(r3.Cross(cut, r3.Sub(p.At, middle)), r3.Cross(cut, r3.Sub(from, middle))) < 0 {
			half++
		}
		c = &r.cells[half]
	}
	return SurfacePoint{p.At, c.face}
}

type bisection struct {
	vertices []r3.Vec
	cells    []cell
	middles  map[[2]int32]int32
	isEnd    []bool // by vertex: of an edge that has a middle
}

func (b *bisection) triangle(c cell) r3.Triangle {
	return r3.Triangle{b.vertices[c.corners[0]], b.vertices[c.corners[1]], b.vertices[c.corners[2]]}
}

// longest returns the longest of a cell's edges, or of those that have a middle; or −1 if there is none.
func (b *bisection) longest(i int, withMiddle bool) (edge int, length float64) {
	edge, length = -1, -1
	for k, from := range b.cells[i].corners {
		to := b.cells[i].corners[(k+1)%3]
		if withMiddle && !b.hasMiddle(from, to) {
			continue
		}
		if chord := vec.Chord(b.vertices[from], b.vertices[to]); chord > length {
			edge, length = k, chord
		}
	}
	return edge, length
}

func (b *bisection) size(i int) float64 {
	_, length := b.longest(i, false)
	return length
}

func (b *bisection) hasMiddle(from, to int32) bool {
	return b.isEnd[from] && b.isEnd[to] && b.middles[[2]int32{min(from, to), max(from, to)}] != 0
}

// bisectAll bisects some cells, and then those beside them. Halving only longest edges keeps the
// faces' shapes, but may spread far; so the last pass halves just the edges that have a middle.
func (b *bisection) bisectAll(marked []int) {
	const passes = 4
	if len(marked) == 0 {
		return
	}
	b.isEnd = make([]bool, len(b.vertices))
	clear(b.middles)
	for _, i := range marked {
		edge, _ := b.longest(i, false)
		b.bisect(i, edge)
	}
	for pass := 1; pass <= passes; pass++ {
		for i, n := 0, len(b.cells); i < n || pass == passes && i < len(b.cells); i++ {
			if b.cells[i].halves != 0 {
				continue
			}
			if edge, _ := b.longest(i, true); edge >= 0 {
				if pass < passes {
					edge, _ = b.longest(i, false)
				}
				b.bisect(i, edge)
			}
		}
	}
}

func (b *bisection) bisect(i, edge int) {
	c := &b.cells[i]
	from, to, apex := c.corners[edge], c.corners[(edge+1)%3], c.corners[(edge+2)%3]
	key := [2]int32{min(from, to), max(from, to)}
	middle, known := b.middles[key]
	if !known {
		middle = int32(len(b.vertices))
		b.middles[key], b.isEnd[from], b.isEnd[to] = middle, true, true
		b.vertices, b.isEnd = append(b.vertices, vec.Lerp(b.vertices[from], b.vertices[to], 0.5)), append(b.isEnd, false)
	}
	c.corners, c.halves = [3]int32{from, to, apex}, int32(len(b.cells))
	b.cells = append(b.cells, cell{corners: [3]int32{from, middle, apex}, parent: c.parent}, cell{corners: [3]int32{middle, to, apex}, parent: c.parent})
}

func (b *bisection) finish(m *Mesh) *Refinement {
	r := &Refinement{Mesh: m, cells: b.cells}
	var faces [][3]int32
	for i := range b.cells {
		if c := &b.cells[i]; c.halves == 0 {
			c.face, faces, r.Parents = int32(len(faces)), append(faces, c.corners), append(r.Parents, c.parent)
		}
	}
	if len(faces) > len(m.Faces) {
		r.Mesh = New(b.vertices, faces)
	}
	return r
}
