// Package check holds a grid's distances against the mesh itself, which has the detail that a grid may miss.
//
// Up to a size of mesh, it compares them with the exact distance. Past that size the exact distance
// would cost more than the solve, so it estimates their error from how they differ between neighbours.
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

const (
	// maxExactFaces is the size of mesh up to which the exact distance costs under a third of a solve at the default Δx.
	maxExactFaces = 80_000
	// sampleSpacing, in cells, is how densely large faces are sampled. An error that matters spreads wider than that.
	sampleSpacing = 4
	// maxSampleFaces bounds the time that sampling them takes.
	maxSampleFaces = 20_000
)

// Limits says how large an error may be. It must be within both shares.
type Limits struct {
	OfLargest, OfOwn float64 // as shares of the largest distance, and of the point's own
	Cells            float64 // an error below so many cells passes the test of its own distance
}

// Doubt is the place where a field is furthest beyond its limits.
type Doubt struct {
	At          r3.Vec
	Grid, Mesh  float64 // the distance there by each
	IsEstimated bool    // Mesh is not exact
}

// Check is a grid's field, read at the vertices of its mesh.
type Check struct {
	method.Field
	// Exact is nil until it has been needed.
	Exact *exact.Field

	mesh       *trimesh.Mesh
	solver     *exact.Solver
	sources    method.Sources
	isInSource func(trimesh.SurfacePoint) bool
	dx         float64
	vertices   []trimesh.SurfacePoint // those that the sources reach
	byFan      []float64
	largest    float64
	isSmall    bool
}

// New reads a field at the mesh's vertices. What isInSource picks is at no distance, whatever the field says, and is not checked.
func New(ctx context.Context, field method.Field, mesh *trimesh.Mesh, solver *exact.Solver, sources method.Sources, isInSource func(trimesh.SurfacePoint) bool, dx float64) *Check {
	fans := mesh.Fans()
	c := &Check{Field: field, mesh: mesh, solver: solver, sources: sources, isInSource: isInSource, dx: dx}
	c.byFan, c.vertices = slices.Repeat([]float64{math.Inf(1)}, len(fans.Corners)), make([]trimesh.SurfacePoint, 0, len(fans.Corners))
	reached := make([]int32, 0, len(fans.Corners))
	for fan, corner := range fans.Corners {
		if corner >= 0 && sources.Reaches(corner/3) {
			reached, c.vertices = append(reached, int32(fan)), append(c.vertices, trimesh.SurfacePoint{Face: corner / 3})
			if fan < len(mesh.Vertices) { // spares a look at the face, which is seldom in the cache
				c.vertices[len(reached)-1].At = mesh.Vertices[fan]
			} else {
				c.vertices[len(reached)-1] = fans.Point(int32(fan))
			}
		}
	}
	for i, d := range field.Distances(ctx, c.vertices) {
		if isInSource(c.vertices[i]) {
			d = 0
		}
		c.byFan[reached[i]], c.largest = d, max(c.largest, d)
	}
	c.isSmall = 2*len(reached) <= maxExactFaces
	return c
}

// Distances is the field's own, without reading it again at the vertices.
func (c *Check) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	fans := c.mesh.Fans()
	distances := method.Map(ctx, points, func(p trimesh.SurfacePoint) float64 {
		if corner, ok := c.mesh.CornerAt(p); ok {
			return c.byFan[fans.Of(corner)]
		}
		return math.NaN()
	})
	method.Fill(ctx, distances, points, c.Field.Distances, func(i int) bool { return math.IsNaN(distances[i]) })
	return distances
}

// solve finds the exact distance up to a radius, unless that is known.
func (c *Check) solve(ctx context.Context, radius float64, progress func(float64)) (err error) {
	if c.Exact == nil || c.Exact.Radius < radius {
		c.Exact, err = c.solver.Within(ctx, c.sources, radius, progress)
	}
	return err
}

// Doubt returns where the field is beyond some limits, or nil if it is nowhere so.
func (c *Check) Doubt(ctx context.Context, limits Limits) (*Doubt, error) {
	if !c.isSmall {
		return c.estimate(ctx, limits, 0), ctx.Err()
	}
	return c.compare(ctx, limits, 0, func(float64) {})
}

// compare holds the field against the exact distance, beyond a radius.
func (c *Check) compare(ctx context.Context, limits Limits, radius float64, progress func(float64)) (*Doubt, error) {
	if err := c.solve(ctx, math.Inf(1), progress); err != nil {
		return nil, err
	}
	points := c.vertices
	if c.mesh.HasEdgeOver(2 * sampleSpacing * c.dx) {
		fine, _ := c.mesh.Subdivide(sampleSpacing*c.dx, maxSampleFaces)
		points = append(slices.Clip(points), slices.DeleteFunc(fine[len(c.mesh.Vertices):], func(p trimesh.SurfacePoint) bool { return !c.sources.Reaches(p.Face) })...)
	}
	if points = slices.DeleteFunc(slices.Clone(points), c.isInSource); len(points) == 0 {
		return nil, nil
	}
	grid, mesh := c.Distances(ctx, points), c.Exact.Distances(ctx, points)
	w := worst{Limits: limits, dx: c.dx, radius: radius, largest: slices.Max(mesh)}
	for i, p := range points {
		w.consider(p.At, grid[i], mesh[i])
	}
	return w.doubt, ctx.Err()
}

// worst keeps the place that is furthest beyond the limits, of those beyond a radius.
type worst struct {
	Limits
	dx, radius, largest float64
	doubt               *Doubt
}

func (w *worst) consider(at r3.Vec, grid, mesh float64) {
	miss := math.Abs(grid - mesh)
	if mesh < w.radius || miss <= w.OfLargest*w.largest && (miss <= w.OfOwn*mesh || miss <= w.Cells*w.dx) {
		return
	}
	if w.doubt == nil || miss > math.Abs(w.doubt.Grid-w.doubt.Mesh) {
		w.doubt = &Doubt{At: at, Grid: grid, Mesh: mesh}
	}
}
