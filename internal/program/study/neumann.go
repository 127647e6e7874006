package study

import (
	"context"
	"time"

	"github.com/cphm-go/cphm/solver"
)

// Neumann solves the shifted Poisson problem of the paper's appendix at each Δx,
// and passes each row to each, which may be nil.
func Neumann(ctx context.Context, spacings []float64, each func(Row)) (Table, error) {
	table := Table{Title: "Neumann problem on the hemisphere, paper method", Vary: Dx}
	for _, dx := range spacings {
		start := time.Now()
		unknowns, maxError, meanError, err := solver.NeumannErrors(ctx, dx)
		if err != nil {
			return table, err
		}
		table.add(Row{Dx: dx, Unknowns: unknowns, MaxError: maxError, MeanError: meanError, Elapsed: time.Since(start)}, each)
	}
	return table, nil
}
