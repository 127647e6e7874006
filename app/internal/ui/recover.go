package ui

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/cphm-go/cphm/app/internal/recovery"
	"github.com/cphm-go/cphm/scenes"
)

// backupDelay gathers the steps of a drag into one write.
const backupDelay = time.Second

// backup keeps a copy of the scene while it is unsaved.
type backup struct {
	window  *Window
	folder  string // "" keeps none
	copy    *recovery.Copy
	written scenes.Scene
	waiting bool
	givenUp bool // the user has chosen to quit without saving
}

func newBackup(w *Window, preferencesFile string) *backup {
	if preferencesFile == "" {
		return &backup{window: w}
	}
	return &backup{window: w, folder: filepath.Join(filepath.Dir(preferencesFile), "unsaved")}
}

func (b *backup) refresh() {
	ed := b.window.editor
	scene := ed.Scene()
	scene.Camera = b.written.Camera
	if b.folder == "" || b.waiting || ed.Unsaved() == (b.copy != nil) && (b.copy == nil || scene.Equal(b.written)) {
		return
	}
	b.waiting = true
	time.AfterFunc(backupDelay, func() {
		ed.Post(func() {
			b.waiting = false
			b.update()
		})
	})
}

// update writes the copy or removes it, and reports whether the work is safe.
func (b *backup) update() bool {
	ed := b.window.editor
	if !ed.Unsaved() || b.givenUp || b.folder == "" {
		if b.copy != nil {
			b.copy.Discard()
		}
		b.copy = nil
		return !ed.Unsaved()
	}
	var err error
	if b.copy == nil {
		b.copy, err = recovery.New(b.folder)
	}
	if err != nil { // a read-only home is no reason to interrupt the work
		b.folder = ""
		return false
	}
	b.written = ed.Scene()
	return b.copy.Write(b.written, ed.Path()) == nil
}

// close leaves a copy behind if the window is closed with no question asked, as at a shutdown.
func (b *backup) close() {
	if b.update(); b.copy != nil {
		b.copy.Close()
	}
}

// offer asks about the work that an earlier window left unsaved. Unless it is recovered or discarded, the next window asks again.
func (b *backup) offer() {
	if b.folder == "" {
		return
	}
	w, left := b.window, recovery.Abandoned(b.folder)
	if left == nil {
		return
	}
	name := "a scene"
	if scene, err := scenes.Open(left.File()); err == nil {
		name = surfaceTitle(scene.Surface)
	}
	d := w.newModal("Recover unsaved work?", 440)
	d.dismiss, d.others = "Later", []action{d.then("Discard", func() {
		left.Discard()
		b.offer()
	})}
	d.show(nil, d.then("Recover", func() {
		w.openCopy(left.File(), left.Origin(), func() {
			if b.update() {
				left.Discard()
			}
		})
	}), paragraph(fmt.Sprintf("Your work on %s was not saved when CPHM closed. There is a copy from %s.", name, left.Time().Format("2 January at 15:04"))))
}
