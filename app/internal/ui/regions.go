package ui

import (
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// listRegions offers the labels of the data in view by name. Typing narrows the list.
func (w *Window) listRegions() {
	ed := w.editor
	name := ed.Scene().Show.Data()
	data, err := ed.Result().Data(name)
	if w.showError(err); err != nil {
		return
	}
	all := titles(data.Labels, func(l surface.Label) string { return l.Name })
	d, listed := w.newModal("Choose a region of "+ed.Scene().Show.Title(), 440), all
	typed := d.newEntry("")
	typed.PlaceHolder = "Type part of a name"
	choices := widget.NewList(
		func() int { return len(listed) },
		func() fyne.CanvasObject { return &widget.Label{Truncation: fyne.TextTruncateEllipsis} },
		func(i int, line fyne.CanvasObject) { line.(*widget.Label).SetText(listed[i]) },
	)
	choices.OnSelected = func(i int) {
		choices.UnselectAll()
		d.pick(typed, listed[i])
	}
	typed.OnChanged = func(text string) {
		if !slices.Contains(all, text) { // or a click on one line would move the others
			listed = slices.DeleteFunc(slices.Clone(all), func(label string) bool { return !strings.Contains(strings.ToLower(label), strings.ToLower(text)) })
			choices.Refresh()
		}
	}
	use := func(label string, do func(region string)) action {
		return action{label, func() {
			chosen := typed.Text
			if !slices.Contains(all, chosen) && len(listed) != 1 {
				d.finish(errors.New("choose one region from the list"))
				return
			} else if !slices.Contains(all, chosen) {
				chosen = listed[0]
			}
			d.hide()
			do(name + "=" + chosen)
		}}
	}
	if canCut(ed.Result()) {
		d.others = []action{use("Exclude", ed.Exclude), use("Keep only", ed.Keep)}
	}
	d.show(typed, use("Measure from it", func(region string) { ed.AddSources(scenes.RegionSource(region)) }), typed, d.framed(choices))
}

// canCut reports whether regions can be cut out of the surface, as they can only of a mesh.
func canCut(result *scenes.Result) bool { return !result.Surface.IsCloud() && !isVolume(result) }
