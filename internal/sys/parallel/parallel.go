// Package parallel spreads loops over the cores. Work is cut by its size alone,
// never by the number of cores, so results are the same on every machine.
package parallel

import "context"

// Do runs the tasks on all cores.
func Do(tasks ...func()) { Each(len(tasks), func(i int) { tasks[i]() }) }

// Chunks is the number of ranges that For makes of n items.
func Chunks(n, size int) int { return (n + size - 1) / size }

// For cuts [0, n) into ranges of the given size, and calls do for each on all cores.
func For(n, size int, do func(lo, hi int)) {
	Each(Chunks(n, size), func(i int) { do(i*size, min(n, (i+1)*size)) })
}

// ForContext is For, but skips the remaining ranges once ctx has ended.
func ForContext(ctx context.Context, n, size int, do func(lo, hi int)) error {
	For(n, size, func(lo, hi int) {
		if ctx.Err() == nil {
			do(lo, hi)
		}
	})
	return ctx.Err()
}

// Sum adds up part(lo, hi) over the ranges of For, always in the same order.
func Sum(n, size int, part func(lo, hi int) float64) float64 {
	parts := make([]float64, Chunks(n, size))
	For(n, size, func(lo, hi int) { parts[lo/size] = part(lo, hi) })
	total := 0.0
	for _, p := range parts {
		total += p
	}
	return total
}
