package solver

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// Isoline is a connected curve at one distance. If it is closed, its last point repeats its first.
type Isoline struct {
	Level  float64
	Points []r3.Vec
}

// Isolines returns the curves at each of the levels, in their order.
func (f *Field) Isolines(levels ...float64) []Isoline {
	lines, _ := f.IsolinesContext(context.Background(), levels...) // it fails only when cancelled
	return lines
}

// IsolinesContext is Isolines, but can be cancelled.
func (f *Field) IsolinesContext(ctx context.Context, levels ...float64) (lines []Isoline, err error) {
	points, faces := f.solver.Mesh()
	distances := f.distances(ctx, points)
	for _, level := range levels {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, line := range trimesh.Contours(points.positions, faces, distances, level) {
			lines = append(lines, Isoline{level, line})
		}
	}
	return lines, nil
}
