package ui

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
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

const usualBounds, usualDomain = "-2, -2, -2, 2, 2, 2", "-pi, pi, -1, 1"

// formulaForm is the boxes of the Formula dialog. It asks for bounds or for a domain, as the formula needs.
type formulaForm struct {
	dialog                *modal
	text, bounds, domain  *modalEntry
	ifImplicit, otherwise *fyne.Container
}

func isParametric(text string) bool {
	return slices.ContainsFunc([]string{"u", "v", "U", "V"}, func(name string) bool { return formula.Uses(text, name) })
}

func newFormulaForm(d *modal) *formulaForm {
	f := &formulaForm{dialog: d, text: d.newEntry(""), bounds: d.newEntry(""), domain: d.newEntry("")}
	f.text.PlaceHolder, f.bounds.PlaceHolder, f.domain.PlaceHolder = exampleFormulas[0].text, usualBounds, usualDomain
	f.text.TextStyle.Monospace, f.text.MultiLine, f.text.Wrapping = true, true, fyne.TextWrapBreak
	f.text.SetMinRowsVisible(4)
	f.ifImplicit = container.NewVBox(row("Bounds", f.bounds), row("", snug(newCaption("The lower corner, then the upper. The surface is cut off there."))))
	f.otherwise = container.NewVBox(row("Domain", f.domain), row("", snug(newCaption("The range of u, then that of v. Sides that meet are joined."))))
	f.otherwise.Hide()
	f.text.OnChanged = func(text string) {
		setVisible(f.ifImplicit, !isParametric(text))
		setVisible(f.otherwise, isParametric(text))
	}
	return f
}

// fill shows a surface, with the values of its parameters at the start of its formula.
func (f *formulaForm) fill(spec scenes.Surface) {
	text, values := strings.Join(strings.Fields(spec.Implicit+spec.Parametric), " "), spec.Parameters.Values()
	f.text.SetText(strings.TrimSuffix(formula.With(values, text+" "+spec.Domain), " "+spec.Domain))
	f.domain.SetText(spec.Domain)
	if f.bounds.SetText(""); spec.Bounds != [6]float64{} {
		f.bounds.SetText(formatNumbers(spec.Bounds[:]...))
	}
}

// surface returns what the boxes describe.
func (f *formulaForm) surface() (spec scenes.Surface, err error) {
	text := cmp.Or(f.text.Text, f.text.PlaceHolder)
	rest := editor.WithParameters(&spec, text)
	if isParametric(text) {
		spec.Parametric, spec.Domain = rest, cmp.Or(f.domain.Text, usualDomain)
		_, err = formula.ParseMap(text)
		return spec, err
	}
	if _, err := formula.Parse(text); err != nil {
		return spec, err
	}
	if spec.Implicit = rest; strings.TrimSpace(f.bounds.Text) == "" {
		return spec, nil
	}
	corners, err := parseNumbers(f.bounds.Text)
	if err != nil || len(corners) != 6 {
		return spec, errors.New("the bounds are six numbers: x, y and z of the lower corner, then of the upper")
	}
	spec.Bounds = [6]float64(corners)
	return spec, nil
}

// examples offers the built-in surfaces, and a few more, as formulas to edit.
func (f *formulaForm) examples() *widget.Select {
	var names []string
	var specs []scenes.Surface
	for _, e := range formula.Examples {
		spec := scenes.Surface{Builtin: e.Name}
		names, specs = append(names, surfaceTitle(spec)), append(specs, spec.Formula())
	}
	for _, e := range exampleFormulas {
		names, specs = append(names, e.name), append(specs, scenes.Surface{Implicit: e.text, Bounds: [6]float64{-2, -2, -2, 2, 2, 2}})
	}
	choice := widget.NewSelect(names, func(name string) {
		f.fill(specs[slices.Index(names, name)])
		f.dialog.window.Canvas().Focus(f.text)
	})
	choice.PlaceHolder = "Start from an example"
	return choice
}

// showFormula asks for an implicit or a parametric surface. It stays open until the formula gives one.
func (w *Window) showFormula() {
	present := w.editor.Scene().Surface
	d := w.newModal("Surface from a formula", 620)
	form := newFormulaForm(d)
	form.fill(present)
	opened := func(err error) {
		if mistake, ok := errors.AsType[*formula.Error](err); ok {
			if !strings.Contains(form.text.Text, ";") { // or else the column is counted within one part
				form.text.CursorRow, form.text.CursorColumn = 0, mistake.Column-1
			}
			w.Canvas().Focus(form.text)
		}
		d.finish(err)
	}
	d.show(form.text, action{"Show", func() {
		spec, err := form.surface()
		switch {
		case err != nil:
			opened(err)
		case present.Implicit+present.Parametric != "":
			w.editor.SetSurface(spec, opened)
		default:
			w.confirmDiscard(func() { w.editor.Open(w.editor.Dressed(scenes.New(spec)), "", opened) })
		}
	}},
		row("Formula", form.text),
		row("", snug(newCaption("An equation in x, y and z; or three formulas in u and v, as in  cos(u); sin(u); v.\nA name that is given a number first, as in  a = 0.5;  gets a slider."))),
		form.ifImplicit, form.otherwise,
		row("Examples", form.examples()),
	)
}
