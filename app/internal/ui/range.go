package ui

import (
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

// rangeDigits hide the rounding of a change of units.
const rangeDigits = 9

// rangeRow shows the values at the ends of the colour map. Typing one locks them.
type rangeRow struct {
	window  *Window
	content *fyne.Container
	ends    [2]*entry
	lock    *widget.Check
}

func newRangeRow(w *Window) *rangeRow {
	r := &rangeRow{window: w}
	for end := range r.ends {
		r.ends[end] = w.newEntry("", func(text string) error { return r.typed(end, text) })
	}
	r.lock = widget.NewCheck("Lock", func(on bool) {
		w.Canvas().Unfocus()
		var span [2]float64
		if on {
			span = w.editor.ColorRange()
		}
		r.set(span)
	})
	r.content = row("Range", trailed(columns(r.ends[0], r.ends[1]), r.lock))
	return r
}

func (r *rangeRow) set(span [2]float64) {
	r.window.editor.Edit(func(scene *scenes.Scene) { scene.Look.Range = span })
}

// typed unlocks the range for a blank. A range about zero stays so, when its upper end is typed.
func (r *rangeRow) typed(end int, text string) error {
	if text == "" {
		r.set([2]float64{})
		r.ends[end].reset()
		return nil
	}
	v, err := parseNumber(text)
	if err != nil {
		return err
	}
	v /= r.window.editor.ColorUnit().Scale
	look := r.window.editor.Scene().Look
	if look.Range = r.window.editor.ColorRange(); end == 1 && look.Range[0] == -look.Range[1] {
		look.Range[0] = -v
	}
	look.Range[end] = v
	if look.Validate() != nil {
		return errors.New("a colour range is a lower number, then a higher")
	}
	r.set(look.Range)
	return nil
}

func (r *rangeRow) refresh() {
	ed := r.window.editor
	span, locked := ed.ColorRange(), ed.Scene().Look.Range != [2]float64{}
	// The first screen has the range only once it matters.
	plain := r.window.panel.page == distancePage && ed.Scene().Show == scenes.Distance && !ed.Scene().Compare.Drawn()
	setVisible(r.content, ed.Picture().Span() != [2]float64{} && (locked || !plain))
	setChecked(r.lock, locked)
	for end, box := range r.ends {
		box.show(numeral.Short(span[end]*ed.ColorUnit().Scale, rangeDigits))
	}
}
