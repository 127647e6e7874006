//go:build cgo && linux

package ui

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

func TestPointTool(t *testing.T) {
	r := newRig(t, "disk")
	r.wantText("Click to add a source")
	r.tap("Clear")
	r.click(r3.Vec{X: 0.5})
	r.wantDistance(r3.Vec{X: -0.5}, 1)
	if strings.Contains(r.text(), "Click") || !strings.HasPrefix(r.Title(), "• Disk") {
		t.Errorf("after a click, the title is %q and the window says %q", r.Title(), r.text())
	}
	r.stroke(desktop.MouseButtonPrimary, r3.Vec{X: 0.5}, r3.Vec{X: 0.2}, r3.Vec{})
	r.wantDistance(r3.Vec{X: -0.5}, 0.5)
	r.view.MouseMoved(r.mouseAt(r3.Vec{Y: 0.755}, 0))
	r.settle()
	r.wantText("Distance: 0.75")
	r.stroke(desktop.MouseButtonSecondary, r3.Vec{})
	r.wantText("Click on the surface to add a source")
}

func TestSourcesCanBeTyped(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Clear")
	r.enter(r.sources.typed, "(0,5; 0; 0)")
	r.wantDistance(r3.Vec{}, 0.5)
	for _, object := range r.objects() {
		if row, ok := object.(*listRow); ok {
			r.enter(row.box, "0 -0.8 0")
		}
	}
	r.wantDistance(r3.Vec{}, 0.8)
	r.enter(r.sources.typed, "vertex 7")
	r.wantDistance(r.editor.Result().Surface.Vertices()[7], 0)
	r.enter(r.sources.typed, "1, 2")
	r.wantText("three coordinates")
}

func TestCurveTool(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Clear", "Curve")
	r.stroke(desktop.MouseButtonPrimary, r3.Vec{X: -0.6}, r3.Vec{}, r3.Vec{X: 0.6})
	r.wantDistance(r3.Vec{X: 0.3, Y: 0.4}, 0.4)
	r.click(r3.Vec{X: -0.5, Y: -0.6})
	r.click(r3.Vec{X: 0.5, Y: -0.6})
	r.key(fyne.KeyReturn)
	r.wantDistance(r3.Vec{Y: -0.8}, 0.2)
}

func TestBoundaryAndIsolines(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Clear", "Boundary")
	r.wantDistance(r3.Vec{X: 0.3}, 0.7)
	r.menu("File", "Export data", "Isolines")
	r.answer("0.25", "rings")
	for line := range strings.Lines(r.read("rings.obj")) {
		if text, ok := strings.CutPrefix(line, "v "); ok {
			if p, err := parsePoint(text); err != nil || math.Abs(r3.Norm(p)-0.75) > 0.02 {
				t.Fatalf("%q is not on the circle of radius 0.75", line)
			}
		}
	}
	if !r.sources.boundary.Disabled() || !strings.Contains(r.read("rings.obj"), "\nl ") {
		t.Error("the boundary can be added twice, or the file has no line")
	}
}

func TestMeasureTool(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Clear")
	r.click(r3.Vec{X: -0.3})
	r.key(fyne.KeyM)
	r.view.MouseMoved(r.mouseAt(r3.Vec{X: 0.455}, 0))
	if r.settle(); !r.overlay.lengthTag.Visible() || !strings.HasPrefix(r.overlay.length.Text, "0.75") {
		t.Errorf("the tag says %q", r.overlay.length.Text)
	}
	r.click(r3.Vec{X: 0.455})
	r.wantText("Path: 0.75")
	r.menu("File", "Export data", "Paths")
	if r.answer("path.csv"); !strings.Contains(r.read("path.csv"), "0.45") {
		t.Errorf("the path does not start at its target: %s", r.read("path.csv"))
	}
}

func TestSamplesRegionsAndMatrix(t *testing.T) {
	r := newRig(t, "sphere")
	r.tap("Sample…")
	r.answer("none")
	r.wantText("whole number")
	r.answer("1")
	r.tap("Nearest source")
	if field := r.editor.Picture().Model.Field; !field.Regions || len(field.Labels) == 0 {
		t.Error("no regions are drawn")
	}
	r.menu("File", "Export data", "Distances between")
	r.answer("matrix")
	if m, err := parseNumbers(r.read("matrix.csv")); err != nil || len(m) != 4 || math.Abs(m[1]-math.Pi) > 0.05 {
		t.Errorf("the matrix of a source and its farthest point is %v, %v", m, err)
	}
	r.menu("File", "Export data", "Source points")
	r.answer("points")
	r.menu("File", "Export data", "Distances…")
	r.answer("field.csv")
	if strings.Count(r.read("points.xyz"), "\n") != 2 || !strings.Contains(r.read("field.csv"), "label") {
		t.Error("the points or the labels are missing")
	}
}

