package ui

import (
	"cmp"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

// timingPanel holds the sources' start times, and plays the front.
type timingPanel struct {
	window  *Window
	content *fyne.Container
	starts  *list
	caption *widget.Label
	play    *widget.Button
	time    *slider
	clock   *widget.Label
}

func newTimingPanel(w *Window) *timingPanel {
	ed := w.editor
	p := &timingPanel{window: w, caption: newCaption(""), clock: &widget.Label{Alignment: fyne.TextAlignTrailing, Truncation: fyne.TextTruncateEllipsis}}
	p.starts = newList(w, p.setStart, ed.RemoveSource)
	p.starts.kind = editor.SourceItem
	p.play = newIconButton(theme.MediaPlayIcon(), func() {
		_, _, playing := ed.Front()
		ed.PlayFront(!playing)
	})
	p.time = w.newSlider(0, 1, 0.002, ed.SetFront, ed.SetFront)
	p.content = container.NewVBox(container.NewBorder(nil, nil, p.play, fixedWidth(84, p.clock), p.time), snug(p.caption), p.starts.content)
	return p
}

func (p *timingPanel) setStart(i int, text string) error {
	start, err := parseNumber(cmp.Or(text, "0"))
	if err == nil && i < len(p.window.editor.Scene().Sources) {
		p.window.editor.Edit(func(scene *scenes.Scene) { scene.Sources[i].Start = start })
	}
	return err
}

func (p *timingPanel) refresh() {
	ed := p.window.editor
	sources := ed.Scene().Sources
	p.starts.show(titles(sources, func(source scenes.Source) string { return formatNumbers(source.Start) }))
	p.starts.light(ed.Highlighted())
	setText(p.caption, map[bool]string{false: "Click on the surface to add a source.", true: "When each source starts:"}[len(sources) > 0])

	share, at, playing := ed.Front()
	if icon := map[bool]fyne.Resource{false: theme.MediaPlayIcon(), true: theme.MediaPauseIcon()}[playing]; p.play.Icon != icon {
		p.play.SetIcon(icon)
	}
	p.time.show(share)
	setEnabled(p.play, ed.HasFront())
	setEnabled(p.time, ed.HasFront())
	if !ed.HasFront() {
		at = math.NaN()
	}
	setText(p.clock, p.window.formatLength(numeral.Round(at, 3)))
}
