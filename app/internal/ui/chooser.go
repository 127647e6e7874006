package ui

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/sys/numeral"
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
	path   string
	folder bool
}

func (f listedFile) name() string { return filepath.Base(f.path) }

func (w *Window) newChooser(title, name string, extensions []string) *chooser {
	c := &chooser{modal: w.newModal(title, 700), extensions: extensions}
	c.place, c.name = &widget.Label{Truncation: fyne.TextTruncateEllipsis}, c.newEntry(name)
	c.name.PlaceHolder, c.name.completion = "A name, or a whole path. Tab completes it", c.completion
	c.list = widget.NewList(
		func() int { return len(c.files) },
		func() fyne.CanvasObject {
			name, size := &widget.Label{Truncation: fyne.TextTruncateEllipsis}, &widget.Label{Importance: widget.LowImportance}
			return container.NewBorder(nil, nil, inset(widget.NewIcon(nil), 0, 4), inset(size, 0, 6), name)
		},
		c.fillRow,
	)
	c.list.OnSelected = c.selected
	c.enter(w.prefs.folder())
	return c
}

func (c *chooser) fillRow(i int, object fyne.CanvasObject) {
	line, file := object.(*fyne.Container), c.files[i]
	icon, size := theme.FileIcon(), ""
	if file.folder {
		icon = theme.NewPrimaryThemedResource(theme.FolderIcon())
	} else if info, err := os.Stat(file.path); err == nil {
		size = numeral.Bytes(float64(info.Size()))
	}
	line.Objects[0].(*widget.Label).SetText(file.name())
	line.Objects[1].(*fyne.Container).Objects[0].(*widget.Icon).SetResource(icon)
	line.Objects[2].(*fyne.Container).Objects[0].(*widget.Label).SetText(size)
	line.Layout.Layout(line.Objects, line.Size())
}

func (c *chooser) show(label, formats string, option fyne.CanvasObject, choose func(path string) error) {
	const placeLetters = 16
	buttons := container.NewVBox()
	for _, folder := range places(c.window.prefs.recent()) {
		name := []rune(placeName(folder))
		buttons.Add(&widget.Button{
			Text: string(name[:min(len(name), placeLetters)]), Importance: widget.LowImportance, Alignment: widget.ButtonAlignLeading,
			OnTapped: func() { c.visit(folder) },
		})
	}
	up := widget.NewButtonWithIcon("", theme.MoveUpIcon(), func() { c.visit(filepath.Dir(c.folder)) })
	c.modal.show(c.name, action{label, func() { c.accept(choose) }},
		container.NewBorder(nil, nil, fixedWidth(130, container.NewVScroll(buttons)), nil,
			container.NewBorder(container.NewBorder(nil, nil, up, nil, c.place), nil, nil, nil, c.framed(c.list))),
		trailed(c.name, option), snug(newCaption(formats)),
	)
	c.name.OnChanged = c.narrow
}

