package workload

import (
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// Unjoined is the warning for a matrix of points on separate parts.
const Unjoined = "some points lie on parts of the surface that are not joined, or in obstacles: there is no path between them, and their distance is inf"

// IsHeld reports whether a whole matrix of n chosen points is held in memory, to be made exactly symmetric.
// Under a grid or a speed the two directions differ by more than rounding, so there it may be larger.
func IsHeld(s *solver.Solver, settings scenes.Settings, n int) bool {
	const maxPoints, share = 2000, 0.25
	return n <= maxPoints || (s.Method().Traits().HasGrid() || settings.IsTime()) && 8*float64(n)*float64(n) <= share*float64(memory.Total())
}

// GridWarnings returns the warnings of one solve, where the user has chosen the grid or a speed, and so nothing corrects it.
func GridWarnings(ctx context.Context, s *solver.Solver, settings scenes.Settings, from r3.Vec) ([]string, error) {
	if !s.Method().Traits().HasGrid() || settings.Dx == 0 && settings.Method == "" && settings.Speed == "" {
		return nil, nil
	}
	field, err := s.Solve(ctx, solver.Point(from))
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(field.Warnings(), func(warning string) bool {
		return strings.Contains(warning, "with no source") // the other points may lie there
	}), nil
}
