package ui

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/render"
)

// menus is the menu bar, which is built again whenever what it shows changes.
type menus struct {
	window    *Window
	shown     menuState
	plainKeys map[fyne.KeyName]func() // the shortcuts with no modifier, which Fyne only displays
}

type menuState struct {
	recent                  string // one path a line
	theme                   themeChoice
	up                      render.Axis
	orthographic            bool
	plot, slice             bool
	canPlot, hasRegions     bool
	systemDialog, ownDialog bool
}

func newMenus(w *Window) *menus {
	m := &menus{window: w}
	m.refresh()
	return m
}

func (m *menus) refresh() {
	w := m.window
	camera := w.editor.Scene().Camera
	state := menuState{
		strings.Join(w.prefs.recent(), "\n"), w.prefs.theme(), camera.Up, camera.Orthographic,
		w.editor.Study().Open, w.editor.Scene().Look.Slice, w.editor.CanStudy(), w.editor.HasRegions(),
		w.systemDialog != nil, w.prefs.ownDialog(),
	}
	if state != m.shown {
		m.shown = state
		w.SetMainMenu(m.build(runtime.GOOS))
	}
}

func (m *menus) build(system string) *fyne.MainMenu {
	bar := fyne.NewMainMenu(m.file(), m.edit(), m.view(), m.help())
	m.plainKeys = map[fyne.KeyName]func(){}
	for _, menu := range bar.Items {
		m.takePlainKeys(menu, system)
	}
	return bar
}

// takePlainKeys names each key in its item's label on macOS, whose menus would add ⌘ to it, and so take ⌘C from the text boxes.
func (m *menus) takePlainKeys(menu *fyne.Menu, system string) {
	for _, item := range menu.Items {
		if shortcut, ok := item.Shortcut.(*desktop.CustomShortcut); ok && shortcut.Modifier == 0 {
			m.plainKeys[shortcut.KeyName] = item.Action
			if system == "darwin" {
				item.Label, item.Shortcut = fmt.Sprintf("%s  (%s)", item.Label, shortcut.KeyName), nil
			}
		}
		if item.ChildMenu != nil {
			m.takePlainKeys(item.ChildMenu, system)
		}
	}
}

const (
	control      = fyne.KeyModifierShortcutDefault
	controlShift = control | fyne.KeyModifierShift
)

func keys(modifier fyne.KeyModifier, key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: modifier}
}

// item is a command with a shortcut, which may be nil. Fyne would run it even under a
// dialog, and takes the shortcut from the text box in use.
func (m *menus) item(label string, shortcut fyne.Shortcut, do func()) *fyne.MenuItem {
	w := m.window
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		if len(w.dialogs) == 0 {
			w.Canvas().Unfocus()
			do()
		} else if box, ok := w.Canvas().Focused().(fyne.Shortcutable); ok && shortcut != nil {
			box.TypedShortcut(shortcut)
		}
	}}
}

func checked(item *fyne.MenuItem, on bool) *fyne.MenuItem {
	item.Checked = on
	return item
}

// enabledIf also takes the action away, since Fyne runs the shortcuts of disabled items.
func enabledIf(enabled bool, item *fyne.MenuItem) *fyne.MenuItem {
	if !enabled {
		item.Disabled, item.Action = true, nothing
	}
	return item
}

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...)}
}

func (m *menus) file() *fyne.Menu {
	w := m.window
	// With no Quit of our own, Fyne adds one that skips the prompt.
	quit := &fyne.MenuItem{Label: "Quit", Shortcut: keys(control, fyne.KeyQ), Action: w.quit, IsQuit: true}
	return fyne.NewMenu("File",
		m.item("Open…", keys(control, fyne.KeyO), w.chooseAndOpen),
		submenu("Open recent", m.recent()...),
		submenu("Built-in", w.builtinItems()...),
		m.item("Formula…", keys(control, fyne.KeyF), w.showFormula),
		m.item("Attach data…", keys(control, fyne.KeyD), w.chooseAndAttach),
		m.item("Draw on another surface…", nil, w.chooseAndDrawOn),
		fyne.NewMenuItemSeparator(),
		m.item("Save scene", keys(control, fyne.KeyS), func() { w.save(nothing) }),
		m.item("Save scene as…", keys(controlShift, fyne.KeyS), func() { w.saveAs(nothing) }),
		fyne.NewMenuItemSeparator(),
		m.item("Export picture…", keys(control, fyne.KeyE), w.exportFigure),
		m.item("Export animation…", keys(controlShift, fyne.KeyE), w.exportAnimation),
		submenu("Export data",
			m.item("Distances…", nil, w.exportDistances),
			m.item("Polar coordinates…", nil, w.exportPolar),
			m.item("Isolines…", nil, w.exportIsolines),
			m.item("Paths…", nil, w.exportPaths),
			m.item("Tapes…", nil, w.exportTapes),
			m.item("Lengths of tapes…", nil, w.exportLengths),
			m.item("Source points…", nil, w.exportSources),
			m.item("Distances between sources…", nil, w.exportMatrix),
			m.item("Band and matrices…", nil, w.exportBand),
			m.item("Coloured model…", nil, w.exportModel),
			m.item("Surface…", nil, w.exportSurface),
		),
		fyne.NewMenuItemSeparator(),
		enabledIf(m.shown.systemDialog, checked(m.item("Use the system's file dialog", nil, func() {
			w.prefs.setOwnDialog(!w.prefs.ownDialog())
			m.refresh()
		}), w.hasSystemDialog())),
		quit,
	)
}

