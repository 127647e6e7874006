package cmdline

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// value is a flag made of two functions. Whatever show returns, set must read back.
type value struct {
	kind    string // stands for the argument in the help
	set     func(text string) error
	show    func() string
	choices []string
}

func (v *value) Type() string          { return v.kind }
func (v *value) Set(text string) error { return v.set(text) }

func (v *value) String() string {
	if v.show == nil {
		return ""
	}
	return v.show()
}

// Choices lists the words that a flag takes, or nil if it takes others too.
func Choices(flag *pflag.Flag) []string {
	if v, ok := flag.Value.(*value); ok {
		return v.choices
	}
	return nil
}

// Choice is a flag that takes one of a few words, in any case.
func Choice[T ~string](target *T, words ...T) pflag.Value {
	v := &value{kind: "NAME", show: func() string { return string(*target) }}
	for _, word := range words {
		v.choices = append(v.choices, string(word))
	}
	v.set = func(text string) error {
		i := slices.IndexFunc(v.choices, func(word string) bool { return strings.EqualFold(word, text) })
		if i < 0 {
			return fmt.Errorf("choose one of %s", strings.Join(v.choices, ", "))
		}
		*target = words[i]
		return nil
	}
	return v
}

// Numbers is a flag that takes a list of numbers. It adds to the list each time it is given.
func Numbers(target *[]float64) pflag.Value {
	return &value{kind: "LIST", set: func(text string) error {
		list, err := parseNumbers(text)
		*target = append(*target, list...)
		return err
	}}
}

// Positives is a flag that takes a list of numbers above 0. It adds to the list each time it is given.
func Positives(target *[]float64) pflag.Value {
	return &value{kind: "LIST", set: func(text string) error {
		list, err := parseNumbers(text)
		if err == nil && slices.Min(list) <= 0 {
			return errors.New("each number must be above 0")
		}
		*target = append(*target, list...)
		return err
	}}
}

// Positive is a flag that takes a number above 0.
func Positive(kind string, target *float64) pflag.Value {
	return &value{kind: kind, show: func() string { return formatNumbers(*target) }, set: func(text string) error {
		if fill(text, target) != nil || *target <= 0 {
			return errors.New("give a number above 0, as in 0.05")
		}
		return nil
	}}
}

// tuple is a flag that takes a number for each target.
func tuple(kind string, targets ...*float64) pflag.Value {
	return &value{kind: kind, set: func(text string) error { return fill(text, targets...) }, show: func() string {
		numbers := make([]float64, len(targets))
		for i, target := range targets {
			numbers[i] = *target
		}
		return formatNumbers(numbers...)
	}}
}

func words(kind string, target *string) pflag.Value {
	return &value{kind: kind, show: func() string { return *target }, set: func(text string) error {
		if strings.TrimSpace(text) == "" {
			return errors.New("it cannot be empty")
		}
		*target = text
		return nil
	}}
}

// none clears a setting that a scene has.
const none = "none"

// optional is a flag that takes some text, or none.
func optional(kind string, target *string) pflag.Value {
	return &value{kind: kind, show: func() string { return cmp.Or(*target, none) }, set: func(text string) error {
		if *target = ""; text == none {
			return nil
		}
		return words(kind, target).Set(text)
	}}
}

// Direction is a flag that takes a vector, or none.
func Direction(target **scenes.Point) pflag.Value {
	show := func() string {
		if *target == nil {
			return none
		}
		return formatPoint(**target)
	}
	return &value{kind: "X,Y,Z", show: show, set: func(text string) error {
		if *target = nil; text == none {
			return nil
		}
		p, err := parseVector(text)
		*target = &p
		return err
	}}
}

// names is a flag that adds to a list.
func names(kind string, target *scenes.Names) pflag.Value {
	return &value{kind: kind, set: func(name string) error {
		*target = target.With(name)
		return words(kind, &name).Set(name)
	}}
}

// repair is a flag that has a word for the default too, to override a scene with.
func repair(target *scenes.Repair) pflag.Value {
	const auto = "auto"
	show := func() string { return cmp.Or(string(*target), auto) }
	return &value{kind: "NAME", choices: []string{auto, string(scenes.NoRepair)}, show: show, set: func(text string) error {
		err := Choice(target, auto, scenes.NoRepair).Set(text)
		if *target == auto {
			*target = ""
		}
		return err
	}}
}

