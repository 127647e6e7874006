package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// unknownsPerCell is about how many unknowns stand for a cell of the surface. A grid cannot tell closer samples apart.
const unknownsPerCell = 6

// FarthestPoints returns n points, each as far as can be from the start and from
// the points before it. With no start, the first is at an extremity of the surface.
// Each part of the surface gets a point before any gets a second. [Options.MaxDistance] does not apply.
func (s *Solver) FarthestPoints(ctx context.Context, n int, start ...Source) (samples []r3.Vec, err error) {
	defer panics.Recover(&err)
	candidates, err := s.candidates(n)
	if err != nil {
		return nil, err
	}
	chosen, err := s.farthest(ctx, candidates, n, start)
	return candidates.Select(chosen...).positions, err
}

// FarthestVertices is [Solver.FarthestPoints] among [surface.Surface.Vertices]. It returns their numbers.
func (s *Solver) FarthestVertices(ctx context.Context, n int, start ...Source) (vertices []int, err error) {
	defer panics.Recover(&err)
	all := s.Vertices()
	var usable []int
	for i := range all.positions {
		if sheets := all.of(i); len(sheets) > 0 && !s.medium.at(sheets[0]).IsBlocked() {
			usable = append(usable, i)
		}
	}
	if n < 1 || n > len(usable) {
		return nil, fmt.Errorf("%d vertices were asked for, but there can be from 1 to %d", n, len(usable))
	}
	vertices, err = s.farthest(ctx, all.Select(usable...), n, start)
	for i, k := range vertices {
		vertices[i] = usable[k]
	}
	return vertices, err
}

func (s *Solver) farthest(ctx context.Context, candidates Points, n int, start []Source) (samples []int, err error) {
	if s, err = s.Within(0); err != nil {
		return nil, err
	}
	report := progress.Of(ctx, s.options.Progress)
	table, err := s.table(ctx, candidates)
	if err != nil {
		return nil, err
	}
	gaps, next := slices.Repeat([]float64{math.Inf(1)}, len(candidates.positions)), extremity(candidates)
	if len(start) > 0 {
		field, err := s.solveQuietly(ctx, start...)
		if err != nil {
			return nil, err
		}
		gaps = field.distances(ctx, candidates)
		floats.AddConst(field.delay, gaps)
		next = floats.MaxIdx(gaps)
	}
	for samples = []int{next}; len(samples) < n; samples = append(samples, next) {
		report("samples", float64(len(samples))/float64(n))
		// A new sample changes nothing beyond the widest gap, which is its own.
		err := table.Rows(ctx, []int32{int32(next)}, max(gaps[next], 0), func(row method.Row) error {
			for i, d := range row.Distances {
				if row.Columns != nil {
					i = int(row.Columns[i])
				}
				gaps[i] = min(gaps[i], d)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		gaps[next] = -1 // so that it is not taken again, even if obstacles hem it in
		next = floats.MaxIdx(gaps)
	}
	report("samples", 1)
	return samples, ctx.Err()
}

// candidates returns the points from which n samples are chosen: those of [Solver.Mesh], or for many samples and no grid, of a finer one.
func (s *Solver) candidates(n int) (Points, error) {
	const candidatesPerSample = 4
	candidates, _ := s.Mesh()
	most := min(len(candidates.sheets), s.Unknowns()/unknownsPerCell)
	if !s.traits().HasGrid() {
		if wanted := candidatesPerSample * float64(n); wanted > float64(len(candidates.sheets)) {
			points, _ := s.proxy.Mesh.Subdivide(math.Sqrt(s.shape.Area()/wanted), maxDisplayFaces)
			candidates = s.pointsAt(points)
		}
		if s.plan.Method == Graph {
			candidates = s.thinned(candidates, n)
		}
		if s.traits().HasMedium {
			candidates = s.pointsAt(slices.DeleteFunc(slices.Clone(candidates.sheets), func(p trimesh.SurfacePoint) bool { return s.medium.at(p).IsBlocked() }))
		}
		most = len(candidates.sheets)
	}
	if n < 1 || n > most {
		return Points{}, fmt.Errorf("%d samples were asked for, but at this Δx there can be from 1 to %d", n, most)
	}
	return s.pointsAt(slices.Clone(candidates.sheets)), nil // leaves out the vertices that are in no face
}

// thinned keeps the vertices, and of the other candidates for n samples one in each small cube. The graph pays dearly for each of those.
func (s *Solver) thinned(candidates Points, n int) Points {
	const fewest, perSample = 2000, 20
	side, isTaken := math.Sqrt(s.shape.Area()/max(fewest, perSample*float64(n))), map[r3.Vec]bool{}
	return s.pointsAt(slices.DeleteFunc(slices.Clone(candidates.sheets), func(p trimesh.SurfacePoint) bool {
		if _, isVertex := s.proxy.Mesh.CornerAt(p); isVertex {
			return false
		}
		cube := r3.Vec{X: math.Floor(p.At.X / side), Y: math.Floor(p.At.Y / side), Z: math.Floor(p.At.Z / side)}
		isSpare := isTaken[cube]
		isTaken[cube] = true
		return isSpare
	}))
}

// extremity returns the point that is farthest, in a straight line, from the middle of the surface's box.
func extremity(points Points) (farthest int) {
	middle := points.mesh.Bounds().Center()
	for i, p := range points.positions {
		if vec.Chord(p, middle) > vec.Chord(points.positions[farthest], middle) {
			farthest = i
		}
	}
	return farthest
}
