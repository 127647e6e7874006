package solver

import (
	"context"

	"github.com/cphm-go/cphm/solver/internal/cphm/paper"
	"github.com/cphm-go/cphm/surface"
)

// NeumannErrors solves the test problem of the paper's appendix, a shifted Poisson equation on the
// upper hemisphere with a Neumann condition. The errors are relative to the largest exact value.
func NeumannErrors(ctx context.Context, dx float64) (unknowns int, maxError, meanError float64, err error) {
	hemisphere, err := surface.Builtin("hemisphere")
	if err != nil {
		return 0, 0, 0, err
	}
	return paper.Neumann(ctx, shapeOf(hemisphere), dx)
}
