package cloud

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const leafSize = 12

// A tree is a balanced k-d tree. It orders its samples so that each node is a
// range of them, halved by its children; near samples end up near in memory.
type tree struct {
	samples []sample
	splits  []split // the children of node i are 2i and 2i + 1
}

type split struct {
	axis int
	at   float64
}

func coordinate(p *r3.Vec, axis int) float64 {
	switch axis {
	case 0:
		return p.X
	case 1:
		return p.Y
	}
	return p.Z
}

func newTree(samples []sample) *tree {
	t := &tree{samples: samples, splits: make([]split, 2*len(samples)/leafSize+2)}
	t.divide(1, samples)
	return t
}

func (t *tree) divide(node int, samples []sample) {
	if len(samples) <= leafSize {
		return
	}
	axis, half := widestAxis(samples), len(samples)/2
	selectNth(samples, half, axis)
	t.splits[node] = split{axis, coordinate(&samples[half].point, axis)}
	if halves := [2][]sample{samples[:half], samples[half:]}; half > chunk {
		parallel.Each(2, func(i int) { t.divide(2*node+i, halves[i]) })
	} else {
		t.divide(2*node, halves[0])
		t.divide(2*node+1, halves[1])
	}
}

func widestAxis(samples []sample) int {
	lo, hi := samples[0].point, samples[0].point
	for i := 0; i < len(samples); i += 1 + len(samples)/64 {
		p := samples[i].point
		lo = r3.Vec{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
		hi = r3.Vec{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
	}
	switch size := r3.Sub(hi, lo); max(size.X, size.Y, size.Z) {
	case size.X:
		return 0
	case size.Y:
		return 1
	}
	return 2
}

// selectNth puts the nth sample along an axis in its place, the lesser ones before it (Hoare).
func selectNth(samples []sample, n, axis int) {
	for lo, hi := 0, len(samples)-1; lo < hi; {
		pivot, i, j := coordinate(&samples[lo+(hi-lo)*3/7].point, axis), lo, hi
		for i <= j {
			for coordinate(&samples[i].point, axis) < pivot {
				i++
			}
			for coordinate(&samples[j].point, axis) > pivot {
				j--
			}
			if i <= j {
				samples[i], samples[j] = samples[j], samples[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			lo = i
		}
		if n < i {
			hi = j
		}
	}
}

// A neighbour is a sample, and its squared distance from some point.
type neighbour struct {
	square float64
	index  int32
}

// A search finds nearest samples. Each goroutine needs its own.
type search struct {
	*tree
	from   r3.Vec
	viewer *sample
	count  int
	limit  float64
	found  []neighbour
}

func (t *tree) newSearch() *search { return &search{tree: t} }

// find returns the nearest samples to a point, nearest first, but for those that
// are on another sheet than the viewer, if there is one. The result lasts until the next call.
func (s *search) find(from r3.Vec, viewer *sample, count int) []neighbour {
	s.from, s.viewer, s.count, s.limit, s.found = from, viewer, count, math.Inf(1), s.found[:0]
	s.visit(1, 0, len(s.samples))
	return s.found
}

func (s *search) visit(node, lo, hi int) {
	if hi-lo <= leafSize {
		for i := lo; i < hi; i++ {
			other := &s.samples[i]
			square := r3.Norm2(r3.Sub(other.point, s.from))
			if square < s.limit && (s.viewer == nil || !s.viewer.isApart(other)) {
				s.insert(neighbour{square, int32(i)})
			}
		}
		return
	}
	half := lo + (hi-lo)/2
	if beyond := coordinate(&s.from, s.splits[node].axis) - s.splits[node].at; beyond < 0 {
		if s.visit(2*node, lo, half); beyond*beyond < s.limit {
			s.visit(2*node+1, half, hi)
		}
	} else if s.visit(2*node+1, half, hi); beyond*beyond < s.limit {
		s.visit(2*node, lo, half)
	}
}

func (s *search) insert(n neighbour) {
	if len(s.found) < s.count {
		s.found = append(s.found, n)
	}
	found := s.found
	i := len(found) - 1
	for ; i > 0 && found[i-1].square > n.square; i-- {
		found[i] = found[i-1]
	}
	if found[i] = n; len(found) == s.count {
		s.limit = found[len(found)-1].square
	}
}
