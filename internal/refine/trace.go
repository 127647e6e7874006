package refine

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/trimesh"
)

func (f *Field) from(spot trimesh.Spot) step {
	return f.step(spot, f.Band.Gradient(f.Phi, f.Band.Probe(spot)), 0)
}

// Direction returns the unit vector along which φ grows at a spot.
func (f *Field) Direction(spot trimesh.Spot) r3.Vec {
	if sight, ok := f.Look(spot); ok {
		return trimesh.Unit(r3.Sub(spot.At, f.Trail(spot.At, sight)[0]))
	}
	chart := f.Band.Surface.Mesh.Chart(spot)
	return chart.Direction(-f.from(spot).route.Heading)
}

// Label returns the nearest source to a spot.
func (f *Field) Label(spot trimesh.Spot) int32 {
	for range f.Band.Size() {
		if slices.Max(f.Labels) == 0 {
			break
		}
		if sight, ok := f.Look(spot); ok {
			return f.Labels[sight.Seed]
		}
		spot = f.from(spot).end
	}
	return 0
}

// Trace returns the shortest path from a spot, and the time that it takes.
func (f *Field) Trace(spot trimesh.Spot) (points []r3.Vec, time float64, err error) {
	for range f.Band.Size() {
		points = append(points, spot.At)
		if sight, ok := f.Look(spot); ok {
			return append(points, f.Trail(spot.At, sight)...), time + sight.Time, nil
		}
		s := f.from(spot)
		if math.IsInf(s.value, 1) {
			break
		}
		spot, time = s.end, time+s.cost
	}
	return nil, 0, errors.New("the path was lost; try a finer Δx")
}
