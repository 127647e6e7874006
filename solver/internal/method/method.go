// Package method is what package solver asks of a way to compute distance.
//
// A [Method] sets a surface up, its [Solver] solves for some sources, and the [Field] is read
// at surface points. What only some methods have is a further interface: [Grid], [Refiner], [Stages] and [Many].
package method

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Options are those of package solver, checked, and with their defaults filled in.
// A method ignores those that it has no use for.
type Options struct {
	Dx, SourceWidth, TimeStep float64
	GridShift                 r3.Vec // in cells
	Tolerance                 float64
	Limit                     float64 // that of [Sources] for most solves, which a method may prepare for; 0 for none
	Speed                     func(r3.Vec) float64
	Medium                    Medium // has the Speed too
}

// Medium gives the speeds at each point of a surface's base mesh. It is safe for concurrent use.
type Medium func(trimesh.SurfacePoint) Speeds

// Speeds are those of a wave at a point.
type Speeds struct {
	Along, Across float64
	Fibre         r3.Vec // a unit vector in the face, with no sign; or zero, and then the two speeds are equal
}

// IsBlocked reports whether the point is in an obstacle.
func (s Speeds) IsBlocked() bool { return s.Along == 0 || s.Across == 0 }

// Method is a way to compute distance.
type Method interface {
	// SetUp prepares a surface for any number of solves. It shares what it can with
	// an earlier solver of the same surface, which may be nil or of another method.
	SetUp(ctx context.Context, s *shape.Shape, o Options, earlier Solver, clock *Stopwatch) (Solver, error)
}

// Solver is a surface that has been set up. It is safe for concurrent use.
type Solver interface {
	// Surface returns the mesh on which seeds and surface points are given.
	Surface() shape.Proxy
	// Solve returns the distance from the sources. The clock is already in the stage "sources".
	Solve(ctx context.Context, sources Sources, clock *Stopwatch) (Field, error)
}

// Sources are the places at distance zero. Each source is one or more seeds: points, or short pieces of curve.
type Sources struct {
	Seeds   []trimesh.Seed
	Labels  []int32               // the source that each seed belongs to
	Reaches func(face int32) bool // whether a face is joined to any seed
	Starts  []float64             // by source: when it starts, or nil. Only a method that takes a Medium is given them
	Limit   float64               // beyond this distance a field may give any greater value; 0 for no limit
	IsRough bool                  // a preview will do
}

// Radius returns the limit, or +Inf if there is none.
func (s Sources) Radius() float64 { return cmp.Or(s.Limit, math.Inf(1)) }

// Field is the distance from some sources. It is read only on faces that are joined to a seed.
// Once the context ends, what it returns is incomplete. It is safe for concurrent use.
type Field interface {
	Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64
	// Labels returns the nearest source to each point.
	Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32
	// Directions returns the unit vector along which distance grows at each point.
	Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec
	// Path returns the corners of the shortest path from a point to the nearest source, and its length or travel time.
	Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error)
}

// Grid is a Solver that works on a grid.
type Grid interface {
	// Unknowns returns the size of the band.
	Unknowns() int
	// Nodes returns the grid node of each unknown.
	Nodes() []r3.Vec
	// Warnings says if Δx is too coarse for the surface.
	Warnings() []note.Note
	// HasSharpBends reports whether any stencil spans a crease, or two sheets.
	HasSharpBends() bool
}

// Refiner is a Solver that bisects the surface's faces where its results have detail.
type Refiner interface {
	Refinement() *trimesh.Refinement
	// Warnings says if the medium has more detail still.
	Warnings() []note.Note
}

// Stages is a Field that keeps the heat method's intermediate results.
type Stages interface {
	// Band returns the unknowns, with each stage's values there.
	Band() *gridband.Band
	// Failures returns a warning for what went wrong on the way.
	Failures() []note.Note
	Delta(points []trimesh.SurfacePoint) []float64         // u₀
	LogHeat(points []trimesh.SurfacePoint) []float64       // ln u
	HeatDirections(points []trimesh.SurfacePoint) []r3.Vec // X = −∇u/|∇u|
	Divergence(points []trimesh.SurfacePoint) []float64    // ∇·X
}

// Sketcher is a Field that can give rough paths quickly, for them to be polished.
type Sketcher interface {
	// Sketches returns a rough path from a point to the sources along each way that may be the shortest. It may return none.
	Sketches(ctx context.Context, from trimesh.SurfacePoint) [][]trimesh.SurfacePoint
}

// Value is what a field gives at a point.
type Value interface{ float64 | int32 | r3.Vec }

// Reader is a method of a [Field] that gives a value at each point.
type Reader[V Value] func(context.Context, []trimesh.SurfacePoint) []V

// Fill reads the values at those of the points that are wanted, and leaves the others as they are.
func Fill[V Value](ctx context.Context, values []V, points []trimesh.SurfacePoint, read Reader[V], wanted func(i int) bool) {
	var asked []trimesh.SurfacePoint
	var indices []int
	for i, p := range points {
		if wanted(i) {
			asked, indices = append(asked, p), append(indices, i)
		}
	}
	for k, value := range read(ctx, asked) {
		values[indices[k]] = value
	}
}

// Map returns a value for each point, on all cores, until the context ends.
func Map[V Value](ctx context.Context, points []trimesh.SurfacePoint, value func(trimesh.SurfacePoint) V) []V {
	return MapIndex(ctx, len(points), func(i int) V { return value(points[i]) })
}

// MapIndex is Map, for the numbers from 0 up to n.
func MapIndex[V Value](ctx context.Context, n int, value func(int) V) []V {
	const chunk, perCheck = 512, 16 // values in a piece of work, and between looks at the context
	values := make([]V, n)
	_ = parallel.ForContext(ctx, n, chunk, func(lo, hi int) { // the caller asks the context
		for i := lo; i < hi && (i%perCheck != 0 || ctx.Err() == nil); i++ {
			values[i] = value(i)
		}
	})
	return values
}
