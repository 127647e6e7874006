package solver

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// constantSpeed returns the speed by which the distances of a method with straight paths become times. It is 1 for other methods.
func (s *Solver) constantSpeed() (float64, error) {
	if s.options.Speed == nil || s.traits().HasGrid() || s.traits().HasMedium {
		return 1, nil
	}
	mesh := s.medium.mesh
	speed := s.options.Speed(mesh.Vertices[mesh.Faces[0][0]])
	if !(speed > 0) || math.IsInf(speed, 1) {
		return 0, fmt.Errorf("the speed is %g, but must be positive and finite", speed)
	}
	return speed, nil
}

// timeField is a field of distance, read as travel time at a constant speed.
type timeField struct {
	method.Field
	speed float64
}

func (f timeField) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	times := f.Field.Distances(ctx, points)
	floats.Scale(1/f.speed, times)
	return times
}

func (f timeField) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	corners, length, err := f.Field.Path(ctx, from)
	return corners, length / f.speed, err
}

// timeTable is the same for a table.
type timeTable struct {
	method.Table
	speed float64
}

func (t timeTable) Rows(ctx context.Context, rows []int32, radius float64, emit func(method.Row) error) error {
	return t.Table.Rows(ctx, rows, radius*t.speed, func(row method.Row) error {
		row.Distances = floats.ScaleTo(make([]float64, len(row.Distances)), 1/t.speed, row.Distances)
		return emit(row)
	})
}
