package formula

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An Error is a mistake at one place in a formula.
type Error struct {
	Column  int    // in characters, from 1
	Excerpt string // the text round that place, which a ▸ marks
	Reason  string
}

func (e *Error) Error() string {
	return fmt.Sprintf("column %d of the formula, %q: %s", e.Column, e.Excerpt, e.Reason)
}

var (
	tokenPattern = regexp.MustCompile(`(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|((?i:np|numpy|math)\.)?\pL[\pL\d_]*|[⁰¹²³⁴-⁹]+|\*\*|==|\.[*/^]|[^\s\pZ]`)
	heading      = regexp.MustCompile(`^(?i)\s*f\s*(\(\s*x\s*,\s*y\s*,\s*z\s*\))?\s*=`)

	// respell takes the spellings of print, Python and MATLAB to the parser's.
	respell = strings.NewReplacer("**", "^", ".*", "*", "./", "/", ".^", "^", "==", "=", "−", "-", "–", "-",
		"×", "*", "·", "*", "⋅", "*", "÷", "/", "[", "(", "]", ")", "{", "(", "}", ")", "np.", "", "numpy.", "", "math.", "")
	lower = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
)

// A token is a piece of a formula in its standard spelling.
type token struct {
	text   string
	offset int    // in bytes
	name   string // as it was written, if it starts with a letter
}

func tokenize(text string) []token {
	var tokens []token
	start := len(heading.FindString(text))
	for _, span := range tokenPattern.FindAllStringIndex(text[start:], -1) {
		offset := start + span[0]
		word := respell.Replace(strings.ToLower(text[offset : start+span[1]]))
		if digits := lower.Replace(word); digits != word {
			tokens, word = append(tokens, token{text: "^", offset: offset}), digits
		} else if name, ok := aliases[word]; ok {
			word = name
		}
		tokens = append(tokens, token{word, offset, namePattern.FindString(text[offset : start+span[1]])})
	}
	return tokens
}

func (t token) isNumber() bool {
	return strings.IndexAny(t.text, "0123456789") == 0 || len(t.text) > 1 && t.text[0] == '.'
}

func (p *proofreader) isName(t token) bool {
	_, isConstant := constants[t.text]
	_, isDefined := p.defined[t.name]
	return isConstant || isDefined || t.isOneOf(p.variables)
}

func (t token) isOneOf(symbols string) bool {
	return len(t.text) == 1 && strings.Contains(symbols, t.text)
}

// A bracket is one that is still open.
type bracket struct {
	token
	callee    token // the function before it, if any
	arguments int
}

// A proofreader checks that tokens alternate as they do in arithmetic. The
// parser knows a whole language, in which "x//2" is x and a comment, and its
// messages speak of that language; so it is shown only sound formulas.
type proofreader struct {
	*compiler
	next       token
	text       string
	previous   token
	afterValue bool
	equation   bool
	open       []bracket
}

// proofread returns the formula as the parser spells it.
func (c *compiler) proofread(text string) (string, error) {
	if n := utf8.RuneCountInString(text); n > maxLength {
		return "", fmt.Errorf("the formula has %d characters, and the limit is %d: shorten it", n, maxLength)
	}
	tokens := tokenize(text)
	if len(tokens) == 0 {
		if c.variables != "xyz" {
			return "", errors.New("the formula is empty")
		}
		return "", errors.New("the formula is empty: type one in x, y and z, such as x^2+y^2+z^2-1")
	}
	p := proofreader{compiler: c, text: text}
	words := make([]string, len(tokens))
	for i, t := range tokens {
		var err error
		p.next = tokens[min(i+1, len(tokens)-1)]
		if words[i], err = p.read(t); err != nil {
			return "", err
		}
		p.previous, p.afterValue = t, t.isNumber() || p.isName(t) || t.text == ")"
	}
	if !p.afterValue {
		return "", p.mistake(token{offset: len(text)}, "something is missing after %s", p.previous.text)
	}
	if len(p.open) > 0 {
		return "", p.mistake(p.open[len(p.open)-1].token, "this bracket is never closed")
	}
	return strings.Join(words, " "), nil
}

