package ui

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// levelAdvice matches the error of a volume that has no surface at its level.
var levelAdvice = regexp.MustCompile(`no surface at level (?:.*?(between two labels)?, such as ([^\s,]+))?`)

// mendVolume offers a way on from such an error, and reports whether it was one.
func (w *Window) mendVolume(scene scenes.Scene, path string, cause error) bool {
	advice := levelAdvice.FindStringSubmatch(cause.Error())
	if advice == nil {
		return false
	}
	unchosen, hasLabels := errors.AsType[*surface.NoLabelError](cause)
	if isLabelMap := hasLabels && advice[1] != ""; !isLabelMap { // a scan's values are whole numbers too
		if hasLabels {
			cause = unchosen.Unwrap()
		}
		w.askLevel(scene, path, advice[2], cause)
		return true
	}
	d := w.newModal("Choose a label of "+scene.Surface.Name(), 420)
	if level, err := parseNumber(advice[2]); err == nil {
		d.others = []action{d.then("All labels", func() {
			scene.Surface.Level = level
			w.load(scene, path, nothing)
		})}
	}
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

func (w *Window) askLevel(scene scenes.Scene, path, advised string, cause error) {
	d := w.newModal("Choose a level for "+scene.Surface.Name(), 460)
	level := d.newEntry(advised)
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

// The notes that tell a mask from other volumes, and one that was closed at the faces of its array.
const maskNote, openEndsFlag = "the volume is a mask", "--open-ends"

func hasNote(surf *surface.Surface, words string) bool {
	return slices.ContainsFunc(surf.Notes(), func(note string) bool { return strings.Contains(note, words) })
}
