package exact

import (
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// dropRepeats removes the windows of a non-manifold edge that one before them has outdone, and remembers the others.
// Slivers can close into a thin tube there, round which windows would multiply while hardly growing longer.
func (f *front) dropRepeats(h int32, windows []window) []window {
	if f.forks == nil {
		f.forks = map[int32][]window{}
	}
	earlier := f.forks[h]
	windows = slices.DeleteFunc(windows, func(w window) bool {
		return slices.ContainsFunc(earlier, func(e window) bool { return e.outdoes(&w) })
	})
	f.forks[h] = append(earlier, windows...)
	return windows
}

// outdoes reports whether a window's paths, continued along the edge if need be, are no longer than another's.
// The difference of the two has at most one turning point, where their rays are parallel.
func (w *window) outdoes(other *window) bool {
	places := [...]float64{
		other.lo, other.hi, w.lo, w.hi,
		(w.x*other.depth - other.x*w.depth) / (other.depth - w.depth),
	}
	for _, x := range places {
		x = vec.Clamp(x, other.lo, other.hi)
		end := vec.Clamp(x, w.lo, w.hi)
		own, rival := w.base+w.radius(end)+math.Abs(x-end), other.base+other.radius(x)
		if own > rival+rounding*(math.Abs(other.base)+other.radius(x)) {
			return false
		}
	}
	return true
}
