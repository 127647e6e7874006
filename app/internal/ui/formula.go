package ui

import (
	"cmp"
	"errors"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/scenes"
)

type exampleFormula struct{ name, text string }

var exampleFormulas = []exampleFormula{
	{"Rounded cube", "x^6 + y^6 + z^6 = 1"},
	{"Hollow cube", "x^4 + y^4 + z^4 - 2*(x^2 + y^2 + z^2) + 1.6"},
	{"Saddle", "z = (x^2 - y^2)/3"},
	{"Schwarz P", "cos(pi*x/2) + cos(pi*y/2) + cos(pi*z/2)"},
}

// showFormula asks for an implicit surface. It stays open until the formula gives one.
func (w *Window) showFormula() {
	present := w.editor.Scene().Surface
	d := w.newModal("Surface from a formula", 560)
	text, bounds := d.newEntry(present.Implicit), d.newEntry("-2, -2, -2, 2, 2, 2")
	text.PlaceHolder, text.TextStyle.Monospace = exampleFormulas[0].text, true
	if present.Bounds != [6]float64{} {
		bounds.SetText(formatNumbers(present.Bounds[:]...))
	}
	examples := container.NewHBox()
	for _, example := range exampleFormulas {
		examples.Add(widget.NewButton(example.name, func() { text.SetText(example.text) }))
	}
	opened := func(err error) {
		if mistake, ok := errors.AsType[*formula.Error](err); ok {
			text.CursorColumn = mistake.Column - 1
			w.Canvas().Focus(text)
		}
		d.finish(err)
	}
	d.show(text, action{"Show", func() {
		spec, err := implicitSurface(cmp.Or(text.Text, text.PlaceHolder), bounds.Text)
		switch {
		case err != nil:
			opened(err)
		case present.Implicit != "":
			w.editor.SetSurface(spec, opened)
		default:
			w.confirmDiscard(func() { w.editor.Open(w.editor.Dressed(scenes.New(spec)), "", opened) })
		}
	}},
		row("Formula", text),
		row("", snug(newCaption("An equation in x, y and z, or a function that is zero on the surface. It need not be a distance."))),
		row("Bounds", bounds),
		row("", snug(newCaption("The lower corner, then the upper. The surface is cut off there."))),
		row("Examples", examples),
	)
}

func implicitSurface(text, bounds string) (scenes.Surface, error) {
	if _, err := formula.Parse(text); err != nil {
		return scenes.Surface{}, err
	}
	corners, err := parseNumbers(bounds)
	if err != nil || len(corners) != 6 {
		return scenes.Surface{}, errors.New("the bounds are six numbers: x, y and z of the lower corner, then of the upper")
	}
	return scenes.Surface{Implicit: text, Bounds: [6]float64(corners)}, nil
}
