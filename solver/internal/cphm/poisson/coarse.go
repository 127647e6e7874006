package poisson

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
)

// quadrature returns each unknown's share of the surface, in cells². It must be close to M's
// left null vector, which on a plane is the surface spread over the grid by the cubic B-spline.
func quadrature(b *band.Band) []float64 {
	const floor = 1e-3 // gives weight even to a part that is smaller than a cell
	weights := make([]float64, b.Size())
	for patch := range int32(len(b.Cells)) {
		lo, hi := b.Unknowns(patch)
		area, moment := 0.0, r3.Vec{}
		for i := lo; i < hi; i++ {
			// A node stands for area only if it is within a cell of the surface.
			hat := max(floor, 1-vec.Chord(b.Position(b.Nodes[i]), b.Closest[i].At)/b.Dx)
			weights[i] += floor * floor // keeps every weight positive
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
	of      []int32 // by patch
	areas   []float64
	centres []r3.Vec
}

// measure gives the pieces their areas and centres, from the areas of the patches.
func (p *pieces) measure(b *band.Band, count int, areas []float64) {
	p.areas, p.centres = make([]float64, count), make([]r3.Vec, count)
	for patch, area := range areas {
		if piece := p.of[patch]; area > 0 {
			p.areas[piece] += area
			p.centres[piece] = r3.Add(p.centres[piece], r3.Scale(area, b.Middle(int32(patch))))
		}
	}
	for i, area := range p.areas {
		p.centres[i] = r3.Scale(1/area, p.centres[i])
	}
}

// prolongation returns P, which gives each patch a weighted mean of the pieces near it.
func (p *pieces) prolongation(b *band.Band) *csr.Matrix {
	// A wider kernel, in cells, interpolates more smoothly, and fills the coarse matrix. Weights below the floor are dropped.
	const radius, floor = 2.5, 0.03
	return csr.Build(len(b.Cells), len(p.areas), func(i int, row *csr.Accumulator) {
		patch := int32(i)
		if lo, hi := b.Unknowns(patch); lo == hi {
			return
		}
		at, sum := b.Middle(patch), 0.0
		take := func(piece int32, least float64) {
			if row.Has(piece) {
				return
			}
			if t := max(least, 1-r3.Norm2(r3.Sub(at, p.centres[piece]))/(radius*radius)); t >= floor {
				row.Add(piece, t*t*p.areas[piece])
				sum += t * t * p.areas[piece]
			}
		}
		take(p.of[patch], floor)
		for reader := range b.Readers(patch) {
			take(p.of[reader], 0)
		}
		row.Scale(1 / sum)
	})
}

// matrix returns the coarse approximation of shift − M.
//
// The Galerkin matrix is slow to form, and twice too stiff. Instead pieces are
// coupled by their overlap under P, scaled so that linear functions have their
// true energy. That is symmetric and semidefinite, whatever the surface.
func (p *pieces) matrix(prolong *csr.Matrix, patchAreas []float64, shift float64) *csr.Matrix {
	n := len(p.areas)
	spread := prolong.Transpose()
	overlap := csr.Build(n, n, func(piece int, row *csr.Accumulator) {
		patches, shares := spread.Row(piece)
		for k, patch := range patches {
			row.AddRow(shares[k]*patchAreas[patch], prolong, patch)
		}
	})
	masses, moments := make([]float64, n), make([]float64, n)
	for i := range n {
		columns, values := overlap.Row(i)
		for k, j := range columns {
			masses[i] += values[k]
			moments[i] += values[k] * r3.Norm2(r3.Sub(p.centres[i], p.centres[j]))
		}
		moments[i] = max(moments[i], masses[i]/4) // pieces at a fold may coincide
	}
	for i := range n {
		columns, values := overlap.Row(i)
		diagonal, sum := 0, shift*masses[i]
		for k, j := range columns {
			if int(j) == i {
				diagonal = k
			} else { // in two dimensions, Δu is 4·mean(u_j − u_i)/mean(|x_j − x_i|²)
				values[k] *= -4 * (masses[i] + masses[j]) / (moments[i] + moments[j])
				sum -= values[k]
			}
		}
		values[diagonal] = sum
	}
	return overlap
}
