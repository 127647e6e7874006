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

const (
	// maxStalledLegs is how many legs in succession may fail to get half a cell nearer the source, before
	// the path is given up. Each searches a cell further than the last.
	maxStalledLegs = 10
	// minCornerGap, in cells, is the least distance between a path's corners. A trace that starts on an edge leaves closer ones.
	minCornerGap = 1e-4
)

var errLost = errors.New("the path was lost on the way to the source; try a finer Δx, and the refined method")

// leg is a piece of a path.
type leg struct {
	points []r3.Vec // after its start, up to its end
	end    trimesh.SurfacePoint
	value  float64 // φ at its start, by this leg
}

// Path returns the shortest path from a surface point, as a chain of steps down φ.
func (f *Field) Path(ctx context.Context, p trimesh.SurfacePoint) (points []r3.Vec, err error) {
	points = append(points, p.At)
	for lowest, stalled := math.Inf(1), 0; stalled < maxStalledLegs; stalled++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if hit, ok := f.Query(p); ok {
			rest, err := f.Sources.Path(ctx, p, hit)
			if err != nil {
				return nil, err
			}
			return f.dropRepeats(append(points, rest[1:]...)), nil
		}
		next, ok := f.straightLeg(p)
		if !ok || stalled > 0 {
			if next, err = f.exactLeg(ctx, p, f.stepLength+1+float64(stalled)); err != nil {
				return nil, err
			}
		}
		if math.IsInf(next.value, 1) {
			continue
		}
		if next.value < lowest-f.cellTime(p.At)/2 {
			lowest, stalled = next.value, -1
		}
		points, p = append(points, next.points...), next.end
	}
	return nil, errLost
}

// straightLeg traces the best step again with its last turn made, and reports whether that is still optimal.
func (f *Field) straightLeg(start trimesh.SurfacePoint) (l leg, ok bool) {
	s, surface := f.searchFrom(start), f.Band.Surface
	if !s.best.optimal {
		return l, false
	}
	route := s.best.route
	route.Heading, route.Path = route.Heading*s.best.turn, &l.points
	arrival := s.chart.Trace(route)
	if check := s.evaluate(route, &arrival); !check.optimal || check.value > s.best.value+minCandidateGain/4*s.cell {
		return l, false
	}
	l.points = append(l.points, arrival.At)
	surface.Project(start.Face, l.points)
	return leg{l.points, trimesh.SurfacePoint{At: l.points[len(l.points)-1], Face: arrival.Face}, s.best.value}, true
}

// exactLeg is for where paths bend too much for a trace. It returns the exact method's path to the
// unknown with the least time plus φ, of those from half a radius to a radius away, in cells.
func (f *Field) exactLeg(ctx context.Context, start trimesh.SurfacePoint, cells float64) (leg, error) {
	b, l := f.Band, leg{value: math.Inf(1)}
	around, err := f.Around(ctx, start, cells)
	if err != nil {
		return l, err
	}
	var best nearby.Unknown
	for _, near := range around.Unknowns {
		value, usable := near.Time+f.Phi[near.Unknown], !f.IsRefined() || f.changed[near.Unknown] != never
		if value < l.value && near.Distance > cells/2*b.Dx && usable {
			best, l.value = near, value
		}
	}
	if math.IsInf(l.value, 1) {
		return l, nil
	}
	l.end = b.Closest[best.Unknown]
	if l.points, err = around.Path(ctx, l.end, best.Hit); err != nil {
		return l, err
	}
	slices.Reverse(l.points)
	l.points = l.points[1:]
	return l, nil
}

// dropRepeats drops the points that all but repeat the next or the first. It keeps both ends.
func (f *Field) dropRepeats(points []r3.Vec) []r3.Vec {
	kept := points[:1]
	for i := 1; i < len(points); i++ {
		if i == len(points)-1 || min(vec.Chord(points[i], points[i+1]), vec.Chord(points[i], points[0])) > minCornerGap*f.Band.Dx {
			kept = append(kept, points[i])
		}
	}
	return kept
}
