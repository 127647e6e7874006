package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// surfacePanel chooses the surface, and says what it is.
type surfacePanel struct {
	window            *Window
	content           *fyne.Container
	builtins          *widget.Button
	name, about       *widget.Label
	level, join       *entry
	levelRow, joinRow *fyne.Container
	described         *surface.Surface
}

func newSurfacePanel(w *Window) *surfacePanel {
	p := &surfacePanel{window: w, about: newCaption("")}
	p.name = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	p.builtins = widget.NewButtonWithIcon("Built-in", theme.GridIcon(), func() {
		menu := fyne.NewMenu("", w.builtinItems()...)
		widget.ShowPopUpMenuAtRelativePosition(menu, w.Canvas(), fyne.NewPos(0, p.builtins.Size().Height), p.builtins)
	})
	p.level = p.newOption("0", parseLevel, func(s *scenes.Surface) *float64 { return &s.Level })
	p.join = p.newOption("only cracks", parseSetting, func(s *scenes.Surface) *float64 { return &s.Join })
	p.levelRow, p.joinRow = row("Level", p.level), row("Join gaps", p.join)
	p.content = container.NewVBox(
		columns(
			p.builtins,
			widget.NewButtonWithIcon("Open…", theme.FolderOpenIcon(), w.chooseAndOpen),
			widget.NewButtonWithIcon("Formula…", theme.DocumentCreateIcon(), w.showFormula),
		),
		p.name, snug(p.about), p.levelRow, p.joinRow,
	)
	return p
}

func parseLevel(text string) (float64, error) {
	if strings.TrimSpace(text) == "" {
		return 0, nil
	}
	return parseNumber(text)
}

// newOption is a box for a number that says how the file is read.
func (p *surfacePanel) newOption(placeholder string, parse func(string) (float64, error), option func(*scenes.Surface) *float64) *entry {
	w := p.window
	return w.newEntry(placeholder, func(text string) error {
		value, err := parse(text)
		if err == nil {
			changed := w.editor.Scene().Surface
			*option(&changed) = value
			w.editor.SetSurface(changed, w.showError)
		}
		return err
	})
}

// builtinItems has the first group's scenes, and a submenu for each other group.
func (w *Window) builtinItems() []*fyne.MenuItem {
	var items []*fyne.MenuItem
	all := scenes.Builtins()
	for i, builtin := range all {
		item := fyne.NewMenuItem(builtin.Title, func() { w.openAsking(builtin.Name) })
		if builtin.Group == all[0].Group {
			items = append(items, item)
			continue
		}
		if builtin.Group != all[i-1].Group {
			items = append(items, &fyne.MenuItem{Label: builtin.Group, ChildMenu: fyne.NewMenu("")})
		}
		group := items[len(items)-1].ChildMenu
		group.Items = append(group.Items, item)
	}
	firstGroup := slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.ChildMenu != nil })
	return slices.Insert(items, max(firstGroup, 0), fyne.NewMenuItemSeparator())
}

func (p *surfacePanel) refresh() {
	result, spec := p.window.editor.Result(), p.window.editor.Scene().Surface
	p.level.show(formatSetting(spec.Level))
	p.join.show(formatSetting(spec.Join))
	if result == nil {
		setVisible(p.levelRow, false)
		setVisible(p.joinRow, false)
		return
	}
	if result.Surface == p.described {
		return
	}
	p.described, spec = result.Surface, result.Scene.Surface
	p.name.SetText(surfaceTitle(spec))
	p.about.SetText(p.describe(spec, result.Surface))
	setVisible(p.levelRow, isVolume(spec))
	setVisible(p.joinRow, spec.File != "" && !isVolume(spec) && !result.Surface.IsCloud())
}

func surfaceTitle(spec scenes.Surface) string {
	for _, builtin := range scenes.Builtins() {
		if builtin.Name == spec.Builtin {
			return builtin.Title
		}
	}
	return spec.Name()
}

func isVolume(spec scenes.Surface) bool {
	return spec.Level != 0 || hasExtension(spec.File, volumeExtensions)
}

func (p *surfacePanel) describe(spec scenes.Surface, surf *surface.Surface) string {
	size := p.window.editor.Rounded(surf.Bounds().Size())
	text := "Size " + strings.ReplaceAll(formatNumbers(significant(size.X, 3), significant(size.Y, 3), significant(size.Z, 3)), ",", " ×")
	_, faces := surf.Triangles()
	switch {
	case surf.IsCloud():
		text = fmt.Sprintf("%s points  ·  %s", formatCount(len(surf.Vertices())), text)
	case spec.File != "" && !isVolume(spec):
		text = fmt.Sprintf("%s triangles  ·  %s", formatCount(len(faces)), text)
	default:
		text += "  ·  Area " + formatNumbers(significant(surf.Area(), 3))
	}
	return strings.Join(append([]string{text}, titles(surf.Notes(), sentence)...), "\n")
}
