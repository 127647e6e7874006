package semilagrangian

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
)

// errLost reports that a path could not be followed to a source.
var errLost = errors.New("the path was lost on the way to the source; try a finer Δx, and the refined method")

// leg is a piece of a path.
type leg struct {
	points []r3.Vec // after its start, up to its end
	end    trimesh.SurfacePoint
	value  float64 // φ at its start, by this way
}

// Path returns the shortest path from a surface point.
func (f *Field) Path(point trimesh.SurfacePoint) (points []r3.Vec, err error) {
	const patience = 10 // legs without a new low
	points = append(points, point.At)
	for lowest, idle := math.Inf(1), 0; idle < patience; idle++ {
		if hit, ok := f.Query(point); ok {
			return f.tidy(append(points, f.Sources.Path(point, hit)...)), nil
		}
		next, ok := f.traceLeg(point)
		if !ok || idle > 0 {
			next = f.exactLeg(point, f.stride+1+float64(idle))
		}
		if math.IsInf(next.value, 1) {
			continue
		}
		if next.value < lowest-f.Band.Dx*f.Slowness.At(point.At)/2 {
			lowest, idle = next.value, -1
		}
		points, point = append(points, next.points...), next.end
	}
	return nil, errLost
}

// traceLeg returns a straight leg, if that runs smoothly on into the path from its end.
func (f *Field) traceLeg(start trimesh.SurfacePoint) (l leg, ok bool) {
	s, surface := f.from(start), f.Band.Surface
	if !s.best.done {
		return l, false
	}
	route := s.best.route
	route.Heading, route.Path = route.Heading*s.best.turn, &l.points
	arrival := s.chart.Trace(route)
	if check := s.judge(route, &arrival); !check.done || check.value > s.best.value+margin/4*s.cell {
		return l, false
	}
	for i, p := range l.points {
		l.points[i] = surface.Settle(p)
	}
	end := surface.Settle(arrival.At)
	return leg{append(l.points, end), trimesh.SurfacePoint{At: end, Face: arrival.Face}, s.best.value}, true
}

// exactLeg returns the shortest way, bends and all, to the best unknown in the outer half of a radius.
func (f *Field) exactLeg(start trimesh.SurfacePoint, cells float64) leg {
	b, l := f.Band, leg{value: math.Inf(1)}
	around, _ := nearby.Find(context.Background(), b, f.Slowness, []trimesh.Seed{{SurfacePoint: start}}, nil, cells) // fails only if cancelled
	var best nearby.Unknown
	for _, unknown := range around.Unknowns {
		if value := unknown.Time + f.Phi[unknown.Unknown]; value < l.value && unknown.Distance > cells/2*b.Dx && f.isSet(unknown.Unknown) {
			best, l.value = unknown, value
		}
	}
	if !math.IsInf(l.value, 1) {
		l.end = b.Closest[best.Unknown]
		l.points = append([]r3.Vec{l.end.At}, around.Path(l.end, best.Hit)...)
		slices.Reverse(l.points)
		l.points = l.points[1:]
	}
	return l
}

// tidy drops the points that all but repeat the next, as traces from an edge leave. It keeps both ends.
func (f *Field) tidy(points []r3.Vec) []r3.Vec {
	const least = 1e-4 // cells
	kept := points[:1]
	for i := 1; i < len(points); i++ {
		if i == len(points)-1 || min(vec.Chord(points[i], points[i+1]), vec.Chord(points[i], points[0])) > least*f.Band.Dx {
			kept = append(kept, points[i])
		}
	}
	return kept
}

func (f *Field) isSet(unknown int32) bool { return f.states == nil || f.states[unknown] != unset }
