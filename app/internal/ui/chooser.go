package ui

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// chooser is a file dialog that gives a path. Fyne's own empties the chosen file before
// anything has been written, which would undo atomic saving, and takes no typed path.
type chooser struct {
	*modal
	extensions []string // of the files listed; nil for all
	folder     string
	files      []listedFile
	place      *widget.Label
	list       *widget.List
	name       *modalEntry
}

type listedFile struct {
	name   string
	folder bool
}

func (w *Window) newChooser(title, name string, extensions []string) *chooser {
	c := &chooser{modal: w.newModal(title, 600), extensions: extensions}
	c.place, c.name = &widget.Label{Truncation: fyne.TextTruncateEllipsis}, c.newEntry(name)
	c.name.PlaceHolder = "A name, or a whole path"
	c.list = widget.NewList(
		func() int { return len(c.files) },
		func() fyne.CanvasObject {
			return container.NewHBox(inset(widget.NewIcon(nil), 0, 4), widget.NewLabel(""))
		},
		c.fillRow,
	)
	c.list.OnSelected = c.selected
	c.enter(w.prefs.folder())
	return c
}

func (c *chooser) fillRow(i int, object fyne.CanvasObject) {
	parts, icon := object.(*fyne.Container).Objects, theme.FileIcon()
	if c.files[i].folder {
		icon = theme.NewPrimaryThemedResource(theme.FolderIcon())
	}
	parts[0].(*fyne.Container).Objects[0].(*widget.Icon).SetResource(icon)
	parts[1].(*widget.Label).SetText(c.files[i].name)
}

func (c *chooser) show(label string, option fyne.CanvasObject, choose func(path string) error) {
	home, _ := os.UserHomeDir()
	buttons := container.NewHBox(
		widget.NewButtonWithIcon("", theme.MoveUpIcon(), func() { c.enter(filepath.Dir(c.folder)) }),
		widget.NewButtonWithIcon("", theme.HomeIcon(), func() { c.enter(home) }),
	)
	c.modal.show(c.name, action{label, func() { c.accept(choose) }},
		container.NewBorder(nil, nil, buttons, nil, c.place),
		c.framed(c.list),
		trailed(c.name, option),
	)
}

func (c *chooser) enter(folder string) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		c.finish(err)
		return
	}
	var folders, files []listedFile
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case strings.HasPrefix(name, "."):
		case entry.IsDir() || !entry.Type().IsRegular() && isFolder(filepath.Join(folder, name)):
			folders = append(folders, listedFile{name, true})
		case c.extensions == nil || hasExtension(name, c.extensions):
			files = append(files, listedFile{name, false})
		}
	}
	byName := func(a, b listedFile) int { return cmp.Compare(strings.ToLower(a.name), strings.ToLower(b.name)) }
	slices.SortFunc(folders, byName)
	slices.SortFunc(files, byName)
	c.list.ScrollToOffset(0) // ScrollToTop panics before the list is shown
	c.folder, c.files = folder, slices.Concat(folders, files)
	c.place.SetText(folder)
	c.list.Refresh()
}

// selected enters a folder, or picks a file.
func (c *chooser) selected(i int) {
	c.list.UnselectAll()
	if file := c.files[i]; file.folder {
		c.window.Canvas().Focus(c.name)
		c.enter(filepath.Join(c.folder, file.name))
	} else {
		c.pick(c.name, file.name)
	}
}

func (c *chooser) accept(choose func(path string) error) {
	path := strings.Trim(c.name.Text, ` "`)
	if path == "" {
		c.finish(errors.New("choose a file, or type its name"))
		return
	}
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		path = filepath.Join(home, path[1:])
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(c.folder, path)
	}
	if isFolder(path) {
		c.name.SetText("")
		c.enter(filepath.Clean(path))
	} else if err := choose(path); err != nil {
		c.finish(err)
	}
}

func (c *chooser) chosen(path string, use func(path string)) {
	c.hide()
	c.window.prefs.setFolder(filepath.Dir(path))
	use(path)
}

// chooseToOpen asks for a file that exists.
func (w *Window) chooseToOpen(title string, extensions []string, use func(path string)) {
	c := w.newChooser(title, "", extensions)
	all := widget.NewCheck("All files", func(on bool) {
		if c.extensions = extensions; on {
			c.extensions = nil
		}
		c.enter(c.folder)
	})
	c.show("Open", all, func(path string) error {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("there is no file %s", path)
		}
		c.chosen(path, use)
		return nil
	})
}

// chooseToSave asks for a name with one of the extensions, and for leave to replace a file.
func (w *Window) chooseToSave(title, name string, extensions []string, use func(path string)) {
	c := w.newChooser(title, name+extensions[0], extensions)
	format := &widget.Select{Options: extensions, Selected: extensions[0], PlaceHolder: slices.MaxFunc(extensions, byLength) + " "} // for its width
	format.OnChanged = func(extension string) {
		c.name.SetText(withoutExtension(c.name.Text, extensions) + extension)
		w.Canvas().Focus(c.name)
	}
	c.show("Save", format, func(path string) error {
		if !hasExtension(path, extensions) {
			path += format.Selected
		}
		if !isFolder(filepath.Dir(path)) {
			return fmt.Errorf("there is no folder %s", filepath.Dir(path))
		}
		if _, err := os.Stat(path); err == nil {
			w.ask("Replace the file?", filepath.Base(path)+" is already there.", "Replace", func() { c.chosen(path, use) })
		} else {
			c.chosen(path, use)
		}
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
