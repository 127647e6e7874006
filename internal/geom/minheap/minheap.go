// Package minheap is the priority queue of the searches that spread over a mesh.
package minheap

// Item is a number, such as a vertex's, with the distance or time at which it is due.
type Item struct {
	Key float64
	ID  int32
}

// Heap is a binary heap. Its first item has the least key.
type Heap []Item

// Push adds an item.
func (q *Heap) Push(e Item) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for ; i > 0 && heap[(i-1)/2].Key > e.Key; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

// Pop removes the item with the least key, and returns it.
func (q *Heap) Pop() Item {
	heap := *q
	first, last, n := heap[0], heap[len(heap)-1], len(heap)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		right := 0 // set without a branch, which could not be predicted
		if heap[child+1].Key < heap[child].Key {
			right = 1
		}
		child += right
		if last.Key <= heap[child].Key {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *q = last, heap[:n]
	return first
}
