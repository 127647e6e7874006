package solver

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/semilagrangian"
)

// Field is the distance from a set of sources, or under [Options.Speed] the travel
// time. It is safe for concurrent use.
type Field struct {
	solver   *Solver
	support  *nearby.Sources // as far as the delta reaches
	leaps    int
	heat     *heat.Field
	distance *semilagrangian.Field
	reached  []bool // by part of the surface: it has a source
	timings  []Timing
}

// At returns the distance at the point of the surface closest to p, or +Inf if there is no path.
func (f *Field) At(p r3.Vec) float64 { return f.Distances(f.solver.Locate(p))[0] }

// Distances returns the distance at each point, or +Inf where there is no path.
func (f *Field) Distances(points Points) []float64 {
	return read(f, points, math.Inf(1), f.at)
}

// Labels returns the index of the nearest source to each point, or -1 where there is no path.
func (f *Field) Labels(points Points) []int {
	if slices.Max(f.distance.Labels) == 0 {
		return read(f, points, -1, func(trimesh.SurfacePoint) int { return 0 })
	}
	return read(f, points, -1, func(point trimesh.SurfacePoint) int { return int(f.distance.Label(point)) })
}

// Directions returns the unit vector along which distance grows at each point.
// It is zero at a source, and where there is no path.
func (f *Field) Directions(points Points) []r3.Vec {
	return read(f, points, r3.Vec{}, f.distance.Direction)
}

// Timings returns the stages of the solve.
func (f *Field) Timings() []Timing { return slices.Clone(f.timings) }

// Warnings says what a user should know before trusting the field, one sentence each.
func (f *Field) Warnings() (warnings []string) {
	cut := 0
	for _, reached := range f.reached {
		if !reached {
			cut++
		}
	}
	if cut > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the surface is in %d separate parts, %d of them with no source: there is no path to those, and the distance is inf", len(f.reached), cut))
	}
	if f.leaps > 0 {
		warnings = append(warnings, "a source curve leaps a gap or passes through the solid, and is left out there: give it more points, close to the surface")
	}
	if advice := f.solver.coarseness(); advice != "" {
		warnings = append(warnings, advice)
	}
	return warnings
}

func (f *Field) reaches(point trimesh.SurfacePoint) bool {
	return f.reached[f.solver.parts[point.Face]]
}

func (f *Field) reachesUnknown(unknown int) bool { return f.reaches(f.solver.band.Closest[unknown]) }

func (f *Field) at(point trimesh.SurfacePoint) float64 {
	b := f.solver.band
	switch f.solver.options.Method {
	case Refined:
		return max(f.straightLine(point.At), f.distance.At(point))
	case Heat:
		if hit, ok := f.distance.Query(point); ok && hit.Distance <= (exactRadius-1)*b.Dx {
			return hit.Time
		}
	case Paper:
	}
	return max(0, b.Interpolate(f.distance.Phi, b.Probe(point)))
}

// straightLine returns a bound that no distance is below: the chord to the nearest seed, where that is cheap to find.
func (f *Field) straightLine(p r3.Vec) float64 {
	const fewSeeds = 32
	if f.solver.slowness != nil || len(f.distance.Seeds) > fewSeeds {
		return 0
	}
	least := math.Inf(1)
	for _, seed := range f.distance.Seeds {
		least = min(least, vec.Chord(p, seed.At)-vec.Norm(seed.Reach))
	}
	return max(0, least)
}

// read returns a value for each point, from the nearest of its surface points to a source.
func read[Value float64 | int | r3.Vec](f *Field, points Points, none Value, value func(trimesh.SurfacePoint) Value) []Value {
	if points.setup != f.solver.setup {
		points = f.solver.locate(points.positions)
	}
	values := make([]Value, len(points.first)-1)
	parallel.For(len(values), pointChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = none
			if point, ok := f.nearest(points.at(i)); ok {
				values[i] = value(point)
			}
		}
	})
	if points.places == nil {
		return values
	}
	spread := slices.Repeat([]Value{none}, len(points.places))
	for i, place := range points.places {
		if place >= 0 {
			spread[i] = values[place]
		}
	}
	return spread
}

// nearest returns, of the surface points that have a path, the one nearest to a source.
func (f *Field) nearest(points []trimesh.SurfacePoint) (best trimesh.SurfacePoint, found bool) {
	for _, point := range points {
		if f.reaches(point) && (!found || f.at(point) < f.at(best)) {
			best, found = point, true
		}
	}
	return best, found
}
