package eikonal

import (
	"context"
	"math"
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
	face, edge int32
	source     *piece // nil if it comes from the edge
}

// lastStep returns the first arrival at a place, which is given in each of its faces, of those that a trail allows.
func (f *field) lastStep(place []trimesh.SurfacePoint, t *trail) step {
	r := rows.Get().(*row)
	defer rows.Put(r)
	best := step{arrival: never}
	for _, p := range place {
		q := f.pointAt(p)
		for i := range f.pieces[p.Face] {
			if a := f.pieces[p.Face][i].arrive(&q); a.time < best.time {
				best = step{a, p.Face, -1, &f.pieces[p.Face][i]}
			}
		}
		for h := 3 * p.Face; h < 3*p.Face+3; h++ {
			f.read(h, r)
			i, time := r.quickest(&q, 0, len(r.times)-1)
			a := r.near(i, time, &q)
			if !t.allows(h, a.left) {
				a = r.fromSample(&q, t.before)
			}
			if a.time < best.time {
				best = step{a, p.Face, h, nil}
			}
		}
	}
	return best
}

// fromSample returns the first arrival at q from another sample, of those that set out before a time.
func (r *row) fromSample(q *point, before float64) arrival {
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
	last := f.lastStep([]trimesh.SurfacePoint{p}, &trail{})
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
		last := f.lastStep(f.setOut(p))
		if math.IsInf(last.time, 1) {
			return r3.Vec{}
		}
		q := f.pointAt(trimesh.SurfacePoint{At: p.At, Face: last.face})
		m := metricBetween(&q, &q)
		return vec.Unit(m.gradient(r3.Sub(p.At, last.from)))
	})
}