// places are the usual folders, those of the recent files, and the roots.
func places(recent []string) (folders []string) {
	home, _ := os.UserHomeDir()
	working, _ := os.Getwd()
	candidates := []string{home, filepath.Join(home, "Desktop"), filepath.Join(home, "Documents"), filepath.Join(home, "Downloads"), working}
	candidates = append(candidates, titles(recent, filepath.Dir)...)
	if runtime.GOOS == "windows" {
		for drive := 'C'; drive <= 'Z'; drive++ {
			candidates = append(candidates, string(drive)+`:\`)
		}
	}
	for _, folder := range append(candidates, "/Volumes", "/media", "/") {
		if filepath.IsAbs(folder) && !slices.Contains(folders, folder) && isFolder(folder) {
			folders = append(folders, folder)
		}
	}
	return folders
}

func placeName(folder string) string {
	if home, _ := os.UserHomeDir(); folder == home {
		return "Home"
	}
	if filepath.Dir(folder) == folder {
		return folder
	}
	return filepath.Base(folder)
}

// visit enters a folder at a click.
func (c *chooser) visit(folder string) {
	c.window.Canvas().Focus(c.name)
	c.enter(folder)
}

func (c *chooser) enter(folder string) {
	files, err := c.read(folder, "")
	if err != nil {
		c.finish(err)
		return
	}
	c.folder = folder
	c.display(folder, files)
}

func (c *chooser) display(folder string, files []listedFile) {
	c.list.ScrollToOffset(0) // ScrollToTop panics before the list is shown
	c.files = files
	c.place.SetText(folder)
	c.list.Refresh()
}

// read lists what starts with a prefix, in either case: the folders, then the files.
func (c *chooser) read(folder, prefix string) ([]listedFile, error) {
	entries, err := os.ReadDir(folder)
	var folders, files []listedFile
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(folder, entry.Name())
		switch {
		case !strings.HasPrefix(strings.ToLower(name), strings.ToLower(prefix)), strings.HasPrefix(name, ".") && prefix == "":
		case entry.IsDir() || !entry.Type().IsRegular() && isFolder(path):
			folders = append(folders, listedFile{path, true})
		case c.extensions == nil || hasExtension(name, c.extensions):
			files = append(files, listedFile{path, false})
		}
	}
	byName := func(a, b listedFile) int { return cmp.Compare(strings.ToLower(a.path), strings.ToLower(b.path)) }
	slices.SortFunc(folders, byName)
	slices.SortFunc(files, byName)
	return slices.Concat(folders, files), err
}

// narrow lists what the typed text may become, or else the whole folder.
func (c *chooser) narrow(text string) {
	if slices.ContainsFunc(c.files, func(f listedFile) bool { return !f.folder && c.resolve(text) == f.path }) {
		return // a file was clicked, and must stay under the pointer for a second click
	}
	folder, prefix := filepath.Split(text)
	files, err := c.read(c.resolve(folder), prefix)
	if err != nil || len(files) == 0 {
		c.enter(c.folder)
		return
	}
	c.display(c.resolve(folder), files)
}

// completion is the text carried on for as long as all that it may become agree.
func (c *chooser) completion(text string) string {
	folder, prefix := filepath.Split(text)
	files, _ := c.read(c.resolve(folder), prefix) // a folder that cannot be read completes nothing
	if len(files) == 0 || text == "" {
		return text
	}
	shared := files[0].name()
	for _, file := range files {
		for !strings.HasPrefix(strings.ToLower(file.name()), strings.ToLower(shared)) {
			_, size := utf8.DecodeLastRuneInString(shared)
			shared = shared[:len(shared)-size]
		}
	}
	if len(files) == 1 && files[0].folder {
		shared += string(filepath.Separator)
	}
	return folder + shared
}

// selected enters a folder, or picks a file.
func (c *chooser) selected(i int) {
	c.list.UnselectAll()
	file := c.files[i]
	if !file.folder {
		c.folder = filepath.Dir(file.path)
		c.pick(c.name, file.name())
		return
	}
	if c.extensions == nil || !hasExtension(c.name.Text, c.extensions) { // a name to save under goes along
		c.name.SetText("")
	}
	c.visit(file.path)
}

// resolve gives the whole path of a typed one.
func (c *chooser) resolve(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(filepath.ToSlash(path), "~/")) {
		return filepath.Join(home, path[1:])
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(c.folder, path)
}

func (c *chooser) accept(choose func(path string) error) {
	typed := strings.Trim(c.name.Text, ` "`)
	switch path := c.resolve(typed); {
	case typed == "":
		c.finish(errors.New("choose a file, or type its name"))
	case isFolder(path):
		c.name.SetText("")
		c.enter(path)
	default:
		if err := choose(path); err != nil {
			c.finish(err)
		}
	}
}

func (c *chooser) chosen(path string, use func(path string)) {
	c.hide()
	c.window.prefs.setFolder(filepath.Dir(path))
	use(path)
}
