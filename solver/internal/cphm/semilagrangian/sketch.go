package semilagrangian

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// Sketches returns a rough path from a point along each way that may be the shortest. Away from ridges there is one.
func (f *Field) Sketches(ctx context.Context, from trimesh.SurfacePoint) (sketches [][]trimesh.SurfacePoint) {
	if !f.IsRefined() {
		return nil
	}
	s := f.searchFrom(from)
	headings := []trimesh.Heading{-s.chart.Heading(s.gradient())}
	if s.best.value > (s.stepLength+1)*s.cell {
		headings = s.branches(minSketchedBundle)
	}
	for _, heading := range headings {
		if points := f.sketch(ctx, from, s.chart, heading); points != nil {
			sketches = append(sketches, points)
		}
	}
	return sketches
}

// sketch goes one way from a point, and then follows φ down, with no search. It returns nil if it gets lost.
func (f *Field) sketch(ctx context.Context, p trimesh.SurfacePoint, chart trimesh.Chart, heading trimesh.Heading) []trimesh.SurfacePoint {
	// The first steps keep straight on, until they are clear of any ridge.
	const straightSteps = 3
	surface, points, last := f.Band.Surface, []trimesh.SurfacePoint{p}, math.Inf(1)
	for {
		if hit, ok := f.Query(p); ok {
			rest, err := f.Sources.Path(ctx, p, hit)
			if err != nil {
				return nil
			}
			return append(points, surface.Follow(p.Face, rest[1:])...)
		}
		var corners []r3.Vec
		route := trimesh.Route{Heading: heading, Length: f.stepLength * f.Band.Dx}
		if surface.HasDetail {
			route.Path = &corners
		}
		arrival := chart.Trace(route)
		points = append(append(points, surface.Follow(p.Face, corners)...), arrival.SurfacePoint)
		p, chart = arrival.SurfacePoint, surface.Mesh.Chart(arrival.SurfacePoint)
		here := f.sample(p, f.Band.Dx)
		if !(here.value < last) {
			return nil
		}
		heading, last = -chart.Heading(here.gradient), here.value
		if len(points) <= straightSteps && arrival.Veer == 0 && !surface.HasDetail {
			heading = chart.Heading(arrival.Forward)
		}
	}
}
