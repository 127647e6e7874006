package band

import "gonum.org/v1/gonum/spatial/r3"

// Vectors holds a vector for each unknown, by component.
type Vectors [3][]float64

// NewVectors returns zero vectors.
func (b *Band) NewVectors() Vectors {
	return Vectors{make([]float64, b.Size()), make([]float64, b.Size()), make([]float64, b.Size())}
}

// At returns the vector of an unknown.
func (v *Vectors) At(unknown int32) r3.Vec {
	return r3.Vec{X: v[0][unknown], Y: v[1][unknown], Z: v[2][unknown]}
}

// Set changes the vector of an unknown.
func (v *Vectors) Set(unknown int32, p r3.Vec) {
	v[0][unknown], v[1][unknown], v[2][unknown] = p.X, p.Y, p.Z
}

// Divergence returns ∇·X, with lengths in cells, in the Laplacian's own form:
//
//	f_i = Σ_j M_ij · ½(X_i + X_j)·(cp_j − cp_i)
//
// If X is a gradient, f is M of its potential, at boundaries and creases too, with no
// boundary condition to impose. As M's rows sum to zero, the sum expands to
// ½[X_i·(M cp) + M(X·cp) − cp_i·(MX)]_i. M cp is kept between solves.
func (b *Band) Divergence(x Vectors) []float64 {
	f, along, curvature := make([]float64, b.Size()), make([]float64, b.Size()), b.curvature()
	b.EachPatch(func(patch, lo, hi int32) {
		for i := lo; i < hi; i++ {
			along[i] = r3.Dot(x.At(i), b.collocation(patch, i))
		}
	})
	b.EachPatch(func(patch, lo, hi int32) {
		// Apply gives M + γ, not M, but the terms in γ cancel each other.
		var buffer [16]float64
		applied := append(buffer[:0], f[lo:hi]...)
		b.Apply(patch, along, f[lo:hi])
		for axis, unit := range [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
			b.Apply(patch, x[axis], applied)
			for i := lo; i < hi; i++ {
				f[i] += x[axis][i]*curvature[axis][i] - r3.Dot(unit, b.collocation(patch, i))*applied[i-lo]
			}
		}
		for i := lo; i < hi; i++ {
			f[i] /= 2
		}
	})
	return f
}

// collocation returns where an unknown's equation is taken, in cells.
func (b *Band) collocation(patch, unknown int32) r3.Vec {
	return r3.Add(b.Cells[patch].vec(), b.Offsets[unknown])
}

// findCurvature returns M cp, which is the mean curvature vector.
func (b *Band) findCurvature() Vectors {
	points, curvature := b.NewVectors(), b.NewVectors()
	b.EachPatch(func(patch, lo, hi int32) {
		for i := lo; i < hi; i++ {
			points.Set(i, b.collocation(patch, i))
		}
	})
	for axis := range curvature {
		b.Laplacian(points[axis], curvature[axis])
	}
	return curvature
}
