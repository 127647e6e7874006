package ui

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

const captionHeight = 52

// overlay is what floats over the view: a hint, the solve's notes, its warnings or the renderer's error, and the measuring tool's length.
type overlay struct {
	window              *Window
	content             *fyne.Container
	hint, length        *widget.Label
	hintCard, lengthTag *card
	notes, warnings     *notice
	captionRoom         *fyne.Container // keeps the hint off a comparison's captions
}

func newOverlay(w *Window) *overlay {
	o := &overlay{window: w, hint: widget.NewLabel(""), length: widget.NewLabel("")}
	o.hintCard, o.lengthTag = newCard(inset(o.hint, 1, 8)), newCard(o.length)
	o.notes, o.warnings = newNotice(widget.MediumImportance), newNotice(widget.WarningImportance)
	o.captionRoom = atLeast(0, captionHeight, container.NewStack())
	top := container.NewVBox(o.captionRoom, container.NewCenter(o.hintCard))
	o.content = container.NewStack(
		inset(container.NewBorder(top, nil, nil, nil), 10, 12),
		container.New(besideAxes{}, inset(container.NewBorder(nil, container.NewVBox(o.notes.card, o.warnings.card), nil, nil), 10, 12)),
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

	if err := ed.DrawError(); err != nil {
		o.show(o.warnings, nil, err.Error())
	} else if notes, known := ed.Notes(); known {
		o.show(o.notes, nil, note.Remarks(note.Without(notes, surfaceKinds...))...)
		o.show(o.warnings, o.window.remedies(notes), note.Warnings(notes)...)
	}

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
	case ed.Tool() == editor.PointTool && !ed.Clicked() && !scene.Compare.Drawn():
		return "Click to add a source  ·  Drag to orbit  ·  Scroll to zoom"
	}
	return ""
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
		actions = append(actions, action{"Show me where", func() { w.editor.ShowPlace(*place) }})
	}
	if dx != 0 {
		actions = append(actions, action{"Use Δx = " + formatSetting(dx), func() { w.editor.Edit(func(scene *scenes.Scene) { scene.Settings.Dx = dx }) }})
	}
	if method != "" {
		actions = append(actions, action{"Use " + methodName(method), func() { w.setMethod(method) }})
	}
	return actions
}

// notice is some sentences on a card, which stays away once it is closed, until they change.
type notice struct {
	card    *card
	text    *widget.Label
	buttons *fyne.Container
}

func newNotice(importance widget.Importance) *notice {
	n := &notice{text: &widget.Label{Wrapping: fyne.TextWrapWord, Importance: importance}, buttons: container.NewHBox()}
	dismiss := newIconButton(theme.CancelIcon(), func() { n.card.Hide() })
	n.card = newCard(inset(trailed(container.NewVBox(n.text, n.buttons), container.NewCenter(dismiss)), 2, 4))
	return n
}

func (o *overlay) show(n *notice, actions []action, sentences ...string) {
	if text := strings.Join(titles(sentences, sentence), "\n"); text != n.text.Text {
		n.text.SetText(text)
		n.buttons.RemoveAll()
		for _, a := range actions {
			n.buttons.Add(widget.NewButton(a.label, a.do))
		}
		setVisible(n.buttons, len(actions) > 0)
		setVisible(n.card, text != "")
		for range 2 { // wrapped text knows its height only once it has a width
			o.content.Refresh()
		}
	}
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
