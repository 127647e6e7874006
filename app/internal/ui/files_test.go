//go:build cgo && linux

package ui

import (
	"bytes"
	"image/gif"
	"image/png"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

const (
	squareOBJ   = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"
	squareScene = `{"version": 1, "surface": {"file": "square.obj"}, "sources": [{"vertex": 0}], "settings": {"dx": 0.05}}`
)

func TestSavedWorkComesBackThroughRecentFiles(t *testing.T) {
	r := newRig(t, "disk")
	r.click(r3.Vec{X: 0.5})
	work, frame := r.editor.Scene(), r.view.frame
	r.menu("File", "Built-in", "Hemisphere")
	r.tap("Cancel")
	if !r.editor.Scene().Equal(work) {
		t.Fatal("Cancel lost the work")
	}
	r.menu("File", "Built-in", "Hemisphere")
	r.tap("Save")
	r.answer("work")
	r.wantText("Hemisphere")
	r.menu("File", "Open recent", "work.json")
	if !r.editor.Scene().Equal(work) || r.Title() != "work.json – CPHM" || !bytes.Equal(r.view.frame.Pix, frame.Pix) {
		t.Errorf("%q shows %+v", r.Title(), r.editor.Scene())
	}
}

func TestAFileIsReplacedOnlyWithLeave(t *testing.T) {
	r := newRig(t, "disk")
	r.write("old.json", "precious")
	r.menu("File", "Save scene as")
	r.answer("old")
	if r.tap("Cancel"); r.read("old.json") != "precious" {
		t.Fatal("the file has been touched")
	}
	r.answer("nowhere/new")
	r.wantText("no folder")
	r.answer("old")
	if r.tap("Replace"); !strings.Contains(r.read("old.json"), `"disk"`) || len(r.dialogs) != 0 {
		t.Error("the file was not replaced")
	}
}

func TestQuitAsksAboutUnsavedWork(t *testing.T) {
	r := newRig(t, "disk")
	r.click(r3.Vec{X: 0.5})
	r.menu("File", "Quit")
	if r.key(fyne.KeyEscape); r.closed {
		t.Fatal("it closed without leave")
	}
	r.menu("File", "Quit")
	r.tap("Don't save")
	if r.closed {
		t.Error("it closed within the click, where GLFW forbids that")
	}
	if !r.loop.RunUntil(time.Minute, func() bool { return r.closed }) || r.prefs.size() != fyne.NewSize(1024, 700) {
		t.Errorf("closed is %v, and the size kept is %v", r.closed, r.prefs.size())
	}
}

func TestADroppedFileOpensAndABadOneDoesNot(t *testing.T) {
	r := newRig(t, "disk")
	for name, text := range map[string]string{"empty.obj": "", "index.obj": "v 0 0 0\nf 1 2 3\n", "broken.json": "{"} {
		r.drop(r.write(name, text))
		r.wantText("Cannot open " + name)
		r.tap("Close")
		r.wantText("Disk")
	}
	r.write("square.obj", squareOBJ)
	r.drop(r.write("scene.json", squareScene))
	r.wantText("2 triangles")
	r.wantDistance(r3.Vec{X: 0.6, Y: 0.8}, 1)
}

func TestASceneWhoseMeshHasMoved(t *testing.T) {
	r := newRig(t, "disk")
	r.write("moved.obj", squareOBJ)
	r.Open(r.write("scene.json", squareScene))
	r.wantText("square.obj")
	r.tap("Find it…")
	r.answer("moved.obj")
	r.wantDistance(r3.Vec{X: 0.6, Y: 0.8}, 1)
	if !r.editor.Unsaved() {
		t.Error("the mesh's new place does not count as a change")
	}
	if r.menu("File", "Save scene"); !strings.Contains(r.read("scene.json"), `"moved.obj"`) {
		t.Error("the new place was not saved")
	}
}

func TestASceneOfANewerVersionOpensAsACopy(t *testing.T) {
	r := newRig(t, "disk")
	r.write("square.obj", squareOBJ)
	r.Open(r.write("scene.json", strings.Replace(squareScene, `"version": 1`, `"version": 99, "novelty": true`, 1)))
	r.wantText("version 99")
	if r.tap("Open a copy"); r.editor.Path() != "" {
		t.Error("saving would overwrite the newer file")
	}
	r.wantDistance(r3.Vec{X: 0.6, Y: 0.8}, 1)
}

func TestAVolumeWithNoSurfaceAsksForALevel(t *testing.T) {
	r := newRig(t, "disk")
	var voxels []byte // 20 − 2z
	for z := range byte(8) {
		voxels = append(voxels, bytes.Repeat([]byte{20 - 2*z}, 8*8)...)
	}
	r.open(r.write("slab.nrrd", "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 8 8 8\nencoding: raw\n\n"+string(voxels)),
		func(scene *scenes.Scene) { scene.Settings.Dx = 0.5 })
	r.settle()
	r.tap("Try this level")
	if !r.surface.levelRow.Visible() || r.surface.level.Text != "13" {
		t.Fatalf("the window says %q", r.text())
	}
	if r.enter(r.surface.level, "11"); math.Abs(r.editor.Result().Surface.Bounds().Center().Z-4.5) > 1e-3 {
		t.Errorf("the surface is at %v, want z = 4.5", r.editor.Result().Surface.Bounds())
	}
	r.wantText("Size 7 × 7 × 0 ")
}

func TestTheChooserWalksFolders(t *testing.T) {
	r := newRig(t, "disk")
	if err := os.Mkdir(r.file("models"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"b.OBJ", "a.stl", "notes.doc", ".hidden.obj"} {
		r.write("models/"+name, squareOBJ)
	}
	var chosen string
	c := r.newChooser("Open", "", surfaceExtensions)
	c.show("Open", "", newCaption(""), func(path string) error {
		chosen = path
		return nil
	})
	c.list.Select(0)
	if !slices.Equal(titles(c.files, listedFile.name), []string{"a.stl", "b.OBJ"}) {
		t.Fatalf("listed %v", c.files)
	}
	c.list.Select(1)
	if c.list.Select(1); chosen != r.file("models/b.OBJ") {
		t.Errorf("two clicks chose %q", chosen)
	}
}

func TestExportPicture(t *testing.T) {
	r := newRig(t, "disk")
	r.menu("File", "Export picture")
	r.answer("9000")
	r.wantText("16 to 8000")
	r.tap("Transparent")
	r.answer("360", "figure")
	img, err := png.Decode(strings.NewReader(r.read("figure.png")))
	if err != nil {
		t.Fatal(err)
	}
	size, view := img.Bounds().Size(), r.view.Size()
	_, _, _, corner := img.At(0, 0).RGBA()
	_, _, _, centre := img.At(size.X/2, size.Y/2).RGBA()
	if off := float32(size.Y) - 360*view.Height/view.Width; size.X != 360 || off*off > 1 || corner != 0 || centre != 0xffff {
		t.Errorf("%v from a view of %v, with alpha %d in the corner and %d in the centre", size, view, corner, centre)
	}
	if r.wantText("Saved figure.png"); r.editor.Unsaved() {
		t.Error("exporting changed the scene")
	}
}

func TestExportAnimation(t *testing.T) {
	r := newRig(t, "disk")
	r.menu("File", "Export animation")
	r.answer("3", "front")
	if movie, err := gif.DecodeAll(strings.NewReader(r.read("front.gif"))); err != nil || len(movie.Image) != 3 {
		t.Fatalf("%v", err)
	}
	r.menu("File", "Export animation")
	r.tap("A turntable")
	if r.answer("2", "turn.png"); r.read("turn-0001.png") == r.read("turn-0002.png") {
		t.Error("nothing turned")
	}
}

func TestTheThemeIsRememberedAndSetsTheBackground(t *testing.T) {
	r := newRig(t, "disk")
	for choice, background := range map[themeChoice]render.Background{darkTheme: render.Dark, lightTheme: render.White} {
		r.menu("View", "Theme", string(choice))
		if r.prefs.theme() != choice || r.editor.Scene().Look.Background != background || r.editor.Unsaved() {
			t.Errorf("%s: the background is %s, and unsaved is %v", choice, r.editor.Scene().Look.Background, r.editor.Unsaved())
		}
	}
}

func TestShortcutsWaitForADialog(t *testing.T) {
	r := newRig(t, "disk")
	r.key(fyne.KeyF1)
	r.menu("Edit", "Clear the sources")
	r.menu("Help", "About")
	if r.wantText("Right-click a marker"); r.editor.Unsaved() {
		t.Error("a shortcut worked under the dialog")
	}
}
