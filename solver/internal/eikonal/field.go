package eikonal

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// field is the times at the samples. It is +Inf in an obstacle, and wherever obstacles shut the wave out.
type field struct {
	*solver
	times  []float64
	labels []int32
	pieces map[int32][]piece // by face
}

var rows = sync.Pool{New: func() any { return new(row) }}

// step is the last straight stretch of the quickest way to a point.
type step struct {
	arrival
	face   int32
	source *piece // nil if it comes from an edge
}

// lastStep returns the first arrival at a point, of those that set out before a time.
func (f *field) lastStep(p trimesh.SurfacePoint, before float64) step {
	r := rows.Get().(*row)
	defer rows.Put(r)
	best := step{arrival: never}
	for _, p := range f.mesh.Touching(p) {
		q, weights := f.pointAt(p), f.mesh.Barycentric(p)
		for i := range f.pieces[p.Face] {
			if a := f.pieces[p.Face][i].arrive(&q); a.time < best.time {
				best = step{a, p.Face, &f.pieces[p.Face][i]}
			}
		}
		for h := 3 * p.Face; h < 3*p.Face+3; h++ {
			f.read(h, r)
			isOnEdge := weights[trimesh.Previous(h)%3] == 0
			if a := r.arrive(&q, isOnEdge, before); a.time < best.time {
				best = step{a, p.Face, nil}
			}
		}
	}
	return best
}

// arrive returns the first arrival at q that sets out before a time. To a point of the edge itself, it comes from another sample.
func (r *row) arrive(q *point, isOnEdge bool, before float64) arrival {
	if !isOnEdge {
		i, time := r.quickest(q, 0, len(r.times)-1)
		if a := r.near(i, time, q); a.left < before {
			return a
		}
	}
	best := never
	for i, left := range r.times {
		if time := left + travel(&r.points[i], q); left < before && time < best.time && r.points[i].at != q.at {
			best = arrival{time, left, r.points[i].at, r.labels[i]}
		}
	}
	return best
}

// at returns the time at a point of the base mesh, and the source that the wave came from.
func (f *field) at(p trimesh.SurfacePoint) (time float64, label int32) {
	p, ok := f.locate(p)
	if !ok {
		return never.time, never.label
	}
	if corner, ok := f.mesh.CornerAt(p); ok && !math.IsInf(f.times[f.fans.Of(corner)], 1) {
		return f.times[f.fans.Of(corner)], f.labels[f.fans.Of(corner)]
	}
	last := f.lastStep(p, math.Inf(1))
	return last.time, last.label
}

func (f *field) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) float64 {
		time, _ := f.at(p)
		return time
	})
}

func (f *field) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) int32 {
		_, label := f.at(p)
		return label
	})
}

// Directions are normal to the front. Among fibres the paths are not.
func (f *field) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) r3.Vec {
		p, ok := f.locate(p)
		if !ok {
			return r3.Vec{}
		}
		last := f.lastStep(p, math.Inf(1))
		if math.IsInf(last.time, 1) {
			return r3.Vec{}
		}
		q := f.pointAt(trimesh.SurfacePoint{At: p.At, Face: last.face})
		m := metricBetween(&q, &q)
		return vec.Unit(m.gradient(r3.Sub(p.At, last.from)))
	})
}

// Path goes back one face at a time, each to an earlier time, so it cannot go round in circles.
func (f *field) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	time, _ := f.at(from)
	p, _ := f.locate(from)
	corners, before := []r3.Vec{from.At}, math.Inf(1)
	for range f.samples {
		last := f.lastStep(p, before)
		if math.IsInf(last.time, 1) || ctx.Err() != nil {
			break
		}
		if corners = append(corners, last.from); last.source != nil {
			if last.source.behind != nil {
				corners = append(corners, *last.source.behind)
			}
			return slices.Compact(corners), time, nil
		}
		p, before = trimesh.SurfacePoint{At: last.from, Face: last.face}, last.left
	}
	if ctx.Err() != nil {
		return nil, 0, ctx.Err()
	}
	return nil, 0, errors.New("the path could not be followed back to a source")
}
