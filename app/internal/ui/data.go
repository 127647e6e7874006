package ui

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// receive attaches files of data to the surface in turn, and stops to open the first that is something else.
func (w *Window) receive(paths ...string) {
	if len(paths) == 0 {
		return
	}
	w.editor.IsData(paths[0], func(isData bool) {
		if isData {
			w.attach(paths[0], func() { w.receive(paths[1:]...) })
		} else {
			w.openAsking(paths[0])
		}
	})
}

func (w *Window) chooseAndAttach() {
	w.chooseToOpen("Attach data to "+surfaceTitle(w.editor.Scene().Surface), dataExtensions, func(path string) { w.attach(path, nothing) })
}

func (w *Window) attach(path string, then func()) {
	w.editor.Attach(path, func(err error) {
		if err == nil {
			then()
			return
		}
		cause := err.Error()
		if _, after, found := strings.Cut(cause, path); found {
			_, cause, _ = strings.Cut(after, ": ")
		}
		w.tell("Cannot attach "+filepath.Base(path), 460, paragraph(sentence(cause)))
	})
}

func (w *Window) chooseAndDrawOn() {
	w.chooseToOpen("Draw on a mesh with the same vertices", surfaceExtensions, w.drawOn)
}

// drawOn shows another mesh in place of the one that is measured on, or for "" that one again.
func (w *Window) drawOn(path string) {
	spec := w.editor.Scene().Surface
	spec.DrawOn = path
	w.editor.SetSurface(spec, func(err error) {
		w.showError(err)
		w.refit(func(*render.Camera) {})
	})
}

// offerRegion asks, at the pointer, what to do with a region.
func (w *Window) offerRegion(region string) {
	ed := w.editor
	source := fyne.NewMenuItem("Measure from it", func() { ed.AddSources(scenes.RegionSource(region)) })
	if i := slices.IndexFunc(ed.Scene().Sources, func(s scenes.Source) bool { return s.Region == region }); i >= 0 {
		source = fyne.NewMenuItem("Remove it from the sources", func() { ed.RemoveSource(i) })
	}
	items := []*fyne.MenuItem{{Label: regionTitle(region), Disabled: true}, fyne.NewMenuItemSeparator(), source}
	if canCut(ed.Result()) {
		items = append(items,
			fyne.NewMenuItem("Exclude it", func() { ed.Exclude(region) }),
			fyne.NewMenuItem("Keep only it", func() { ed.Keep(region) }))
	}
	widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), w.Canvas(), w.view.pointer, w.view)
}

// regionTitle puts the label first, since a long name is cut short.
func regionTitle(region string) string {
	i := strings.LastIndexByte(region, '=')
	if i < 0 {
		return filepath.Base(region)
	}
	data, label := filepath.Base(region[:i]), region[i+1:]
	if _, err := strconv.Atoi(label); err == nil {
		label = "label " + label
	}
	return label + " in " + data
}

// addition is an attached file or a cut, as the surface panel lists it.
type addition struct {
	title  string
	remove func()
}

func (w *Window) additions() (all []addition) {
	ed, spec := w.editor, w.editor.Scene().Surface
	for _, name := range spec.Data.List() {
		all = append(all, addition{"Data: " + filepath.Base(name), func() { ed.Detach(name) }})
	}
	if spec.DrawOn != "" {
		all = append(all, addition{"Drawn on: " + filepath.Base(spec.DrawOn), func() { w.drawOn("") }})
	}
	for _, region := range spec.Keep.List() {
		all = append(all, addition{"Kept: " + regionTitle(region), func() { ed.Uncut(region) }})
	}
	for _, region := range spec.Exclude.List() {
		all = append(all, addition{"Excluded: " + regionTitle(region), func() { ed.Uncut(region) }})
	}
	return all
}
