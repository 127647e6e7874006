package repair

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// precisionSamples is the number of vertices that are read to infer a precision.
	precisionSamples = 512
	// Short numbers may be exact, as 0.5 is. They count as rounded only if there are minRounded different ones, of which
	// roundedShare use the last place, with minLastDigits different digits there. Lower values would weld designed slits.
	minRounded, roundedShare, minLastDigits = 24, 0.7, 7
	// Fewer digits or decimals than these are a designer's choice, and no writer's default.
	minDigits, minDecimals = 5, 3
	// Two roundings of one point differ by up to √3 units in the last place. Arithmetic in float32 adds a few more.
	printedUnits, float32Units = 2, 4
)

// precision is how a file's coordinates were rounded. The zero value is no rounding.
type precision struct {
	float32          bool
	digits, decimals int // significant, and after the point; 0 for no limit
}

// crack is the widest gap that rounding can open at p.
func (r precision) crack(p r3.Vec) (width float64) {
	size := max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z))
	if r.decimals > 0 {
		width = printedUnits * math.Pow10(-r.decimals)
	}
	if r.digits > 0 && size > 0 {
		width = max(width, printedUnits*math.Pow10(int(math.Floor(math.Log10(size)))+1-r.digits))
	}
	if _, exponent := math.Frexp(size); r.float32 && size > 0 {
		width = max(width, math.Ldexp(float32Units, exponent-24))
	}
	return width
}

func inferPrecision(vertices []r3.Vec) (r precision) {
	var values []float64
	for i := 0; i < len(vertices); i += 1 + len(vertices)/precisionSamples {
		values = append(values, math.Abs(vertices[i].X), math.Abs(vertices[i].Y), math.Abs(vertices[i].Z))
	}
	slices.Sort(values)
	if values = slices.Compact(values); len(values) < minRounded {
		return r
	}
	r.float32 = true
	numbers, odd := make([]printed, len(values)), 0
	for i, x := range values {
		numbers[i] = printedAs(x)
		single := float64(float32(x))
		r.float32 = r.float32 && math.Abs(x-single) <= 0.51*math.Pow10(-numbers[i].decimals)
		odd += int(math.Float32bits(float32(x)) & 1)
	}
	r.float32 = r.float32 && odd > len(values)/4 // half of all rounded values use the last bit, and few exact ones
	r.digits = roundedTo(numbers, minDigits, func(n printed) int { return n.digits })
	r.decimals = roundedTo(numbers, minDecimals, func(n printed) int { return n.decimals })
	return r
}

// printed describes the shortest decimal that gives a number.
type printed struct{ digits, decimals, lastDigit int }

func printedAs(x float64) printed {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	digits := max(1, len(mantissa)-1)
	return printed{digits, digits - 1 - exponent, int(mantissa[len(mantissa)-1] - '0')}
}

// roundedTo returns the most places that any number has, if they look rounded to that many, and else 0.
func roundedTo(numbers []printed, fewest int, places func(printed) int) int {
	most, count, lastDigits := 0, 0, uint(0)
	for _, n := range numbers {
		if places(n) > most {
			most, count, lastDigits = places(n), 0, 0
		}
		if places(n) == most {
			count, lastDigits = count+1, lastDigits|1<<n.lastDigit
		}
	}
	if most < fewest || float64(count) < roundedShare*float64(len(numbers)) || bits.OnesCount(lastDigits) < minLastDigits {
		return 0
	}
	return most
}
