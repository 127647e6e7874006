//go:build cgo && linux

package app

import (
	"encoding/json"
	"fmt"
	"image"
	"os"
	"strconv"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/ui"
	"github.com/cphm-go/cphm/app/internal/uitest"
	"github.com/cphm-go/cphm/scenes"
)

const (
	stateVariable  = "CPHM_TEST_STATE"
	soakVariable   = "CPHM_TEST_SOAK"
	reportInterval = 30 * time.Millisecond
)

// TestMain makes the test binary the program itself when a test starts it so, since
// the window needs the main thread. It then reports its state to a file.
func TestMain(m *testing.M) {
	stateFile := os.Getenv(stateVariable)
	if stateFile == "" {
		os.Exit(m.Run())
	}
	err := run(os.Args[1], func(*scenes.Scene) {}, func(w *ui.Window) {
		if os.Getenv(soakVariable) != "" {
			go soak(w)
		} else {
			go report(w, stateFile)
		}
	})
	exitOn(err)
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// state is what a user would see of the window.
type state struct {
	Reports        int
	Title, Dialog  string
	Solved, Typing bool
	Sources        int
	Dx             float64
	View, DxBox    image.Rectangle
	Measuring      measureState
	Comparing      compareState
}

func report(w *ui.Window, path string) {
	for reports := 1; ; reports++ {
		seen := make(chan state, 1)
		w.Editor().Post(func() { seen <- observe(w) })
		s := <-seen
		s.Reports = reports
		text, err := json.Marshal(s)
		exitOn(err)
		exitOn(os.WriteFile(path+".new", text, 0o600))
		exitOn(os.Rename(path+".new", path))
		time.Sleep(reportInterval)
	}
}

func observe(w *ui.Window) state {
	editor := w.Editor()
	s := state{
		Title: w.Title(), Solved: editor.Solved() && editor.Idle(), Sources: len(editor.Scene().Sources),
		Typing: w.Canvas().Focused() != nil, Measuring: observeMeasuring(w), Comparing: observeComparing(w),
	}
	if result := editor.Result(); result != nil {
		s.Dx = result.Solver.Dx()
	}
	for _, object := range uitest.Objects(w.Canvas().Overlays().Top()) {
		if label, ok := object.(*widget.Label); ok && len(s.Dialog) < 40 {
			s.Dialog += label.Text
		}
	}
	for _, object := range uitest.Objects(w.Content()) {
		if _, ok := object.(view); ok {
			s.View = area(object)
		} else if box, ok := object.(*widget.RichText); ok && box.String() == strconv.FormatFloat(w.Editor().Scene().Settings.Dx, 'g', -1, 64) {
			s.DxBox = area(object)
		}
	}
	return s
}

func area(object fyne.CanvasObject) image.Rectangle {
	canvas := fyne.CurrentApp().Driver().CanvasForObject(object)
	if canvas == nil { // it has not been drawn yet
		return image.Rectangle{}
	}
	scale := canvas.Scale()
	from := fyne.CurrentApp().Driver().AbsolutePositionForObject(object)
	to := from.Add(object.Size())
	return image.Rect(int(scale*from.X), int(scale*from.Y), int(scale*to.X), int(scale*to.Y))
}
