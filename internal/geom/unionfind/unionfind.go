// Package unionfind is a union-find over the integers 0 … n−1.
package unionfind

// Sets holds each element's parent. A set's root is its least element.
type Sets []int32

// New returns n sets of one element each.
func New(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Find returns the root of i's set.
func (s Sets) Find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join merges the sets of i and j.
func (s Sets) Join(i, j int32) {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
}

// Labels numbers the sets from 0 in the order of their roots, and returns each
// element's number. It reuses the memory of s, which is spent.
func (s Sets) Labels() (labels []int32, count int) {
	for i, parent := range s {
		if int(parent) == i {
			s[i] = int32(count)
			count++
		} else {
			s[i] = s[parent] // parents come first, so this one has its label
		}
	}
	return s, count
}
