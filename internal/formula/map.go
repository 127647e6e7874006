package formula

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// A Map takes u and v to a point in space. It is safe for concurrent use.
type Map struct {
	program Formula
	results [3]int32
}

// ParseMap reads three formulas in u and v with semicolons between them, as in "cos(u); sin(u); v".
// They may start with "x =", "y =" and "z =". Definitions may come first, as for [Parse].
func ParseMap(text string) (*Map, error) {
	c, parts, err := define(text, "uv", 3)
	if err != nil {
		return nil, err
	}
	if len(parts) != 3 {
		return nil, fmt.Errorf("a parametric surface needs 3 formulas with semicolons between them, as in cos(u); sin(u); v, and not %d", len(parts))
	}
	var m Map
	for k, part := range parts {
		if name, value, ok := cutDefinition(part); ok {
			if !strings.EqualFold(name, "xyz"[k:k+1]) {
				return nil, fmt.Errorf("the last three formulas must be x, y and z in that order, but %s stands in place of %c", name, "xyz"[k])
			}
			part = value
		}
		result, err := c.expression(part)
		if err != nil {
			return nil, fmt.Errorf("in %c: %w", "xyz"[k], err)
		}
		m.results[k] = c.register(result)
	}
	m.program.steps = c.steps
	return &m, nil
}

// At evaluates the map.
func (m *Map) At(uv r2.Vec) r3.Vec {
	var room [stackRegisters]float64
	r := registers(&m.program, room[:])
	m.program.run(r3.Vec{X: uv.X, Y: uv.Y}, r)
	return r3.Vec{X: r[m.results[0]], Y: r[m.results[1]], Z: r[m.results[2]]}
}

// A Patch is a point of a map, with its first and second derivatives.
type Patch struct{ At, U, V, UU, UV, VV r3.Vec }

// A jet is a number with its first and second derivatives in u and v.
type jet struct{ at, u, v, uu, uv, vv float64 }

func (j *jet) isConstant() bool { return j.u == 0 && j.v == 0 && j.uu == 0 && j.uv == 0 && j.vv == 0 }

// add adds the terms of the chain rule for one argument, given a function's first and second derivatives in it.
func (j *jet) add(a *jet, first, second float64) {
	j.u, j.v = j.u+first*a.u, j.v+first*a.v
	j.uu, j.uv, j.vv = j.uu+first*a.uu+second*a.u*a.u, j.uv+first*a.uv+second*a.u*a.v, j.vv+first*a.vv+second*a.v*a.v
}

// addMixed adds the terms for a function's mixed derivative in two arguments.
func (j *jet) addMixed(a, b *jet, mixed float64) {
	j.uu, j.uv, j.vv = j.uu+2*mixed*a.u*b.u, j.uv+mixed*(a.u*b.v+a.v*b.u), j.vv+2*mixed*a.v*b.v
}

// Patch evaluates the map with its derivatives.
func (m *Map) Patch(uv r2.Vec) Patch {
	var r []jet
	if variables+len(m.program.steps) <= shortRegisters { // most are short, and clearing the room takes time
		r = make([]jet, shortRegisters)
	} else {
		r = registers(&m.program, make([]jet, 2*stackRegisters))
	}
	r[0], r[1] = jet{at: uv.X, u: 1}, jet{at: uv.Y, v: 1}
	for i := range m.program.steps {
		s := &m.program.steps[i]
		s.chain(&r[variables+i], &r[s.a], &r[s.b])
	}
	x, y, z := &r[m.results[0]], &r[m.results[1]], &r[m.results[2]]
	return Patch{
		r3.Vec{X: x.at, Y: y.at, Z: z.at}, r3.Vec{X: x.u, Y: y.u, Z: z.u}, r3.Vec{X: x.v, Y: y.v, Z: z.v},
		r3.Vec{X: x.uu, Y: y.uu, Z: z.uu}, r3.Vec{X: x.uv, Y: y.uv, Z: z.uv}, r3.Vec{X: x.vv, Y: y.vv, Z: z.vv},
	}
}

// chain applies a step to jets. The result must be zero to start with.
func (s *step) chain(out, a, b *jet) {
	switch {
	case s.op == constant:
		out.at = s.value
	case s.op == add:
		*out = jet{a.at + b.at, a.u + b.u, a.v + b.v, a.uu + b.uu, a.uv + b.uv, a.vv + b.vv}
	case s.op == subtract:
		*out = jet{a.at - b.at, a.u - b.u, a.v - b.v, a.uu - b.uu, a.uv - b.uv, a.vv - b.vv}
	case s.op == multiply:
		out.at = a.at * b.at
		out.add(a, b.at, 0)
		out.add(b, a.at, 0)
		out.addMixed(a, b, 1)
	case s.op == divide:
		out.at = a.at / b.at
		out.add(a, 1/b.at, 0)
		out.add(b, -out.at/b.at, 2*out.at/(b.at*b.at))
		out.addMixed(a, b, -1/(b.at*b.at))
	case s.op == wholePower:
		n := int(s.value)
		out.at = raise(a.at, n)
		out.add(a, s.value*raise(a.at, n-1), s.value*(s.value-1)*raise(a.at, n-2))
	case s.fn == sine:
		sin, cos := math.Sincos(a.at)
		out.at = sin
		out.add(a, cos, -sin)
	case s.fn == cosine:
		sin, cos := math.Sincos(a.at)
		out.at = cos
		out.add(a, -sin, -cos)
	default:
		s.fn.chain(out, a, b)
	}
}

// chain is for any function. Second derivatives only steer Newton's method, so differences of the first will do.
func (fn *function) chain(out, a, b *jet) {
	out.at = fn.value(a.at, b.at)
	da, db := fn.slopes(a.at, b.at, out.at)
	curvature := func(alongA, alongB float64) (aa, bb float64) {
		if fn.kinked {
			return 0, 0
		}
		h := 1e-7 * (math.Abs(alongA*a.at+alongB*b.at) + 1e-3)
		x, y := a.at+h*alongA, b.at+h*alongB
		nextA, nextB := fn.slopes(x, y, fn.value(x, y))
		return (nextA - da) / h, (nextB - db) / h
	}
	var aa, ab float64
	if !a.isConstant() {
		aa, ab = curvature(1, 0)
		out.add(a, da, aa)
	}
	if fn.arity != one && !b.isConstant() {
		_, bb := curvature(0, 1)
		out.add(b, db, bb)
		out.addMixed(a, b, ab)
	}
}
