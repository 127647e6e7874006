package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/filedialog"
)

// SystemDialog is [filedialog.Choose].
type SystemDialog func(context.Context, filedialog.Request) (string, error)

// UseSystemDialog offers the system's file dialog in place of the window's own.
func (w *Window) UseSystemDialog(choose SystemDialog) { w.systemDialog = choose }

func (w *Window) hasSystemDialog() bool { return w.systemDialog != nil && !w.prefs.ownDialog() }

// chooseToOpen asks for a file that exists.
func (w *Window) chooseToOpen(title string, extensions []string, use func(path string)) {
	own := func() { w.openInOwnDialog(title, extensions, use) }
	if !w.hasSystemDialog() {
		own()
		return
	}
	w.askSystem(filedialog.Request{Title: title, Extensions: extensions}, own, use)
}

// chooseToSave asks for a name with one of the extensions, and for leave to replace a file.
func (w *Window) chooseToSave(title, name string, extensions []string, use func(path string)) {
	own := func() { w.saveInOwnDialog(title, name, extensions, use) }
	ask := func(extension string) {
		w.askSystem(filedialog.Request{Title: title, Name: name + extension, Extensions: []string{extension}}, own, func(path string) {
			if hasExtension(path, extensions) { // the system has asked about that very file
				use(path)
			} else {
				w.confirmReplace(path+extension, use)
			}
		})
	}
	switch {
	case !w.hasSystemDialog():
		own()
	case len(extensions) == 1:
		ask(extensions[0])
	default: // not every system's dialog can offer formats, and tell which was taken
		d, format := w.newModal(title, 320), &widget.Select{Options: extensions, Selected: extensions[0]}
		d.show(nil, d.then("Continue…", func() { ask(format.Selected) }), row("Format", format))
	}
}

func (w *Window) confirmReplace(path string, use func(path string)) {
	if _, err := os.Stat(path); err == nil {
		w.ask("Replace the file?", filepath.Base(path)+" is already there.", "Replace", func() { use(path) })
	} else {
		use(path)
	}
}

// askSystem keeps the window waiting under a dialog of its own, since the system's may open behind it, or not at all.
func (w *Window) askSystem(request filedialog.Request, own func(), use func(path string)) {
	ctx, cancel := context.WithCancel(context.Background())
	d, choose := w.newModal(request.Title, 420), w.systemDialog
	d.dismiss, d.hidden, d.others = "", cancel, []action{d.then("Use CPHM's dialog", own)}
	d.show(nil, action{"Cancel", d.hide}, paragraph("Choose the file in the system's dialog."))
	request.Folder = w.prefs.folder()
	go func() {
		path, err := choose(ctx, request)
		w.editor.Post(func() {
			if !d.open() {
				return
			}
			if d.hide(); err != nil {
				own()
				w.dialogs[len(w.dialogs)-1].finish(fmt.Errorf("the system's dialog failed: %w", err))
			} else if path != "" {
				w.prefs.setFolder(filepath.Dir(path))
				use(path)
			}
		})
	}()
}

func (w *Window) openInOwnDialog(title string, extensions []string, use func(path string)) {
	c := w.newChooser(title, "", extensions)
	all := widget.NewCheck("All files", func(on bool) {
		if c.extensions = extensions; on {
			c.extensions = nil
		}
		c.enter(c.folder)
		w.Canvas().Focus(c.name)
	})
	c.show("Open", "Lists "+strings.Join(extensions, " "), all, func(path string) error {
		if _, err := os.Stat(path); err != nil {
			return errors.New("there is no file " + path)
		}
		c.chosen(path, use)
		return nil
	})
}

func (w *Window) saveInOwnDialog(title, name string, extensions []string, use func(path string)) {
	c := w.newChooser(title, name+extensions[0], extensions)
	format := &widget.Select{Options: extensions, Selected: extensions[0], PlaceHolder: slices.MaxFunc(extensions, byLength) + " "} // for its width
	format.OnChanged = func(extension string) {
		c.name.SetText(withoutExtension(c.name.Text, extensions) + extension)
		w.Canvas().Focus(c.name)
	}
	c.show("Save", "Writes "+strings.Join(extensions, " "), format, func(path string) error {
		if !hasExtension(path, extensions) {
			path += format.Selected
		}
		if !isFolder(filepath.Dir(path)) {
			return errors.New("there is no folder " + filepath.Dir(path))
		}
		w.confirmReplace(path, func(path string) { c.chosen(path, use) })
		return nil
	})
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func hasExtension(path string, extensions []string) bool {
	return withoutExtension(path, extensions) != path
}

// withoutExtension takes off whichever of the extensions a path ends with. One may have several dots.
func withoutExtension(path string, extensions []string) string {
	for _, extension := range extensions {
		if stem := len(path) - len(extension); stem >= 0 && strings.EqualFold(path[stem:], extension) {
			return path[:stem]
		}
	}
	return path
}

func byLength(a, b string) int { return len(a) - len(b) }
