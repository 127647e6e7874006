package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/scenes"
)

const labelWidth = 74

// flush sets two objects edge to edge. Across, the second takes the spare room; down, the first.
type flush struct{ across bool }

func (f flush) MinSize(objects []fyne.CanvasObject) fyne.Size {
	a, b := shownSize(objects[0]), shownSize(objects[1])
	if f.across {
		return fyne.NewSize(a.Width+b.Width, max(a.Height, b.Height))
	}
	return fyne.NewSize(max(a.Width, b.Width), a.Height+b.Height)
}

func (f flush) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	first, second := size, fyne.Position{}
	if f.across {
		first.Width = shownSize(objects[0]).Width
		second.X = first.Width
	} else {
		first.Height -= shownSize(objects[1]).Height
		second.Y = first.Height
	}
	objects[0].Resize(first)
	objects[1].Move(second)
	objects[1].Resize(size.SubtractWidthHeight(second.X, second.Y))
}

func shownSize(object fyne.CanvasObject) fyne.Size {
	if !object.Visible() {
		return fyne.Size{}
	}
	return object.MinSize()
}

// atLeast gives an object a least size.
func atLeast(width, height float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(leastSize{width, height}, object)
}

type leastSize fyne.Size

func (l leastSize) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[0].MinSize().Max(fyne.Size(l))
}

func (leastSize) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// fixedHeight lays an object out at one height, whatever it asks for.
type fixedHeight float32

func (h fixedHeight) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(objects[0].MinSize().Width, float32(h))
}
func (fixedHeight) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

func fixedWidth(width float32, object fyne.CanvasObject) *fyne.Container {
	return atLeast(width, 0, object)
}

func inset(object fyne.CanvasObject, down, across float32) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(down, down, across, across), object)
}

// row is a control with its name before it.
func row(name string, control fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, fixedWidth(labelWidth, widget.NewLabel(name)), nil, control)
}

func columns(objects ...fyne.CanvasObject) *fyne.Container {
	return container.NewGridWithColumns(len(objects), objects...)
}

// trailed is a control with small ones after it.
func trailed(control fyne.CanvasObject, after ...fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, nil, container.NewHBox(after...), control)
}

// newMore keeps the settings that few people need behind a link. They come out by themselves
// when a scene puts them in use, so that none changes the picture unseen.
func (w *Window) newMore(title string, content fyne.CanvasObject, inUse func(scenes.Scene) bool) fyne.CanvasObject {
	link := &widget.Hyperlink{Text: title + "…"}
	show := func(open bool) {
		setVisible(content, open)
		link.SetText(map[bool]string{false: title + "…", true: "Fewer settings"}[open])
	}
	link.OnTapped = func() { show(!content.Visible()) }
	content.Hide()
	wasInUse := false
	w.views = append(w.views, refreshFunc(func() {
		used := inUse(w.editor.Scene())
		if used && !wasInUse {
			show(true)
		}
		wasInUse = used
	}))
	return container.NewVBox(content, snug(link))
}

func setVisible(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
	case visible:
		object.Show()
		object.Refresh()
	default:
		object.Hide()
	}
}

func setEnabled(control fyne.Disableable, enabled bool) {
	switch {
	case enabled != control.Disabled():
	case enabled:
		control.Enable()
	default:
		control.Disable()
	}
}

func setText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

// setChecked and setSelected do not report the change as the user's doing.
func setChecked(check *widget.Check, on bool) {
	if check.Checked != on {
		check.Checked = on
		check.Refresh()
	}
}

func setSelected(choice *widget.Select, option string) {
	if choice.Selected != option {
		choice.Selected = option
		choice.Refresh()
	}
}

// newCaption is a quiet line of explanation.
func newCaption(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameCaptionText, Importance: widget.LowImportance}
}

// snug takes the space from above and below a caption.
func snug(caption fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(-5, -4, 0, 0), caption)
}

func newIconButton(icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Icon: icon, Importance: widget.LowImportance, OnTapped: tapped}
}
