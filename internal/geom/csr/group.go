// Package csr holds compressed sparse rows: lists grouped by a key, and sparse matrices.
package csr

// Sorter is a counting sort. Call Count for the key of each item, then Allot once, then
// Place for each item, in the order that is to hold among equal keys.
// Different keys may be counted, or placed, from different goroutines.
type Sorter []int32

// NewSorter returns a sorter for keys from 0 to n−1.
func NewSorter(n int) Sorter { return make(Sorter, n+2) }

// Count announces an item.
func (s Sorter) Count(key int32) { s[key+2]++ }

// Allot gives each key its range, and returns the number of items.
func (s Sorter) Allot() int {
	for k := 2; k < len(s); k++ {
		s[k] += s[k-1]
	}
	return int(s[len(s)-1])
}

// Place returns the index of the next item with a key.
func (s Sorter) Place(key int32) int32 {
	s[key+1]++
	return s[key+1] - 1
}

// Starts returns, once all are placed, where each key's items start. One more entry ends the last.
func (s Sorter) Starts() []int32 { return s[:len(s)-1] }

// Group sorts items by their keys, which are below n, keeping their order
// otherwise. Those with key k are order[start[k]:start[k+1]]. Negative keys are left out.
func Group(n int, keys []int32) (start, order []int32) {
	sorter := NewSorter(n)
	for _, key := range keys {
		if key >= 0 {
			sorter.Count(key)
		}
	}
	order = make([]int32, sorter.Allot())
	for i, key := range keys {
		if key >= 0 {
			order[sorter.Place(key)] = int32(i)
		}
	}
	return sorter.Starts(), order
}
