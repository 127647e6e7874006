package graph

import (
	"math"
	"slices"

	"github.com/cphm-go/cphm/solver/internal/method"
)

// rowsAtOnce is how many dense rows are gathered in one pass over the lanes. More read the memory less often, and need more of it.
const rowsAtOnce = 16

// emit hands over the rows of the batch that has been solved.
func (w *worker) emit(members []int32, emit func(method.Row) error) error {
	var columns []int32 // nil for all
	n := len(w.points)
	if !math.IsInf(w.radius, 1) {
		columns = w.columnsWithinRadius(members)
		n = len(columns)
	}
	for first := 0; first < len(members); first += rowsAtOnce {
		w.gather(first, columns, n)
		for k, point := range members[first:min(first+rowsAtOnce, len(members))] {
			least := w.least[k*w.stride:][:n]
			for _, l := range w.direct[first+k] {
				i := int(l.to)
				if columns != nil {
					i, _ = slices.BinarySearch(columns, l.to)
				}
				least[i] = min(least[i], l.length)
			}
			if err := emit(w.row(point, columns, least)); err != nil {
				return err
			}
		}
	}
	return nil
}

// columnsWithinRadius returns, in order, the points that any member may have reached.
func (w *worker) columnsWithinRadius(members []int32) []int32 {
	columns, reached := append(w.candidates, 0)[:0], w.reached // never nil
	if w.alone {
		reached = w.dijkstra.order
	}
	for _, node := range reached {
		columns = append(columns, w.owners[w.linkStart[node]:w.linkStart[node+1]]...)
	}
	for _, direct := range w.direct[:len(members)] {
		for _, l := range direct {
			columns = append(columns, l.to)
		}
	}
	slices.Sort(columns)
	w.candidates = slices.Compact(columns)
	return w.candidates
}

// gather finds the distances from some lanes to n columns, which are all the points if nil.
func (w *worker) gather(first int, columns []int32, n int) {
	const cacheLine = 16
	w.stride = (n+cacheLine-1)/cacheLine*cacheLine | cacheLine // an odd number of lines, so that the rows do not compete in the cache
	w.least = slices.Grow(w.least[:0], rowsAtOnce*w.stride)[:rowsAtOnce*w.stride]
	least, stride := w.least, w.stride
	for i := range n {
		point := int32(i)
		if columns != nil {
			point = columns[i]
		}
		links := w.links[point]
		if w.alone {
			least[i] = far
			for _, e := range links {
				least[i] = min(least[i], w.dijkstra.distances[e.to]+e.length)
			}
			continue
		}
		var sums [rowsAtOnce]uint32
		own := &sums
		if len(links) == 1 && links[0].length == 0 { // a vertex, as most points are
			own = (*[rowsAtOnce]uint32)(w.lanes[links[0].to][first:])
		} else {
			for k := range sums {
				sums[k] = far
			}
			for _, e := range links {
				for k, d := range (*[rowsAtOnce]uint32)(w.lanes[e.to][first:]) {
					sums[k] = min(sums[k], d+e.length)
				}
			}
		}
		for k, d := range own {
			least[k*stride+i] = d
		}
	}
}

// row turns a point's distances to some columns into lengths, and leaves out those beyond the radius.
func (w *worker) row(point int32, columns []int32, least []uint32) method.Row {
	w.values = slices.Grow(w.values[:0], len(least))[:len(least)]
	values, scale := w.values, w.scale
	if columns == nil {
		for i, d := range least {
			if values[i] = float64(int32(d)) * scale.unit; d >= far {
				values[i] = math.Inf(1)
			}
		}
		return method.Row{Point: point, Distances: values}
	}
	w.columns = slices.Grow(w.columns[:0], len(least)+1)[:len(least)]
	kept, limit := 0, min(scale.limit, far-1)
	for i, d := range least { // with no branch, which could not be predicted
		w.columns[kept], least[kept] = columns[i], d
		kept += int((uint64(d) - uint64(limit) - 1) >> 63)
	}
	for i, d := range least[:kept] {
		values[i] = scale.length(d)
	}
	return method.Row{Point: point, Columns: w.columns[:kept], Distances: values[:kept]}
}