func (p *proofreader) read(t token) (string, error) {
	startsValue := t.isNumber() || p.isName(t) || t.text == "(" || functions[t.text] != nil
	switch {
	case functions[p.previous.text] != nil && t.text != "(":
		return "", p.mistake(t, "%s needs brackets, as in %[1]s(x)", p.previous.text)
	case !startsValue && !t.isOneOf("+-*/^%=,)"):
		return "", p.mistake(t, "%s", p.unknown(t))
	case startsValue && p.afterValue:
		return "", p.mistake(t, "an operator is missing: to multiply, write %s*%s", p.previous.text, t.text)
	case !startsValue && !p.afterValue && !t.isOneOf("+-"):
		return "", p.mistake(t, "a number or a variable is missing before %s", t.text)
	case t.isNumber():
		value, err := strconv.ParseFloat(t.text, 64)
		if err != nil {
			return "", p.mistake(t, "this number is too large")
		}
		return strconv.FormatFloat(value, 'e', -1, 64), nil
	case p.isName(t):
		if value, ok := p.defined[t.name]; ok {
			p.operands = append(p.operands, value)
			return "d" + strconv.Itoa(len(p.operands)-1), nil
		}
	case t.text == "=":
		if p.equation || len(p.open) > 0 {
			return "", p.mistake(t, "an equation has one =, outside all brackets")
		}
		p.equation = true
		return "==", nil
	}
	return t.text, p.nest(t)
}

// nest keeps track of brackets and their arguments.
func (p *proofreader) nest(t token) error {
	last := len(p.open) - 1
	switch t.text {
	case "(":
		if len(p.open) == maxDepth {
			return p.mistake(t, "brackets may be nested at most %d deep", maxDepth)
		}
		p.open = append(p.open, bracket{t, p.previous, 1})
	case ",":
		if last < 0 || functions[p.open[last].callee.text] == nil {
			return p.mistake(t, "a comma only separates a function's arguments: write decimals as 0.5")
		}
		p.open[last].arguments++
	case ")":
		if last < 0 {
			return p.mistake(t, "this bracket was never opened")
		}
		b := p.open[last]
		p.open = p.open[:last]
		if f := functions[b.callee.text]; f != nil && !f.arity.allows(b.arguments) {
			return p.mistake(b.callee, "%s takes %s, not %d", b.callee.text, f.arity, b.arguments)
		}
	}
	return nil
}

// unknown says what to write in place of a word that means nothing here.
func (p *proofreader) unknown(t token) string {
	word := t.text
	switch first, _ := utf8.DecodeRuneInString(word); {
	case word == "|":
		return "write abs(x) for |x|"
	case word == "√":
		return "write sqrt(x) for √x"
	case word == "<" || word == ">":
		return "a surface is an equation: write = in place of " + word
	case !unicode.IsLetter(first):
		return fmt.Sprintf("%.20q means nothing in a formula", word)
	case strings.Trim(word, p.variables) == "" && len(word) < 10:
		return "to multiply, write " + strings.Join(strings.Split(word, ""), "*")
	case t.isOneOf("xyz") && p.variables == "uv":
		return "a parametric surface is written in u and v, and not in " + word
	case t.isOneOf("xyz"):
		return "only numbers and parameters can stand here, and not " + word
	case p.next.text != "(" && t.name != "" && len(word) <= 20:
		return fmt.Sprintf(`%s has no value: give --set %[1]s=1, or start the formula with "%[1]s = 1;"`, t.name)
	}
	return fmt.Sprintf("%.20q is unknown: use one of %s", word, strings.Join(slices.Sorted(maps.Keys(functions)), " "))
}

func (p *proofreader) mistake(at token, format string, args ...any) error {
	const context = 16
	before, after := []rune(p.text[:at.offset]), []rune(p.text[at.offset:])
	column := len(before) + 1
	if len(before) > context {
		before = append([]rune("…"), before[len(before)-context:]...)
	}
	if len(after) > context {
		after = append(after[:context], '…')
	}
	return &Error{column, string(before) + "▸" + string(after), fmt.Sprintf(format, args...)}
}
