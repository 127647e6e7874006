package trimesh

// event is a window to cross its face, or, if corner is not -1, its arrival at a vertex.
type event struct {
	distance       float64
	window, corner int32
}

// events is a binary heap, nearest first.
type events []event

func (q *events) push(e event) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for ; i > 0 && heap[(i-1)/2].distance > e.distance; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (q *events) pop() event {
	heap := *q
	first, last, n := heap[0], heap[len(heap)-1], len(heap)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && heap[child+1].distance < heap[child].distance {
			child++
		}
		if last.distance <= heap[child].distance {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *q = last, heap[:n]
	return first
}
