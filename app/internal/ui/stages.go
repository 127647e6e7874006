package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/scenes"
)

// lesson is a sentence on what a picture shows, and its equation.
type lesson struct{ sentence, equation string }

var layerLessons = map[scenes.Layer]lesson{
	scenes.Delta:      {"The heat starts as a bump of radius H at each source. The ring is that radius, and the lines are the grid.", "u₀ ∝ 1 + cos(πd/H), for d < H"},
	scenes.LogHeat:    {"After one short step the heat u has fallen off steeply with distance, so its logarithm is shown.", "u − Δt ∇²u = u₀"},
	scenes.Directions: {"Only the direction of the heat's fall is kept. It points away from the source, as the distance's gradient does.", "X = −∇u / |∇u|"},
	scenes.Divergence: {"How X spreads from a source and meets at a ridge. It drives the equation for the distance φ.", "∇²φ = ∇·X"},
	scenes.Band:       {"The unknowns are the grid nodes near the surface. Each holds the value at its closest point.", "u(x) = u(cp(x))"},
	scenes.Error:      {"The distance φ, less the exact one. While the range is locked, a worse setting looks worse.", "e = φ − exact"},
}

var viewLessons = map[scenes.View]lesson{
	scenes.Difference: {"The distance φ, less that of the reference.", "φ − φ(reference)"},
	scenes.Overlay:    {"The isolines of both distances, at the same values. Where they agree, the two inks make black.", "φ = c, and φ(reference) = c"},
}

// stageNote explains what is shown, unless that is the distance or the file's own data.
type stageNote struct {
	window             *Window
	content            *fyne.Container
	sentence, equation *widget.Label
	closeUp            *widget.Hyperlink
}

func newStageNote(w *Window) *stageNote {
	n := &stageNote{window: w, sentence: newCaption("")}
	// Of Fyne's fonts, only this one has the signs of calculus.
	n.equation = &widget.Label{TextStyle: fyne.TextStyle{Monospace: true}, Alignment: fyne.TextAlignCenter, Truncation: fyne.TextTruncateEllipsis}
	n.closeUp = &widget.Hyperlink{Text: "Zoom to a source", SizeName: theme.SizeNameText, OnTapped: w.editor.CloseUp}
	n.content = container.NewVBox(snug(n.sentence), snug(n.equation), n.closeUp)
	return n
}

func (n *stageNote) refresh() {
	ed := n.window.editor
	scene := ed.Scene()
	shown, found := viewLessons[scene.Compare.View]
	if !found {
		shown, found = layerLessons[scene.Show]
	}
	setVisible(n.content, found)
	setText(n.sentence, shown.sentence)
	setText(n.equation, shown.equation)
	setVisible(n.closeUp, ed.Picture().Model.Rings != nil)
}
