package poisson

import (
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// minCoupling is the least coupling that can join an aggregate, against the row's largest. Less coarsens faster and worse.
	minCoupling = 0.25
	// jacobiWeight damps the Jacobi step that smooths the prolongation. It is the usual 4/(3ρ), for a spectral radius ρ of 2.
	jacobiWeight = 2.0 / 3
	// maxRestrictionLanes is the most cores that share a restriction. Each needs a coarse vector of its own.
	maxRestrictionLanes = 4
)

// level is one level of smoothed-aggregation multigrid (Vaněk, Mandel and Brezina, 1996).
type level struct {
	prolong *csr.Matrix // to the level above; its transpose restricts
	matrix  *csr.Matrix
	inverse []float64 // of the diagonal; 0 where an unknown is a whole part, and so free
	next    *level
}

// work is the vectors of one solve, on a level and those below it.
type work struct {
	gathered    [][]float64 // for the restriction, one for each core
	x, residual []float64
	next        *work
}

func newLevel(prolong, matrix *csr.Matrix) *level {
	l := &level{prolong: prolong, matrix: matrix, inverse: make([]float64, matrix.Rows())}
	for i := range l.inverse {
		const rounding = 1e-10
		columns, values := matrix.Row(i)
		if k := slices.Index(columns, int32(i)); k >= 0 && values[k] > rounding {
			l.inverse[i] = 1 / values[k]
		}
	}
	if aggregates, count := l.aggregate(); count > 0 {
		down := csr.Build(matrix.Rows(), count, func(i int, row *csr.Accumulator) {
			if aggregates[i] < 0 {
				return
			}
			row.Add(aggregates[i], 1)
			columns, values := matrix.Row(i)
			for k, j := range columns {
				if aggregates[j] >= 0 {
					row.Add(aggregates[j], -jacobiWeight*l.inverse[i]*values[k])
				}
			}
		})
		l.next = newLevel(down, csr.Product(down.Transpose(), csr.Product(matrix, down)))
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

// strongCouplings appends to near the unknowns that i is strongly coupled to.
func (l *level) strongCouplings(i int, near []int32) []int32 {
	columns, values := l.matrix.Row(i)
	largest := math.SmallestNonzeroFloat64
	for k, j := range columns {
		if int(j) != i {
			largest = max(largest, -values[k])
		}
	}
	for k, j := range columns {
		if int(j) != i && values[k] < 0 && -values[k] >= minCoupling*largest {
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
	gathered := make([][]float64, min(parallel.Chunks(l.prolong.Rows(), chunk), maxRestrictionLanes))
	for i := range gathered {
		gathered[i] = make([]float64, n)
	}
	return &work{gathered, make([]float64, n), make([]float64, n), l.next.newWork()}
}

// correct adds to x, on the level above, this level's answer to its residual.
func (l *level) correct(residual, x []float64, w *work, cycles int) {
	f := l.prolong.Gather(residual, w.gathered)
	clear(w.x)
	for range cycles {
		for i := range w.x {
			w.x[i] += l.inverse[i] * (f[i] - l.matrix.Dot(i, w.x))
		}
		if l.next != nil {
			l.matrix.EachRow(w.x, func(i int, product float64) { w.residual[i] = f[i] - product })
			// A W-cycle, wherever the next level is small enough for that to be cheap.
			l.next.correct(w.residual, w.x, w.next, min(2, len(w.x)/(3*len(w.next.x))+1))
		}
		for i := len(w.x) - 1; i >= 0; i-- {
			w.x[i] += l.inverse[i] * (f[i] - l.matrix.Dot(i, w.x))
		}
	}
	l.prolong.EachRow(w.x, func(i int, product float64) { x[i] += product })
}
