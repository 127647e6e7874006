package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// surfacePanel chooses the surface, and says what it is.
type surfacePanel struct {
	window                      *Window
	content                     *fyne.Container
	builtins                    *widget.Button
	name, about                 *widget.Label
	level, join                 *entry
	label                       *widget.Button
	repair, openEnds            *widget.Check
	levelRow, labelRow, joinRow *fyne.Container
	parameters                  *parameterPanel
	additions                   *list
	described                   *scenes.Result
	figured                     string // the figures of that result
}

func newSurfacePanel(w *Window) *surfacePanel {
	p := &surfacePanel{window: w, about: newCaption(""), parameters: newParameterPanel(w)}
	p.name = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	p.builtins = widget.NewButtonWithIcon("Built-in", theme.GridIcon(), func() {
		menu := fyne.NewMenu("", w.builtinItems()...)
		widget.ShowPopUpMenuAtRelativePosition(menu, w.Canvas(), fyne.NewPos(0, p.builtins.Size().Height), p.builtins)
	})
	p.level = p.newOption("0", parseLevel, func(s *scenes.Surface, level float64) { s.Level, s.Label = level, "" })
	p.join = p.newOption("only cracks", parseSetting, func(s *scenes.Surface, gap float64) { s.Join = gap })
	p.label = &widget.Button{Alignment: widget.ButtonAlignLeading, OnTapped: w.changeLabel}
	p.openEnds = p.newSwitch("Open ends", func(s *scenes.Surface, on bool) { s.OpenEnds = on })
	p.repair = p.newSwitch("Repair", func(s *scenes.Surface, on bool) {
		if s.Repair = ""; !on {
			s.Repair, s.Join = scenes.NoRepair, 0
		}
	})
	p.levelRow, p.labelRow, p.joinRow = row("Level", trailed(p.level, p.openEnds)), row("Label", p.label), row("Join gaps", trailed(p.join, p.repair))
	p.additions = newList(w, nil, func(i int) { w.additions()[i].remove() })
	p.additions.unnumbered = true
	p.content = container.NewVBox(
		columns(
			p.builtins,
			widget.NewButtonWithIcon("Open…", theme.FolderOpenIcon(), w.chooseAndOpen),
			widget.NewButtonWithIcon("Formula…", theme.DocumentCreateIcon(), w.showFormula),
		),
		p.name, snug(p.about), p.parameters.content, p.labelRow, p.levelRow, p.joinRow, p.additions.content,
	)
	return p
}

// change opens the file in another way.
func (p *surfacePanel) change(edit func(*scenes.Surface)) {
	spec := p.window.editor.Scene().Surface
	edit(&spec)
	p.window.editor.SetSurface(spec, p.window.showError)
}

// newOption is a box for a number that says how the file is read.
func (p *surfacePanel) newOption(placeholder string, parse func(string) (float64, error), set func(*scenes.Surface, float64)) *entry {
	return p.window.newEntry(placeholder, func(text string) error {
		value, err := parse(text)
		if err == nil {
			p.change(func(s *scenes.Surface) { set(s, value) })
		}
		return err
	})
}

func (p *surfacePanel) newSwitch(label string, set func(*scenes.Surface, bool)) *widget.Check {
	return widget.NewCheck(label, func(on bool) {
		p.window.Canvas().Unfocus()
		p.change(func(s *scenes.Surface) { set(s, on) })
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
	p.parameters.refresh()
	p.level.show(formatSetting(spec.Level))
	p.join.show(formatSetting(spec.Join))
	setChecked(p.repair, spec.Repair != scenes.NoRepair)
	setChecked(p.openEnds, spec.OpenEnds)
	setEnabled(p.join, p.repair.Checked)
	p.additions.show(titles(p.window.additions(), func(a addition) string { return a.title }))
	if result == nil {
		for _, options := range []*fyne.Container{p.levelRow, p.labelRow, p.joinRow} {
			setVisible(options, false)
		}
		p.described = nil
		return
	}
	if result != p.described {
		p.describe(result)
	}
	setText(p.about, strings.Join(append([]string{p.figured}, titles(p.notesOf(result), sentence)...), "\n"))
}

func (p *surfacePanel) describe(result *scenes.Result) {
	const labelLetters = 26 // a button widens the panel, if its text is longer
	spec, surf := result.Scene.Surface, result.Surface
	p.described, p.figured = result, p.figures(result)
	setText(p.name, surfaceTitle(spec))
	if label := fmt.Sprintf("%.*s", labelLetters, cmp.Or(spec.Label, "Choose…")); label != p.label.Text {
		p.label.SetText(label)
	}
	if opens := spec.OpenEnds || hasNote(surf, note.ClosedEnds); opens != p.openEnds.Visible() {
		setVisible(p.openEnds, opens)
		p.levelRow.Refresh()
	}
	p.level.setPlaceholder(map[bool]string{true: "0"}[spec.Label == ""])
	setVisible(p.levelRow, isVolume(result))
	setVisible(p.labelRow, len(volumeLabels(surf)) > 1 && hasNote(surf, note.Mask))
	setVisible(p.joinRow, spec.File != "" && !isVolume(result) && !surf.IsCloud())
}

// surfaceKinds are the notes that the Surface section shows. The others float over the view.
var surfaceKinds = []note.Kind{note.Input, note.Mask, note.ClosedEnds}

// notesOf names controls in place of flags.
func (p *surfacePanel) notesOf(result *scenes.Result) []string {
	notes, known := p.window.editor.Notes() // which also has those on textures
	if !known {
		notes = (*shape.Shape)(result.Surface).Origin().Notes
	}
	notes = slices.DeleteFunc(slices.Clone(notes), func(n solver.Note) bool { return !slices.Contains(surfaceKinds, n.Kind) })
	return titles(note.Remarks(notes), strings.NewReplacer("--open-ends", "Open ends").Replace)
}

func surfaceTitle(spec scenes.Surface) string {
	for _, builtin := range scenes.Builtins() {
		if builtin.Name == spec.Builtin {
			return builtin.Title
		}
	}
	return spec.Name()
}

func (p *surfacePanel) figures(result *scenes.Result) string {
	surf := result.Surface
	size := p.window.editor.Rounded(surf.Bounds().Size())
	text := "Size " + strings.ReplaceAll(formatNumbers(numeral.Round(size.X, 3), numeral.Round(size.Y, 3), numeral.Round(size.Z, 3)), ",", " ×")
	_, faces := surf.Triangles()
	switch {
	case surf.IsCloud():
		return fmt.Sprintf("%s points  ·  %s", numeral.Count(len(surf.Vertices())), text)
	case result.Scene.Surface.File != "" && !isVolume(result):
		return fmt.Sprintf("%s triangles  ·  %s", numeral.Count(len(faces)), text)
	}
	return text + "  ·  Area " + formatNumbers(numeral.Round(surf.Area(), 3))
}
