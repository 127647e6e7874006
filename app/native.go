//go:build cgo

package app

import (
	"image"

	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/cphm-go/cphm/app/internal/ui"
)

// nativeWindow is GLFW's window under Fyne's, or nil. Fyne does not give it out, but does lend its context.
func nativeWindow(window *ui.Window) (native *glfw.Window) {
	if lender, ok := window.Window.(interface{ RunWithContext(func()) }); ok {
		lender.RunWithContext(func() { native = glfw.GetCurrentContext() })
	}
	return native
}

// watchKeys lets the window see keys that Fyne would give only to the widget in focus.
func watchKeys(window *ui.Window, native *glfw.Window) {
	names := map[glfw.Key]fyne.KeyName{glfw.KeyEnter: fyne.KeyReturn, glfw.KeyKPEnter: fyne.KeyEnter, glfw.KeyEscape: fyne.KeyEscape}
	var fynes glfw.KeyCallback
	fynes = native.SetKeyCallback(func(w *glfw.Window, key glfw.Key, scancode int, action glfw.Action, modifiers glfw.ModifierKey) {
		if name, watched := names[key]; watched && action == glfw.Press && window.PressKey(name) {
			return
		}
		if fynes(w, key, scancode, action, modifiers); key == glfw.KeyTab && action != glfw.Release {
			window.RevealFocus()
		}
	})
}

// fitScreen shrinks a window that is too large for the screen, less its bars, and puts it in the middle.
func fitScreen(window *ui.Window, native *glfw.Window) {
	const leastTitle, margin = 32, 8 // a window manager may not have put its frame on yet
	monitor := glfw.GetPrimaryMonitor()
	if monitor == nil {
		return
	}
	x, y, width, height := monitor.GetWorkarea()
	scale := window.Canvas().Scale()
	_, title, _, _ := native.GetFrameSize()
	room := image.Rect(x, y+max(title, int(leastTitle*scale)), x+width, y+height).Inset(margin)
	size := image.Pt(native.GetSize())
	if room.Empty() || size.X <= room.Dx() && size.Y <= room.Dy() {
		return
	}
	size = image.Pt(min(size.X, room.Dx()), min(size.Y, room.Dy()))
	window.Resize(fyne.NewSize(float32(size.X)/scale, float32(size.Y)/scale))
	corner := room.Min.Add(room.Size().Sub(size).Div(2))
	native.SetPos(corner.X, corner.Y)
}
