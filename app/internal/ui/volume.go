package ui

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// mendVolume offers a way on if the cause is that a volume has no surface at its level, and reports whether it was.
func (w *Window) mendVolume(scene scenes.Scene, path string, cause error) bool {
	fault, ok := errors.AsType[*shape.LevelError](cause)
	if !ok {
		return false
	}
	unchosen, hasLabels := errors.AsType[*surface.NoLabelError](cause)
	if !hasLabels || !fault.IsLabelMap { // a scan's values are whole numbers too
		w.askLevel(scene, path, fault)
		return true
	}
	d := w.newModal("Choose a label of "+scene.Surface.Name(), 420)
	d.others = []action{d.then("All labels", func() {
		scene.Surface.Level = *fault.Advised
		w.load(scene, path, nothing)
	})}
	d.askLabel(scene.Surface, unchosen.Info.Labels, func(spec scenes.Surface, done func(error)) {
		scene.Surface = spec
		w.editor.Open(scene, path, func(err error) {
			if done(err); err == nil {
				w.remember(cmp.Or(path, spec.File))
			}
		})
	})
	return true
}

func (w *Window) askLevel(scene scenes.Scene, path string, cause *shape.LevelError) {
	d := w.newModal("Choose a level for "+scene.Surface.Name(), 460)
	level := d.newEntry("")
	if cause.Advised != nil {
		level.SetText(strconv.FormatFloat(*cause.Advised, 'g', 6, 64))
	}
	d.show(level, action{"Try this level", func() {
		var err error
		scene.Surface.Level, err = parseLevel(level.Text)
		if d.finish(err); err == nil {
			w.load(scene, path, nothing)
		}
	}}, paragraph(reason(scene.Surface.File, cause)), row("Level", level))
}

func parseLevel(text string) (float64, error) {
	if strings.TrimSpace(text) == "" {
		return 0, nil
	}
	return parseNumber(text)
}

// changeLabel offers the labels of the volume in view.
func (w *Window) changeLabel() {
	spec := w.editor.Scene().Surface
	var labels []surface.Label
	for _, l := range volumeLabels(w.editor.Result().Surface) {
		labels = append(labels, surface.Label(l))
	}
	w.newModal("Choose a label of "+spec.Name(), 420).askLabel(spec, labels, w.editor.SetSurface)
}

// askLabel lists a volume's labels, and stays open until one gives a surface.
func (d *modal) askLabel(spec scenes.Surface, labels []surface.Label, open func(scenes.Surface, func(error))) {
	typed := d.newEntry(spec.Label)
	typed.PlaceHolder = "A name or a number, or several with commas"
	choices := widget.NewList(
		func() int { return len(labels) },
		func() fyne.CanvasObject { return &widget.Label{Truncation: fyne.TextTruncateEllipsis} },
		func(i int, line fyne.CanvasObject) { line.(*widget.Label).SetText(labelTitle(labels[i])) },
	)
	choices.OnSelected = func(i int) {
		choices.UnselectAll()
		d.pick(typed, labels[i].Name)
	}
	d.show(typed, action{"Show", func() {
		if spec.Label, spec.Level = strings.TrimSpace(typed.Text), 0; spec.Label == "" {
			d.finish(errors.New("choose a label, or type its name"))
			return
		}
		open(spec, func(err error) {
			if err != nil {
				d.finish(errors.New(reason(spec.File, err)))
				return
			}
			d.hide()
			d.window.refit(func(*render.Camera) {})
		})
	}}, d.framed(choices), typed)
}

func labelTitle(l surface.Label) string {
	if l.Name == strconv.Itoa(l.Value) {
		return "Label " + l.Name
	}
	return l.Name
}

// volumeLabels is Info().Labels, without the time that the rest of it takes.
func volumeLabels(surf *surface.Surface) []shape.Label {
	return (*shape.Shape)(surf).Origin().File.Labels
}

func isVolume(result *scenes.Result) bool {
	return result.Scene.Surface.File != "" && !result.Surface.IsCloud() && (*shape.Shape)(result.Surface).Base().IsSmooth()
}

func hasNote(surf *surface.Surface, kind note.Kind) bool {
	return note.Has((*shape.Shape)(surf).Origin().Notes, kind)
}
