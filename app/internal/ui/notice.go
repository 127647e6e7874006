package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// notice is one line under the surface, with the warnings or else the notes. Once closed, it stays away until they change.
type notice struct {
	window  *Window
	card    *card
	text    *widget.Label
	buttons *fyne.Container
	surface scenes.Surface // that it is about
	whole   string
}

func newNotice(w *Window) *notice {
	n := &notice{window: w, text: &widget.Label{Truncation: fyne.TextTruncateEllipsis}, buttons: container.NewHBox()}
	more := &widget.Button{Text: "More…", Importance: widget.LowImportance, OnTapped: func() { w.tell("About this result", 520, paragraph(n.whole)) }}
	n.card = newCard(inset(trailed(n.text, n.buttons, more, newIconButton(theme.CancelIcon(), func() { n.card.Hide() })), 2, 4))
	return n
}

// refresh leaves the last result's notes while the next is solved, so that they do not flicker, unless the surface has changed.
func (n *notice) refresh() {
	ed := n.window.editor
	notes, known := ed.Notes()
	if err := ed.DrawError(); err != nil {
		notes = []solver.Note{{Text: err.Error(), IsWarning: true}}
	} else if !known && n.surface == ed.Scene().Surface {
		return
	}
	n.surface = ed.Scene().Surface
	warnings := note.Warnings(notes)
	sentences := titles(slices.Concat(warnings, note.Remarks(note.Without(notes, surfaceKinds...))), sentence)
	if whole := strings.Join(sentences, "\n\n"); whole != n.whole {
		n.whole, n.text.Importance = whole, map[bool]widget.Importance{true: widget.WarningImportance}[warnings != nil]
		n.text.SetText(strings.Join(sentences, "  "))
		n.buttons.RemoveAll()
		for _, a := range n.window.remedies(notes) {
			n.buttons.Add(widget.NewButton(a.label, a.do))
		}
		setVisible(n.card, whole != "")
		n.window.overlay.content.Refresh()
	}
}

// remedies are the buttons under some warnings: one to look at the place, and one for each setting that should mend it.
func (w *Window) remedies(notes []solver.Note) (actions []action) {
	var place *r3.Vec
	var dx float64
	var method solver.Method
	for _, n := range notes {
		if n.IsWarning {
			place, dx, method = cmp.Or(place, n.At), cmp.Or(dx, numeral.Round(n.TryDx, 2)), cmp.Or(method, solver.Method(n.TryMethod))
		}
	}
	if place != nil {
		actions = append(actions, action{"Where?", func() { w.editor.ShowPlace(*place) }})
	}
	if dx != 0 {
		actions = append(actions, action{"Use Δx = " + formatSetting(dx), func() { w.editor.Edit(func(scene *scenes.Scene) { scene.Settings.Dx = dx }) }})
	}
	if method != "" {
		actions = append(actions, action{"Use " + methodName(method), func() { w.setMethod(method) }})
	}
	return actions
}
