//go:build cgo && linux

package ui

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/app/internal/uitest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// The strip is 3 × 2 unit squares in the plane z = 0. These name its faces, and three points are in the middle of theirs.
const stripLabels = "west\nscar\neast\nnorth\nnorth\nnorth\n"

var inWest, inScar, inEast = r3.Vec{X: 0.5, Y: 0.5}, r3.Vec{X: 1.5, Y: 0.5}, r3.Vec{X: 2.5, Y: 0.5}

func newStripRig(t *testing.T) *rig {
	var obj strings.Builder
	for v := range 12 {
		fmt.Fprintf(&obj, "v %d %d 0\n", v%4, v/4)
	}
	for _, corner := range []int{1, 2, 3, 5, 6, 7} {
		fmt.Fprintf(&obj, "f %d %d %d %d\n", corner, corner+1, corner+5, corner+4)
	}
	r := newRig(t, "disk")
	r.openFromAbove(r.write("strip.obj", obj.String()), 0.04)
	return r
}

func (r *rig) openFromAbove(path string, dx float64) {
	r.open(path, func(scene *scenes.Scene) {
		scene.Settings.Dx, scene.Camera.Up, scene.Camera.Yaw, scene.Camera.Pitch = dx, "z", 0, 90
	})
	r.settle()
}

func (r *rig) drop(paths ...string) {
	var files []fyne.URI
	for _, path := range paths {
		files = append(files, storage.NewFileURI(path))
	}
	r.dropped(fyne.Position{}, files)
	r.settle()
}

func (r *rig) point(p r3.Vec) {
	r.view.MouseMoved(r.mouseAt(p, 0))
	r.settle()
}

// chooseRegion clicks at a point, and takes an item of the menu that opens there.
func (r *rig) chooseRegion(p r3.Vec, label string) {
	r.t.Helper()
	r.click(p)
	isLabel := func(object fyne.CanvasObject) bool {
		text, ok := object.(*canvas.Text)
		return ok && text.Text == label
	}
	var chosen fyne.Tappable
	for _, object := range r.objects() {
		if item, ok := object.(fyne.Tappable); ok && slices.ContainsFunc(uitest.Objects(object), isLabel) {
			chosen = item // the innermost is the last
		}
	}
	if chosen == nil {
		r.t.Fatalf("there is no %q at %v", label, p)
	}
	chosen.Tapped(nil)
	r.settle()
}

func (r *rig) reaches(control fyne.CanvasObject) bool { return slices.Contains(r.objects(), control) }

func TestRegionsAsSourcesAndCuts(t *testing.T) {
	r := newStripRig(t)
	r.drop(r.write("parts.txt", stripLabels))
	r.wantText("Data: parts.txt")
	r.point(inScar)
	r.wantText("scar")
	r.tap("Region")
	r.chooseRegion(inWest, "Measure from it")
	r.wantDistance(inWest, 0)
	r.wantDistance(inEast, 1.5)
	r.chooseRegion(inScar, "Exclude it")
	r.wantText("Excluded: scar in parts.txt")
	r.wantDistance(inEast, 1+math.Sqrt(0.5))

	r.menu("File", "Save scene")
	r.answer("work")
	work := r.editor.Scene()
	r.Open("disk")
	r.settle()
	r.Open(r.file("work.json"))
	if r.settle(); !r.editor.Scene().Equal(work) || !r.editor.HasRegions() {
		t.Fatalf("saved %+v, and opened %+v", work, r.editor.Scene())
	}

	r.chooseRegion(inEast, "Keep only it")
	if area := r.editor.Result().Surface.Area(); area != 1 || len(r.editor.Scene().Sources) > 0 {
		t.Errorf("the area is %g, and the sources %v", area, r.editor.Scene().Sources)
	}
	r.menu("Edit", "Undo")
	r.additions()[1].remove()
	r.settle()
	r.wantDistance(inEast, 1.5)
	r.additions()[0].remove()
	if r.settle(); r.look.layer.Selected != "Distance" || r.reaches(r.sources.tools[editor.RegionTool]) || len(r.dialogs) > 0 {
		t.Errorf("with no data the window shows %s, and says %q", r.look.layer.Selected, r.text())
	}
}

func TestAMeasureIsShownAndRead(t *testing.T) {
	r := newStripRig(t)
	r.menu("File", "Attach data")
	r.answer(r.write("depth.txt", strings.Repeat("0.5\n1.5\n2.5\n3.5\n", 3)))
	r.point(r3.Vec{X: 1.9, Y: 1.1})
	r.wantText("Value: 2.5")
	if scale := r.editor.Picture().Model.Colors.Scale; scale == nil || *scale != (render.Scale{Title: "depth.txt", Min: 0.5, Max: 3.5}) {
		t.Errorf("the colour bar is of %v", scale)
	}
	before := r.view.frame
	if r.tap("Viridis"); bytes.Equal(before.Pix, r.view.frame.Pix) || r.reaches(r.sources.tools[editor.RegionTool]) {
		t.Error("the colour map does not apply, or a measure has regions")
	}
}

func TestDroppedDataMustFitAndASurfaceOpens(t *testing.T) {
	r := newStripRig(t)
	r.drop(r.write("parts.txt", stripLabels), r.write("short.txt", "1\n2\n3\n4\n5\n"))
	r.wantText("Cannot attach short.txt\nIt has 5 values, but the surface has 12 vertices and 6 faces")
	if r.tap("Close"); len(r.additions()) != 1 {
		t.Errorf("the surface is %+v", r.editor.Scene().Surface)
	}
	r.drop(r.write("square.obj", squareOBJ))
	r.tap("Don't save")
	r.wantText("2 triangles")
}

