package check

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// nearShare, of the largest distance, is how far round the sources the distance is made exact. A small
// part of a cell is a large part of the distance there. The cost goes as the cube of it.
const nearShare = 0.06

// takeoverLimits is how far a grid may be off before the exact distance takes its place. Tighter
// limits replace it more often. TestDefaultsAreRight in package solver holds what they promise.
var takeoverLimits = Limits{OfLargest: 0.008, OfOwn: 0.01, Cells: 0.5}

// estimateLimits is how far it may seem to be off, by an estimate, before the exact distance is asked.
var estimateLimits = Limits{OfLargest: 0.006, OfOwn: math.Inf(1)}

// Correct returns a field that is right: the grid's, made exact near the sources, or if that
// is beyond the limits anywhere, the exact distance. In that case it also says where.
func (c *Check) Correct(ctx context.Context, progress func(float64)) (method.Field, *Doubt, error) {
	radius := nearShare * c.largest
	if c.isSmall || c.estimate(ctx, estimateLimits, radius) != nil {
		if doubt, err := c.compare(ctx, takeoverLimits, radius, progress); doubt != nil || err != nil {
			return c.Exact, doubt, err
		}
	}
	err := c.solve(ctx, radius, progress)
	return blend{c, c.Exact, radius}, nil, err
}

// smoothLimits is takeoverLimits for a smooth surface. They are tighter, since its mesh is good to about 0.05%, and its users expect more.
var smoothLimits = Limits{OfLargest: 0.003, OfOwn: 0.004, Cells: 0.1}

// Rescue is Correct for the mesh of a smooth surface. Near the sources the grid knows the true surface, and so is left as it is.
func (c *Check) Rescue(ctx context.Context, progress func(float64)) (method.Field, *Doubt, error) {
	if c.isSmall || c.estimate(ctx, estimateLimits, 0) != nil {
		if doubt, err := c.compare(ctx, smoothLimits, 0, progress); doubt != nil || err != nil {
			return c.Exact, doubt, err
		}
	}
	return c.Field, nil, ctx.Err()
}

// blend is the exact distance within a radius, and a grid's beyond.
type blend struct {
	grid   *Check
	exact  *exact.Field
	radius float64
}

// isNear tells which points are within the radius, by the grid. It leaves a margin for the grid's error.
func (b blend) isNear(distances []float64) func(i int) bool {
	return func(i int) bool { return distances[i] < 0.9*b.radius }
}

func (b blend) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	grid := b.grid.Distances(ctx, points)
	distances := slices.Clone(grid)
	method.Fill(ctx, distances, points, b.exact.Distances, b.isNear(grid))
	for i, d := range distances {
		if math.IsInf(d, 1) { // the margin was not enough
			distances[i] = max(grid[i], b.radius)
		}
	}
	return distances
}

func (b blend) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	return b.grid.Labels(ctx, points)
}

func (b blend) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	return b.grid.Directions(ctx, points)
}

// Path is exact wherever the exact distance is known. A grid's path can cut a corner that its distance does not.
func (b blend) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	if d := b.exact.Distances(ctx, []trimesh.SurfacePoint{from}); !math.IsInf(d[0], 1) {
		return b.exact.Path(ctx, from)
	}
	return b.grid.Path(ctx, from)
}
