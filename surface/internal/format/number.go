package format

import (
	"bytes"
	"errors"
	"strconv"
)

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// parseNumber reads a word as a number, with a decimal point or comma. It may be infinite or NaN.
func parseNumber(word []byte) (float64, bool) {
	if x, ok := parseShortDecimal(word); ok {
		return x, true
	}
	x, err := strconv.ParseFloat(string(word), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		x, err = strconv.ParseFloat(string(bytes.Map(toGoSyntax, bytes.TrimSuffix(word, []byte(",")))), 64)
	}
	return x, !errors.Is(err, strconv.ErrSyntax)
}

func toGoSyntax(r rune) rune {
	switch r {
	case ',':
		return '.'
	case 'd', 'D': // Fortran's exponent
		return 'e'
	}
	return r
}

// parseShortDecimal is the fast path. Up to 15 digits and a power of ten up to 22 are
// both exact in a float64, so one operation on them rounds correctly.
func parseShortDecimal(word []byte) (float64, bool) {
	i, negative := skipSign(word)
	var mantissa int64
	digits, point := 0, -1
	for ; i < len(word); i++ {
		if c := word[i]; c-'0' < 10 {
			mantissa = mantissa*10 + int64(c-'0')
			digits++
		} else if (c == '.' || c == ',') && point < 0 {
			point = digits
		} else {
			break
		}
	}
	exponent, ok := 0, digits > 0 && digits <= 15
	if ok && i < len(word) {
		exponent, ok = parseInteger(word[i+1:])
		ok = ok && word[i]|0x20 == 'e'
	}
	if point >= 0 {
		exponent -= digits - point
	}
	if !ok || max(exponent, -exponent) >= len(powersOfTen) {
		return 0, false
	}
	x := float64(mantissa)
	if negative {
		x = -x
	}
	if exponent < 0 {
		return x / powersOfTen[-exponent], true
	}
	return x * powersOfTen[exponent], true
}

// parseInteger reads a word of up to 18 digits.
func parseInteger(word []byte) (int, bool) {
	i, negative := skipSign(word)
	if i == len(word) || len(word)-i > 18 {
		return 0, false
	}
	n := 0
	for _, c := range word[i:] {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + int(c-'0')
	}
	if negative {
		n = -n
	}
	return n, true
}

func skipSign(word []byte) (length int, negative bool) {
	if len(word) > 0 && (word[0] == '-' || word[0] == '+') {
		return 1, word[0] == '-'
	}
	return 0, false
}
