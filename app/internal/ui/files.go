package ui

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"github.com/cphm-go/cphm/scenes"
)

// The endings that the chooser lists. A file's format is told from its content.
var (
	surfaceExtensions = strings.Fields(`.stl .obj .ply .off .vtk .vtp .vtu .gii .gltf .glb .3mf .xyz .csv .pts .las
		.pial .white .smoothwm .inflated .orig .sphere .midthickness .surf .asc
		.nrrd .nhdr .npy .nii .hdr .mgh .mgz .mrc .map .rec .gz`)
	dataExtensions = strings.Fields(`.gii .annot .label .curv .thickness .sulc .area .mgh .mgz .nii .npy
		.txt .csv .dat .lon .vtk .vtp .vtu .ply .gz`)
	sceneExtensions = []string{".json"}
)

// CanMend reports whether the window has a way on from an error of scenes.Open.
func CanMend(err error) bool {
	_, newer := errors.AsType[*scenes.NewerVersionError](err)
	_, moved := errors.AsType[*scenes.MissingSurfaceError](err)
	return newer || moved
}

// Open shows a built-in scene, a surface file or a scene file. If it cannot, the present scene stays.
func (w *Window) Open(input string) { w.open(input, func(*scenes.Scene) {}) }

// open is the one way in for the argument, the menus and dropped files.
func (w *Window) open(input string, adjust func(*scenes.Scene)) {
	scene, err := scenes.Open(input)
	var path string
	if scenes.IsSceneFile(input) {
		path, _ = filepath.Abs(input) // as scenes.Open has just done
	} else if !scenes.HoldsScene(input) {
		scene = w.editor.Dressed(scene)
		if scene.Surface.File != "" {
			scene.Show = scenes.Colors // the editor shows the distance if there are none
		}
	}
	w.take(input, scene, path, err, func(scene scenes.Scene, path string, opened func()) {
		adjust(&scene)
		w.load(scene, path, opened)
	})
}

// openCopy opens a scene file as the unsaved work on another, or on none for "".
func (w *Window) openCopy(file, origin string, opened func()) {
	scene, err := scenes.Open(file)
	w.take(file, scene, origin, err, func(scene scenes.Scene, path string, _ func()) {
		w.load(scene, path, func() {
			w.editor.MarkUnsaved()
			opened()
		})
	})
}

// take loads what scenes.Open gave, or offers a way on from its error.
func (w *Window) take(input string, scene scenes.Scene, path string, err error, load func(scene scenes.Scene, path string, opened func())) {
	if newer, ok := errors.AsType[*scenes.NewerVersionError](err); ok {
		w.ask("A scene from a newer CPHM",
			sentence(newer.Error())+" It can open what it understands, as a copy. The file stays as it is.",
			"Open a copy", func() { load(newer.Scene, "", nothing) })
	} else if moved, ok := errors.AsType[*scenes.MissingSurfaceError](err); ok {
		w.ask("The surface has moved", sentence(moved.Error()), "Find it…", func() {
			w.chooseToOpen("Find "+filepath.Base(moved.Path), surfaceExtensions, func(found string) {
				moved.Scene.Surface.File = found
				load(moved.Scene, path, w.editor.MarkUnsaved)
			})
		})
	} else if err != nil {
		w.showOpenError(input, err)
	} else {
		load(scene, path, nothing)
	}
}

func nothing() {}

func (w *Window) load(scene scenes.Scene, path string, opened func()) {
	w.editor.Open(scene, path, func(err error) {
		switch file := cmp.Or(path, scene.Surface.File); {
		case err != nil && w.mendVolume(scene, path, err):
		case err != nil:
			w.showOpenError(cmp.Or(scene.Surface.File, scene.Surface.Name()), err)
		case file != "":
			w.remember(file)
			fallthrough
		default:
			opened()
		}
	})
}

func (w *Window) remember(file string) {
	w.prefs.addRecent(file)
	w.prefs.setFolder(filepath.Dir(file))
}

func (w *Window) showOpenError(file string, err error) {
	w.tell("Cannot open "+filepath.Base(file), 460, paragraph(reason(file, err)))
}

// reason is an error's text without the file's name, which the dialog's title gives.
func reason(file string, err error) string {
	return sentence(strings.TrimPrefix(err.Error(), file+": "))
}

func (w *Window) chooseAndOpen() {
	w.chooseToOpen("Open a surface or a scene", slices.Concat(surfaceExtensions, sceneExtensions, []string{".png"}), func(path string) { w.receive(path) })
}

func (w *Window) openAsking(input string) { w.confirmDiscard(func() { w.Open(input) }) }

func (w *Window) dropped(_ fyne.Position, files []fyne.URI) {
	if len(w.dialogs) == 0 {
		w.receive(titles(files, func(file fyne.URI) string { return filepath.FromSlash(file.Path()) })...)
	}
}

// confirmDiscard goes on at once, or after the user has saved or given up what is unsaved.
func (w *Window) confirmDiscard(goOn func()) {
	if !w.editor.Unsaved() {
		goOn()
		return
	}
	d := w.newModal("Save the scene?", 420)
	d.others = []action{d.then("Don't save", goOn)}
	d.show(nil, d.then("Save", func() { w.save(goOn) }), paragraph("Your work on "+w.sceneName()+" has not been saved."))
}

func (w *Window) save(then func()) {
	if w.editor.Path() == "" {
		w.saveAs(then)
	} else {
		w.saveTo(w.editor.Path(), then)
	}
}

func (w *Window) saveAs(then func()) {
	w.chooseToSave("Save the scene", w.fileName(), sceneExtensions, func(path string) { w.saveTo(path, then) })
}

func (w *Window) saveTo(path string, then func()) {
	err := w.editor.Save(path)
	if err == nil {
		w.prefs.addRecent(path)
	}
	if w.wrote(path, err); err == nil {
		then()
	}
}

// wrote says how the writing of a file went.
func (w *Window) wrote(path string, err error) {
	if err != nil {
		w.showError(err)
		return
	}
	w.status.say("Saved " + filepath.Base(path))
	w.refresh()
}

func (w *Window) quit() {
	if len(w.dialogs) > 0 {
		w.dialogs[0].hide()
	}
	w.Canvas().Unfocus() // what has been typed counts as work
	w.confirmDiscard(func() {
		leave := func() {
			w.backup.givenUp = true
			w.Close()
		}
		if activity, _ := w.editor.Activity(); w.editor.Working() {
			w.ask("Quit now?", fmt.Sprintf("%s has not finished.", activity.Title), "Quit", leave)
		} else {
			leave()
		}
	})
}

func (w *Window) sceneName() string {
	if path := w.editor.Path(); path != "" {
		return filepath.Base(path)
	}
	return surfaceTitle(w.editor.Scene().Surface)
}

// fileName is the start of the names offered for files.
func (w *Window) fileName() string {
	spec := w.editor.Scene().Surface
	name := strings.TrimSuffix(filepath.Base(cmp.Or(w.editor.Path(), spec.File, spec.Builtin, "formula")), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}
