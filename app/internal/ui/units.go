package ui

import (
	"cmp"
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

const unknownUnit = "unknown"

// unitsPanel says what the surface's unit is, and which one is shown.
type unitsPanel struct {
	window      *Window
	content     *fyne.Container
	scale       *entry
	file, shown *widget.Select
	stated      scenes.Unit // by the surface's file
}

func unitTitles() []string {
	return titles(scenes.KnownUnits(), func(unit scenes.Unit) string { return string(unit) })
}

func newUnitsPanel(w *Window) *unitsPanel {
	p := &unitsPanel{window: w}
	edit := func(change func(*scenes.Units)) { w.editor.Edit(func(scene *scenes.Scene) { change(&scene.Units) }) }
	p.scale = w.newEntry("1", func(text string) error {
		scale, err := parseSetting(text)
		if err == nil {
			edit(func(u *scenes.Units) { u.Scale, u.File = scale, cmp.Or(u.File, p.stated, "mm") })
		}
		return err
	})
	p.file = widget.NewSelect(append([]string{unknownUnit}, unitTitles()...), func(title string) {
		w.Canvas().Unfocus()
		edit(func(u *scenes.Units) {
			if u.File = scenes.Unit(title); title == unknownUnit {
				*u = scenes.Units{}
			}
		})
	})
	p.shown = widget.NewSelect(unitTitles(), func(title string) {
		w.Canvas().Unfocus()
		edit(func(u *scenes.Units) { u.Shown = scenes.Unit(title) })
	})
	p.shown.PlaceHolder = "the file's unit"
	p.content = container.NewVBox(
		row("1 unit is", columns(p.scale, p.file)),
		row("Show in", p.shown),
		snug(newCaption("Or calibrate from a tape of known length.")),
	)
	return p
}

func (p *unitsPanel) refresh() {
	ed := p.window.editor
	if result := ed.Result(); result != nil {
		p.stated = result.Ruler(scenes.Units{}).Unit
	}
	units := ed.Scene().Units
	p.scale.show(formatSetting(numeral.Round(units.Scale, 7)))
	setSelected(p.file, string(cmp.Or(units.File, p.stated, unknownUnit)))
	setSelected(p.shown, string(ed.Ruler().Unit))
	setEnabled(p.shown, ed.Ruler().Unit != "")
}

// newPicturesSection has what a picture can carry besides its tapes.
func newPicturesSection(w *Window) fyne.CanvasObject {
	return container.NewVBox(
		columns(
			w.newCheck("Scale bar", func(s *scenes.Scene) *bool { return &s.Look.ScaleBar }),
			w.newCheck("Axes", func(s *scenes.Scene) *bool { return &s.Look.Axes }),
			w.newCheck("Numbers", func(s *scenes.Scene) *bool { return &s.Look.Numbers }),
		),
		snug(newCaption("The scale bar is exact under View ▸ Orthographic.")),
		widget.NewButton("Export picture…", w.exportFigure),
	)
}

// showCalibration asks for a tape's true length.
func (w *Window) showCalibration(tape int) {
	w.editor.Finish()
	d := w.newModal("Calibrate from a known length", 420)
	typed, unit := d.newEntry(""), widget.NewSelect(unitTitles(), nil)
	unit.Selected = string(cmp.Or(w.editor.Ruler().Unit, "mm"))
	d.show(typed, action{"Calibrate", func() {
		laid, _ := w.editor.Tape(tape)
		units, err := calibrated(laid.Path.Length, typed.Text, scenes.Unit(unit.Selected))
		if d.finish(err); err == nil {
			w.editor.Edit(func(scene *scenes.Scene) { scene.Units = units })
		}
	}}, row("It is really", columns(typed, unit)), newCaption("Lengths are then shown to this scale. The coordinates do not change."))
}

// calibrated returns the units in which a length is what was typed: a number, perhaps with a unit of its own.
func calibrated(length float64, text string, unit scenes.Unit) (scenes.Units, error) {
	known, err := parseNumber(text)
	if err != nil {
		known, unit, err = cmdline.ParseLength(strings.ReplaceAll(text, ",", "."))
	}
	switch {
	case err != nil || known <= 0:
		return scenes.Units{}, errors.New("type the tape's true length, such as 120 or 4.5 in")
	case length == 0:
		return scenes.Units{}, errors.New("the tape has no length to calibrate from")
	}
	return scenes.Units{File: unit, Scale: known / length}, nil
}
