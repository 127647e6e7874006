package exact

import (
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// minOverlap is the share of the narrower of two windows that they must overlap by, to be
	// compared. Less keeps fewer windows alive, and spends more time on each.
	minOverlap = 0.5
	// maxMergeAngle is the most that two origins may differ by, as seen from the edge, to be taken for
	// one. Windows that pass either side of a flat vertex differ by rounding alone.
	maxMergeAngle = 1e-10
	// minHole is the share of an overlap that is worth cutting a window in two for.
	minHole = 0.1
)

// bounds is what is known of the distance along an edge before its windows are looked at.
type bounds struct {
	length     float64
	tail, head float64 // the distances so far at its ends
	radius     float64 // beyond which nothing is wanted
}

// trim drops the windows that are too far, and those that are longer throughout than the path
// from one end of the edge (Xin and Wang, 2009). Such windows gather toward that end.
func (b *bounds) trim(windows []window) []window {
	n := len(windows)
	for n > 0 && b.rulesOut(&windows[n-1]) {
		n--
	}
	first := 0
	for first < n-1 && b.rulesOut(&windows[first]) {
		first++
	}
	if first > 0 {
		n = copy(windows, windows[first:n])
	}
	if b.radius < math.MaxFloat64 {
		return slices.DeleteFunc(windows[:n], func(w window) bool { return w.exceeds(vec.Clamp(w.x, w.lo, w.hi), b.radius) })
	}
	return windows[:n]
}

// rulesOut tests a window against each end of the edge, at its point furthest from that end.
func (b *bounds) rulesOut(w *window) bool {
	return w.exceeds(w.hi, b.tail+w.hi) || w.exceeds(w.lo, b.head+b.length-w.lo)
}

// lowerEnvelope removes from the ordered windows of an edge the parts where a neighbour is
// surely shorter, in place. It may keep more than it must, but never less.
func lowerEnvelope(windows []window, least float64) []window {
	kept := min(1, len(windows))
	for i := 1; i < len(windows); i++ {
		w, last := &windows[i], &windows[kept-1]
		if last.overlaps(w) || last.isNear(w) {
			var survives bool
			if windows, kept, survives = resolve(windows, kept, i, least); !survives {
				continue
			}
		}
		if kept != i {
			windows[kept] = windows[i]
		}
		kept++
	}
	return windows[:kept]
}

// resolve compares window i with the last of those that are kept, and with those before for as long as it empties them.
// A piece that is cut off goes back among the windows after i.
func resolve(windows []window, kept, i int, least float64) (_ []window, _ int, survives bool) {
	for kept > 0 {
		last, w := &windows[kept-1], &windows[i]
		if last.isNear(w) && last.continuesAs(w) {
			last.lo, last.hi = min(last.lo, w.lo), max(last.hi, w.hi)
			return windows, kept, false
		}
		if !last.overlaps(w) || w.hi <= last.lo {
			break
		}
		lastLoses, wLoses := compare(last, w)
		lastRest, wRest := last.cut(lastLoses, least), w.cut(wLoses, least)
		emptied, survives := last.hi-last.lo <= least, w.hi-w.lo > least
		if lastRest.lo < lastRest.hi {
			windows = insert(windows, i+1, window{last.origin, lastRest.lo, lastRest.hi})
		}
		if wRest.lo < wRest.hi {
			windows = insert(windows, i+1, window{windows[i].origin, wRest.lo, wRest.hi})
		}
		if !emptied {
			return windows, kept, survives
		}
		if kept--; !survives {
			return windows, max(kept, 1), false // an empty window does no harm, and an empty list would
		}
	}
	return windows, kept, true
}

// overlaps reports whether the next window in order overlaps this one by enough to be compared.
func (w *window) overlaps(next *window) bool {
	overlap := (w.hi - next.lo) * (1 / minOverlap)
	return overlap > w.hi-w.lo || overlap > next.hi-next.lo
}

