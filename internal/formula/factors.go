package formula

import "slices"

// WithSimpleZeros returns a formula with the same zeros, less the powers and
// absolute values round its factors. So g² and abs(g), which only touch zero,
// become g, which passes through it.
func (f *Formula) WithSimpleZeros() *Formula {
	c := compiler{steps: slices.Clone(f.steps), known: map[step]int32{}}
	var factors []int32
	seen, peeled := map[int32]bool{}, false
	for pending := []int32{f.result}; len(pending) > 0; pending = pending[1:] {
		register := pending[0]
		if seen[register] {
			continue
		}
		seen[register] = true
		switch s := f.step(register); {
		case s.op == wholePower || s.fn == functions["abs"]:
			pending, peeled = append(pending, s.a), true
		case s.op == multiply:
			pending = append(pending, s.a, s.b)
		case s.op == divide && f.step(s.b).op == constant, s.op == subtract && f.step(s.b) == step{op: constant}:
			pending = append(pending, s.a)
		case s.op == subtract && f.step(s.a) == step{op: constant}:
			pending = append(pending, s.b)
		default:
			factors = append(factors, register)
		}
	}
	if !peeled {
		return f
	}
	product := factors[0]
	for _, factor := range factors[1:] {
		product = c.emit(step{op: multiply, a: product, b: factor})
	}
	// Steps after the result would be dead, and an abs among them would pass for a crease.
	return &Formula{c.steps[:max(0, product-variables+1)], product}
}

// step returns the step that fills a register. A variable's is a call of no function.
func (f *Formula) step(register int32) step {
	if register < variables {
		return step{op: call}
	}
	return f.steps[register-variables]
}
