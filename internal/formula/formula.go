// Package formula reads a function of x, y and z, or a surface in u and v, and evaluates it quickly: at
// a point, with its exact gradient, or over a whole box.
package formula

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Limits on a formula.
const (
	maxLength = 100_000 // characters
	maxDepth  = 200     // brackets within brackets
)

// A Formula is a straight-line program over registers: x, y and z, then one for
// the result of each step. It is safe for concurrent use.
type Formula struct {
	steps  []step
	result int32
}

const variables = 3

// stackRegisters is how many registers an evaluation has without allocating.
// Most formulas need only shortRegisters.
const stackRegisters, shortRegisters = 64, 20

type step struct {
	op    op
	a, b  int32     // operand registers
	value float64   // of a constant, or a fixed exponent
	fn    *function // of a call
}

type op uint8

const (
	constant op = iota
	add
	subtract
	multiply
	divide
	wholePower
	call
)

// Parse reads an expression in x, y and z, or an equation, which stands for its left side minus its right. Definitions
// may come first, each with a semicolon: "r = hypot(x,y); z - r^2". A mistake at a known place is reported as an [*Error].
func Parse(text string) (*Formula, error) {
	c, rest, err := define(text, "xyz", 1)
	if err != nil {
		return nil, err
	}
	result, err := c.expression(rest[0])
	if err != nil {
		return nil, err
	}
	return c.formula(result), nil
}

// Value evaluates the formula at p. It is NaN where the formula is undefined.
func (f *Formula) Value(p r3.Vec) float64 {
	var room [stackRegisters]float64
	return f.run(p, registers(f, room[:]))
}

func registers[T float64 | interval | cone | jet](f *Formula, room []T) []T {
	if n := variables + len(f.steps); n > len(room) {
		return make([]T, n)
	}
	return room
}

func (f *Formula) run(p r3.Vec, r []float64) float64 {
	r[0], r[1], r[2] = p.X, p.Y, p.Z
	for i := range f.steps {
		s := &f.steps[i]
		a, b, out := r[s.a], r[s.b], &r[variables+i]
		switch s.op {
		case constant:
			*out = s.value
		case add:
			*out = a + b
		case subtract:
			*out = a - b
		case multiply:
			*out = a * b
		case divide:
			*out = a / b
		case wholePower:
			if *out = a * a; s.value != 2 {
				*out = raise(a, int(s.value))
			}
		case call:
			*out = s.fn.value(a, b)
		}
	}
	return r[f.result]
}

// raise is xⁿ for n ≥ 0, several times faster than math.Pow.
func raise(x float64, n int) float64 {
	product := 1.0
	for ; n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			product *= x
		}
	}
	return product
}

// Gradient gives the value at p and its derivatives, by the chain rule run
// backward. On a crease it gives those of one side.
func (f *Formula) Gradient(p r3.Vec) (float64, r3.Vec) {
	var r, slopes []float64
	if variables+len(f.steps) <= shortRegisters { // clearing a larger room would take a quarter of the time
		r, slopes = make([]float64, shortRegisters), make([]float64, shortRegisters)
	} else {
		r, slopes = registers(f, make([]float64, stackRegisters)), registers(f, make([]float64, stackRegisters))
	}
	value := f.run(p, r)
	slopes[f.result] = 1
	return value, f.runBackward(r, slopes)
}

// runBackward returns the gradient of the sum of the registers r, each weighted by its slope.
func (f *Formula) runBackward(r, slopes []float64) r3.Vec {
	for i := len(f.steps) - 1; i >= 0; i-- {
		s, slope := &f.steps[i], slopes[variables+i]
		if slope == 0 { // a branch not taken must not spread its infinities
			continue
		}
		var da, db float64
		switch a, b := r[s.a], r[s.b]; s.op {
		case constant:
			continue
		case add:
			da, db = 1, 1
		case subtract:
			da, db = 1, -1
		case multiply:
			da, db = b, a
		case divide:
			da, db = 1/b, -r[variables+i]/b
		case wholePower:
			if da = 2 * a; s.value != 2 {
				da = s.value * raise(a, int(s.value)-1)
			}
		case call:
			da, db = s.fn.slopes(a, b, r[variables+i])
		}
		slopes[s.a] += slope * da
		slopes[s.b] += slope * db
	}
	return r3.Vec{X: slopes[0], Y: slopes[1], Z: slopes[2]}
}

// MayVanish reports whether the formula may be zero in the box. It errs only toward true.
func (f *Formula) MayVanish(box r3.Box) bool {
	return f.span(box).holds(0)
}

// span encloses the values that the formula takes in the box.
func (f *Formula) span(box r3.Box) interval {
	var room [stackRegisters]interval
	return f.runIntervals(box, registers(f, room[:]))
}

func (f *Formula) runIntervals(box r3.Box, r []interval) interval {
	r[0], r[1], r[2] = interval{box.Min.X, box.Max.X}, interval{box.Min.Y, box.Max.Y}, interval{box.Min.Z, box.Max.Z}
	for i := range f.steps {
		s := &f.steps[i]
		var out interval
		switch a, b := r[s.a], r[s.b]; {
		case s.op == constant:
			out = interval{s.value, s.value}
		case a.empty() || b.empty():
			out = nothing
		case s.op == add:
			out = interval{a.lo + b.lo, a.hi + b.hi}
		case s.op == subtract:
			out = interval{a.lo - b.hi, a.hi - b.lo}
		case s.op == multiply:
			out = a.times(b)
		case s.op == divide:
			out = a.over(b)
		case s.op == wholePower:
			out = a.raised(int(s.value))
		default:
			out = s.fn.span(a, b)
		}
		if math.IsNaN(out.lo) || math.IsNaN(out.hi) { // as from ∞ − ∞
			out = everything
		}
		r[variables+i] = out
	}
	return r[f.result]
}

// Creased reports whether the formula calls a function with a kink, such as abs.
func (f *Formula) Creased() bool {
	for _, s := range f.steps {
		if s.op == call && s.fn.kinked {
			return true
		}
	}
	return false
}
