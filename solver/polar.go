package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/solver/internal/logmap"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Polar is geodesic polar coordinates round a source: the logarithmic map. It is safe for concurrent use.
type Polar struct {
	field  *Field
	logmap *logmap.Map
}

// Polar returns the polar coordinates of a field of distance from one point. The u axis is along the
// direction, projected onto the surface there. The v axis is a quarter turn to its left, seen from the faces' front.
func (f *Field) Polar(ctx context.Context, direction r3.Vec) (_ *Polar, err error) {
	defer panics.Recover(&err)
	seeds := f.sources.seeds
	switch {
	case f.solver.options.isTime() || f.sources.starts != nil:
		return nil, errors.New("polar coordinates are of distance, and take no speed and no start time")
	case f.sources.interior != nil || f.isInside != nil || slices.ContainsFunc(seeds, func(s trimesh.Seed) bool { return s.At != seeds[0].At }):
		return nil, errors.New("polar coordinates need exactly one source, which is a point or a vertex")
	case len(seeds) > 1:
		return nil, errors.New("sheets of the surface are pinched together at the source, so it has no polar coordinates")
	}
	if err := checkFinite("direction", []r3.Vec{direction}); err != nil {
		return nil, err
	}
	m, err := logmap.New(ctx, f.solver.proxy, f.field, method.Sources{Seeds: seeds, Reaches: f.sources.reaches, Limit: f.solver.options.MaxDistance}, direction)
	if errors.Is(err, logmap.ErrNoDirection) {
		return nil, fmt.Errorf("the direction (%g, %g, %g) %w (%.6g, %.6g, %.6g): give one along the surface",
			direction.X, direction.Y, direction.Z, err, seeds[0].At.X, seeds[0].At.Y, seeds[0].At.Z)
	}
	if err != nil {
		return nil, err
	}
	return &Polar{f, m}, nil
}

// Coordinates returns u and v at each point, as X and Y. Their length is the field's distance. Both are NaN where there is no path.
func (p *Polar) Coordinates(points Points) []r2.Vec {
	coordinates := make([]r2.Vec, len(points.positions))
	for i, c := range p.read(points, r3.Vec{X: math.NaN(), Y: math.NaN()}, func(ctx context.Context, at []trimesh.SurfacePoint, distances []float64) []r3.Vec {
		uv := make([]r3.Vec, len(at))
		for k, bearing := range p.logmap.Bearings(ctx, at, distances) {
			if sine, cosine := math.Sincos(bearing); distances[k] > 0 {
				uv[k] = r3.Vec{X: distances[k] * cosine, Y: distances[k] * sine}
			}
		}
		return uv
	}) {
		coordinates[i] = r2.Vec{X: c.X, Y: c.Y}
	}
	return coordinates
}

// Transport projects a vector onto the surface at the source, and carries it along the shortest
// path to each point, without turning it: parallel transport. It gives zero where there is no path.
func (p *Polar) Transport(vector r3.Vec, points Points) []r3.Vec {
	return p.read(points, r3.Vec{}, func(ctx context.Context, at []trimesh.SurfacePoint, distances []float64) []r3.Vec {
		return p.logmap.Transport(ctx, vector, at, distances)
	})
}

// read returns the values at some points, and none for those that have no path.
func (p *Polar) read(points Points, none r3.Vec, values func(context.Context, []trimesh.SurfacePoint, []float64) []r3.Vec) []r3.Vec {
	return read(context.Background(), p.field, points, none, func(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
		distances := p.field.field.Distances(ctx, points)
		all := values(ctx, points, distances)
		for i, distance := range distances {
			if math.IsInf(distance, 1) || distance > p.field.solver.options.radius() {
				all[i] = none
			}
		}
		return all
	})
}
