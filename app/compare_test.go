//go:build cgo && linux

package app

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/ui"
	"github.com/cphm-go/cphm/scenes"
)

// compareState is what a user would see of a comparison, and of the keyboard's focus.
type compareState struct {
	Captions   [2]string // the reference's, then the present result's
	Button     string    // in focus
	Focus      image.Rectangle
	WindowSize image.Point
}

func observeComparing(w *ui.Window) (s compareState) {
	if model := w.Editor().Picture().Model; model.Beside != nil {
		s.Captions = [2]string{model.Beside.Caption, model.Caption}
	}
	if focused, ok := w.Canvas().Focused().(fyne.CanvasObject); ok {
		s.Focus = area(focused)
	}
	if button, ok := w.Canvas().Focused().(*widget.Button); ok {
		s.Button = button.Text
	}
	size, scale := w.Canvas().Size(), w.Canvas().Scale()
	s.WindowSize = image.Pt(int(size.Width*scale), int(size.Height*scale))
	return s
}

// press waits until the window has had time to act on a key.
func (p *program) press(key string) state {
	p.xdotool("key", key)
	reports := p.state().Reports
	p.await("the key has arrived", func(s state) bool { return s.Reports > reports+2 })
	return p.state()
}

// tabTo moves the focus to a button, and checks that every control on the way is in sight.
func (p *program) tabTo(label string) {
	p.t.Helper()
	for range 80 {
		s := p.press("Tab")
		if focus := s.Comparing.Focus; focus.Min.Y < 0 || focus.Max.Y > s.View.Max.Y {
			p.t.Fatalf("the focus is out of sight, at %v", focus)
		}
		if s.Comparing.Button == label {
			return
		}
	}
	p.t.Fatalf("Tab does not reach %q", label)
}

// The screen is too small for the window at this scale, as a laptop's is at 150%.
func TestComparingTwoSpacingsOnASmallDesktop(t *testing.T) {
	d := newDesktop(t)
	d.startWindowManager()
	p, figure := d.start("paper-sphere", "FYNE_SCALE=1.5"), filepath.Join(d.folder, "figure.png")
	p.await("the scene is solved", func(s state) bool { return s.Solved })
	p.xdotool("search", "--sync", "--onlyvisible", "--name", "CPHM$", "windowactivate", "--sync")
	if size := p.state().Comparing.WindowSize; size.X > 1280 || size.Y > 780 || size.Y < 700 {
		t.Errorf("the window is %v, on a screen of 1280×800", size)
	}

	p.tabTo("Look") // below the fold
	p.tabTo("Compare")
	p.press("Return")
	p.tabTo("Keep as reference")
	p.press("Return")
	p.await("there are two panes", func(s state) bool { return s.Solved && s.Comparing.Captions[0] != "" })
	p.tabTo("Solver")
	for range 3 { // the method, the slider, and the box of Δx
		p.press("Tab")
	}
	p.press("ctrl+a")
	p.enter("0.2")
	p.await("both are solved", func(s state) bool {
		captions := s.Comparing.Captions
		return s.Solved && strings.Contains(captions[0], "Δx = 0.05\nmean error") && strings.Contains(captions[1], "Δx = 0.2\nmean error")
	})

	p.dialog("ctrl+e", "800", figure)
	p.await("the picture is written", func(s state) bool {
		_, err := os.Stat(figure)
		return err == nil && s.Solved
	})
	file, _ := os.ReadFile(figure)
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	middle := img.Bounds().Dy() / 2
	column := func(x int) float64 { return colourful(img, image.Rect(x-3, middle-20, x+3, middle+20)) }
	if column(175) < 0.6 || column(525) < 0.6 || column(350) > 0.1 {
		t.Errorf("the figure is not of two spheres: its colour is %g, %g and %g across", column(175), column(350), column(525))
	}
}

func TestUnsavedWorkIsOfferedAfterACrash(t *testing.T) {
	d := newDesktop(t)
	path := filepath.Join(d.folder, "work.json")
	scene := scenes.New(scenes.Surface{Builtin: "sphere"})
	if scene.Settings.Dx = 0.15; scene.Save(path) != nil {
		t.Fatal("the scene was not saved")
	}
	copies := func() int {
		found, _ := filepath.Glob(filepath.Join(d.folder, "cphm", "unsaved", "*.json"))
		return len(found)
	}
	p := d.start(path)
	p.await("the scene is open", func(s state) bool { return s.Solved })
	p.click(p.focus().View)
	p.await("the click is kept", func(s state) bool { return s.Sources == 1 && copies() == 1 })
	p.kill()

	p = d.start("disk")
	p.await("the work is offered", func(s state) bool { return strings.HasPrefix(s.Dialog, "Recover unsaved work?") })
	p.focus()
	p.press("Return")
	p.await("it is back", func(s state) bool { return s.Solved && s.Sources == 1 && s.Title == "• work.json – CPHM" })
	p.press("ctrl+s")
	p.await("no copy is left", func(state) bool { return copies() == 0 })
	if saved, err := scenes.Open(path); err != nil || len(saved.Sources) != 1 {
		t.Errorf("its own file holds %+v: %v", saved, err)
	}
}

// compare changes what is compared, which the few such controls among so many would seldom do.
func (m monkey) compare() {
	if m.Editor().Scene().Compare.View == "" {
		m.Editor().KeepAsReference()
	}
	m.Editor().Edit(func(scene *scenes.Scene) { scene.Settings.SourceWidth = choose(m, 0, 1.5, 4) })
	m.Editor().SetView(choose(m, scenes.Views()...))
	m.Editor().SetLayer(choose(m, m.Editor().Layers()...))
}

// checkComparison ends the soak unless the view is the scene's, and returns it.
func (m monkey) checkComparison() (view scenes.View) {
	fyne.DoAndWait(func() {
		scene, model := m.Editor().Scene(), m.Editor().Picture().Model
		view = scene.Compare.View
		isDifference := model.Field != nil && model.Field.Title == "Difference"
		if hasField := len(scene.Sources) > 0; (model.Beside != nil) != (view == scenes.SideBySide) ||
			(model.Over != nil) != (hasField && view == scenes.Overlay) || isDifference != (hasField && view == scenes.Difference) {
			exitOn(fmt.Errorf("the view is not %q", view))
		}
	})
	return view
}
