package exact

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// table is some points, listed by the vertex that they are at, or else by the face that they are in.
type table struct {
	*Solver
	points       [][]trimesh.SurfacePoint
	sheets       []trimesh.SurfacePoint
	owners       []int32 // by sheet: its point
	start, order []int32 // the sheets at each vertex, and then those in each face
}

// Table prepares some points for the distances among them.
func (s *Solver) Table(_ context.Context, points [][]trimesh.SurfacePoint) (method.Table, error) {
	t := &table{Solver: s, points: points}
	var keys []int32
	for i, sheets := range points {
		for _, p := range sheets {
			key := t.faceKey(p.Face)
			if corner, ok := s.mesh.CornerAt(p); ok {
				key = s.fans.Of(corner)
			}
			keys, t.sheets, t.owners = append(keys, key), append(t.sheets, p), append(t.owners, int32(i))
		}
	}
	t.start, t.order = csr.Group(len(s.fans.Corners)+len(s.mesh.Faces), keys)
	return t, nil
}

func (t *table) faceKey(face int32) int32 { return int32(len(t.fans.Corners)) + face }

func (t *table) at(key int32) []int32 { return t.order[t.start[key]:t.start[key+1]] }

func (t *table) Rows(ctx context.Context, rows []int32, radius float64, emit func(method.Row) error) error {
	return method.Share(ctx, len(rows), math.MaxInt, func(ctx context.Context, items iter.Seq[int]) error {
		r := tableRow{table: t, distances: slices.Repeat([]float64{math.Inf(1)}, len(t.points))}
		for i := range items {
			if err := r.fill(ctx, rows[i], radius); err != nil {
				return err
			}
			if err := emit(r.row(rows[i], radius)); err != nil {
				return err
			}
			for _, point := range r.reached {
				r.distances[point] = math.Inf(1)
			}
			r.reached = r.reached[:0]
		}
		return nil
	})
}

// tableRow is the distances from one point of a table.
type tableRow struct {
	*table
	distances []float64 // by point
	reached   []int32
	sparse    method.Row
}

func (r *tableRow) lower(sheet int32, distance float64) {
	point := r.owners[sheet]
	if math.IsInf(r.distances[point], 1) {
		r.reached = append(r.reached, point)
	}
	r.distances[point] = min(r.distances[point], distance)
}

func (r *tableRow) fill(ctx context.Context, source int32, radius float64) error {
	var seeds []trimesh.Seed
	for _, p := range r.points[source] {
		seeds = append(seeds, trimesh.Seed{SurfacePoint: p})
	}
	all := r.takeLanes(1, radius*(1+tie))
	defer all.release()
	all[0].watch = func(h int32, windows []window) {
		for _, sheet := range r.at(r.faceKey(h / 3)) {
			t := target{r.sheets[sheet], -1, unreached}
			t.consider(r.mesh, h, windows)
			r.lower(sheet, t.best.distance)
		}
	}
	err := all.run(ctx, r.cut(seeds), nil)
	for _, v := range all[0].reached {
		for _, sheet := range r.at(v) {
			r.lower(sheet, all[0].distances[v])
		}
	}
	if len(seeds) > 0 {
		r.distances[source] = 0 // and not its rounding
	}
	return err
}

func (r *tableRow) row(source int32, radius float64) method.Row {
	if math.IsInf(radius, 1) {
		return method.Row{Point: source, Distances: r.distances}
	}
	s := &r.sparse
	slices.Sort(r.reached)
	s.Point, s.Columns, s.Distances = source, append(s.Columns[:0], r.reached...), s.Distances[:0]
	for _, point := range r.reached {
		s.Distances = append(s.Distances, atMost(r.distances[point], radius))
	}
	s.Sparsify(radius)
	return *s
}
