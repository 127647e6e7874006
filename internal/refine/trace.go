package refine

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/nearby"
	"github.com/cphm-go/cphm/internal/trimesh"
)

// errLost reports that a path could not be followed to a source.
var errLost = errors.New("the path was lost on the way to the source; try a finer Δx, and the refined method")

// leg is a piece of a path.
type leg struct {
	points []r3.Vec // after its start, up to its end
	end    trimesh.Spot
	value  float64 // φ at its start, by this way
}

// Trace returns the shortest path from a spot.
func (f *Field) Trace(spot trimesh.Spot) (points []r3.Vec, err error) {
	const patience = 10 // legs without a new low
	points = append(points, spot.At)
	for lowest, idle := math.Inf(1), 0; idle < patience; idle++ {
		if sight, ok := f.Look(spot); ok {
			return f.tidy(append(points, f.Trail(spot, sight)...)), nil
		}
		next, ok := f.walkLeg(spot)
		if !ok || idle > 0 {
			next = f.exactLeg(spot, f.stride+1+float64(idle))
		}
		if math.IsInf(next.value, 1) {
			continue
		}
		if next.value < lowest-f.Band.Dx*f.Pace.At(spot.At)/2 {
			lowest, idle = next.value, -1
		}
		points, spot = append(points, next.points...), next.end
	}
	return nil, errLost
}

// walkLeg returns a straight leg, if that runs smoothly on into the path from its end.
func (f *Field) walkLeg(start trimesh.Spot) (l leg, ok bool) {
	s, surface := f.from(start), f.Band.Surface
	if !s.best.done {
		return l, false
	}
	route := s.best.route
	route.Heading, route.Trail = route.Heading*s.best.turn, &l.points
	arrival := s.chart.Walk(route)
	if check := s.judge(route, &arrival); !check.done || check.value > s.best.value+margin/4*s.cell {
		return l, false
	}
	for i, p := range l.points {
		l.points[i] = surface.Settle(p)
	}
	end := surface.Settle(arrival.At)
	return leg{append(l.points, end), trimesh.Spot{At: end, Face: arrival.Face}, s.best.value}, true
}

// exactLeg returns the shortest way, bends and all, to the best row in the outer half of a radius.
func (f *Field) exactLeg(start trimesh.Spot, cells float64) leg {
	b, l := f.Band, leg{value: math.Inf(1)}
	around, _ := nearby.Find(context.Background(), b, f.Pace, []trimesh.Seed{{Spot: start}}, nil, cells) // fails only if cancelled
	var best nearby.Row
	for _, row := range around.Rows {
		if value := row.Time + f.Phi[row.Row]; value < l.value && row.Distance > cells/2*b.Dx && f.isSet(row.Row) {
			best, l.value = row, value
		}
	}
	if !math.IsInf(l.value, 1) {
		l.end = b.Spots[best.Row]
		l.points = append([]r3.Vec{l.end.At}, around.Trail(l.end, best.Sight)...)
		slices.Reverse(l.points)
		l.points = l.points[1:]
	}
	return l
}

// tidy drops the points that all but repeat the next, as walks from an edge leave. It keeps both ends.
func (f *Field) tidy(points []r3.Vec) []r3.Vec {
	const least = 1e-4 // cells
	kept := points[:1]
	for i := 1; i < len(points); i++ {
		if i == len(points)-1 || min(trimesh.Chord(points[i], points[i+1]), trimesh.Chord(points[i], points[0])) > least*f.Band.Dx {
			kept = append(kept, points[i])
		}
	}
	return kept
}

func (f *Field) isSet(row int32) bool { return f.states == nil || f.states[row] != unset }
