package ui

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
)

// overlay is what floats over the view: a hint, the solver's warnings or the renderer's error, and the measuring tool's length.
type overlay struct {
	window              *Window
	content             *fyne.Container
	hint, length        *widget.Label
	warning             *widget.Label
	hintCard, lengthTag *card
	warningCard         *card
	dismissed           string // the warning that the user has read
}

func newOverlay(w *Window) *overlay {
	o := &overlay{window: w, hint: widget.NewLabel(""), length: widget.NewLabel("")}
	o.warning = &widget.Label{Wrapping: fyne.TextWrapWord, Importance: widget.WarningImportance}
	dismiss := newIconButton(theme.CancelIcon(), func() {
		o.dismissed = o.warning.Text
		o.refresh()
	})
	o.hintCard, o.lengthTag = newCard(inset(o.hint, 1, 8)), newCard(o.length)
	o.warningCard = newCard(inset(trailed(o.warning, container.NewCenter(dismiss)), 2, 4))
	o.content = container.NewStack(
		inset(container.NewBorder(container.NewCenter(o.hintCard), o.warningCard, nil, nil), 10, 12),
		container.NewWithoutLayout(o.lengthTag),
	)
	return o
}

func (o *overlay) refresh() {
	ed := o.window.editor
	if hint := o.hintText(); hint != o.hint.Text {
		o.hint.SetText(hint)
		o.hintCard.Resize(o.hintCard.MinSize())
	}
	setVisible(o.hintCard, o.hint.Text != "")

	if err := ed.DrawError(); err != nil {
		setText(o.warning, sentence(err.Error()))
	} else if ed.Solved() {
		setText(o.warning, strings.Join(titles(ed.Result().Warnings(), sentence), "\n"))
	}
	setVisible(o.warningCard, o.warning.Text != "" && o.warning.Text != o.dismissed)

	measuring := ed.Tool() == editor.MeasureTool && ed.Reading().Solved
	setVisible(o.lengthTag, measuring)
	if measuring {
		setText(o.length, formatDistance(ed.Reading().Distance))
		o.lengthTag.Resize(o.lengthTag.MinSize())
		o.lengthTag.Move(o.window.view.pointer.AddXY(14, -32))
	}
}

func (o *overlay) hintText() string {
	ed := o.window.editor
	scene := ed.Scene()
	switch {
	case ed.DrawError() != nil:
		return "The surface cannot be drawn"
	case ed.Result() == nil:
		return ""
	case ed.Sketching():
		return "Click to go on  ·  Enter or right-click to finish  ·  Esc to cancel"
	case ed.Tool() == editor.CurveTool:
		return "Drag on the surface to draw a source curve, or click its corners"
	case ed.Tool() == editor.RegionTool:
		return "Click a region to measure from it, exclude it or keep it"
	case len(scene.Sources) == 0 && ed.HasRegions():
		return "Click to add a source, or take the Region tool to choose a region"
	case len(scene.Sources) == 0:
		return "Click on the surface to add a source"
	case ed.Tool() == editor.MeasureTool && len(scene.Paths) == 0:
		return "Point at the surface to measure  ·  Click to pin the path"
	case ed.Tool() == editor.PointTool && !ed.Clicked():
		return "Click to add a source  ·  Drag to orbit  ·  Scroll to zoom"
	}
	return ""
}

// card is a rounded plate in the theme's colours.
type card struct {
	widget.BaseWidget
	plate   canvas.Rectangle
	content fyne.CanvasObject
}

func newCard(content fyne.CanvasObject) *card {
	c := &card{content: content}
	c.ExtendBaseWidget(c)
	c.plate.CornerRadius, c.plate.StrokeWidth = 7, 1
	c.Hide()
	return c
}

func (c *card) CreateRenderer() fyne.WidgetRenderer {
	c.paint()
	return widget.NewSimpleRenderer(container.NewStack(&c.plate, c.content))
}

func (c *card) Refresh() {
	c.paint()
	c.BaseWidget.Refresh()
}

func (c *card) paint() {
	c.plate.FillColor, c.plate.StrokeColor = theme.Color(theme.ColorNameOverlayBackground), theme.Color(theme.ColorNameInputBorder)
}
