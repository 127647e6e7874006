package exact

// event is work that is due at a distance: a half-edge's windows to carry across its face, or a vertex to settle.
type event struct {
	distance float64
	id       int32 // the half-edge, or ^vertex
}

// queue is a binary heap, nearest first.
type queue []event

func (q *queue) push(e event) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for ; i > 0 && heap[(i-1)/2].distance > e.distance; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (q *queue) pop() event {
	heap := *q
	first, last, n := heap[0], heap[len(heap)-1], len(heap)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		right := 0 // set without a branch, which could not be predicted
		if heap[child+1].distance < heap[child].distance {
			right = 1
		}
		child += right
		if last.distance <= heap[child].distance {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *q = last, heap[:n]
	return first
}
