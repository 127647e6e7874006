package ui

import (
	"fyne.io/fyne/v2"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/render"
)

const keyDegrees = 10

// typedKey gets the keys that no widget has the focus for.
func (w *Window) typedKey(event *fyne.KeyEvent) {
	if len(w.dialogs) > 0 {
		w.dialogs[len(w.dialogs)-1].typedKey(event.Name)
		return
	}
	ed := w.editor
	switch event.Name {
	case fyne.KeyLeft:
		ed.Orbit(keyDegrees, 0)
	case fyne.KeyRight:
		ed.Orbit(-keyDegrees, 0)
	case fyne.KeyUp:
		ed.Orbit(0, -keyDegrees)
	case fyne.KeyDown:
		ed.Orbit(0, keyDegrees)
	case fyne.KeyPlus, fyne.KeyEqual:
		ed.Zoom(notchZoom, w.view.centre())
	case fyne.KeyMinus:
		ed.Zoom(1/notchZoom, w.view.centre())
	case fyne.KeyReturn, fyne.KeyEnter:
		ed.Finish()
	case fyne.KeyEscape:
		w.escape()
	default:
		if do := w.menus.plainKeys[event.Name]; do != nil {
			do()
		}
	}
}

// closeMenu closes a menu that is open, and reports whether there was one.
func (w *Window) closeMenu() bool {
	if bar, ok := w.Canvas().(interface{ DismissMenu() bool }); ok && bar.DismissMenu() {
		return true
	}
	top := w.Canvas().Overlays().Top()
	if top != nil {
		w.Canvas().Overlays().Remove(top)
	}
	return top != nil
}

// escape backs out of one thing: a curve or a tape, then work under way, then a tool.
func (w *Window) escape() {
	ed := w.editor
	switch _, busy := ed.Activity(); {
	case w.closeMenu():
	case ed.Sketching() || ed.Taping() > 0 || ed.PlacingGirth():
		ed.Drop()
	case busy:
		ed.Stop()
	case ed.Tool() != editor.TapeTool: // which goes with its page
		ed.SetTool(editor.PointTool)
	}
}

// refit changes the camera, and brings the whole surface into view.
func (w *Window) refit(change func(*render.Camera)) {
	camera := w.editor.Scene().Camera.Fitted()
	change(&camera)
	w.editor.SetCamera(camera)
}

func (w *Window) toggleProjection() {
	camera := w.editor.Scene().Camera
	camera.Orthographic = !camera.Orthographic
	w.editor.SetCamera(camera)
}