func TestAFileOpensInItsOwnColours(t *testing.T) {
	r := newStripRig(t)
	if r.look.layer.Selected != "Distance" || slices.Contains(r.look.layer.Options, "Own colours") || r.editor.Unsaved() {
		t.Errorf("a plain mesh shows %s of %v", r.look.layer.Selected, r.look.layer.Options)
	}
	r.openFromAbove(r.write("green.obj", strings.ReplaceAll(squareOBJ, " 0\n", " 0 0 1 0\n")), 0.05)
	x, y, _ := r.editor.Picture().Project(inWest)
	if c := r.view.frame.RGBAAt(int(x), int(y)); r.look.layer.Selected != "Own colours" || c.G/2 < max(c.R, c.B) {
		t.Errorf("a green mesh shows %s, as %v", r.look.layer.Selected, c)
	}
}

func TestTheMeshMethods(t *testing.T) {
	r := newStripRig(t)
	r.click(inWest)
	r.enter(r.medium.speed, "2+z+x/1000")
	r.tap("Exact (no error on a mesh)", "Cancel")
	if r.wantDistance(inEast, 1); r.solver.method.Selected != "CPHM (second order)" {
		t.Errorf("after Cancel the method is %s", r.solver.method.Selected)
	}
	r.tap("Exact (no error on a mesh)", "Remove")
	r.wantDistance(inEast, 2)
	r.wantText("Exact  ·  12 vertices")
	if r.menu("View", "Error plot"); r.reaches(r.solver.dx) || r.reaches(r.solver.tolerance) || r.reaches(r.plot.content) || slices.Contains(r.look.layer.Options, "Delta") {
		t.Error("the exact method is offered what it lacks")
	}
	if r.tap("Graph (for many sources)", "Error"); !r.reaches(r.solver.tolerance) || r.editor.Picture().Model.Field.Title != "Error" {
		t.Error("the graph has no tolerance, or no error")
	}
}

func TestASolvesNotesAreShown(t *testing.T) {
	r := newRig(t, "sphere")
	r.tap("Exact (no error on a mesh)")
	r.wantText(sentence(r.editor.Result().Solver.Notes()[0]))
	if r.tap("CPHM, heat (first order)"); r.overlay.notice.card.Visible() {
		t.Errorf("the note stays: %s", r.overlay.notice.text.Text)
	}
}

func TestRepairCanBeTurnedOff(t *testing.T) {
	r := newRig(t, "disk")
	r.openFromAbove(r.write("cut.obj", squareOBJ+"v 1 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nf 5 6 7 8\n"), 0.04)
	r.enter(r.sources.typed, "vertex 0")
	across := r3.Vec{X: 1.2, Y: 0.5}
	r.wantDistance(across, 1.3)
	if r.tap("Repair"); !math.IsInf(r.editor.Result().Field.At(across), 1) {
		t.Error("a path crosses the cut")
	}
	r.wantText("2 separate parts")
}

func TestALabelMapAsksForALabel(t *testing.T) {
	const side = 20
	voxels := make([]byte, side*side*side)
	for i := range voxels {
		if x, y, z := i%side, i/side%side, i/side/side; min(x, y) >= 4 && max(x, y) < 16 && z < 16 {
			voxels[i] = []byte{3, 7}[z/8]
		}
	}
	r := newRig(t, "disk")
	path := r.write("labels.nrrd", "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 20 20 20\nencoding: raw\n\n"+string(voxels))
	r.openFromAbove(path, 0.8)
	if r.tap("All labels"); r.surface.level.Text != "1.5" || r.editor.Result().Surface.Bounds().Size().Z < 15 {
		t.Fatalf("the surface of all labels lies in %v", r.editor.Result().Surface.Bounds())
	}
	r.openFromAbove(path, 0.8)
	r.wantText("Label 3\nLabel 7")
	r.answer("5")
	r.wantText(`There is no label "5"`)
	for _, object := range r.objects() {
		if choices, ok := object.(*widget.List); ok {
			choices.Select(1)
		}
	}
	r.tap("Show")
	if z := r.editor.Result().Surface.Bounds().Center().Z; math.Abs(z-11.5) > 0.1 || r.reaches(r.surface.openEnds) {
		t.Fatalf("label 7 is centred on z = %g, and the window says %q", z, r.text())
	}
	r.tap("7")
	r.answer("3")
	if r.tap("Open ends"); !r.editor.Result().Surface.HasBoundary() {
		t.Error("label 3 stays closed at the face of the array")
	}
}

func TestExportForOtherTools(t *testing.T) {
	r := newStripRig(t)
	r.click(inWest)
	for _, c := range []struct{ item, format, file, holds string }{
		{"Distances…", ".func.gii", "strip-distance.func.gii", "<GIFTI"},
		{"Distances…", ".vtp", "strip-distance.vtp", "<VTKFile"},
		{"Distances…", ".curv", "strip-distance.curv", "\xff\xff\xff\x00\x00\x00\x0c"},
		{"Distances…", ".mgh", "strip-distance.mgh", "\x00\x00\x00\x01\x00\x00\x00\x0c"},
		{"Coloured model…", ".glb", "strip-coloured.glb", "glTF"},
		{"Surface…", ".stl", "strip-surface.stl", "\x0c\x00\x00\x00"},
	} {
		r.menu("File", "Export data", c.item)
		if r.tap(c.format, "Save"); !strings.Contains(r.read(c.file), c.holds) {
			t.Errorf("%s lacks %q", c.file, c.holds)
		}
	}
}
