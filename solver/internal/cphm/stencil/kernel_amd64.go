//go:build !purego

package stencil

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/spatial/r3"
)

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// polynomials holds the 1D weights by powers of t: cubic 0 to 3, linear 0 and 1, second difference 0 and 1.
var polynomials = [8]axis{
	{0, 1, 0, 0}, {-1.0 / 3, -0.5, 1, -1.0 / 6}, {0.5, -1, 0.5, 0}, {-1.0 / 6, 0.5, -0.5, 1.0 / 6},
	{0, 1, 0, 0}, {0, -1, 1, 0},
	{1, -2, 1, 0}, {-1, 3, -3, 1},
}

// Apply sets out[i] to (E₁L + gamma·E₃)u at offsets[i].
func (s *Stencil) Apply(u []float64, offsets []r3.Vec, gamma float64, out []float64) {
	if !hasAVX2 {
		applyGo(s, u, offsets, gamma, out)
	} else if n := len(offsets); n > 0 {
		applyAVX2(s, &u[0], &offsets[0], n, gamma, &out[:n][0], &polynomials)
	}
}

// Tangent returns E₃u at t, and its gradient.
func (s *Stencil) Tangent(u []float64, t r3.Vec) (float64, r3.Vec) {
	if !hasAVX2 {
		return tangentGo(s, u, t)
	}
	value, x, y, z := tangentAVX2(s, &u[0], t.X, t.Y, t.Z, &polynomials)
	return value, r3.Vec{X: x, Y: y, Z: z}
}

//go:noescape
func applyAVX2(s *Stencil, u *float64, offsets *r3.Vec, n int, gamma float64, out *float64, weights *[8]axis)

//go:noescape
func tangentAVX2(s *Stencil, u *float64, x, y, z float64, weights *[8]axis) (value, dx, dy, dz float64)
