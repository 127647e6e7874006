package editor

import (
	"cmp"
	"slices"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

const maxUndo = 200

// document is a scene with its file and its history. The scenes in it are never changed
// in place, so a copy of a document is a snapshot.
type document struct {
	scene      scenes.Scene
	opened     *scenes.Scene // tells one document from another
	path       string        // "" until it has a scene file
	saved      scenes.Scene  // as it was opened or last saved
	undo, redo []scenes.Scene
	adjusting  bool // a drag is under way, whose start is already in undo
}

func newDocument(scene scenes.Scene, path string) document {
	return document{scene: scene, opened: &scene, path: path, saved: scene}
}

// sameWork reports whether two scenes differ at most in their cameras. Looking round is not work.
func sameWork(a, b scenes.Scene) bool {
	a.Camera = b.Camera
	return a.Equal(b)
}

// set makes a scene the present one, and reports whether that was a step to undo.
func (d *document) set(scene scenes.Scene) bool {
	step := !sameWork(scene, d.scene)
	if step && !d.adjusting {
		d.undo, d.redo = pushed(d.undo, d.scene), nil
	}
	d.scene = scene
	return step
}

// fallBack shows another layer in place of one that the scene lacks, which is no edit.
func (d *document) fallBack(show scenes.Layer) {
	if show != d.scene.Show && sameWork(d.scene, d.saved) {
		d.saved.Show = show
	}
	d.scene.Show = show
}

// sameShape reports whether one view suits both surfaces, which differ at most in their cuts, repairs, data and parameters.
func sameShape(a, b scenes.Surface) bool {
	a.Exclude, a.Keep, a.Data, a.Repair, a.Join, a.OpenEnds = b.Exclude, b.Keep, b.Data, b.Repair, b.Join, b.OpenEnds
	a.Parameters = b.Parameters
	return a == b
}

// travel moves one step through the history, and keeps the camera unless the surface changes.
func (d *document) travel(from, to *[]scenes.Scene) {
	if len(*from) == 0 {
		return
	}
	last := len(*from) - 1
	scene := (*from)[last]
	if sameShape(scene.Surface, d.scene.Surface) {
		scene.Camera = d.scene.Camera
	}
	*from, *to = (*from)[:last], pushed(*to, d.scene)
	d.scene, d.adjusting = scene, false
}

// revert goes back to an earlier state, but keeps the view, the tapes and the file if they still apply.
func (d *document) revert(earlier document) {
	if sameShape(earlier.scene.Surface, d.scene.Surface) {
		earlier.scene.Camera, earlier.scene.Look = d.scene.Camera, d.scene.Look
		earlier.scene.Tapes, earlier.scene.Units = d.scene.Tapes, d.scene.Units
	}
	if earlier.opened == d.opened {
		earlier.path, earlier.saved = d.path, d.saved
	}
	*d = earlier
}

func pushed(stack []scenes.Scene, scene scenes.Scene) []scenes.Scene {
	return append(slices.Clip(stack[max(0, len(stack)+1-maxUndo):]), scene)
}

// setBackground changes the background throughout the history, so that it is no edit.
func (d *document) setBackground(background render.Background) {
	d.scene.Look.Background, d.saved.Look.Background = background, background
	for _, stack := range [][]scenes.Scene{d.undo, d.redo} {
		for i := range stack {
			stack[i].Look.Background = background
		}
	}
}

// Scene is the present scene. Change it only through Edit or Adjust.
func (e *Editor) Scene() scenes.Scene { return e.doc.scene }

// Path is the scene's file, or "".
func (e *Editor) Path() string { return e.doc.path }

// Unsaved reports whether closing the scene would lose work.
func (e *Editor) Unsaved() bool { return !sameWork(e.doc.scene, e.doc.saved) }

// MarkUnsaved says that the scene differs from its file.
func (e *Editor) MarkUnsaved() { e.doc.saved = scenes.Scene{} }

// Edit changes the scene, as one step to undo. It also ends a run of Adjust.
func (e *Editor) Edit(change func(*scenes.Scene)) {
	e.apply(change)
	e.doc.adjusting = false
	e.advance()
}

// Adjust changes the scene during a drag. The whole drag is one step, and gets only previews.
func (e *Editor) Adjust(change func(*scenes.Scene)) {
	if e.apply(change) {
		e.doc.adjusting = true
	}
	e.advance()
}

func (e *Editor) apply(change func(*scenes.Scene)) bool {
	scene := e.doc.scene.Clone()
	change(&scene)
	e.keepDxShown(e.doc.scene.Settings, &scene.Settings)
	isPoint := func(source scenes.Source) bool { return source.Point != nil || source.Vertex != nil }
	if e.doc.scene.Signed && slices.ContainsFunc(scene.Sources, isPoint) { // which has no inside
		scene.Signed = false
	}
	if err := scene.Validate(); err != nil {
		e.host.Failed(err)
		return false
	}
	return e.doc.set(scene)
}

// SetCamera moves the view.
func (e *Editor) SetCamera(camera render.Camera) {
	e.doc.scene.Camera = camera
	e.advance()
}

// Undo takes back the last edit, if there is one.
func (e *Editor) Undo() { e.travel(&e.doc.undo, &e.doc.redo) }

// Redo makes the last undone edit again, if there is one.
func (e *Editor) Redo() { e.travel(&e.doc.redo, &e.doc.undo) }

func (e *Editor) travel(from, to *[]scenes.Scene) {
	tapes := len(e.doc.scene.Tapes)
	e.pointer.gesture = nil
	if e.doc.travel(from, to); len(e.doc.scene.Tapes) != tapes {
		e.pointer.taping = taping{}
	}
	e.advance()
}

// Save writes the scene to a file, which becomes its own.
func (e *Editor) Save(path string) error {
	if err := e.doc.scene.Save(path); err != nil {
		return err
	}
	e.doc.path, e.doc.saved = path, e.doc.scene
	e.advance()
	return nil
}

// SetBackground sets the background of scenes that have no file to say otherwise.
func (e *Editor) SetBackground(background render.Background) {
	if e.doc.path == "" && e.doc.scene.Look.Background == e.background {
		e.doc.setBackground(background)
	}
	e.background = background
	e.advance()
}

// Dressed is a new scene in the present one's look, less what suits only one surface. It starts on CPHM.
func (e *Editor) Dressed(scene scenes.Scene) scenes.Scene {
	look := e.doc.scene.Look
	look.IsolineSpacing, look.Cut, look.Background = scene.Look.IsolineSpacing, scene.Look.Cut, e.background
	look.Range, look.Fibres = scene.Look.Range, scene.Look.Fibres
	look.Slice = false
	scene.Look, scene.Settings.Method = look, cmp.Or(scene.Settings.Method, solver.Refined)
	return scene
}
