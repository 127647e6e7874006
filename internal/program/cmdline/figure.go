package cmdline

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/render"
)

// Size is the width and height of a picture.
type Size struct {
	Width, Height float64
	InMillimetres bool // or else in pixels
}

// Type implements [pflag.Value].
func (s *Size) Type() string { return "WxH" }

func (s *Size) String() string {
	return formatNumbers(s.Width) + "x" + formatNumbers(s.Height) + map[bool]string{true: "mm"}[s.InMillimetres]
}

// Set reads a size such as 1600x1200 or 90x60mm.
func (s *Size) Set(text string) error {
	text, s.InMillimetres = strings.CutSuffix(strings.NewReplacer("X", "x", "×", "x").Replace(text), "mm")
	across, down, _ := strings.Cut(text, "x")
	if fill(across, &s.Width) != nil || fill(down, &s.Height) != nil || !s.InMillimetres && (s.Width != math.Trunc(s.Width) || s.Height != math.Trunc(s.Height)) {
		return errors.New("give pixels across and down, as in 1600x1200, or millimetres, as in 90x60mm")
	}
	if s.InMillimetres {
		return nil
	}
	return render.CheckSize(s.Pixels(render.Figure{}))
}

// Pixels returns the size at a figure's resolution.
func (s *Size) Pixels(f render.Figure) (width, height int) {
	const millimetresPerInch = 25.4
	scale := 1.0
	if s.InMillimetres {
		scale = f.Resolution() / millimetresPerInch
	}
	return int(math.Round(min(scale*s.Width, math.MaxInt32))), int(math.Round(min(scale*s.Height, math.MaxInt32)))
}

// Views is a flag that takes YAW,PITCH:YAW,PITCH and so on, or none.
func Views(target *[][2]float64) pflag.Value {
	show := func() string {
		var words []string
		for _, view := range *target {
			words = append(words, formatNumbers(view[:]...))
		}
		return cmp.Or(strings.Join(words, ":"), none)
	}
	return &value{kind: "LIST", show: show, set: func(text string) error {
		if *target = nil; text == none {
			return nil
		}
		for word := range strings.SplitSeq(text, ":") {
			var view [2]float64
			if fill(word, &view[0], &view[1]) != nil {
				return errors.New("give the yaw and pitch of each view, as in 0,0:180,0")
			}
			*target = append(*target, view)
		}
		return nil
	}}
}

func addFigureFlags(set *pflag.FlagSet, f *render.Figure) {
	set.Var(Views(&f.Views), "views", "several views under one colour bar, as YAW,PITCH:YAW,PITCH:...")
	set.BoolVar(&f.Crop, "crop", f.Crop, "fit the surface, and cut away the empty margins")
	set.Var(optional("TEXT", &f.BarTitle), "bar-title", "the colour bar's title")
	set.Var(Choice(&f.BarSide, render.Right, render.Left, render.Top, render.Bottom), "bar-side", "right, left, top or bottom (default right)")
	set.Var(tuple("PT", &f.FontSize), "font-size", "the size of the text, in printer's points (default: it follows the picture's size)")
	set.Var(tuple("N", &f.DPI), "dpi", "pixels per inch, which relate pixels to millimetres and points (default 300)")
}
