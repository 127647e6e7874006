// Package ui is the window's widgets. Each view is a small struct that builds its widgets,
// turns their events into the editor's actions, and has a refresh method that makes them
// show the editor's state. A refresh runs after every event, so it touches only what has changed.
package ui

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/scenes"
)

// Window is the program's one window.
type Window struct {
	fyne.Window
	app     fyne.App
	editor  *editor.Editor
	prefs   *preferences
	dialogs []*modal // the open ones, the topmost last

	view    *viewport
	overlay *overlay
	surface *surfacePanel
	sources *sourcesPanel
	solver  *solverPanel
	look    *lookPanel
	medium  *mediumPanel
	timing  *timingPanel
	compare *comparePanel
	plot    *plotPanel
	status  *statusBar
	menus   *menus
	panel   *panel
	backup  *backup
	views   []interface{ refresh() }

	systemDialog SystemDialog // nil if there is none
	figureSize   cmdline.Size // of the last picture exported
	manual       fyne.Window  // nil unless it is open
}

// NewWindow builds the window. post queues a function for Fyne's goroutine, and closed is
// called there after the last use of draw.
func NewWindow(app fyne.App, preferencesFile string, post func(func()), draw scenes.Draw, closed func()) *Window {
	w := &Window{Window: app.NewWindow("CPHM"), app: app, prefs: loadPreferences(preferencesFile)}
	w.panel = newPanel(w.refresh)
	opening, _ := scenes.Open("") // a built-in, which is always there
	w.editor = editor.New(editor.Host{
		Post: post, Draw: draw, Changed: w.refresh, Failed: w.showError, Region: w.offerRegion,
		Frame: func(img *image.RGBA) { w.view.show(img) },
	}, opening)
	app.Settings().SetTheme(newTheme(w.prefs.theme()))

	w.view, w.overlay, w.plot, w.status = newViewport(w.editor, w.Canvas().Scale), newOverlay(w), newPlotPanel(w), newStatusBar(w)
	w.surface, w.sources, w.solver, w.look = newSurfacePanel(w), newSourcesPanel(w), newSolverPanel(w), newLookPanel(w)
	w.compare, w.medium, w.timing, w.menus = newComparePanel(w), newMediumPanel(w), newTimingPanel(w), newMenus(w)
	w.views = append(w.views, w.view, w.overlay, w.plot, w.status, w.surface, w.sources, w.solver, w.look, w.compare, w.medium, w.timing, w.menus)
	w.backup = newBackup(w, preferencesFile)
	w.views = append(w.views, w.backup)
	w.SetContent(w.arrange())

	w.SetMaster()
	w.SetPadded(false)
	w.Resize(w.prefs.size())
	w.Canvas().SetOnTypedKey(w.typedKey)
	w.SetOnDropped(w.dropped)
	w.SetCloseIntercept(w.quit)
	w.SetOnClosed(func() {
		w.prefs.setSize(w.Canvas().Size())
		w.backup.close()
		if w.manual != nil {
			w.manual.Close()
		}
		w.editor.Close()
		closed()
	})
	return w
}

func (w *Window) arrange() fyne.CanvasObject {
	w.panel.add("Surface", w.surface.content, distancePage)
	w.panel.add("Sources", w.sources.content, distancePage)
	w.panel.add("Speed and fibres", w.medium.content, speedPage)
	w.panel.add("Front", w.timing.content, speedPage)
	tapes, units := newTapesPanel(w), newUnitsPanel(w)
	w.views = append(w.views, tapes, units)
	w.panel.add("Tapes", tapes.content, measurePage)
	w.panel.add("Units", units.content, measurePage)
	w.panel.add("In pictures", newPicturesSection(w), measurePage)
	w.panel.add("Solver", w.solver.content, distancePage, comparePage)
	w.panel.add("Reference", w.compare.content, comparePage)
	w.panel.add("Look", w.look.content, distancePage, comparePage, speedPage)
	stage := container.New(flush{}, container.NewStack(w.view, w.overlay.content), w.plot.content)
	return container.New(flush{}, container.New(flush{across: true}, w.panel.content, stage), w.status.content)
}

// Start shows the first scene, once Fyne is running.
func (w *Window) Start(input string, adjust func(*scenes.Scene)) {
	w.followTheme()
	w.open(input, adjust)
	w.backup.offer()
	w.app.Settings().AddListener(func(fyne.Settings) { w.followTheme() })
}

// Close closes the window once the present event is over: GLFW forbids destroying the renderer's window within a callback.
// Any goroutine may call it.
func (w *Window) Close() { w.editor.Post(w.Window.Close) }

// Editor is the state that the window shows.
func (w *Window) Editor() *editor.Editor { return w.editor }

func (w *Window) refresh() {
	for _, view := range w.views {
		view.refresh()
	}
	w.panel.refresh()
	title := w.sceneName() + " – CPHM"
	if w.editor.Unsaved() {
		title = "• " + title
	}
	if title != w.Title() {
		w.SetTitle(title)
	}
}
