package poisson

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/sparse"
	"github.com/cphm-go/cphm/internal/trimesh"
)

// quadrature returns each row's share of the surface, in cells². It must be close to M's
// left null vector, which on a plane is the surface spread over the grid by the cubic B-spline.
func quadrature(b *band.Band) []float64 {
	const floor = 1e-3 // gives weight even to a part that is smaller than a cell
	weights := make([]float64, b.Size())
	for patch := range int32(len(b.Cells)) {
		lo, hi := b.Rows(patch)
		area, moment := 0.0, r3.Vec{}
		for i := lo; i < hi; i++ {
			hat := max(floor, 1-trimesh.Chord(b.Position(b.Nodes[i]), b.Spots[i].At)/b.Dx)
			weights[i] += floor * floor // no row goes without
			area, moment = area+hat, r3.Add(moment, r3.Scale(hat, b.Offsets[i]))
		}
		if lo < hi {
			b.Stencils[patch].Spread(weights, r3.Scale(1/area, moment), area)
		}
	}
	return weights
}

// pieces are the coarse unknowns: the connected pieces of surface in 2×2×2 cells.
type pieces struct {
	of      []int32 // by row
	areas   []float64
	centres []r3.Vec
}

func newPieces(b *band.Band, weights []float64) pieces {
	of, count := b.Pieces(1)
	p := pieces{of, make([]float64, count), make([]r3.Vec, count)}
	for i, piece := range of {
		p.areas[piece] += weights[i]
		p.centres[piece] = r3.Add(p.centres[piece], r3.Scale(weights[i], b.InCells(b.Spots[i].At)))
	}
	for i, area := range p.areas {
		p.centres[i] = r3.Scale(1/area, p.centres[i])
	}
	return p
}

// prolongation returns P, which gives each row a weighted mean of the pieces near it in its stencil.
func (p pieces) prolongation(b *band.Band) *sparse.Matrix {
	const reach, floor = 2.5, 0.03 // in cells; the least that a row takes from its own piece
	around := sparse.Build(len(b.Cells), len(p.areas), func(patch int, row *sparse.Accumulator) {
		if lo, hi := b.Rows(int32(patch)); lo < hi {
			row.Add(p.of[lo], floor)
			for _, j := range &b.Stencils[patch] {
				row.Add(p.of[j], 0)
			}
		}
	})
	return sparse.Build(b.Size(), len(p.areas), func(i int, row *sparse.Accumulator) {
		near, floors := around.Row(int(b.Owners[i]))
		at, sum := b.InCells(b.Spots[i].At), 0.0
		for k, j := range near {
			if t := 1 - r3.Norm2(r3.Sub(at, p.centres[j]))/(reach*reach); t > floor || floors[k] > 0 {
				t = max(t, floor)
				row.Add(j, t*t*p.areas[j])
				sum += t * t * p.areas[j]
			}
		}
		row.Scale(1 / sum)
	})
}

// matrix returns the coarse stand-in for shift − M.
//
// The Galerkin matrix is slow to form, and twice too stiff. Instead pieces are
// coupled by their overlap under P, scaled so that linear functions have their
// true energy. That is symmetric and semidefinite, whatever the surface.
func (p pieces) matrix(prolong *sparse.Matrix, weights []float64, shift float64) *sparse.Matrix {
	n := len(p.areas)
	members := sparse.Grouping(n, p.of)
	taken := sparse.Build(n, n, func(piece int, row *sparse.Accumulator) {
		rows, _ := members.Row(piece)
		for _, i := range rows {
			row.AddRow(weights[i], prolong, i)
		}
	})
	given := taken.Transpose()
	overlap := sparse.Build(n, n, func(i int, row *sparse.Accumulator) {
		row.AddRow(1, taken, int32(i))
		row.AddRow(1, given, int32(i))
	})
	moments := make([]float64, n)
	for i := range n {
		columns, values := overlap.Row(i)
		for k, j := range columns {
			moments[i] += values[k] * r3.Norm2(r3.Sub(p.centres[i], p.centres[j]))
		}
		moments[i] = max(moments[i], p.areas[i]/4) // pieces at a fold may coincide
	}
	return sparse.Build(n, n, func(i int, row *sparse.Accumulator) {
		row.Add(int32(i), shift*p.areas[i])
		columns, values := overlap.Row(i)
		for k, j := range columns {
			if int(j) != i {
				coupling := values[k] * 4 * (p.areas[i] + p.areas[j]) / (moments[i] + moments[j])
				row.Add(j, -coupling)
				row.Add(int32(i), coupling)
			}
		}
	})
}
