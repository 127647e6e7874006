package poisson

import (
	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// andersonDepth is the number of past cycles that are mixed. Each costs two vectors, and more than two save no cycle.
const andersonDepth = 2

// anderson speeds up a fixed-point iteration (Anderson, 1965). It takes the combination
// of the last few results for which that of their steps is least.
// Krylov methods stall here, on long thin surfaces most of all.
type anderson struct {
	last    *cycle
	changes []*cycle // from one cycle to the next, with orthogonal steps
}

// cycle is a result, and the step that led to it.
type cycle struct {
	result, step []float64
	square       float64 // the step's squared norm
}

// mix replaces the newest result by a better one. It overwrites the step.
func (a *anderson) mix(result, step []float64) {
	newest, change := &cycle{result: result, step: step}, a.last
	if len(a.changes) == andersonDepth {
		a.last, a.changes = a.changes[0], a.changes[1:]
	} else {
		a.last = &cycle{result: make([]float64, len(result)), step: make([]float64, len(step))}
	}
	parallel.For(len(result), chunk, func(lo, hi int) {
		copy(a.last.result[lo:hi], result[lo:hi])
		copy(a.last.step[lo:hi], step[lo:hi])
	})
	if change == nil {
		return
	}
	change.subtract(1, newest)
	change.reduce(a.changes)
	change.square = dot(change.step, change.step)
	a.changes = append(a.changes, change)
	newest.reduce(a.changes)
}

// reduce subtracts multiples of the others, to leave the step orthogonal to theirs.
func (c *cycle) reduce(others []*cycle) {
	for _, other := range others {
		if other.square > 0 {
			c.subtract(dot(c.step, other.step)/other.square, other)
		}
	}
}

func (c *cycle) subtract(multiple float64, other *cycle) {
	parallel.For(len(c.step), chunk, func(lo, hi int) {
		floats.AddScaled(c.result[lo:hi], -multiple, other.result[lo:hi])
		floats.AddScaled(c.step[lo:hi], -multiple, other.step[lo:hi])
	})
}

func dot(a, b []float64) float64 {
	return parallel.Sum(len(a), chunk, func(lo, hi int) float64 { return floats.Dot(a[lo:hi], b[lo:hi]) })
}