// isNear is a quick test of whether two windows may have the same origin.
func (w *window) isNear(next *window) bool {
	dx, dy := w.x-next.x, w.depth-next.depth
	return dx*dx+dy*dy <= maxMergeAngle*maxMergeAngle*(w.x*w.x+w.depth*w.depth)
}

// continuesAs reports whether two windows of nearly one origin touch, and give the same distance.
func (w *window) continuesAs(next *window) bool {
	radius := w.radius(next.hi)
	return next.lo <= w.hi+maxMergeAngle*radius && w.lo <= next.hi+maxMergeAngle*radius && w.seed == next.seed &&
		math.Abs(w.base+radius-next.base-next.radius(next.hi)) <= rounding*(math.Abs(w.base)+radius)
}

// interval is a part of an edge. It is empty unless lo < hi.
type interval struct{ lo, hi float64 }

// compare returns the parts of their overlap in which each of two windows is surely the longer.
// Their difference is taken as linear there, with a margin for how much it can bend. What that
// leaves undecided is narrow, and the next edge decides nearly all of it.
func compare(v, w *window) (vLoses, wLoses interval) {
	lo, hi := v.lo, v.hi
	if w.lo > lo {
		lo = w.lo
	}
	if w.hi < hi {
		hi = w.hi
	}
	width, vLo, vHi, wLo, wHi := hi-lo, v.radius(lo), v.radius(hi), w.radius(lo), w.radius(hi)
	atLo, atHi := v.base+vLo-w.base-wLo, v.base+vHi-w.base-wHi

	// A distance bends by at most 1/r, and two from nearby origins bend nearly alike.
	nearest, apart := vLo+vHi, math.Abs(v.x-w.x)+math.Abs(v.depth-w.depth)
	if wLo+wHi < nearest {
		nearest = wLo + wHi
	}
	nearest = (nearest - width) / 2
	if !(nearest > 0) {
		return interval{}, interval{}
	}
	margin := width * width / (8 * nearest)
	if 4*apart < nearest {
		margin *= 4 * apart / nearest
	}
	margin += rounding * (math.Abs(v.base) + vLo + wLo)
	return above(lo, hi, atLo-margin, atHi-margin), above(lo, hi, -atLo-margin, -atHi-margin)
}

// above returns where a linear function is positive, given its values at lo and hi.
func above(lo, hi, atLo, atHi float64) interval {
	switch {
	case atLo > 0 && atHi > 0:
		return interval{lo, hi}
	case atLo > 0:
		return interval{lo, lo + (hi-lo)*atLo/(atLo-atHi)}
	case atHi > 0:
		return interval{hi - (hi-lo)*atHi/(atHi-atLo), hi}
	}
	return interval{}
}

// cut removes a part of a window. If that leaves two pieces, it returns the second.
func (w *window) cut(part interval, least float64) (rest interval) {
	switch {
	case part.hi <= part.lo:
	case w.hi-part.hi <= least:
		w.hi = part.lo
	case part.lo-w.lo <= least:
		w.lo = part.hi
	case part.hi-part.lo > minHole*min(part.lo-w.lo, w.hi-part.hi):
		rest, w.hi = interval{part.hi, w.hi}, part.lo
	}
	return rest
}

// insert puts a window in order among those from an index on.
func insert(windows []window, from int, w window) []window {
	for from < len(windows) && windows[from].lo < w.lo {
		from++
	}
	return slices.Insert(windows, from, w)
}

// merge appends two ordered lists of windows to out, in order.
func merge(out, a, b []window) []window {
	for len(a) > 0 && len(b) > 0 {
		if b[0].lo < a[0].lo {
			a, b = b, a
		}
		n := 1
		for n < len(a) && a[n].lo <= b[0].lo {
			n++
		}
		out, a = append(out, a[:n]...), a[n:]
	}
	return append(append(out, a...), b...)
}
