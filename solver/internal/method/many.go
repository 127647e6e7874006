package method

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"sync/atomic"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Many is a Solver with a quicker way to the distances among many points than a solve from each.
type Many interface {
	// Table prepares the points. Each is given as a surface point for each sheet that it is on:
	// usually one, several at a non-manifold vertex, and none at a vertex that is in no face.
	Table(ctx context.Context, points [][]trimesh.SurfacePoint) (Table, error)
}

// Table is the distances among some points.
type Table interface {
	// Rows calls emit for each of the given points, in any order and from several goroutines.
	// If the radius is finite, the rows are sparse, and their cost follows the area within it.
	Rows(ctx context.Context, rows []int32, radius float64, emit func(Row) error) error
}

// Row is the distances from one point. Its slices are reused once emit returns.
type Row struct {
	Point     int32
	Columns   []int32   // of a sparse row: the points within the radius, in order
	Distances []float64 // to those, or else to every point
	Method    string    // the one that computed it, if that may differ from the solver's
}

// Sparsify keeps, of the distances to the row's columns, those within a radius.
func (r *Row) Sparsify(radius float64) {
	kept := 0
	for i, d := range r.Distances {
		if d <= radius {
			r.Columns[kept], r.Distances[kept] = r.Columns[i], d
			kept++
		}
	}
	r.Columns, r.Distances = r.Columns[:kept], r.Distances[:kept]
}

// Share calls work once on each of at most workers goroutines. They draw the items 0 to n−1 from one queue.
// It stops at the first error, and when the context ends.
func Share(parent context.Context, n, workers int, work func(ctx context.Context, items iter.Seq[int]) error) error {
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	var next atomic.Int64
	parallel.Each(min(n, workers, runtime.GOMAXPROCS(0)), func(int) {
		err := work(ctx, func(yield func(int) bool) {
			for ctx.Err() == nil {
				if i := int(next.Add(1)) - 1; i >= n || !yield(i) {
					return
				}
			}
		})
		if err != nil {
			cancel(err)
		}
	})
	return cmp.Or(parent.Err(), context.Cause(ctx))
}
