package band

import "gonum.org/v1/gonum/spatial/r3"

// Divergence returns ∇·X per cell, in the Laplacian's own form:
//
//	f_i = Σ_j M_ij · ½(X_i + X_j)·(cp_j − cp_i)
//
// If X is a gradient, f is M of its potential, at rims and creases too, with no
// boundary condition to impose. As M's rows sum to zero, the sum expands to
// ½[X_i·(M cp) + M(X·cp) − cp_i·(MX)]_i: seven passes of the kernel.
func (b *Band) Divergence(x []r3.Vec) []float64 {
	f, in, out := make([]float64, b.Size()), make([]float64, b.Size()), make([]float64, b.Size())
	cp := func(i int) r3.Vec { return r3.Add(b.Cells[b.Owners[i]].vec(), b.Offsets[i]) }
	term := func(operand, factor func(i int) float64) {
		b.EachRow(func(i int) { in[i] = operand(i) })
		b.Laplacian(in, out)
		b.EachRow(func(i int) { f[i] += factor(i) * out[i] / 2 })
	}
	term(func(i int) float64 { return r3.Dot(x[i], cp(i)) }, func(int) float64 { return 1 })
	for _, axis := range [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		term(func(i int) float64 { return r3.Dot(cp(i), axis) }, func(i int) float64 { return r3.Dot(x[i], axis) })
		term(func(i int) float64 { return r3.Dot(x[i], axis) }, func(i int) float64 { return -r3.Dot(cp(i), axis) })
	}
	return f
}
