package ui

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/sys/numeral"
)

// parameterPanel has a slider for each parameter of the scene's formulas.
type parameterPanel struct {
	window  *Window
	content *fyne.Container
	names   []string
	rows    []*parameterRow
}

type parameterRow struct {
	slider *slider
	box    *entry
}

func newParameterPanel(w *Window) *parameterPanel {
	return &parameterPanel{window: w, content: container.NewVBox()}
}

func (p *parameterPanel) refresh() {
	scene := p.window.editor.Scene()
	values := scene.Surface.Formula().Parameters.Values()
	if names := scene.ParameterNames(); !slices.Equal(names, p.names) {
		p.names, p.rows, p.content.Objects = names, nil, nil
		for _, name := range names {
			p.addRow(name, values[name])
		}
		p.content.Refresh()
	}
	for i, r := range p.rows {
		r.show(values[p.names[i]])
	}
	setVisible(p.content, len(p.rows) > 0)
}

func (p *parameterPanel) addRow(name string, value float64) {
	const boxWidth, labelLetters = 72, 10
	w, r := p.window, new(parameterRow)
	r.slider = w.newSlider(0, 1, 0,
		func(v float64) { w.editor.Adjust(w.editor.SetParameter(name, numeral.Round(v, 4))) },
		func(v float64) { w.editor.Edit(w.editor.SetParameter(name, numeral.Round(v, 4))) })
	r.box = w.newEntry("", func(text string) error {
		numbers, err := formula.ParseNumbers(text)
		if err != nil || len(numbers) != 1 {
			return errors.New("give one number, such as 0.4 or pi/2")
		}
		r.centreOn(numbers[0])
		w.editor.Edit(w.editor.SetParameter(name, numbers[0]))
		return nil
	})
	r.centreOn(value)
	p.rows = append(p.rows, r)
	p.content.Add(row(fmt.Sprintf("%.*s", labelLetters, name), trailed(r.slider, fixedWidth(boxWidth, r.box))))
}

// centreOn lets the slider run from zero to twice a value, or from −2 to 2 if that is zero.
func (r *parameterRow) centreOn(value float64) {
	const steps = 200
	r.slider.Min, r.slider.Max = min(0, 2*value), max(0, 2*value)
	if value == 0 {
		r.slider.Min, r.slider.Max = -2, 2
	}
	r.slider.Step = (r.slider.Max - r.slider.Min) / steps
	r.slider.Value = value
	r.slider.Refresh()
}

func (r *parameterRow) show(value float64) {
	if margin := r.slider.Step; value < r.slider.Min-margin || value > r.slider.Max+margin {
		r.centreOn(value)
	}
	r.slider.show(value)
	r.box.show(formatNumbers(numeral.Round(value, 6)))
}

func formatUV(u, v float64) string {
	round := func(x float64) string { return formatNumbers(numeral.Round(math.Round(x*1e9)/1e9, 4)) }
	return fmt.Sprintf("u = %s, v = %s", round(u), round(v))
}
