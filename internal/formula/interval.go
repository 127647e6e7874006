package formula

import "math"

// An interval encloses values. NaN is not one: what is undefined throughout has an empty interval.
type interval struct{ lo, hi float64 }

var (
	everything  = interval{math.Inf(-1), math.Inf(1)}
	nothing     = interval{math.Inf(1), math.Inf(-1)}
	nonNegative = interval{0, math.Inf(1)}
	unit        = interval{-1, 1}
)

func hull(a, b, c, d float64) interval { return interval{min(a, b, c, d), max(a, b, c, d)} }

func (a interval) empty() bool { return a.lo > a.hi }

func (a interval) holds(x float64) bool { return a.lo <= x && x <= a.hi }

// holdsRepeat reports whether a holds x plus some multiple of the period.
func (a interval) holdsRepeat(x, period float64) bool {
	return x+period*math.Ceil((a.lo-x)/period) <= a.hi
}

func (a interval) within(b interval) interval { return interval{max(a.lo, b.lo), min(a.hi, b.hi)} }

func (a interval) negated() interval { return interval{-a.hi, -a.lo} }

func (a interval) times(b interval) interval {
	return hull(a.lo*b.lo, a.lo*b.hi, a.hi*b.lo, a.hi*b.hi)
}

func (a interval) over(b interval) interval {
	if b.holds(0) {
		return everything
	}
	return hull(a.lo/b.lo, a.lo/b.hi, a.hi/b.lo, a.hi/b.hi)
}

func (a interval) abs() interval { return interval{max(0, a.lo, -a.hi), max(-a.lo, a.hi)} }

func (a interval) raised(n int) interval {
	if n%2 == 0 {
		a = a.abs()
	}
	return interval{raise(a.lo, n), raise(a.hi, n)}
}

func (a interval) power(b interval) interval {
	if a.lo < 0 && math.Ceil(b.lo) <= b.hi { // a negative base has whole powers only
		return everything
	}
	if a = a.within(nonNegative); a.empty() {
		return nothing
	}
	return hull(math.Pow(a.lo, b.lo), math.Pow(a.lo, b.hi), math.Pow(a.hi, b.lo), math.Pow(a.hi, b.hi))
}

// wave encloses the sine or cosine, given where it first peaks.
func (a interval) wave(f func(float64) float64, peak float64) interval {
	first, last := f(a.lo), f(a.hi)
	out := interval{min(first, last), max(first, last)}
	if a.holdsRepeat(peak, 2*math.Pi) {
		out.hi = 1
	}
	if a.holdsRepeat(peak+math.Pi, 2*math.Pi) {
		out.lo = -1
	}
	return out
}

func (a interval) tan() interval {
	if a.holdsRepeat(math.Pi/2, math.Pi) {
		return everything
	}
	return interval{math.Tan(a.lo), math.Tan(a.hi)}
}

func angleSpan(y, x interval) interval {
	if y.holds(0) && x.lo <= 0 {
		return interval{-math.Pi, math.Pi}
	}
	return hull(math.Atan2(y.lo, x.lo), math.Atan2(y.lo, x.hi), math.Atan2(y.hi, x.lo), math.Atan2(y.hi, x.hi))
}

func modSpan(a, b interval) interval {
	if b.lo == b.hi && math.Floor(a.lo/b.lo) == math.Floor(a.hi/b.lo) {
		return interval{mod(a.lo, b.lo), mod(a.hi, b.lo)}
	}
	return interval{min(0, b.lo), max(0, b.hi)}
}
