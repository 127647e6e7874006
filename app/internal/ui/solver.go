package ui

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// The Δx slider runs over the logarithm of the unknowns, from 3 million down to 3,000.
const (
	finestUnknowns = 3e6
	dxDecades      = 3
	boxWidth       = 72
	// bytesPerUnknown is the window's peak, with the result's picture and error, as measured on the bunny at 3 million.
	bytesPerUnknown = 870
)

// solverPanel holds the settings that change the result.
type solverPanel struct {
	window                            *Window
	content                           *fyne.Container
	method                            *methodList
	reason                            *widget.Label
	dx, width                         *entry
	dxSlider, widthSlider             *slider
	dxCaption, widthCaption, accuracy *widget.Label
	grid, tolerance, limit            *fyne.Container // the settings that only some methods have
	more                              fyne.CanvasObject
	effect                            *widget.Hyperlink
}

func newSolverPanel(w *Window) *solverPanel {
	dx := field[float64](func(s *scenes.Scene) *float64 { return &s.Settings.Dx })
	width := field[float64](func(s *scenes.Scene) *float64 { return &s.Settings.SourceWidth })
	p := &solverPanel{window: w, dx: w.newSetting("auto", dx), width: w.newSetting(formatSetting(solver.DefaultSourceWidth), width), dxCaption: newCaption(""), widthCaption: newCaption("")}
	p.accuracy = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	p.method, p.reason = newMethodList(w), newCaption("")
	p.dxSlider = w.newSlider(0, dxDecades, 0.05,
		func(v float64) {
			p.dx.show(formatSetting(p.dxAt(v)))
			p.describeDx(p.dxAt(v))
		},
		func(v float64) { w.editor.Edit(dx.set(p.dxAt(v))) })
	p.widthSlider = w.newSlider(1, 6, 0.25,
		func(v float64) { p.width.show(formatSetting(v)) },
		func(v float64) { w.editor.Edit(width.set(v)) })

	advanced := container.NewVBox(
		row("Δt / Δx²", w.newSetting("1", func(s *scenes.Scene) *float64 { return &s.Settings.TimeStep })),
		snug(newCaption("How long the heat flows. Longer is smoother.")),
	)
	p.grid = container.NewVBox(
		row("Δx", trailed(p.dxSlider, fixedWidth(boxWidth, p.dx))), snug(p.dxCaption),
		row("H / Δx", trailed(p.widthSlider, fixedWidth(boxWidth, p.width))),
		snug(p.widthCaption),
	)
	p.more = w.newMore("Time step", advanced, func(s scenes.Scene) bool { return s.Settings.TimeStep != 0 })
	p.tolerance = container.NewVBox(
		row("Tolerance", w.newSetting(formatNumbers(solver.DefaultTolerance), func(s *scenes.Scene) *float64 { return &s.Settings.Tolerance })),
		snug(newCaption("Smaller is more accurate, and slower.")),
	)
	p.effect = &widget.Hyperlink{Text: "Show the effect of H and Δt, before refining", OnTapped: w.editor.ShowEffectOfH}
	p.limit = row("Up to", w.newSetting("any distance", func(s *scenes.Scene) *float64 { return &s.Settings.MaxDistance }))
	p.content = container.NewVBox(row("Method", p.method), snug(p.reason), p.grid, p.tolerance, p.limit, p.accuracy, p.more, p.effect)
	return p
}

// dxAt is the Δx at a place on the slider.
func (p *solverPanel) dxAt(place float64) float64 {
	ed := p.window.editor
	if ed.Result() == nil {
		return 0
	}
	return numeral.Round(solver.DxFor(ed.Result().Surface, ed.Scene().Settings.Method, int(finestUnknowns/math.Pow(10, place))), 2)
}

// describeDx says what a Δx will cost, and returns the estimate of its unknowns, which the slider runs over.
func (p *solverPanel) describeDx(dx float64) int {
	ed, unknowns := p.window.editor, solver.DefaultUnknowns
	if dx != 0 && ed.Result() != nil {
		unknowns = solver.UnknownsFor(ed.Result().Surface, ed.Scene().Settings.Method, dx)
	}
	expected := unknowns
	if ed.Solved() && dx == ed.Scene().Settings.Dx { // the estimate is high on flat surfaces
		expected = unknownsOf(ed.Result())
	}
	setText(p.dxCaption, fmt.Sprintf("Grid spacing: finer is more accurate, and slower.\nAbout %s unknowns, and %s of memory.",
		numeral.About(float64(expected)), numeral.Bytes(float64(expected)*bytesPerUnknown)))
	return unknowns
}

// widthLesson warns that the default method all but hides the effect of H.
func (p *solverPanel) widthLesson() string {
	if p.window.editor.Plan().Method.Traits().Order < 2 {
		return "How many cells each source is spread over."
	}
	return "A source's radius, in cells. Refining undoes its effect."
}

func (p *solverPanel) accuracyText() string {
	ed := p.window.editor
	switch accuracy, measured := ed.Accuracy(); {
	case len(ed.Scene().Sources) == 0:
		return "needs a source"
	case !measured:
		return "…"
	case !accuracy.Known():
		return "no exact distance to compare with"
	case accuracy.Max < 1e-12: // rounding
		return "none, this is the exact distance"
	default:
		return fmt.Sprintf("mean %s, max %s\nof the largest distance", numeral.Percent(accuracy.Mean), numeral.Percent(accuracy.Max))
	}
}

func (p *solverPanel) refresh() {
	settings := p.window.editor.Scene().Settings
	plan := p.window.editor.Plan()
	traits := cmp.Or(settings.Method, plan.Method).Traits()
	p.method.show(settings.Method)
	setVisible(p.reason, settings.Method == "")
	if plan.Reason != "" {
		setText(p.reason, sentence(methodName(plan.Method)+", because "+plan.Reason))
	}
	setVisible(p.grid, traits.HasGrid())
	setVisible(p.more, traits.HasGrid())
	isMoved := settings.SourceWidth != 0 || settings.TimeStep != 0 || p.window.panel.page == comparePage
	setVisible(p.effect, traits.Order > 1 && isMoved && !p.window.editor.Scene().Compare.Drawn())
	setText(p.widthCaption, p.widthLesson())
	setText(p.accuracy, "Error: "+p.accuracyText())
	setVisible(p.accuracy, p.window.panel.page == comparePage || slices.Contains(p.window.editor.Layers(), scenes.Error))
	setVisible(p.tolerance, traits.HasTolerance)
	setVisible(p.limit, !traits.HasGrid() || settings.MaxDistance != 0) // it saves a grid no time
	p.widthSlider.show(cmp.Or(settings.SourceWidth, solver.DefaultSourceWidth))
	if traits.HasGrid() && !p.dxSlider.held {
		p.dxSlider.show(math.Log10(finestUnknowns / float64(p.describeDx(settings.Dx))))
	}
}