// layer is a flag that takes a layer's word, or data:NAME.
func layer(target *scenes.Layer) pflag.Value {
	choice := Choice(target, scenes.NamedLayers()...).(*value)
	return &value{kind: choice.kind, choices: choice.choices, show: choice.show, set: func(text string) error {
		if scenes.Layer(text).Data() != "" {
			*target = scenes.Layer(text)
		} else if err := choice.set(text); err != nil {
			return fmt.Errorf("%w, or %s for a file or an array", err, scenes.DataLayer(text))
		}
		return nil
	}}
}

// cut is a flag for a cutting plane: "z", "z=0.3", "-z=0.3" to keep the other side, or "none".
func cut(target *render.Cut) pflag.Value {
	show := func() string {
		switch {
		case target.Axis == "":
			return none
		case target.Flip:
			return fmt.Sprintf("-%s=%g", target.Axis, target.At)
		}
		return fmt.Sprintf("%s=%g", target.Axis, target.At)
	}
	return &value{kind: "AXIS=T", show: show, set: func(text string) error {
		*target = render.DefaultLook().Cut
		if text == none {
			return nil
		}
		axis, at, placed := strings.Cut(text, "=")
		axis, target.Flip = strings.CutPrefix(axis, "-")
		if Choice(&target.Axis, render.X, render.Y, render.Z).Set(axis) != nil || placed && fill(at, &target.At) != nil {
			return errors.New("give an axis and a place from 0 to 1, as in z=0.5 or -x=0.3")
		}
		return nil
	}}
}

func parseNumbers(text string) ([]float64, error) {
	fields := strings.FieldsFunc(strings.ReplaceAll(text, "−", "-"), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	if len(fields) == 0 {
		return nil, errors.New("it cannot be empty")
	}
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("%q is not a finite number", field)
		}
		numbers[i] = x
	}
	return numbers, nil
}

func fill(text string, targets ...*float64) error {
	numbers, err := parseNumbers(text)
	switch {
	case err != nil:
		return err
	case len(numbers) != len(targets) && len(targets) == 1:
		return errors.New("give one number, with a point for decimals")
	case len(numbers) != len(targets):
		return fmt.Errorf("give %d numbers with commas between them, not %d", len(targets), len(numbers))
	}
	for i, target := range targets {
		*target = numbers[i]
	}
	return nil
}

func formatNumbers(numbers ...float64) string {
	texts := make([]string, len(numbers))
	for i, x := range numbers {
		texts[i] = strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strings.Join(texts, ",")
}

// parsePoint takes three coordinates, or the two of a [scenes.Pair]. Those may be formulas, as in pi/2,1.
func parsePoint(text string) (scenes.Point, error) {
	numbers, err := parseNumbers(text)
	if pair, wrong := formula.ParseNumbers(text); err != nil && wrong == nil && len(pair) == 2 {
		numbers, err = pair, nil
	}
	if err == nil && len(numbers) == 2 {
		return scenes.Pair(numbers[0], numbers[1]), nil
	}
	return parseVector(text)
}

func parseVector(text string) (scenes.Point, error) {
	var p scenes.Point
	err := fill(text, &p.X, &p.Y, &p.Z)
	return p, err
}

// parameters is a flag that sets one parameter each time it is given.
func parameters(target *scenes.Parameters) pflag.Value {
	return &value{kind: "NAME=V", set: func(text string) error {
		name, values, err := parseAssignment(text)
		if err == nil && len(values) != 1 {
			err = errors.New("give one name and one number, as in a=0.4")
		}
		if err == nil {
			*target = target.With(name, values[0])
		}
		return err
	}}
}

// Sweep is a parameter, and the values between which it goes.
type Sweep struct {
	Name        string
	First, Last float64
}

// Flag takes NAME=FIRST:LAST.
func (s *Sweep) Flag() pflag.Value {
	return &value{kind: "NAME=A:B", set: func(text string) error {
		name, values, err := parseAssignment(strings.ReplaceAll(text, ":", ","))
		if err == nil && len(values) != 2 {
			err = errors.New("give a name with its first and last value, as in t=0:pi/2")
		}
		if err == nil {
			*s = Sweep{name, values[0], values[1]}
		}
		return err
	}}
}

func parseAssignment(text string) (name string, values []float64, err error) {
	name, rest, found := strings.Cut(text, "=")
	if name = strings.TrimSpace(name); !found {
		return name, nil, nil
	}
	if err := formula.CheckName(name); err != nil {
		return name, nil, err
	}
	values, err = formula.ParseNumbers(rest)
	return name, values, err
}

func formatPoint(p scenes.Point) string { return formatNumbers(p.Coordinates()...) }
