//go:build !amd64 || purego

package stencil

import "gonum.org/v1/gonum/spatial/r3"

// Apply sets out[i] to (E₁L + gamma·E₃)u at offsets[i].
func (s *Stencil) Apply(u []float64, offsets []r3.Vec, gamma float64, out []float64) {
	applyGo(s, u, offsets, gamma, out)
}

// Tangent returns E₃u at t, and its gradient.
func (s *Stencil) Tangent(u []float64, t r3.Vec) (float64, r3.Vec) { return tangentGo(s, u, t) }
