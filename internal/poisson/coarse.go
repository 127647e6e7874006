package poisson

import (
	"context"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/sparse"
	"github.com/cphm-go/cphm/internal/stencil"
	"github.com/cphm-go/cphm/internal/trimesh"
)

// quadrature returns each row's share of the surface: E₁ᵀ of a hat function of
// the distance from it. This is close to M's left null vector.
func quadrature(b *band.Band) []float64 {
	const floor = 1e-6 // gives weight even to a part that is smaller than a cell
	weights := make([]float64, b.Size())
	for i, patch := range b.Owners {
		hat := max(floor, 1-trimesh.Chord(b.Position(b.Nodes[i]), b.Spots[i].At)/b.Dx)
		for c, w := range stencil.LinearWeights(b.Offsets[i]) {
			weights[b.Stencils[patch][stencil.Inner[c]]] += hat * max(w, 0)
		}
	}
	return weights
}

// firstLevel returns the level below the band: P = E₁P₀, where P₀ gives each row
// the value of its piece; R = (WP)ᵀ; and the matrix −RMP.
func (s *Solver) firstLevel(ctx context.Context) *level {
	b := s.band
	pieces, count := b.Pieces(1)
	prolong := sparse.Build(b.Size(), count, func(i int, row *sparse.Accumulator) {
		for c, w := range stencil.LinearWeights(b.Offsets[i]) {
			row.Add(pieces[b.Stencils[b.Owners[i]][stencil.Inner[c]]], w)
		}
	})
	restrict := prolong.Transpose(s.weights)
	matrix := sparse.Build(count, count, func(piece int, row *sparse.Accumulator) {
		if ctx.Err() != nil {
			return
		}
		rows, shares := restrict.Row(piece)
		var weights, sum [64]float64
		for k, i := range rows {
			row.AddRow(shares[k]*b.Gamma, prolong, i)
			stencil.Weights(&weights, b.Offsets[i], shares[k], shares[k]*b.Gamma)
			for slot, w := range &weights {
				sum[slot] += w
			}
			if patch := b.Owners[i]; k+1 == len(rows) || b.Owners[rows[k+1]] != patch {
				for slot, j := range &b.Stencils[patch] {
					row.AddRow(-sum[slot], prolong, j)
				}
				clear(sum[:])
			}
		}
	})
	return newLevel(prolong, restrict, laplacianOf(matrix, func(piece int) (mass float64) {
		_, shares := restrict.Row(piece)
		for _, share := range shares {
			mass += s.shift * share
		}
		return mass
	}))
}

// laplacianOf returns the graph Laplacian nearest to m, plus a diagonal. Unlike m
// it is sure to be symmetric and semidefinite, whatever the surface.
func laplacianOf(m *sparse.Matrix, diagonal func(i int) float64) *sparse.Matrix {
	transpose := m.Transpose(nil)
	symmetric := sparse.Build(m.Rows(), m.Columns, func(i int, row *sparse.Accumulator) {
		row.AddRow(0.5, m, int32(i))
		row.AddRow(0.5, transpose, int32(i))
	})
	return sparse.Build(m.Rows(), m.Columns, func(i int, row *sparse.Accumulator) {
		row.Add(int32(i), diagonal(i))
		columns, values := symmetric.Row(i)
		for k, j := range columns {
			if int(j) != i && values[k] < 0 {
				row.Add(j, values[k])
				row.Add(int32(i), -values[k])
			}
		}
	})
}
