package cmdline

import (
	"errors"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/scenes"
)

// Points is a flag that adds a point to a list each time it is given.
func Points(target *[]scenes.Point) pflag.Value {
	return &value{kind: "X,Y,Z", set: func(text string) error {
		p, err := parsePoint(text)
		*target = append(*target, p)
		return err
	}}
}

// tapes is a flag that adds a tape, as NAME=X,Y,Z:X,Y,Z:closed:tighten. Only the points are needed.
// A girth is NAME=X,Y,Z:plane:NX,NY,NZ, and a straight line NAME=X,Y,Z:straight:DX,DY,DZ:LENGTH.
func tapes(target *[]scenes.Tape) pflag.Value {
	return &value{kind: "TAPE", set: func(text string) error {
		var tape scenes.Tape
		if i := strings.LastIndex(text, "="); i >= 0 {
			tape.Name, text = text[:i], text[i+1:]
		}
		for word := range strings.SplitSeq(text, ":") {
			switch {
			case word == "plane":
				tape.Plane = new(scenes.Point)
			case word == "straight":
				tape.Direction = new(scenes.Point)
			case word == "closed":
				tape.Closed = true
			case word == "tighten":
				tape.Tighten = true
			case tape.Plane != nil:
				if err := Direction(&tape.Plane).Set(word); err != nil {
					return err
				}
			case tape.Direction != nil:
				next := Positive("", &tape.Length)
				if *tape.Direction == (scenes.Point{}) {
					next = Direction(&tape.Direction)
				}
				if err := next.Set(word); err != nil {
					return err
				}
			default:
				if err := Points(&tape.Via).Set(word); err != nil {
					return err
				}
			}
		}
		*target = append(*target, tape)
		return nil
	}}
}

func formatTape(tape scenes.Tape) string {
	var words []string
	for _, p := range tape.Via {
		words = append(words, formatPoint(p))
	}
	if tape.Plane != nil {
		words = append(words, "plane", formatPoint(*tape.Plane))
	}
	if tape.Direction != nil {
		words = append(words, "straight", formatPoint(*tape.Direction), formatNumbers(tape.Length))
	}
	if tape.Closed {
		words = append(words, "closed")
	}
	if tape.Tighten {
		words = append(words, "tighten")
	}
	if tape.Name != "" {
		words[0] = tape.Name + "=" + words[0]
	}
	return strings.Join(words, ":")
}

// ParseLength takes a unit, perhaps after a positive number, as in mm or 25.4 mm. With none the number is 0.
func ParseLength(text string) (number float64, unit scenes.Unit, err error) {
	text = strings.TrimSpace(text)
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	if unit, err = scenes.ParseUnit(text[len(digits):]); err != nil || digits == "" {
		return 0, unit, err
	}
	if number, err = strconv.ParseFloat(strings.TrimSpace(digits), 64); err != nil || !(number > 0) {
		return 0, "", errors.New("give a unit, perhaps after a number above 0, as in mm or 25.4mm")
	}
	return number, unit, nil
}

// fileUnit is a flag for what one of a surface's units is.
func fileUnit(target *scenes.Units) pflag.Value {
	show := func() string {
		if target.Scale == 0 {
			return string(target.File)
		}
		return formatNumbers(target.Scale) + string(target.File)
	}
	return &value{kind: "UNIT", show: show, set: func(text string) (err error) {
		target.Scale, target.File, err = ParseLength(text)
		return err
	}}
}

func unit(target *scenes.Unit) pflag.Value {
	return &value{kind: "UNIT", show: func() string { return string(*target) }, set: func(text string) (err error) {
		*target, err = scenes.ParseUnit(text)
		return err
	}}
}
