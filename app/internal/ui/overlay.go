package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
)

const captionHeight = 52

// overlay is what floats over the view: a hint, the solve's notes, its warnings or the renderer's error, and the measuring tool's length.
type overlay struct {
	window              *Window
	content             *fyne.Container
	hint, length        *widget.Label
	hintCard, lengthTag *card
	notice              *notice
	captionRoom         *fyne.Container // keeps the hint off a comparison's captions
}

func newOverlay(w *Window) *overlay {
	o := &overlay{window: w, hint: widget.NewLabel(""), length: widget.NewLabel("")}
	o.hintCard, o.lengthTag = newCard(inset(o.hint, 1, 8)), newCard(o.length)
	o.notice = newNotice(w)
	o.captionRoom = atLeast(0, captionHeight, container.NewStack())
	top := container.NewVBox(o.captionRoom, container.NewCenter(o.hintCard))
	o.content = container.NewStack(
		inset(container.NewBorder(top, nil, nil, nil), 10, 12),
		container.New(besideAxes{}, inset(container.NewBorder(nil, o.notice.card, nil, nil), 4, 12)),
		container.NewWithoutLayout(o.lengthTag),
	)
	return o
}

// besideAxes leaves free the left of the view, where the picture has its axes. They grow with its shorter side.
type besideAxes struct{}

func (besideAxes) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const share, least = 0.12, 72
	left := max(share*min(size.Width, size.Height), least)
	objects[0].Move(fyne.NewPos(left, 0))
	objects[0].Resize(size.SubtractWidthHeight(left, 0))
}

func (besideAxes) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (o *overlay) refresh() {
	ed := o.window.editor
	if hint := o.hintText(); hint != o.hint.Text {
		o.hint.SetText(hint)
		o.hintCard.Resize(o.hintCard.MinSize())
	}
	setVisible(o.hintCard, o.hint.Text != "")
	if captioned := ed.Picture().Model.Caption != ""; captioned != o.captionRoom.Visible() {
		setVisible(o.captionRoom, captioned)
		o.content.Refresh()
	}

	o.notice.refresh()

	length, measuring := ed.TapeToPointer()
	text := ed.Ruler().Format(length)
	if ed.Tool() == editor.MeasureTool {
		text, measuring = o.window.formatLength(ed.Reading().Distance), ed.Reading().Solved
	}
	setVisible(o.lengthTag, measuring)
	if measuring {
		setText(o.length, text)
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
	case ed.Tool() == editor.TapeTool:
		return tapeHint(ed)
	case ed.Sketching():
		return "Click to go on  ·  Drag to orbit  ·  Enter to finish  ·  Esc to cancel"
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
	case ed.Picture().Model.Slice != nil && !scene.Compare.Drawn():
		return "Point at a node for its stencil  ·  Drag the nodes to move the plane"
	case ed.Tool() == editor.PointTool && !ed.Clicked() && !scene.Compare.Drawn():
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
