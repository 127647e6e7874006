package formula

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// ParseVector parses three formulas with commas between them, as in "-y, x, 0".
func ParseVector(text string) (func(r3.Vec) r3.Vec, error) {
	var parts []string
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
	if parts = append(parts, text[start:]); len(parts) != 3 {
		return nil, fmt.Errorf("give 3 formulas with commas between them, as in -y,x,0, and not %d", len(parts))
	}
	var components [3]func(r3.Vec) float64
	for k, part := range parts {
		f, err := Parse(part)
		if err != nil {
			return nil, fmt.Errorf("its %c component: %w", "xyz"[k], err)
		}
		components[k] = f.Value
	}
	return func(p r3.Vec) r3.Vec { return r3.Vec{X: components[0](p), Y: components[1](p), Z: components[2](p)} }, nil
}
