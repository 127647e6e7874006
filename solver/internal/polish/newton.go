package polish

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// maxSteps is enough for a path to slide a quarter of the way round a sphere, as one between antipodes may.
	maxSteps = 80
	// smallGain, as a share of the length, is the gain of a Newton step after which no other is needed.
	smallGain = 2e-11
	// focusRatio is how small a Jacobi field must end, against its greatest size, for the path to end near a focus.
	focusRatio = 0.15
)

// work is the tridiagonal system of a Newton step. It has an entry for each node.
type work struct {
	slope, diagonal, coupling []float64 // coupling[i] joins node i to the next
	isFree                    []bool
	pivots, step, wrap        []float64
	trial                     []node

	isNearFocus bool
}

// shorten moves the nodes until the polyline is shortest, and reports whether it got there.
func (c *curve) shorten(isFirst bool) bool {
	const halvings = 10
	for k := range maxSteps {
		c.orient()
		if isFirst && (k == 0 || c.proxy.HasDetail) || k >= 2 {
			c.measureBends()
		}
		length := c.assemble()
		gain, scale := c.solve()
		if !vec.Finite(gain) {
			return false
		}
		isLast, isShorter := gain < smallGain*length, false
		for halving := range halvings {
			if isShorter = c.try(scale, length, halving > 2); isShorter || isLast {
				break
			}
			scale /= 2
		}
		if isLast || !isShorter {
			c.refresh()
			// A last node at the end of its curve, or at a corner of it, cannot have the gain that its slope promises.
			return isLast || c.Slide != nil && c.holdEnd()
		}
	}
	return c.Slide != nil && c.holdEnd()
}

// holdEnd fixes the last node where it is, and shortens the rest.
func (c *curve) holdEnd() bool {
	free := c.Guess
	c.Guess = &Guess{}
	defer func() { c.Guess = free }()
	return c.shorten(false)
}

// refresh takes each normal at its node exactly. A search for a closest point gives that of its last step but one.
func (c *curve) refresh() {
	for i := range c.nodes {
		if n := &c.nodes[i]; !n.isCrease && !n.isSharp {
			n.Normal = c.project(n.At, n.Foot).Normal
		}
	}
}

// measureBends finds how each node's way curves, by moving it a little.
func (c *curve) measureBends() {
	for i := range c.nodes {
		n, share := &c.nodes[i], 1e-3
		isEnd := i == len(c.nodes)-1 && c.Slide != nil
		if isEnd {
			share = 0.2 // a source curve is made of straight pieces
		}
		by := share * n.reach
		ahead, ok := c.moved(i, by)
		offset := r3.Sub(r3.Sub(ahead.At, n.At), r3.Scale(by, n.side))
		switch {
		case !ok:
			offset = r3.Vec{}
		case isEnd || n.isCrease:
			offset = r3.Sub(offset, r3.Scale(r3.Dot(offset, n.side), n.side))
		default:
			offset = r3.Scale(r3.Dot(offset, n.Normal), n.Normal)
		}
		n.bend = r3.Scale(2/(by*by), offset)
	}
}

// assemble finds the first and second derivatives of the polyline's length, which it returns.
func (c *curve) assemble() (length float64) {
	n := len(c.nodes)
	if len(c.slope) != n {
		memory := make([]float64, 6*n)
		c.work = work{memory[:n], memory[n : 2*n], memory[2*n : 3*n], make([]bool, n), memory[3*n : 4*n], memory[4*n : 5*n], memory[5*n:], make([]node, n), false}
	}
	clear(c.slope)
	clear(c.diagonal)
	for i := range n - 1 {
		from, to := &c.nodes[i], &c.nodes[i+1]
		span := r3.Sub(to.At, from.At)
		chord := vec.Norm(span)
		along := r3.Scale(1/chord, span)
		first, second := r3.Dot(from.side, along), r3.Dot(to.side, along)
		length, c.slope[i], c.slope[i+1] = length+chord, c.slope[i]-first, second
		c.diagonal[i] += (1-first*first)/chord - r3.Dot(along, from.bend)
		c.diagonal[i+1] = (1-second*second)/chord + r3.Dot(along, to.bend)
		c.coupling[i] = (first*second - r3.Dot(from.side, to.side)) / chord
	}
	for i := range c.nodes {
		c.isFree[i] = c.nodes[i].wall*c.slope[i] >= 0
	}
	c.isFree[0], c.isFree[n-1] = false, c.Slide != nil
	return length
}

