package implicit

import (
	"math"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// crossings sums up the places where lines of samples pass through the level. Each is between samples b and c of a run a, b, c, d.
type crossings struct {
	count, steps int     // a step has a = b and c = d
	jumps        float64 // the sum of |c − b|
	inner, outer float64 // the sums of |c − b| and |d − a|, where the run crosses only once

	// These find the pair b, c that most crossings have, if there is one, by Boyer and Moore's majority vote.
	pair valueRange
	lead int
}

var allValues = valueRange{float32(math.Inf(-1)), float32(math.Inf(1))}

func (r valueRange) holds(value float32) bool { return r.lo < value && value < r.hi }

func (c crossings) areMostlySteps() bool { return 2*c.steps > c.count }

func (c crossings) sharpness() float64 { return c.inner / c.outer }

func (c crossings) meanJump() float64 { return c.jumps / float64(c.count) }

// areAlike reports whether nearly all crossings are between the same two values, as in a distance transform.
// A true distance to a box that is square to the grid has that too, but no steps.
func (c crossings) areAlike() bool { return 10*c.lead > 8*c.count && 20*c.steps > c.count }

func (c *crossings) add(other crossings) {
	c.count, c.steps, c.jumps = c.count+other.count, c.steps+other.steps, c.jumps+other.jumps
	c.inner, c.outer = c.inner+other.inner, c.outer+other.outer
	switch {
	case c.pair == other.pair:
		c.lead += other.lead
	case c.lead >= other.lead:
		c.lead -= other.lead
	default:
		c.pair, c.lead = other.pair, other.lead-c.lead
	}
}

func total(parts [3]crossings) (all crossings) {
	for _, part := range parts {
		all.add(part)
	}
	return all
}

// survey returns the crossings along each axis, among the samples that lie strictly within a range.
func (v *Samples) survey(known valueRange) (axes [3]crossings) {
	const chunk = 1 << 18
	parts := make([][3]crossings, parallel.Chunks(len(v.Values), chunk))
	parallel.For(len(v.Values), chunk, func(lo, hi int) {
		for axis, stride := range v.strides() {
			for i := max(lo, stride); i < min(hi, len(v.Values)-2*stride); i++ {
				if v.isAbove(i) == v.isAbove(i+stride) {
					continue
				}
				if at := i / stride % v.Size[axis]; at >= 1 && at+2 < v.Size[axis] {
					parts[lo/chunk][axis].add(v.crossing(i, stride, known))
				}
			}
		}
	})
	for _, part := range parts {
		for axis := range axes {
			axes[axis].add(part[axis])
		}
	}
	return axes
}

// crossing describes the one between sample i and the next along an axis.
func (v *Samples) crossing(i, stride int, known valueRange) crossings {
	a, b, c, d := v.Values[i-stride], v.Values[i], v.Values[i+stride], v.Values[i+2*stride]
	if !known.holds(b) || !known.holds(c) {
		return crossings{}
	}
	one := crossings{count: 1, jumps: math.Abs(float64(c) - float64(b)), pair: valueRange{min(b, c), max(b, c)}, lead: 1}
	if a == b && c == d {
		one.steps = 1
	}
	if known.holds(a) && known.holds(d) && v.isAbove(i-stride) == v.isAbove(i) && v.isAbove(i+stride) == v.isAbove(i+2*stride) {
		one.inner, one.outer = one.jumps, math.Abs(float64(d)-float64(a))
	}
	return one
}
