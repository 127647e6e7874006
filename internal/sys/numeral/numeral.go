// Package numeral writes numbers for people to read, so that the window, the pictures and the messages round alike.
package numeral

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// lengthDigits is about what the best method gets right.
const lengthDigits = 5

// Length writes a length on a surface of some size: five significant digits, and none below a hundred thousandth
// of that size. Both are in the same unit. A size of 0 sets no such limit.
func Length(length, size float64) string { return Short(Snap(length, size), lengthDigits) }

// Snap drops the digits of a length or a coordinate that are below a hundred thousandth of the surface's size.
func Snap(x, size float64) float64 {
	if size <= 0 {
		return x
	}
	scale := math.Pow(10, lengthDigits-math.Floor(math.Log10(size)))
	return math.Round(x*scale)/scale + 0 // +0 clears a −0
}

// Round rounds to so many significant digits.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

// Short writes at most so many significant digits, in a form that can be typed back.
// It has an exponent only where the zeros would be too many to count.
func Short(x float64, digits int) string {
	x = Round(x, digits) + 0
	if size := math.Abs(x); size != 0 && (size < 1e-7 || size >= 1e12) {
		return strings.NewReplacer("e-0", "e-", "e+", "e").Replace(strconv.FormatFloat(x, 'e', -1, 64))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Percent writes a share to two significant digits.
func Percent(share float64) string { return Short(100*share, 2) + "%" }

// Count groups the digits in threes.
func Count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}

// About writes an estimated count to two significant digits, with a word for its size if it is large.
func About(count float64) string {
	count = Round(count, 2)
	if count < 1e6 {
		return Count(int(math.Round(count)))
	}
	for i, word := range []string{"million", "billion", "trillion"} {
		if unit := math.Pow10(6 + 3*i); count < 1000*unit {
			return Short(count/unit, 2) + " " + word
		}
	}
	return Short(count, 2)
}

// Bytes writes an amount of memory or a file's size, to two significant digits.
func Bytes(n float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB"}
	for n = Round(n, 2); n >= 1000 && len(units) > 1; n /= 1000 {
		units = units[1:]
	}
	return Short(n, 2) + " " + units[0]
}
