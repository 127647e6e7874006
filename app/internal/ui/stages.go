package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// lesson is a sentence on what a picture shows, and its equation.
type lesson struct{ sentence, equation string }

var layerLessons = map[scenes.Layer]lesson{
	scenes.Delta:      {"The heat starts as a bump of radius H at each source. The ring is that radius, and the lines are the grid.", "u₀ ∝ 1 + cos(πd/H), for d < H"},
	scenes.LogHeat:    {"After one short step the heat u has fallen off steeply with distance, so its logarithm is shown.", "u − Δt ∇²u = u₀"},
	scenes.Directions: {"Only the direction of the heat's fall is kept. It points away from the source, as the distance's gradient does.", "X = −∇u / |∇u|"},
	scenes.Divergence: {"How X spreads from a source and meets at a ridge. It drives the equation for the distance φ.", "∇²φ = ∇·X"},
	scenes.Band:       {"The unknowns are the grid nodes near the surface. Each holds the value at its closest point.", "u(x) = u(cp(x))"},
	scenes.Distance:   {"The distance φ is the function whose gradient is nearest to X. It is read on the surface by interpolation.", "∇²φ = ∇·X,  φ = 0 at a source"},
	scenes.Error:      {"The distance φ, less the exact one. While the range is locked, a worse setting looks worse.", "e = φ − exact"},
}

var viewLessons = map[scenes.View]lesson{
	scenes.Difference: {"The distance φ, less that of the reference.", "φ − φ(reference)"},
	scenes.Overlay:    {"The isolines of both distances, at the same values. Where they agree, the two inks make black.", "φ = c, and φ(reference) = c"},
}

// stageNote explains what is shown, and steps through the method. On the first page it keeps away while the distance is shown.
type stageNote struct {
	window                    *Window
	content, steps, sliceRows *fyne.Container
	sentence, equation, place *widget.Label
	closeUp, ghosts           *widget.Hyperlink
	slice                     *widget.Check
}

func newStageNote(w *Window) *stageNote {
	ed := w.editor
	n := &stageNote{window: w, sentence: newCaption(""), place: &widget.Label{Alignment: fyne.TextAlignCenter}}
	// Of Fyne's fonts, only this one has the signs of calculus.
	n.equation = &widget.Label{TextStyle: fyne.TextStyle{Monospace: true}, Alignment: fyne.TextAlignCenter, Truncation: fyne.TextTruncateEllipsis}
	n.closeUp = &widget.Hyperlink{Text: "Zoom to a source", OnTapped: ed.CloseUp}
	n.ghosts = &widget.Hyperlink{Text: "Show the paper's ghost nodes", OnTapped: func() { w.setMethod(solver.Paper) }}
	n.slice = widget.NewCheck("Slice through the grid", func(on bool) {
		w.Canvas().Unfocus()
		ed.SetSlice(on)
	})
	step := func(label string, by int) *widget.Button { return widget.NewButton(label, func() { ed.StepStage(by) }) }
	n.steps = container.NewVBox(columns(step("Previous", -1), n.place, step("Next", 1)), n.slice)
	n.sliceRows = container.NewVBox(snug(newCaption("Each node is joined to its closest point, and has its value. Drag the nodes to move the plane, "+
		"and point at one for its stencil. A coarse Δx is clearest.")), n.ghosts)
	n.content = container.NewVBox(n.steps, n.sliceRows, snug(n.sentence), snug(n.equation), n.closeUp)
	return n
}

func (n *stageNote) refresh() {
	ed := n.window.editor
	scene := ed.Scene()
	index, count := ed.Stage()
	shown, found := viewLessons[scene.Compare.View]
	setVisible(n.steps, index >= 0 && !found)
	if !found {
		shown, found = layerLessons[scene.Show]
	}
	if scene.Show == scenes.Distance && !scene.Compare.ReplacesLayer() {
		found = count > 0 && (scene.Look.Slice || n.window.panel.page == comparePage && !scene.Compare.Drawn())
	}
	setVisible(n.content, found)
	setText(n.place, fmt.Sprintf("Step %d of %d", index+1, count))
	setChecked(n.slice, scene.Look.Slice)
	setVisible(n.sliceRows, scene.Look.Slice)
	setVisible(n.ghosts, ed.Result() != nil && ed.Result().Surface.HasBoundary() && ed.Plan().Method != solver.Paper)
	setText(n.sentence, shown.sentence)
	setText(n.equation, shown.equation)
	setVisible(n.closeUp, ed.Picture().Model.Rings != nil)
}
