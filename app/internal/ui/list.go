package ui

import (
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
)

// listRows is how many rows a list shows before it scrolls.
const listRows = 3.5

// list is lines that can be removed, and perhaps typed over.
type list struct {
	content    *fyne.Container
	rows       *widget.List
	lines      []string
	unnumbered bool
	fillsRoom  bool            // it takes the height that it is given, and does not grow with its lines
	kind       editor.ItemKind // of what its lines stand for in the view, if anything
	lit        editor.Item
}

// listRow is reused for other lines as the list scrolls.
type listRow struct {
	widget.BaseWidget
	index        int
	number, text *widget.Label
	box          *entry
	remove       *widget.Button
	link         *linkedRow
}

// newList takes a nil retype for lines that are only read.
func newList(w *Window, retype func(i int, text string) error, remove func(i int)) *list {
	l := &list{}
	l.rows = widget.NewList(
		func() int { return len(l.lines) },
		func() fyne.CanvasObject {
			r := &listRow{number: &widget.Label{Importance: widget.LowImportance}, text: &widget.Label{Truncation: fyne.TextTruncateEllipsis}}
			r.ExtendBaseWidget(r)
			r.box = w.newEntry("", func(text string) error { return retype(r.index, text) })
			r.box.Hidden, r.text.Hidden = retype == nil, retype != nil
			r.remove = newIconButton(theme.CancelIcon(), func() { remove(r.index) })
			number := fixedWidth(24, r.number)
			number.Hidden = l.unnumbered
			r.link = newLinkedRow(w.editor, editor.Item{Kind: l.kind}, container.NewBorder(nil, nil, number, r.remove, r.box, r.text))
			return r
		},
		func(i int, object fyne.CanvasObject) { object.(*listRow).show(i, l.lines[i]) },
	)
	l.rows.HideSeparators = true
	l.rows.OnSelected = l.rows.Unselect
	l.content = atLeast(0, 0, l.rows)
	l.content.Hide()
	return l
}

func (l *list) show(lines []string) {
	if slices.Equal(lines, l.lines) {
		return
	}
	grew := len(lines) == len(l.lines)+1
	if float32(len(lines)) < listRows {
		l.rows.ScrollToOffset(0)
	}
	l.lines = lines
	pitch := l.rows.MinSize().Height + theme.Padding()
	if !l.fillsRoom {
		l.content.Layout = leastSize{Height: min(float32(len(lines)), listRows)*pitch - theme.Padding()}
	}
	setVisible(l.content, len(lines) > 0)
	l.content.Refresh()
	if grew && float32(len(lines))*pitch > l.rows.Size().Height+theme.Padding() && len(lines) > 1 {
		l.rows.ScrollToBottom()
	}
}

// light marks the line of the highlighted item, and scrolls to it.
func (l *list) light(item editor.Item) {
	if item.Kind != l.kind || item.Index >= len(l.lines) {
		item = editor.Item{}
	}
	if item == l.lit {
		return
	}
	if l.lit = item; item.Kind != 0 {
		l.rows.ScrollTo(item.Index)
	}
	l.rows.Refresh()
}

func (r *listRow) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(r.link) }

func (r *listRow) show(i int, line string) {
	r.index, r.link.item.Index = i, i
	r.link.refresh()
	setText(r.number, strconv.Itoa(i)) // from 0, as labels are
	setText(r.text, line)
	r.box.show(line)
}
