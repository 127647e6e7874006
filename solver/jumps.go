package solver

import (
	"context"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/eikonal"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// setUpOverJumps prepares the eikonal method, if the speed jumps and Δx was left to the most accurate method. A grid blurs a jump.
func (s *Solver) setUpOverJumps(ctx context.Context, o method.Options, clock *method.Stopwatch) error {
	if !s.medium.hasJumps || s.options.Dx != 0 || s.Method() != Refined {
		return nil
	}
	mesh, err := shape.FromMesh(s.method.Surface().Mesh, shape.Origin{})
	if err == nil {
		s.overJumps, err = eikonal.Method{}.SetUp(ctx, mesh, o, nil, clock)
	}
	return err
}

func (f *Field) solveOverJumps(ctx context.Context, clock *method.Stopwatch) (err error) {
	f.field, err = f.solver.overJumps.Solve(ctx, f.sources.forMethod(), clock)
	f.isRight, f.notes = true, append(f.notes, "the speed jumps, which the grid would blur, so the eikonal method took over")
	return err
}
