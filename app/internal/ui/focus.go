package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// PressKey does for the control in focus what Fyne's widgets leave undone, and reports whether it took the key.
// Enter works the control, as the space bar does, and Esc leaves it.
func (w *Window) PressKey(key fyne.KeyName) bool {
	focused, enter := w.Canvas().Focused(), key == fyne.KeyReturn || key == fyne.KeyEnter
	switch focused.(type) {
	case *widget.Button, *widget.Hyperlink, *widget.Select, *methodList:
		if enter {
			focused.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
			return true
		}
	case nil, *entry, *modalEntry, *widget.PopUpMenu: // they have their own use for both keys
		return false
	}
	switch {
	case len(w.dialogs) > 0:
		return w.dialogs[len(w.dialogs)-1].typedKey(key)
	case enter:
		focused.TypedRune(' ') // which is what a check box listens for
	case key == fyne.KeyEscape && w.closeMenu():
	case key == fyne.KeyEscape:
		w.Canvas().Unfocus()
	default:
		return false
	}
	return true
}

// RevealFocus scrolls the panel to the control in focus, which Fyne does not.
func (w *Window) RevealFocus() {
	if control, ok := w.Canvas().Focused().(fyne.CanvasObject); ok && w.Canvas().Overlays().Top() == nil {
		w.panel.reveal(control)
	}
}
