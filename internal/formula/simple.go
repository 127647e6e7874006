package formula

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// maxSpread is the sine of the angle by which a gradient may stray within a simple box.
const maxSpread = 0.9

// A cone encloses the gradients that a register has in a box: they are all within a radius of its middle.
type cone struct {
	middle r3.Vec
	radius float64
}

var anyDirection = cone{radius: math.Inf(1)}

func (c cone) isNarrow() bool { return c.radius <= maxSpread*vec.Norm(c.middle) }

func (c cone) times(a interval) cone {
	if c == (cone{}) {
		return c
	}
	return cone{r3.Scale((a.lo+a.hi)/2, c.middle), max(-a.lo, a.hi)*c.radius + (a.hi-a.lo)/2*vec.Norm(c.middle)}
}

func (c cone) plus(d cone) cone { return cone{r3.Add(c.middle, d.middle), c.radius + d.radius} }

// IsSimple reports whether each smooth piece of the formula has nearly the same gradient all over a box.
// Then its zeros there form sheets that are nearly flat, and no fin, bore or spike can hide among them.
func (f *Formula) IsSimple(box r3.Box) bool {
	var spanRoom [stackRegisters]interval
	var room [stackRegisters]cone
	spans, r := registers(f, spanRoom[:]), registers(f, room[:])
	f.runIntervals(box, spans)
	r[0].middle.X, r[1].middle.Y, r[2].middle.Z = 1, 1, 1
	for i := range f.steps {
		s, out := &f.steps[i], &r[variables+i]
		a, b, ga, gb := spans[s.a], spans[s.b], r[s.a], r[s.b]
		switch {
		case s.op == constant:
		case s.op == add:
			*out = ga.plus(gb)
		case s.op == subtract:
			*out = ga.plus(gb.times(interval{-1, -1}))
		case s.op == multiply:
			*out = ga.times(b).plus(gb.times(a))
		case s.op == divide:
			*out = ga.plus(gb.times(spans[variables+i].negated())).times(interval{1, 1}.over(b))
		case s.op == wholePower:
			*out = ga.times(a.raised(int(s.value) - 1).times(interval{s.value, s.value}))
		case s.fn == absolute:
			*out = larger(a, a.negated(), ga, ga.times(interval{-1, -1}))
		case s.fn == maximum:
			*out = larger(a, b, ga, gb)
		case s.fn == minimum:
			*out = larger(a.negated(), b.negated(), ga, gb)
		default:
			da, db := s.fn.slopeSpans(a, b)
			*out = ga.times(da).plus(gb.times(db))
		}
	}
	return r[f.result].isNarrow()
}

// larger returns the gradients of the larger of two operands. If either may be, one stands for both, since a
// mesh is cut along their crease. But two curved sheets that face each other may meet in a patch smaller than a cell.
func larger(a, b interval, ga, gb cone) cone {
	const facingCosine = -0.95
	switch {
	case a.lo >= b.hi:
		return ga
	case b.lo >= a.hi:
		return gb
	case !ga.isNarrow() || !gb.isNarrow() || ga.radius+gb.radius > 0 && r3.Cos(ga.middle, gb.middle) < facingCosine:
		return anyDirection
	case ga == cone{}:
		return gb
	}
	return ga
}

// slopeSpans returns the range of a function's derivatives. Apart from those of the waves, they
// are at their extremes where each argument is at an end of its range, or at zero.
func (fn *function) slopeSpans(a, b interval) (da, db interval) {
	switch {
	case fn == sine:
		return a.wave(math.Cos, 0), db
	case fn == cosine:
		return a.wave(math.Sin, math.Pi/2).negated(), db
	case fn == functions["tan"] && a.tan() == everything, fn == functions["mod"] && math.Floor(a.lo/b.lo) != math.Floor(a.hi/b.lo):
		return everything, everything
	}
	da, db = nothing, nothing
	for _, x := range [...]float64{a.lo, vec.Clamp(0, a.lo, a.hi), a.hi} {
		for _, y := range [...]float64{b.lo, vec.Clamp(0, b.lo, b.hi), b.hi} {
			dx, dy := fn.slopes(x, y, fn.value(x, y))
			da, db = hull(dx, dx, min(da.lo, dx), max(da.hi, dx)), hull(dy, dy, min(db.lo, dy), max(db.hi, dy))
			if fn.arity == one {
				break
			}
		}
	}
	return da, db
}
