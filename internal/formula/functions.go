package formula

import "math"

// A function takes one or two numbers; those of one ignore b.
type function struct {
	arity  arity
	kinked bool
	value  func(a, b float64) float64
	slopes func(a, b, value float64) (da, db float64)
	span   func(a, b interval) interval
}

type arity string

const (
	one     arity = "one argument"
	two     arity = "two arguments"
	several arity = "two or more arguments" // folded from the left
)

func (a arity) allows(n int) bool {
	return a == one && n == 1 || a == two && n == 2 || a == several && n >= 2
}

var constants = map[string]float64{"pi": math.Pi, "tau": 2 * math.Pi, "e": math.E, "phi": math.Phi}

var aliases = map[string]string{
	"π": "pi", "τ": "tau", "φ": "phi", "ln": "log", "sgn": "sign", "power": "pow",
	"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "minimum": "min", "maximum": "max",
}

var functions = map[string]*function{
	"sqrt":  monotone(math.Sqrt, nonNegative, func(_, y float64) float64 { return 0.5 / y }),
	"cbrt":  monotone(math.Cbrt, everything, func(_, y float64) float64 { return 1 / (3 * y * y) }),
	"exp":   monotone(math.Exp, everything, func(_, y float64) float64 { return y }),
	"log":   monotone(math.Log, nonNegative, func(x, _ float64) float64 { return 1 / x }),
	"log2":  monotone(math.Log2, nonNegative, func(x, _ float64) float64 { return math.Log2E / x }),
	"log10": monotone(math.Log10, nonNegative, func(x, _ float64) float64 { return math.Log10E / x }),
	"asin":  monotone(math.Asin, unit, func(x, _ float64) float64 { return 1 / math.Sqrt(1-x*x) }),
	"acos":  monotone(math.Acos, unit, func(x, _ float64) float64 { return -1 / math.Sqrt(1-x*x) }),
	"atan":  monotone(math.Atan, everything, func(x, _ float64) float64 { return 1 / (1 + x*x) }),
	"sinh":  monotone(math.Sinh, everything, func(x, _ float64) float64 { return math.Cosh(x) }),
	"tanh":  monotone(math.Tanh, everything, func(_, y float64) float64 { return 1 - y*y }),
	"asinh": monotone(math.Asinh, everything, func(x, _ float64) float64 { return 1 / math.Hypot(x, 1) }),
	"acosh": monotone(math.Acosh, interval{1, math.Inf(1)}, func(x, _ float64) float64 { return 1 / math.Sqrt(x*x-1) }),
	"atanh": monotone(math.Atanh, unit, func(x, _ float64) float64 { return 1 / (1 - x*x) }),
	"floor": monotone(math.Floor, everything, flat),
	"ceil":  monotone(math.Ceil, everything, flat),
	"round": monotone(math.Round, everything, flat),
	"sign":  monotone(sign, everything, flat),

	"sin": unary(math.Sin, func(x, _ float64) float64 { return math.Cos(x) },
		func(a interval) interval { return a.wave(math.Sin, math.Pi/2) }),
	"cos": unary(math.Cos, func(x, _ float64) float64 { return -math.Sin(x) },
		func(a interval) interval { return a.wave(math.Cos, 0) }),
	"tan": unary(math.Tan, func(_, y float64) float64 { return 1 + y*y }, interval.tan),
	"cosh": unary(math.Cosh, func(x, _ float64) float64 { return math.Sinh(x) },
		func(a interval) interval { return interval{math.Cosh(a.abs().lo), math.Cosh(a.abs().hi)} }),

	"abs": {
		arity: one, kinked: true,
		value:  func(a, _ float64) float64 { return math.Abs(a) },
		slopes: func(a, _, _ float64) (da, db float64) { return math.Copysign(1, a), 0 },
		span:   func(a, _ interval) interval { return a.abs() },
	},
	"min": {
		arity: several, kinked: true, slopes: chosen,
		value: func(a, b float64) float64 { return min(a, b) },
		span:  func(a, b interval) interval { return interval{min(a.lo, b.lo), min(a.hi, b.hi)} },
	},
	"max": {
		arity: several, kinked: true, slopes: chosen,
		value: func(a, b float64) float64 { return max(a, b) },
		span:  func(a, b interval) interval { return interval{max(a.lo, b.lo), max(a.hi, b.hi)} },
	},
	"hypot": {
		arity: several, value: hypot,
		slopes: func(a, b, h float64) (da, db float64) {
			if h == 0 {
				return 0, 0
			}
			return a / h, b / h
		},
		span: func(a, b interval) interval {
			a, b = a.abs(), b.abs()
			return interval{hypot(a.lo, b.lo), hypot(a.hi, b.hi)}
		},
	},
	"pow": {
		arity: two, value: pow, span: interval.power,
		slopes: func(a, b, y float64) (da, db float64) {
			if y != 0 {
				db = y * math.Log(a)
			}
			return b * math.Pow(a, b-1), db
		},
	},
	"atan2": {
		arity: two, value: math.Atan2, span: angleSpan,
		slopes: func(y, x, _ float64) (dy, dx float64) { return x / (x*x + y*y), -y / (x*x + y*y) },
	},
	"mod": {
		arity: two, kinked: true, value: mod, span: modSpan,
		slopes: func(a, b, _ float64) (da, db float64) { return 1, -math.Floor(a / b) },
	},
}

var (
	absolute, minimum, maximum = functions["abs"], functions["min"], functions["max"]
	sine, cosine               = functions["sin"], functions["cos"]
)

func unary(f func(float64) float64, slope func(x, y float64) float64, span func(interval) interval) *function {
	return &function{
		arity:  one,
		value:  func(a, _ float64) float64 { return f(a) },
		slopes: func(a, _, y float64) (da, db float64) { return slope(a, y), 0 },
		span:   func(a, _ interval) interval { return span(a) },
	}
}

func monotone(f func(float64) float64, domain interval, slope func(x, y float64) float64) *function {
	return unary(f, slope, func(a interval) interval {
		if a = a.within(domain); a.empty() {
			return nothing
		}
		first, last := f(a.lo), f(a.hi)
		return interval{min(first, last), max(first, last)}
	})
}

func flat(_, _ float64) float64 { return 0 }

func chosen(a, _, value float64) (da, db float64) {
	if value == a {
		return 1, 0
	}
	return 0, 1
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

// mod has the sign of b, so that it repeats a shape on both sides of zero.
func mod(a, b float64) float64 { return a - b*math.Floor(a/b) }

// pow is undefined where an operand is, unlike math.Pow(1, NaN).
func pow(a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return math.Pow(a, b)
}

// hypot is math.Hypot, and several times faster unless the squares leave float64's range.
func hypot(a, b float64) float64 {
	if squares := a*a + b*b; squares > 1e-280 && squares < 1e280 {
		return math.Sqrt(squares)
	}
	return math.Hypot(a, b)
}
