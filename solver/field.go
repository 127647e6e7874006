package solver

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Field is the distance from a set of sources, or with a speed the travel
// time. It is safe for concurrent use.
type Field struct {
	solver     *Solver
	gridSolver *Solver // the same, or the subset's
	subset     *subset // nil unless only some parts were solved on
	sources    *placement
	field      method.Field  // from the seeds
	rough      method.Field  // the same, before any polish
	stages     method.Stages // nil with no grid
	timings    []Timing

	plan  Plan
	notes []Note
	delay float64 // by which the method's times are later than the sources' own

	isInside  func(trimesh.SurfacePoint) bool // nil unless the distance is signed
	isChecked bool                            // against the mesh, and corrected if need be
	doubted   atomic.Pointer[[]Note]          // see meshDoubts
}

// whole returns the field with the source regions filled in.
func (f *Field) whole() method.Field {
	if f.sources.interior != nil {
		return regionField{f.field, f.sources.interior, f.sources.starts}
	}
	return f.field
}

// At returns the distance at the point of the surface closest to p, or +Inf if there is no path.
func (f *Field) At(p r3.Vec) float64 { return f.Distances(f.solver.Locate(p))[0] }

// Distances returns the distance at each point, or +Inf where there is no path.
func (f *Field) Distances(points Points) []float64 { return f.distances(context.Background(), points) }

// DistancesContext is Distances, but can be cancelled. Under [Polished], reading takes most of the time.
func (f *Field) DistancesContext(ctx context.Context, points Points) ([]float64, error) {
	return f.distances(ctx, points), ctx.Err()
}

func (f *Field) distances(ctx context.Context, points Points) []float64 {
	distances := read(ctx, f, points, math.Inf(1), f.signedDistances)
	if radius := f.solver.options.MaxDistance; radius != 0 {
		for i, d := range distances {
			if math.Abs(d) > radius {
				distances[i] = math.Inf(1)
			}
		}
	}
	floats.AddConst(-f.delay, distances)
	return distances
}

// Labels returns the index of the nearest source to each point, or -1 where there is no path.
func (f *Field) Labels(points Points) []int {
	labels, _ := f.LabelsContext(context.Background(), points) // it fails only when cancelled
	return labels
}

// LabelsContext is Labels, but can be cancelled.
func (f *Field) LabelsContext(ctx context.Context, points Points) ([]int, error) {
	labels := make([]int, len(points.positions))
	for i, label := range readWithin(ctx, f, points, -1, f.nearest()) {
		labels[i] = int(label)
	}
	return labels, ctx.Err()
}

func (f *Field) nearest() method.Reader[int32] {
	if slices.Max(f.sources.labels) == 0 && !f.solver.traits().HasMedium { // obstacles may shut even a lone source out
		return func(_ context.Context, points []trimesh.SurfacePoint) []int32 { return make([]int32, len(points)) }
	}
	return f.whole().Labels
}

// Directions returns the unit vector along which distance grows at each point.
// It is zero at a source, and where there is no path.
func (f *Field) Directions(points Points) []r3.Vec {
	return readWithin(context.Background(), f, points, r3.Vec{}, f.signedDirections)
}

// Timings returns the stages of the solve.
func (f *Field) Timings() []Timing { return slices.Clone(f.timings) }

// Grid returns the Δx and the number of unknowns of the solve. They are the solver's, unless parts
// of a mesh that have no source would have made the default Δx coarser.
func (f *Field) Grid() (dx float64, unknowns int) { return f.gridSolver.Dx(), f.gridSolver.Unknowns() }

// readWithin is read, with none also beyond [Options.MaxDistance].
func readWithin[V method.Value](ctx context.Context, f *Field, points Points, none V, values method.Reader[V]) []V {
	all := read(ctx, f, points, none, values)
	if f.solver.options.MaxDistance != 0 {
		for i, d := range f.distances(ctx, points) {
			if math.IsInf(d, 1) {
				all[i] = none
			}
		}
	}
	return all
}

// read returns a value for each point, or none where there is no path.
func read[V method.Value](ctx context.Context, f *Field, points Points, none V, values method.Reader[V]) []V {
	asked, index := f.choose(ctx, f.solver.own(points))
	answers, all := values(ctx, asked), make([]V, len(index))
	for i, k := range index {
		all[i] = none
		if k >= 0 {
			all[i] = answers[k]
		}
	}
	return all
}

// choose returns the surface points to read the field at, and for each point its index among those, or -1 if
// it has no path. Where sheets are pinched together, it takes the one that is nearest to a source.
func (f *Field) choose(ctx context.Context, points Points) (asked []trimesh.SurfacePoint, index []int32) {
	asked, index = make([]trimesh.SurfacePoint, 0, len(points.sheets)), make([]int32, max(len(points.first)-1, 0))
	var pinched []trimesh.SurfacePoint
	var owners []int32
	for place := range index {
		index[place] = -1
		sheets := points.sheets[points.first[place]:points.first[place+1]]
		for _, p := range sheets {
			if !f.sources.reaches(p.Face) {
				continue
			}
			if index[place] < 0 {
				index[place], asked = int32(len(asked)), append(asked, p)
			}
			if len(sheets) > 1 {
				pinched, owners = append(pinched, p), append(owners, index[place])
			}
		}
	}
	distances, best := f.whole().Distances(ctx, pinched), 0
	for k, owner := range owners {
		if owner != owners[best] || distances[k] < distances[best] {
			best, asked[owner] = k, pinched[k]
		}
	}
	if points.places == nil {
		return asked, index
	}
	byPoint := slices.Clone(points.places)
	for i, place := range byPoint {
		if place >= 0 {
			byPoint[i] = index[place]
		}
	}
	return asked, byPoint
}