// solve finds Newton's step, the gain that it promises, and the share of it that is within every node's reach.
// If the path is not yet near a minimum, the matrix is shifted until it is positive definite.
func (c *curve) solve() (gain, scale float64) {
	const mostRounds = 50
	shift := 0.0
	for round := 0; round == 0 || round < mostRounds && c.chooseHeld(); round++ {
		for ; !c.solveShifted(shift); shift = max(4*shift, 1e-6/float64(len(c.nodes)*len(c.nodes))) {
			if shift > 10 {
				return math.NaN(), 0
			}
		}
	}
	c.isNearFocus = !c.Closed && c.Slide == nil && (shift > 0 || c.endsNearFocus())
	scale = 1
	for i, step := range c.step {
		gain, scale = gain-step*c.slope[i]/2, min(scale, min(c.nodes[i].reach, maxTurn/vec.Norm(c.nodes[i].bend))/math.Abs(step))
	}
	return gain, scale
}

// chooseHeld holds the nodes on the boundary that the step would push through it, and frees those that it would pull away.
// It reports whether any changed.
func (c *curve) chooseHeld() (changed bool) {
	for i := 1; i < len(c.nodes)-1; i++ {
		push := c.step[i]
		if !c.isFree[i] {
			push = -c.slope[i] - c.coupling[i-1]*c.step[i-1] - c.coupling[i]*c.step[i+1]
		}
		if isFree := c.nodes[i].wall*push <= 0; isFree != c.isFree[i] {
			c.isFree[i], changed = isFree, true
		}
	}
	return changed
}

func (c *curve) solveShifted(shift float64) bool {
	last := len(c.nodes) - 1
	for i := range c.nodes {
		c.pivots[i], c.step[i], c.wrap[i] = c.diagonal[i]+shift*math.Abs(c.diagonal[i]), -c.slope[i], 0
		if !c.isFree[i] {
			c.pivots[i] = math.Inf(1)
		} else if i > 0 {
			c.pivots[i] -= c.coupling[i-1] * c.coupling[i-1] / c.pivots[i-1]
		}
		if !(c.pivots[i] > 0) {
			return false
		}
	}
	c.substitute(c.step)
	if !c.Closed || c.nodes[0].wall*(c.slope[0]+c.slope[last]) < 0 {
		return true
	}
	// The two ends of a loop are one node. wrap is how the others follow when that moves.
	c.wrap[1], c.wrap[last-1] = -c.coupling[0], -c.coupling[last-1]
	c.substitute(c.wrap)
	pivot := (c.diagonal[0]+c.diagonal[last])*(1+shift) + c.coupling[0]*c.wrap[1] + c.coupling[last-1]*c.wrap[last-1]
	move := -(c.slope[0] + c.slope[last] + c.coupling[0]*c.step[1] + c.coupling[last-1]*c.step[last-1]) / pivot
	c.wrap[0], c.wrap[last] = 1, 1
	for i := range c.step {
		c.step[i] += move * c.wrap[i]
	}
	return pivot > 1e-9*c.diagonal[0]
}

// substitute solves the factored system in place.
func (c *curve) substitute(x []float64) {
	for i := 1; i < len(x); i++ {
		x[i] -= c.coupling[i-1] / c.pivots[i-1] * x[i-1]
	}
	next := 0.0
	for i := range slices.Backward(x) {
		x[i] = (x[i] - c.coupling[i]*next) / c.pivots[i]
		next = x[i]
	}
}

// endsNearFocus follows the Jacobi field that is zero at the first node, and reports whether it nearly vanishes again at the last.
func (c *curve) endsNearFocus() bool {
	field, greatest := 1.0, 1.0
	for i := 1; i < len(c.nodes)-1; i++ {
		if !c.isFree[i] {
			return false
		}
		field *= math.Abs(c.pivots[i] / c.coupling[i])
		greatest = max(greatest, field)
	}
	return field < focusRatio*greatest
}

// try takes a share of the step, if that makes the polyline no longer.
func (c *curve) try(scale, length float64, mayMeetWall bool) bool {
	const rounding = 1e-14
	sum := 0.0
	for i := range c.nodes {
		ok := true
		if c.trial[i] = c.nodes[i]; c.step[i] != 0 {
			c.trial[i], ok = c.moved(i, scale*c.step[i])
		}
		if !ok {
			return false
		}
		sum += vec.Chord(c.trial[max(i-1, 0)].At, c.trial[i].At)
	}
	// A node that has just met the boundary may spoil the step, but the next step knows to leave it there.
	if !(sum <= length*(1+rounding)) && (!mayMeetWall || !c.meetsWall()) {
		return false
	}
	c.nodes, c.trial = c.trial, c.nodes
	return true
}

func (c *curve) meetsWall() bool {
	for i := range c.nodes {
		if c.trial[i].wall != 0 && c.nodes[i].wall == 0 {
			return true
		}
	}
	return false
}
