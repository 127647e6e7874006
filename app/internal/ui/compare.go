package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/scenes"
)

var viewTitles = map[scenes.View]string{
	scenes.SideBySide: "Side by side", scenes.Difference: "As a difference", scenes.Overlay: "As two sets of isolines", scenes.Alone: "Not now",
}

// comparePanel keeps a result as the reference, and says how the present one is drawn with it.
type comparePanel struct {
	window     *Window
	content    *fyne.Container
	view       *widget.Select
	swap, plot *widget.Button
	hint       *widget.Label
	held       *fyne.Container // the controls that need a reference
}

func newComparePanel(w *Window) *comparePanel {
	ed, views := w.editor, scenes.Views()
	p := &comparePanel{window: w, hint: newCaption("")}
	p.view = widget.NewSelect(titles(views, func(v scenes.View) string { return viewTitles[v] }), func(title string) {
		w.Canvas().Unfocus()
		ed.SetView(views[slices.Index(p.view.Options, title)])
	})
	p.swap, p.plot = widget.NewButton("Swap", ed.SwapWithReference), widget.NewButton("Error plot", w.togglePlot)
	p.held = row("Compare", trailed(p.view, newIconButton(theme.CancelIcon(), func() { ed.SetView("") })))
	keep := widget.NewButton("Keep as reference", w.keepAsReference)
	p.content = container.NewVBox(trailed(keep, p.swap, p.plot), p.held, snug(p.hint))
	return p
}

func (w *Window) keepAsReference() {
	w.panel.open(comparePage)
	w.editor.KeepAsReference()
}

func (p *comparePanel) refresh() {
	scene := p.window.editor.Scene()
	held := scene.Compare.View != ""
	setVisible(p.held, held)
	setSelected(p.view, viewTitles[scene.Compare.View])
	setEnabled(p.swap, held && scene.Compare.Reference != scene.Settings)
	setEnabled(p.plot, p.window.editor.CanStudy())
	switch {
	case !held:
		setText(p.hint, "Keep this result, then change a setting to compare.")
	case scene.Compare.Reference == scene.Settings:
		setText(p.hint, "Now change the method, Δx or H.")
	default:
		setText(p.hint, "It keeps its settings, and follows the sources.")
	}
}
