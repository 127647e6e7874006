package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/parser"
	"gonum.org/v1/gonum/spatial/r3"
)

// parserConfig sets no limit on nodes: maxLength is ours.
var parserConfig = &conf.Config{}

// An operand is a register, or a number that has not needed one yet.
type operand struct {
	register int32
	fixed    bool
	value    float64
}

func number(value float64) operand { return operand{fixed: true, value: value} }

// A compiler works out constant parts at once, and repeated parts only once.
type compiler struct {
	variables string // their names, one letter each
	defined   map[string]operand
	operands  []operand // the definitions, in the order in which the parser is told of them
	steps     []step
	known     map[step]int32
	err       error
}

// expression compiles one part of a text.
func (c *compiler) expression(text string) (operand, error) {
	plain, err := c.proofread(text)
	if err != nil {
		return operand{}, err
	}
	tree, err := parser.ParseWithConfig(plain, parserConfig)
	if err != nil {
		// After proofreading, only the parser's limit on nesting is left to fail.
		return operand{}, fmt.Errorf("the formula chains more than %d signs or powers: simplify it", parser.MaxNesting)
	}
	return c.node(tree.Node), c.err
}

// formula returns the steps that a result needs.
func (c *compiler) formula(result operand) *Formula {
	register := c.register(result)
	return &Formula{slices.Clip(c.steps[:max(0, register-variables+1)]), register}
}

var arithmetic = map[string]op{"+": add, "-": subtract, "==": subtract, "*": multiply, "/": divide}

func (c *compiler) node(node ast.Node) operand {
	switch n := node.(type) {
	case *ast.FloatNode:
		return number(n.Value)
	case *ast.IdentifierNode:
		if value, ok := constants[n.Value]; ok {
			return number(value)
		}
		if i, err := strconv.Atoi(n.Value[1:]); err == nil {
			return c.operands[i]
		}
		return operand{register: int32(strings.Index(c.variables, n.Value))}
	case *ast.UnaryNode:
		if n.Operator == "+" {
			return c.node(n.Node)
		}
		return c.apply(step{op: subtract}, number(0), c.node(n.Node))
	case *ast.BinaryNode:
		a, b := c.node(n.Left), c.node(n.Right)
		if op, ok := arithmetic[n.Operator]; ok {
			return c.apply(step{op: op}, a, b)
		}
		if n.Operator == "%" {
			return c.apply(step{op: call, fn: functions["mod"]}, a, b)
		}
		return c.power(a, b)
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments)
	case *ast.CallNode:
		return c.call(n.Callee.String(), n.Arguments)
	}
	c.err = fmt.Errorf("the formula holds %q, which is not arithmetic", node.String())
	return number(0)
}

func (c *compiler) call(name string, arguments []ast.Node) operand {
	s, result := step{op: call, fn: functions[name]}, c.node(arguments[0])
	switch {
	case name == "pow":
		return c.power(result, c.node(arguments[1]))
	case s.fn.arity == one:
		return c.apply(s, result, result)
	}
	for _, argument := range arguments[1:] {
		result = c.apply(s, result, c.node(argument))
	}
	return result
}

func (c *compiler) power(base, exponent operand) operand {
	const largestWhole = 1 << 20
	n := exponent.value
	switch {
	case !exponent.fixed || n != math.Trunc(n) || n == 0 || math.Abs(n) > largestWhole:
		return c.apply(step{op: call, fn: functions["pow"]}, base, exponent)
	case n < 0:
		return c.apply(step{op: divide}, number(1), c.power(base, number(-n)))
	}
	return c.apply(step{op: wholePower, value: n}, base, base)
}

func (c *compiler) apply(s step, a, b operand) operand {
	if a.fixed && b.fixed {
		s.a, s.b = 0, 1
		return number((&Formula{[]step{s}, variables}).Value(r3.Vec{X: a.value, Y: b.value}))
	}
	if s.op == multiply && a == b { // a square's interval is never negative
		s = step{op: wholePower, value: 2}
	}
	s.a, s.b = c.register(a), c.register(b)
	return operand{register: c.emit(s)}
}

func (c *compiler) register(o operand) int32 {
	if o.fixed {
		return c.emit(step{op: constant, value: o.value})
	}
	return o.register
}

func (c *compiler) emit(s step) int32 {
	register, ok := c.known[s]
	if !ok {
		register = int32(variables + len(c.steps))
		c.steps = append(c.steps, s)
		c.known[s] = register
	}
	return register
}
