package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

// field leads from a scene to one of its values. A control made from it edits that value, and keeps showing it.
type field[T any] func(*scenes.Scene) *T

type refreshFunc func()

func (f refreshFunc) refresh() { f() }

// watch calls show with the field's value at each refresh.
func (f field[T]) watch(w *Window, show func(T)) {
	w.views = append(w.views, refreshFunc(func() {
		scene := w.editor.Scene()
		show(*f(&scene))
	}))
}

func (f field[T]) set(value T) func(*scenes.Scene) {
	return func(scene *scenes.Scene) { *f(scene) = value }
}

func (w *Window) newCheck(label string, f field[bool]) *widget.Check {
	check := widget.NewCheck(label, func(on bool) {
		w.Canvas().Unfocus() // so that the keys go back to the view
		w.editor.Edit(f.set(on))
	})
	f.watch(w, func(on bool) { setChecked(check, on) })
	return check
}

func newChoice[T comparable](w *Window, values []T, title func(T) string, f field[T]) *widget.Select {
	choice := widget.NewSelect(titles(values, title), nil)
	choice.OnChanged = func(selected string) {
		w.Canvas().Unfocus()
		w.editor.Edit(f.set(values[slices.Index(titles(values, title), selected)]))
	}
	f.watch(w, func(value T) { setSelected(choice, title(value)) })
	return choice
}

func titles[T any](values []T, title func(T) string) []string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = title(value)
	}
	return names
}

// newSetting is a box for a positive number, which is blank for the default.
func (w *Window) newSetting(placeholder string, f field[float64]) *entry {
	box := w.newEntry(placeholder, func(text string) error {
		value, err := parseSetting(text)
		if err == nil {
			w.editor.Edit(f.set(value))
		}
		return err
	})
	f.watch(w, func(value float64) { box.show(formatSetting(value)) })
	return box
}

// newLiveSlider changes the picture as it moves.
func (w *Window) newLiveSlider(least, most, step float64, f field[float64]) *slider {
	s := w.newSlider(least, most, step,
		func(v float64) { w.editor.Adjust(f.set(numeral.Round(v, 4))) },
		func(v float64) { w.editor.Edit(f.set(numeral.Round(v, 4))) })
	f.watch(w, s.show)
	return s
}

// slider is one that the scene does not move while the user is moving it.
type slider struct {
	widget.Slider
	canvas fyne.Canvas
	held   bool
}

func (w *Window) newSlider(least, most, step float64, moved, released func(float64)) *slider {
	s := &slider{canvas: w.Canvas()}
	s.ExtendBaseWidget(s)
	s.Min, s.Max, s.Step, s.Value = least, most, step, least
	s.OnChanged = func(v float64) {
		s.held = true
		moved(v)
	}
	s.OnChangeEnded = func(v float64) {
		s.held = false
		released(v)
	}
	return s
}

// Tapped gives the keys back to the view, so that Esc can stop the solve that the tap began.
func (s *slider) Tapped(event *fyne.PointEvent) {
	s.Slider.Tapped(event)
	s.canvas.Unfocus()
}

func (s *slider) show(v float64) {
	if v = min(max(v, s.Min), s.Max); s.held || v == s.Value {
		return
	}
	// SetValue would report this as the user's doing, and Refresh would move it to a step.
	step := s.Step
	s.Value, s.Step = v, 0
	s.Refresh()
	s.Step = step
}
