//go:build cgo && linux

package ui

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/uitest"
	"github.com/cphm-go/cphm/app/internal/worktest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

var sharedRenderer = sync.OnceValues(render.NewHeadless)

// rig is the window on Fyne's test driver, with the real solver and renderer.
type rig struct {
	*Window
	t      *testing.T
	loop   worktest.Queue
	folder string
	closed bool
}

// newRig opens a built-in scene on a coarse grid, seen from above.
func newRig(t *testing.T, input string) *rig {
	renderer, err := sharedRenderer()
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t: t, folder: t.TempDir()}
	r.Window = NewWindow(test.NewTempApp(t), "", r.loop.Post, renderer.Draw, func() { r.closed = true })
	t.Cleanup(r.editor.Close)
	r.prefs.setFolder(r.folder)
	r.Resize(fyne.NewSize(1024, 700))
	r.Start(input, func(scene *scenes.Scene) { scene.Settings.Dx, scene.Camera.Yaw, scene.Camera.Pitch = 0.08, 0, 90 })
	r.editor.Resize(int(r.view.Size().Width), int(r.view.Size().Height))
	r.settle()
	return r
}

func (r *rig) settle() {
	r.t.Helper()
	if !r.loop.RunUntil(3*time.Minute, func() bool { return r.closed || r.editor.Idle() }) {
		r.t.Fatal("the window did not come to rest")
	}
}

func (r *rig) file(name string) string { return filepath.Join(r.folder, name) }

func (r *rig) write(name, text string) string {
	r.t.Helper()
	if err := os.WriteFile(r.file(name), []byte(text), 0o600); err != nil {
		r.t.Fatal(err)
	}
	return r.file(name)
}

func (r *rig) read(name string) string {
	r.t.Helper()
	text, err := os.ReadFile(r.file(name))
	if err != nil {
		r.t.Fatalf("%v; the window says %q", err, r.text())
	}
	return string(text)
}

// objects are those that the user can reach: the top dialog's, if there is one.
func (r *rig) objects() []fyne.CanvasObject {
	return uitest.Objects(cmp.Or(r.Canvas().Overlays().Top(), r.Content()))
}

// text is all that the labels say.
func (r *rig) text() string {
	var lines []string
	for _, object := range r.objects() {
		if label, ok := object.(*widget.Label); ok {
			lines = append(lines, label.Text)
		}
	}
	return strings.Join(lines, "\n")
}

func (r *rig) wantText(text string) {
	r.t.Helper()
	if !strings.Contains(r.text(), text) {
		r.t.Fatalf("the window does not say %q, but %q", text, r.text())
	}
}

// tap works the button, check box or link with that label, or picks that option of a drop-down list.
func (r *rig) tap(labels ...string) {
	r.t.Helper()
	for _, label := range labels {
		if !slices.ContainsFunc(r.objects(), func(object fyne.CanvasObject) bool { return tapIfLabelled(object, label) }) {
			r.t.Fatalf("there is no %q; the window says %q", label, r.text())
		}
		r.settle()
	}
}

func tapIfLabelled(object fyne.CanvasObject, label string) (tapped bool) {
	switch o := object.(type) {
	case *widget.Button:
		if tapped = o.Text == label; tapped {
			test.Tap(o)
		}
	case *widget.Check:
		if tapped = o.Text == label; tapped {
			o.SetChecked(!o.Checked)
		}
	case *widget.Hyperlink:
		if tapped = o.Text == label; tapped {
			o.OnTapped()
		}
	case *methodList:
		if tapped = slices.Contains(o.Options, label); tapped {
			o.SetSelected(label)
		}
	case *widget.Select:
		if tapped = slices.Contains(o.Options, label); tapped {
			o.SetSelected(label)
		}
	}
	return tapped
}

// menu runs the item at the end of a path of labels.
func (r *rig) menu(path ...string) {
	r.t.Helper()
	item := submenu("")
	for _, menu := range r.MainMenu().Items {
		item.ChildMenu.Items = append(item.ChildMenu.Items, submenu(menu.Label, menu.Items...))
	}
	for _, label := range path {
		i := slices.IndexFunc(item.ChildMenu.Items, func(child *fyne.MenuItem) bool { return strings.HasPrefix(child.Label, label) })
		if i < 0 {
			r.t.Fatalf("there is no menu item %q", path)
		}
		item = item.ChildMenu.Items[i]
	}
	item.Action()
	r.settle()
}

// enter types over the text of a box, and presses Enter.
func (r *rig) enter(box fyne.Focusable, text string) {
	r.t.Helper()
	box.(fyne.Shortcutable).TypedShortcut(&fyne.ShortcutSelectAll{})
	box.TypedKey(&fyne.KeyEvent{Name: fyne.KeyBackspace})
	test.Type(box, text)
	box.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	r.settle()
}

// answer is enter for the box that a dialog has put the focus in.
func (r *rig) answer(texts ...string) {
	r.t.Helper()
	for _, text := range texts {
		if r.Canvas().Focused() == nil {
			r.t.Fatalf("no box has the focus; the window says %q", r.text())
		}
		r.enter(r.Canvas().Focused(), text)
	}
}

func (r *rig) key(name fyne.KeyName) {
	r.typedKey(&fyne.KeyEvent{Name: name})
	r.settle()
}

func (r *rig) mouseAt(p r3.Vec, button desktop.MouseButton) *desktop.MouseEvent {
	x, y, _ := r.editor.Picture().Project(p)
	return &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(float32(x), float32(y))}, Button: button}
}

// stroke presses at the first point, drags through the others, and lets go.
func (r *rig) stroke(button desktop.MouseButton, points ...r3.Vec) {
	r.view.MouseDown(r.mouseAt(points[0], button))
	for _, p := range points[1:] {
		r.view.Dragged(&fyne.DragEvent{PointEvent: r.mouseAt(p, button).PointEvent})
	}
	r.view.MouseUp(nil)
	r.settle()
}

func (r *rig) click(p r3.Vec) { r.stroke(desktop.MouseButtonPrimary, p) }

func (r *rig) wantDistance(at r3.Vec, want float64) {
	r.t.Helper()
	if got := r.editor.Result().Field.At(at); !(got > want-0.02 && got < want+0.02) {
		r.t.Errorf("the distance at %v is %g, want %g", at, got, want)
	}
}