func TestSolverSettings(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Clear")
	r.click(r3.Vec{})
	r.enter(r.medium.speed, "2")
	r.wantDistance(r3.Vec{X: 0.8}, 0.4)
	r.enter(r.solver.dx, "0,1")
	r.wantText("Δx = 0.1 ")
	if test.Tap(r.solver.widthSlider); r.Canvas().Focused() != nil {
		t.Error("a tapped slider keeps the keys from the view")
	}
	r.solver.widthSlider.SetValue(3)
	r.solver.dxSlider.SetValue(2.5)
	r.tap("CPHM, heat (first order)")
	result := r.editor.Result()
	if s := result.Scene.Settings; s.SourceWidth != 3 || s.Method != "heat" || r.solver.dx.Text != formatSetting(s.Dx) || result.Solver.Unknowns()/5000 != 1 {
		t.Errorf("solved %+v with %d unknowns; the box says %q", s, result.Solver.Unknowns(), r.solver.dx.Text)
	}
	for box, complaint := range map[*entry]string{r.solver.dx: "not a number", r.medium.speed: "Column 1"} {
		r.enter(box, "fast")
		r.wantText(complaint)
		r.key(fyne.KeyEscape)
	}
}

func TestEveryLookChangesTheFrame(t *testing.T) {
	r := newRig(t, "sphere")
	r.tap("Lines, cutting plane and backdrop…")
	controls := append(titles(scenes.Layers()[1:], scenes.Layer.Title), "Distance",
		"Viridis", "Reverse", "Bands", "Isolines", "Mesh", "Markers", "Colour bar", "Across x", "Flip", "Transparent")
	for _, control := range controls {
		before := r.view.frame
		if r.tap(control); bytes.Equal(r.view.frame.Pix, before.Pix) {
			t.Errorf("%s changed nothing", control)
		}
	}
	for range controls {
		r.menu("Edit", "Undo")
	}
	if r.editor.Unsaved() || r.look.layer.Selected != "Distance" {
		t.Errorf("undoing each left %+v", r.editor.Scene())
	}
}

func TestViewKeysAndMenus(t *testing.T) {
	r := newRig(t, "sphere")
	r.view.Scrolled(&fyne.ScrollEvent{PointEvent: r.mouseAt(r3.Vec{Z: 1}, 0).PointEvent, Scrolled: fyne.Delta{DY: 3 * float32(scrollNotch())}})
	if zoom := r.editor.Scene().Camera.Zoom; zoom < 1.1 {
		t.Errorf("the zoom is %g", zoom)
	}
	r.key(fyne.Key4)
	r.key(fyne.KeyO)
	r.menu("View", "Up axis", "y")
	if got, want := r.editor.Scene().Camera, (render.Camera{Yaw: 90, Up: render.Y, Orthographic: true}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	r.menu("Edit", "Copy the command")
	if command := r.app.Clipboard().Content(); !strings.HasPrefix(command, "cphm render sphere") || !strings.Contains(command, "--dx 0.08") {
		t.Errorf("copied %q", command)
	}
}

func TestThePanelTellsTheTruthAboutAnOpenedScene(t *testing.T) {
	r := newRig(t, "lens")
	if r.medium.speed.Text != r.editor.Scene().Settings.Speed {
		t.Errorf("the speed's box says %q", r.medium.speed.Text)
	}
	r.wantText("About " + numeral.Count(int(numeral.Round(float64(r.editor.Result().Solver.Unknowns()), 2))) + " unknowns")
}

func TestErrorPlot(t *testing.T) {
	r := newRig(t, "disk")
	r.plot.against.SetSelected("H")
	r.settle()
	r.wantText("against the exact distance")
	r.tap("Save…")
	if r.answer("errors.csv"); strings.Count(r.read("errors.csv"), "\n") < 5 {
		t.Errorf("the table is %q", r.read("errors.csv"))
	}
	tall := r.view.Size().Height
	if r.menu("View", "Error plot"); r.view.Size().Height < tall+plotHeight {
		t.Error("the view did not take back the plot's room")
	}
}

func TestFormula(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Formula…")
	r.answer("x^2+y^2+w")
	r.wantText("Column 9")
	r.answer("x^2+y^2+z^2+1")
	r.wantText("bounds")
	r.answer("z = 0.1")
	r.enter(r.solver.dx, "0.2")
	r.click(r3.Vec{Z: 0.1})
	r.wantDistance(r3.Vec{X: 1.5, Z: 0.1}, 1.5)
}

func TestTheLayoutFitsASmallScreen(t *testing.T) {
	r := newRig(t, "paths")
	r.plot.against.SetSelected("H")
	r.tap("Time step…", "Lines, cutting plane and backdrop…")
	if least := r.Content().MinSize(); least.Width > 800 || least.Height > 600 || r.panel.scroll.Size().Width != panelWidth {
		t.Errorf("the window needs %v, and the panel %v", least, r.panel.scroll.Size())
	}
	var bottom float32
	for _, section := range r.panel.sections.Objects {
		if !section.Visible() {
			continue
		}
		if section.Position().Y < bottom {
			t.Error("the sections overlap")
		}
		bottom = section.Position().Y + section.MinSize().Height
	}
}
