package poisson

import (
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/parallel"
	"github.com/cphm-go/cphm/internal/sparse"
)

const (
	// strong is the least size of a coupling that can join an aggregate, against the row's largest.
	strong = 0.25
	// smoothing is the Jacobi weight that smooths the prolongation.
	smoothing = 2.0 / 3
)

// level is one level of smoothed-aggregation multigrid (Vaněk, Mandel and Brezina, 1996).
type level struct {
	prolong, restrict *sparse.Matrix // to and from the level above
	matrix            *sparse.Matrix
	inverse           []float64 // of the diagonal; 0 where an unknown is a whole part, and so free
	next              *level
}

// work is the vectors of one solve, on a level and those below it.
type work struct {
	f, x, residual []float64
	next           *work
}

func newLevel(prolong, restrict, matrix *sparse.Matrix) *level {
	l := &level{prolong: prolong, restrict: restrict, matrix: matrix, inverse: make([]float64, matrix.Rows())}
	for i := range l.inverse {
		const rounding = 1e-10
		columns, values := matrix.Row(i)
		if k := slices.Index(columns, int32(i)); k >= 0 && values[k] > rounding {
			l.inverse[i] = 1 / values[k]
		}
	}
	if aggregates, count := l.aggregate(); count > 0 {
		down := sparse.Build(matrix.Rows(), count, func(i int, row *sparse.Accumulator) {
			if aggregates[i] < 0 {
				return
			}
			row.Add(aggregates[i], 1)
			columns, values := matrix.Row(i)
			for k, j := range columns {
				if aggregates[j] >= 0 {
					row.Add(aggregates[j], -smoothing*l.inverse[i]*values[k])
				}
			}
		})
		up := down.Transpose(nil)
		l.next = newLevel(down, up, sparse.Product(up, sparse.Product(matrix, down)))
	}
	return l
}

// aggregate groups each unknown with those that it is strongly coupled to. One
// with no coupling gets -1. Groups have two members or more, so the levels come to an end.
func (l *level) aggregate() (aggregates []int32, count int) {
	aggregates = slices.Repeat([]int32{-1}, l.matrix.Rows())
	var near []int32
	for _, leftovers := range []bool{false, true} {
		for i := range aggregates {
			if aggregates[i] >= 0 {
				continue
			}
			near = l.strongCouplings(i, near[:0])
			taken := slices.IndexFunc(near, func(j int32) bool { return aggregates[j] >= 0 })
			if taken < 0 && len(near) > 0 {
				for _, j := range append(near, int32(i)) {
					aggregates[j] = int32(count)
				}
				count++
			} else if taken >= 0 && leftovers {
				aggregates[i] = aggregates[near[taken]]
			}
		}
	}
	return aggregates, count
}

func (l *level) strongCouplings(i int, near []int32) []int32 {
	columns, values := l.matrix.Row(i)
	largest := math.SmallestNonzeroFloat64
	for k, j := range columns {
		if int(j) != i {
			largest = max(largest, -values[k])
		}
	}
	for k, j := range columns {
		if int(j) != i && values[k] < 0 && -values[k] >= strong*largest {
			near = append(near, j)
		}
	}
	return near
}

func (l *level) newWork() *work {
	if l == nil {
		return nil
	}
	n := l.matrix.Rows()
	return &work{make([]float64, n), make([]float64, n), make([]float64, n), l.next.newWork()}
}

var Cycles = 1

// correct adds to x, on the level above, this level's answer to its residual.
func (l *level) correct(residual, x []float64, w *work) {
	l.restrict.Apply(residual, w.f)
	clear(w.x)
	for range Cycles {
		for i := range w.x {
			w.x[i] += l.inverse[i] * (w.f[i] - l.matrix.Dot(i, w.x))
		}
		if l.next != nil {
			l.matrix.Apply(w.x, w.residual)
			for i, f := range w.f {
				w.residual[i] = f - w.residual[i]
			}
			l.next.correct(w.residual, w.x, w.next)
		}
		for i := len(w.x) - 1; i >= 0; i-- {
			w.x[i] += l.inverse[i] * (w.f[i] - l.matrix.Dot(i, w.x))
		}
	}
	parallel.For(len(x), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			x[i] += l.prolong.Dot(i, w.x)
		}
	})
}