func (m *menus) recent() []*fyne.MenuItem {
	w := m.window
	var items []*fyne.MenuItem
	for _, path := range w.prefs.recent() {
		label := filepath.Base(path) + "  –  " + filepath.Base(filepath.Dir(path))
		items = append(items, m.item(label, nil, func() { w.openAsking(path) }))
	}
	if items == nil {
		return []*fyne.MenuItem{{Label: "Nothing yet", Disabled: true}}
	}
	return append(items, fyne.NewMenuItemSeparator(), m.item("Clear the list", nil, func() {
		w.prefs.clearRecent()
		m.refresh()
	}))
}

func (m *menus) edit() *fyne.Menu {
	w, ed := m.window, m.window.editor
	w.Canvas().AddShortcut(&fyne.ShortcutRedo{}, func(fyne.Shortcut) { m.item("", nil, ed.Redo).Action() })
	return fyne.NewMenu("Edit",
		m.item("Undo", &fyne.ShortcutUndo{}, ed.Undo),
		m.item("Redo", keys(controlShift, fyne.KeyZ), ed.Redo),
		fyne.NewMenuItemSeparator(),
		m.item("Add points", keys(0, fyne.KeyP), func() { ed.SetTool(editor.PointTool) }),
		m.item("Draw a curve", keys(0, fyne.KeyC), func() { ed.SetTool(editor.CurveTool) }),
		m.item("Measure a path to a source", keys(0, fyne.KeyM), func() { ed.SetTool(editor.MeasureTool) }),
		m.item("Lay a tape", keys(0, fyne.KeyT), func() { ed.SetTool(editor.TapeTool) }),
		enabledIf(m.shown.hasRegions, m.item("Choose a region", keys(0, fyne.KeyR), func() { ed.SetTool(editor.RegionTool) })),
		enabledIf(m.shown.hasRegions, m.item("Choose a region by name…", nil, w.listRegions)),
		m.item("Farthest-point samples…", nil, w.sources.showSample),
		m.item("Clear the sources", keys(control, fyne.KeyK), w.clearSources),
		fyne.NewMenuItemSeparator(),
		m.item("Copy the picture", nil, func() { w.copyFigure(w.usualFigure()) }),
		m.item("Copy the command for this view", keys(controlShift, fyne.KeyC), w.copyCommand),
	)
}

func (m *menus) view() *fyne.Menu {
	w := m.window
	turn := func(label string, key fyne.KeyName, yaw, pitch float64) *fyne.MenuItem {
		return m.item(label, keys(0, key), func() { w.refit(func(c *render.Camera) { c.Yaw, c.Pitch = yaw, pitch }) })
	}
	var axes, themes []*fyne.MenuItem
	for _, axis := range []render.Axis{render.X, render.Y, render.Z} {
		axes = append(axes, checked(m.item(string(axis), nil, func() { w.refit(func(c *render.Camera) { c.Up = axis }) }), axis == m.shown.up))
	}
	for _, choice := range []themeChoice{systemTheme, lightTheme, darkTheme} {
		themes = append(themes, checked(m.item(string(choice), nil, func() { w.setTheme(choice) }), choice == m.shown.theme))
	}
	usual := render.DefaultCamera()
	return fyne.NewMenu("View",
		m.item("Fit", keys(0, fyne.KeyF), func() { w.refit(func(*render.Camera) {}) }),
		submenu("Look from",
			turn("The corner", fyne.Key0, usual.Yaw, usual.Pitch),
			turn("The front", fyne.Key1, 0, 0), turn("The back", fyne.Key2, 180, 0),
			turn("The left", fyne.Key3, -90, 0), turn("The right", fyne.Key4, 90, 0),
			turn("Above", fyne.Key5, 0, 90), turn("Below", fyne.Key6, 0, -90),
		),
		submenu("Up axis", axes...),
		checked(m.item("Orthographic", keys(0, fyne.KeyO), w.toggleProjection), m.shown.orthographic),
		fyne.NewMenuItemSeparator(),
		m.item("Next stage of the method", keys(0, fyne.KeyN), func() { w.editor.StepStage(1) }),
		m.item("Previous stage", keys(0, fyne.KeyB), func() { w.editor.StepStage(-1) }),
		checked(m.item("Slice through the grid", keys(0, fyne.KeyG), func() { w.editor.SetSlice(!m.shown.slice) }), m.shown.slice),
		fyne.NewMenuItemSeparator(),
		m.item("Keep as reference", keys(control, fyne.KeyR), w.keepAsReference),
		enabledIf(m.shown.canPlot, checked(m.item("Error plot", keys(control, fyne.KeyP), w.togglePlot), m.shown.plot)),
		submenu("Theme", themes...),
	)
}

func (m *menus) help() *fyne.Menu {
	return fyne.NewMenu("Help",
		m.item("Manual", nil, m.window.showManual),
		m.item("Mouse and keys", keys(0, fyne.KeyF1), m.window.showKeys),
		m.item("About CPHM", nil, m.window.showAbout),
	)
}
