package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Matrix returns the distance between each pair of points, or +Inf where there is no path. It is
// symmetric: each entry is the mean of the two directions. For more than fits in memory, use [Solver.Rows].
func (s *Solver) Matrix(ctx context.Context, points []r3.Vec) ([][]float64, error) {
	if err := checkFinite("point", points); err != nil {
		return nil, err
	}
	return s.MatrixOf(ctx, s.Locate(points...))
}

// MatrixOf is [Solver.Matrix] for points that have been found already.
func (s *Solver) MatrixOf(ctx context.Context, points Points) ([][]float64, error) {
	n := len(points.positions)
	if most := int(math.Sqrt(float64(memory.Total()) / 2 / 8)); n > most {
		return nil, fmt.Errorf("a matrix of %d points is too large to hold: there is memory for %d", n, most)
	}
	matrix := make([][]float64, n)
	err := s.Rows(ctx, points, 0, n, func(row Row) error {
		matrix[row.Index] = row.Dense(nil, n)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i := range matrix {
		for j := range i {
			matrix[i][j] = (matrix[i][j] + matrix[j][i]) / 2
			matrix[j][i] = matrix[i][j]
		}
	}
	return matrix, nil
}

// Row is the distances from one of some points. Its slices are reused once the function that was given it returns.
type Row struct {
	Index int
	// Columns lists, in order, the points within [Options.MaxDistance]. Without that option it is nil.
	Columns []int32
	// Distances has one for each of the Columns, or else for every point, with +Inf where there is no path.
	Distances []float64
	// Method is the one that computed the row. It is the solver's, unless the exact method took over from a grid.
	Method Method
}

// Dense appends the distance to each of the n points, with +Inf for those that Columns leaves out.
func (r Row) Dense(distances []float64, n int) []float64 {
	if r.Columns == nil {
		return append(distances, r.Distances...)
	}
	first := len(distances)
	for range n {
		distances = append(distances, math.Inf(1))
	}
	for k, column := range r.Columns {
		distances[first+int(column)] = r.Distances[k]
	}
	return distances
}

// Rows calls emit with the distances among the points, for each row from first up to end. The rows come in any
// order, and from several goroutines at once. An error from emit ends the work. Progress comes from those goroutines too, one at a time.
func (s *Solver) Rows(ctx context.Context, points Points, first, end int, emit func(Row) error) (err error) {
	defer panics.Recover(&err)
	if first < 0 || first > end || end > len(points.positions) {
		return fmt.Errorf("there are no rows %d to %d: there are %d points, counted from 0", first, end-1, len(points.positions))
	}
	report := progress.Of(ctx, s.options.Progress)
	report("matrix", 0)
	table, err := s.table(ctx, points)
	if err != nil {
		return err
	}
	rows := make([]int32, end-first)
	for i := range rows {
		rows[i] = int32(first + i)
	}
	var mutex sync.Mutex
	done, radius := 0, s.options.radius()
	return table.Rows(ctx, rows, radius, func(row method.Row) error {
		if row.Columns == nil && !math.IsInf(radius, 1) {
			row.Columns = []int32{}
		}
		err := emit(Row{int(row.Point), row.Columns, row.Distances, cmp.Or(Method(row.Method), s.plan.Method)})
		mutex.Lock()
		defer mutex.Unlock()
		done++
		report("matrix", float64(done)/float64(len(rows)))
		return err
	})
}

func (s *Solver) table(ctx context.Context, points Points) (method.Table, error) {
	points = s.own(points)
	many, ok := s.method.(method.Many)
	if !ok {
		return solves{s, points}, nil
	}
	sheets := make([][]trimesh.SurfacePoint, len(points.positions))
	for i := range sheets {
		sheets[i] = points.of(i)
	}
	table, err := many.Table(ctx, sheets)
	if s.speed != 1 {
		table = timeTable{table, s.speed}
	}
	return table, err
}

// solves is a table that takes a solve for each row.
type solves struct {
	solver *Solver
	points Points
}

func (t solves) Rows(ctx context.Context, rows []int32, radius float64, emit func(method.Row) error) error {
	const maxAtOnce = 4 // bounds the memory; each solve uses several cores too
	return method.Share(ctx, len(rows), maxAtOnce, func(ctx context.Context, items iter.Seq[int]) error {
		for i := range items {
			row, err := t.from(ctx, rows[i])
			if err != nil {
				return err
			}
			if !math.IsInf(radius, 1) {
				for column := range row.Distances {
					row.Columns = append(row.Columns, int32(column))
				}
				row.Sparsify(radius)
			}
			if ctx.Err() != nil { // the row may be incomplete
				break
			}
			if err := emit(row); err != nil {
				return err
			}
		}
		return nil
	})
}

// from returns the distances from one of the points, which are all +Inf if it is in no face or in an obstacle.
func (t solves) from(ctx context.Context, point int32) (method.Row, error) {
	if sheets := t.points.of(int(point)); len(sheets) > 0 {
		field, err := t.solver.solveQuietly(ctx, at(sheets...))
		if err == nil {
			distances := field.distances(ctx, t.points)
			distances[point] = 0
			return method.Row{Point: point, Distances: distances, Method: string(field.plan.Method)}, nil
		}
		if !errors.Is(err, errInObstacle) {
			return method.Row{}, err
		}
	}
	return method.Row{Point: point, Distances: slices.Repeat([]float64{math.Inf(1)}, len(t.points.positions))}, nil
}

func (s *Solver) solveQuietly(ctx context.Context, sources ...Source) (*Field, error) {
	return s.solve(ctx, sources, &method.Stopwatch{})
}
