package formula

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	namePattern       = regexp.MustCompile(`^\pL[\pL\d_]*$`)
	definitionPattern = regexp.MustCompile(`^\s*(\pL[\pL\d_]*)\s*=`)
)

// define compiles the definitions at the start of a text, and returns the parts after them, which must be so many.
func define(text, variables string, count int) (*compiler, []string, error) {
	c := &compiler{variables: variables, defined: map[string]operand{}, known: map[step]int32{}}
	parts := strings.Split(strings.TrimRight(text, "; \t\r\n"), ";")
	for len(parts) > count {
		name, value, ok := cutDefinition(parts[0])
		if !ok {
			break
		}
		if err := CheckName(name); err != nil {
			return nil, nil, err
		}
		defined, err := c.expression(value)
		if err != nil {
			return nil, nil, fmt.Errorf("in the definition of %s: %w", name, err)
		}
		c.defined[name], parts = defined, parts[1:]
	}
	if count == 1 { // any semicolon that is left is a mistake, which proofreading will point out
		parts = []string{strings.Join(parts, ";")}
	}
	return c, parts, nil
}

func cutDefinition(part string) (name, value string, ok bool) {
	match := definitionPattern.FindStringSubmatch(part)
	if match == nil {
		return "", part, false
	}
	return match[1], part[len(match[0]):], true
}

// CheckName reports a name that cannot be given a value. Such names tell capitals from small letters, so R and r are two.
func CheckName(name string) error {
	switch t := tokenize(name); {
	case !namePattern.MatchString(name):
		return fmt.Errorf("%.20q is no name: start it with a letter, and go on with letters, digits or _", name)
	case t[0].isOneOf("xyzuv"):
		return fmt.Errorf("%s is a coordinate, and cannot be given a value: choose another name", name)
	case functions[t[0].text] != nil:
		return fmt.Errorf("%s is a function, and cannot be given a value: choose another name", name)
	}
	return nil
}

// With returns a text with a definition before it for each of some values that it uses.
func With(values map[string]float64, text string) string {
	var definitions strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if Uses(text, name) {
			definitions.WriteString(name + " = " + strconv.FormatFloat(values[name], 'g', -1, 64) + "; ")
		}
	}
	return definitions.String() + text
}

// Uses reports whether a name occurs in a text.
func Uses(text, name string) bool {
	return slices.ContainsFunc(tokenize(text), func(t token) bool { return t.name == name })
}

// Parameters returns the names in a text that need a value, in the order in which they come.
func Parameters(text string) (names []string) {
	var defined []string
	for part := range strings.SplitSeq(text, ";") {
		name, value, _ := cutDefinition(part)
		if !strings.Contains(strings.TrimRight(text, "; \t\r\n"), part+";") { // the last part is no definition, though it may be an equation
			value = part
		}
		tokens := tokenize(value)
		for i, t := range tokens {
			_, isConstant := constants[t.text]
			isCalled := i+1 < len(tokens) && tokens[i+1].text == "("
			if CheckName(t.name) == nil && !isConstant && !isCalled && strings.Trim(t.text, "xyzuv") != "" && !slices.Contains(defined, t.name) {
				names, defined = append(names, t.name), append(defined, t.name)
			}
		}
		defined = append(defined, name)
	}
	return names
}

// Hoist undoes [With]: it takes the definitions of plain numbers off the start of a text.
func Hoist(text string) (values map[string]float64, rest string) {
	values = map[string]float64{}
	for {
		first, after, found := strings.Cut(text, ";")
		name, definition, _ := cutDefinition(first)
		numbers, err := ParseNumbers(definition)
		if !found || strings.TrimSpace(after) == "" || CheckName(name) != nil || err != nil || len(numbers) != 1 {
			return values, strings.TrimSpace(text)
		}
		values[name], text = numbers[0], after
	}
}
