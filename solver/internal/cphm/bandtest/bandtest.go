// Package bandtest gives tests small bands, and their Laplacians as dense matrices.
package bandtest

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
	"github.com/cphm-go/cphm/surface"
)

// Each runs a test on a closed and an open band of sheets, and on the paper's band.
func Each(t *testing.T, test func(t *testing.T, b *band.Band)) {
	t.Helper()
	for _, c := range []struct {
		name string
		dx   float64
		tube bool
	}{{"sphere", 0.27, false}, {"mobius", 0.2, false}, {"disk", 0.07, true}} {
		t.Run(c.name, func(t *testing.T) {
			s, err := surface.Builtin(c.name)
			if err != nil {
				t.Fatal(err)
			}
			tube := new(band.Tube)
			if c.tube {
				tube, err = band.NewTube(t.Context(), (*shape.Shape)(s), c.dx)
			} else {
				tube.Band, err = band.Sheets(t.Context(), (*shape.Shape)(s), c.dx)
			}
			if err != nil {
				t.Fatal(err)
			}
			test(t, tube.Band)
		})
	}
}

// Laplacian returns M − shift in the corner of a zero matrix of the given size. It does not use the kernels.
func Laplacian(b *band.Band, shift float64, size int) *mat.Dense {
	m := mat.NewDense(size, size, nil)
	var weights [64]float64
	for i, patch := range b.Owners {
		m.Set(i, i, -b.Gamma-shift)
		stencil.Weights(&weights, b.Offsets[i], 1, b.Gamma)
		for slot, j := range &b.Stencils[patch] {
			m.Set(i, int(j), m.At(i, int(j))+weights[slot])
		}
	}
	return m
}
