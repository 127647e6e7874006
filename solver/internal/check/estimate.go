package check

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// estimate finds the field's error without the exact distance.
//
// A distance is the least, over the paths across the faces round a vertex, of that path plus the distance where it
// starts. What a vertex is short of that is its own error, and it inherits the error of the neighbour that the
// path comes from. Likewise it is too long by as much as it exceeds a neighbour's distance plus the edge between them.
func (c *Check) estimate(ctx context.Context, limits Limits, radius float64) *Doubt {
	across, along := newSteps(len(c.byFan)), newSteps(len(c.byFan))
	fans := c.mesh.Fans()
	_ = parallel.ForContext(ctx, len(fans.Faces), 1<<13, func(lo, hi int) { // the caller asks the context
		for face := int32(lo); face < int32(hi); face++ {
			c.stepAcross(face, &fans.Faces[face], across, along)
		}
	})
	var short, long []float32
	parallel.Do(func() { short = c.accumulate(across, 1) }, func() { long = c.accumulate(along, -1) })
	w := worst{Limits: limits, dx: c.dx, radius: radius, largest: c.largest}
	for fan, d := range c.byFan {
		if miss := float64(short[fan] - long[fan]); math.Abs(miss) > min(w.OfLargest*w.largest, w.Cells*w.dx+w.OfOwn*d) {
			w.consider(fans.Point(int32(fan)).At, d, d+miss)
		}
	}
	if w.doubt != nil {
		w.doubt.IsEstimated = true
	}
	return w.doubt
}

// steps holds for each vertex the least that a neighbour gives it, less its own distance, and that neighbour.
// They are packed so that the least is the greatest number, and none is zero.
type steps []atomic.Uint64

func newSteps(n int) steps { return make(steps, n) }

// stepBias makes a step, in cells, positive, so that its bits sort as it does.
const stepBias = 64

func (s steps) offer(vertex, from int32, cells float64) {
	packed := ^(uint64(math.Float32bits(float32(vec.Clamp(cells+stepBias, 0, math.MaxFloat32))))<<32 | uint64(from))
	for old := s[vertex].Load(); packed > old && !s[vertex].CompareAndSwap(old, packed); {
		old = s[vertex].Load()
	}
}

func (s steps) get(vertex int32) (from int32, cells float32, ok bool) {
	packed := s[vertex].Load()
	return int32(^packed), math.Float32frombits(uint32(^packed>>32)) - stepBias, packed != 0
}

// stepAcross offers each corner of a face the paths from its other two.
func (c *Check) stepAcross(face int32, fans *[3]int32, across, along steps) {
	d := [3]float64{c.byFan[fans[0]], c.byFan[fans[1]], c.byFan[fans[2]]}
	if math.IsInf(d[0], 1) {
		return
	}
	p, q, r := c.mesh.Triangle(face)
	lengths, perCell := [3]float64{vec.Chord(p, q), vec.Chord(q, r), vec.Chord(r, p)}, 1/c.dx
	for k, next := range [3]int{1, 2, 0} {
		apex := 3 - k - next
		least, from := d[k]+lengths[apex], k
		if other := d[next] + lengths[next]; other < least {
			least, from = other, next
		}
		if least < d[apex] {
			along.offer(fans[apex], fans[from], (least-d[apex])*perCell)
		}
		// If a plane front through the edge reaches the apex from within that edge, it is shorter still.
		e, slope := c.mesh.Edge(3*face+int32(k)), (d[next]-d[k])/lengths[k]
		if cosine := math.Sqrt(1 - slope*slope); cosine > 0 {
			if start := e.Along*cosine - e.Height*slope; start > 0 && start < cosine {
				least = d[k] + lengths[k]*(e.Along*slope+e.Height*cosine)
			}
		}
		across.offer(fans[apex], fans[from], (least-d[apex])*perCell)
	}
}

// accumulate adds up the steps, times a sign, along the chain of neighbours that leads to each vertex.
// The sum never falls below zero, since a step across a ridge is too low. Near the sources it is zero.
func (c *Check) accumulate(s steps, sign float32) []float32 {
	const unknown, sourceCells = -1, 3
	sums := slices.Repeat([]float32{unknown}, len(s))
	var chain []int32
	for vertex := range int32(len(s)) {
		for chain = chain[:0]; sums[vertex] == unknown; {
			sums[vertex] = 0
			if from, _, ok := s.get(vertex); ok && c.byFan[vertex] > sourceCells*c.dx {
				chain, vertex = append(chain, vertex), from
			}
		}
		sum := sums[vertex]
		for _, member := range slices.Backward(chain) {
			_, cells, _ := s.get(member)
			sum = max(0, sum+sign*cells*float32(c.dx))
			sums[member] = sum
		}
	}
	return sums
}
