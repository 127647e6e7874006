package formula

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// ParseVector parses three formulas with commas between them, as in "-y, x, 0".
func ParseVector(text string) (func(r3.Vec) r3.Vec, error) {
	c, rest, err := define(text, "xyz", 1)
	if err != nil {
		return nil, err
	}
	parts := splitList(rest[0])
	if len(parts) != 3 {
		return nil, fmt.Errorf("give 3 formulas with commas between them, as in -y,x,0, and not %d", len(parts))
	}
	var components [3]func(r3.Vec) float64
	for k, part := range parts {
		result, err := c.expression(part)
		if err != nil {
			return nil, fmt.Errorf("its %c component: %w", "xyz"[k], err)
		}
		components[k] = c.formula(result).Value
	}
	return func(p r3.Vec) r3.Vec { return r3.Vec{X: components[0](p), Y: components[1](p), Z: components[2](p)} }, nil
}

// ParseNumbers parses finite numbers with commas between them. Each may be a formula with no variables, as in "0, 2*pi".
func ParseNumbers(text string) (numbers []float64, _ error) {
	c, rest, err := define(text, "", 1)
	if err != nil {
		return nil, err
	}
	for _, part := range splitList(rest[0]) {
		result, err := c.expression(part)
		if err != nil {
			return nil, err
		}
		if !vec.Finite(result.value) {
			return nil, fmt.Errorf("%.30q is not a finite number", strings.TrimSpace(part))
		}
		numbers = append(numbers, result.value)
	}
	return numbers, nil
}

// splitList cuts a text at the commas that are outside all brackets.
func splitList(text string) (parts []string) {
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth--
		case r == ',' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// ParseDomain parses the ranges of u and v, as in "0, tau, -1, 1". They are the X and the Y of the box.
func ParseDomain(text string) (r2.Box, error) {
	ends, err := ParseNumbers(text)
	if err == nil && len(ends) != 4 {
		err = fmt.Errorf("give 4 numbers with commas between them, as in 0,tau,-1,1, and not %d", len(ends))
	}
	if err != nil {
		return r2.Box{}, fmt.Errorf("the domain: %w", err)
	}
	return r2.Box{Min: r2.Vec{X: ends[0], Y: ends[2]}, Max: r2.Vec{X: ends[1], Y: ends[3]}}, nil
}
