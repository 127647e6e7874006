package solver

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// maxMatrixPoints keeps a matrix within a few gigabytes.
	maxMatrixPoints = 20_000
	// maxSolvesAtOnce bounds the memory of Matrix; each solve uses several cores too.
	maxSolvesAtOnce = 4
)

// quiet returns a copy of the solver that reports no progress.
func (s *Solver) quiet() *Solver {
	quiet := *s
	quiet.options.Progress = nil
	return &quiet
}

func (s *Solver) report(stage string, fraction float64) {
	if s.options.Progress != nil {
		s.options.Progress(stage, fraction)
	}
}

// Matrix returns the distance between each pair of points, or +Inf where there
// is no path. It is symmetric: each entry is the mean of the two directions.
func (s *Solver) Matrix(ctx context.Context, points []r3.Vec) ([][]float64, error) {
	if len(points) > maxMatrixPoints {
		return nil, fmt.Errorf("a matrix of %d points is too large: the limit is %d", len(points), maxMatrixPoints)
	}
	if err := checkFinite("point", points); err != nil {
		return nil, err
	}
	targets, quiet, matrix := s.Locate(points...), s.quiet(), make([][]float64, len(points))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), maxSolvesAtOnce))
	for i := 0; i < len(points) && ctx.Err() == nil; i++ {
		s.report("matrix", float64(i)/float64(len(points)))
		group.Go(func() error {
			field, err := quiet.Solve(ctx, at(targets.of(i)[0]))
			if err == nil {
				matrix[i] = field.Distances(targets)
			}
			return err
		})
	}
	cancelled := ctx.Err()
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if cancelled != nil {
		return nil, cancelled
	}
	for i := range matrix {
		for j := range i {
			matrix[i][j] = (matrix[i][j] + matrix[j][i]) / 2
			matrix[j][i] = matrix[i][j]
		}
		matrix[i][i] = 0
	}
	s.report("matrix", 1)
	return matrix, nil
}

// FarthestPoints returns n points, each as far as can be from the start and from
// the points before it. With no start, the first is at an extremity of the surface.
// Each part of the surface gets a point before any gets a second.
func (s *Solver) FarthestPoints(ctx context.Context, n int, start ...Source) ([]r3.Vec, error) {
	candidates, _ := s.Mesh()
	if most := min(len(candidates.sheets), s.Unknowns()/6); n < 1 || n > most {
		return nil, fmt.Errorf("%d samples were asked for, but at this Δx there can be from 1 to %d", n, most)
	}
	quiet, samples := s.quiet(), make([]r3.Vec, 0, n)
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(candidates.positions))
	for i := range gaps {
		if len(candidates.of(i)) == 0 {
			gaps[i] = -1
		}
	}
	for sources := start; len(samples) < n; {
		s.report("samples", float64(len(samples))/float64(n))
		farthest := extremity(candidates)
		if len(sources) > 0 {
			field, err := quiet.Solve(ctx, sources...)
			if err != nil {
				return nil, err
			}
			for i, d := range field.Distances(candidates) {
				gaps[i] = min(gaps[i], d)
			}
			farthest = candidates.of(floats.MaxIdx(gaps))[0]
		}
		samples, sources = append(samples, farthest.At), []Source{at(farthest)}
	}
	s.report("samples", 1)
	return samples, nil
}

// extremity returns the point that is farthest, in a straight line, from the middle of the surface's box.
func extremity(points Points) (farthest trimesh.SurfacePoint) {
	middle, most := points.mesh.Bounds().Center(), -1.0
	for _, point := range points.sheets {
		if d := vec.Chord(point.At, middle); d > most {
			farthest, most = point, d
		}
	}
	return farthest
}
