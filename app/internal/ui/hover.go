package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
)

// linkedRow is the line of a list that stands for something in the view. Pointing at either lights both.
type linkedRow struct {
	widget.BaseWidget
	editor  *editor.Editor
	item    editor.Item
	plate   canvas.Rectangle
	content fyne.CanvasObject
}

func newLinkedRow(ed *editor.Editor, item editor.Item, content fyne.CanvasObject) *linkedRow {
	r := &linkedRow{editor: ed, item: item, content: content}
	r.ExtendBaseWidget(r)
	r.plate.CornerRadius, r.plate.Hidden = 5, true
	return r
}

func (r *linkedRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(&r.plate, r.content))
}

func (r *linkedRow) refresh() {
	if lit := r.item.Kind != 0 && r.item == r.editor.Highlighted(); lit == r.plate.Hidden {
		r.plate.Hidden, r.plate.FillColor = !lit, theme.Color(theme.ColorNameSelection)
		r.Refresh()
	}
}

func (r *linkedRow) MouseIn(*desktop.MouseEvent)    { r.editor.Highlight(r.item) }
func (r *linkedRow) MouseMoved(*desktop.MouseEvent) { r.editor.Highlight(r.item) }
func (r *linkedRow) MouseOut()                      { r.editor.Highlight(editor.Item{}) }
