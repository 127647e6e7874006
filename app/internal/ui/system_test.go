//go:build cgo && linux

package ui

import (
	"context"
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/app/internal/filedialog"
)

func TestTheSystemsDialog(t *testing.T) {
	r := newRig(t, "disk")
	var asked filedialog.Request
	reply := func(path string, err error, act func()) {
		r.UseSystemDialog(func(_ context.Context, request filedialog.Request) (string, error) {
			asked = request
			return path, err
		})
		act()
		r.loop.RunUntil(time.Minute, func() bool { return !slices.ContainsFunc(r.dialogs, func(d *modal) bool { return d.hidden != nil }) })
		r.settle()
	}
	r.write("out.csv", "precious")
	reply(r.file("out"), nil, func() {
		r.menu("File", "Export data", "Distances")
		r.tap(".csv", "Continue…")
	})
	if r.wantText("out.csv is already there"); asked.Name != "disk-distance.csv" || asked.Folder != r.folder || r.read("out.csv") != "precious" {
		t.Errorf("asked %+v", asked)
	}
	if r.tap("Replace"); r.read("out.csv") == "precious" {
		t.Error("the file was not written")
	}
	if reply("", nil, r.chooseAndOpen); len(r.dialogs) > 0 {
		t.Errorf("after Cancel the window says %q", r.text())
	}
	reply("", errors.New("no back end"), r.chooseAndOpen)
	r.wantText("no back end")
	if r.answer(r.write("square.obj", squareOBJ)); r.editor.Scene().Surface.File != r.file("square.obj") {
		t.Error("the window's own dialog did not take over")
	}
}

func TestTheChooserCompletesAndNarrows(t *testing.T) {
	r := newRig(t, "disk")
	if err := os.Mkdir(r.file("models"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"Bünny-a.obj", "bünny-b.obj", "bünny-b.doc", "cow.obj"} {
		r.write("models/"+name, squareOBJ)
	}
	c := r.newChooser("Open", "", surfaceExtensions)
	c.show("Open", "", newCaption(""), nil)
	for _, step := range [][2]string{{"mo", "models/"}, {"models/b", "models/Bünny-"}, {"models/Bünny-b", "models/bünny-b.obj"}} {
		c.name.SetText(step[0])
		if c.name.TypedKey(&fyne.KeyEvent{Name: fyne.KeyTab}); c.name.Text != step[1] {
			t.Errorf("%q became %q, not %q", step[0], c.name.Text, step[1])
		}
	}
	if c.name.SetText("models/c"); !slices.Equal(titles(c.files, listedFile.name), []string{"cow.obj"}) {
		t.Errorf("listed %v", c.files)
	}
	if c.name.SetText("nothing"); c.name.AcceptsTab() {
		t.Error("Tab cannot leave the box")
	}
}

func TestMacOSMenusHaveNoPlainKeys(t *testing.T) {
	r := newRig(t, "disk")
	var check func(items []*fyne.MenuItem)
	check = func(items []*fyne.MenuItem) {
		for _, item := range items {
			if shortcut, ok := item.Shortcut.(*desktop.CustomShortcut); ok && shortcut.Modifier == 0 {
				t.Errorf("%s would take ⌘%s", item.Label, shortcut.KeyName)
			}
			if item.ChildMenu != nil {
				check(item.ChildMenu.Items)
			}
		}
	}
	for _, menu := range r.menus.build("darwin").Items {
		check(menu.Items)
	}
	if r.key(fyne.KeyC); r.editor.Tool() != editor.CurveTool {
		t.Error("the key no longer works")
	}
}
