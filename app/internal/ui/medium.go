package ui

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/scenes"
)

// mediumPanel holds the speeds and the fibres. A box takes a formula, or the name of some data.
type mediumPanel struct {
	window                *Window
	content               *fyne.Container
	speed, fibres, across *entry
	withFibres            *fyne.Container
}

func newMediumPanel(w *Window) *mediumPanel {
	p := &mediumPanel{window: w}
	p.speed = w.newEntry("1, or such as 1+0.5*y", p.setSpeed)
	p.fibres = w.newEntry("none, or such as -y, x, 0", p.setFibres)
	p.across = w.newEntry("from the speed's data", p.setAcross)
	p.withFibres = container.NewVBox(row("Across", p.across), row("", w.newCheck("Draw the fibres", func(s *scenes.Scene) *bool { return &s.Look.Fibres })))
	p.content = container.NewVBox(
		row("Speed", trailed(p.speed, p.newDataButton("speed", p.setSpeed, 1, 2))),
		row("Fibres", trailed(p.fibres, p.newDataButton("fibres", p.setFibres, 3, 6, 9))),
		p.withFibres,
		snug(newCaption("A speed of 0 is an obstacle. With fibres, Speed is that along them.")),
	)
	return p
}

// newDataButton offers the surface's arrays that have a fitting number of components, and any file.
func (p *mediumPanel) newDataButton(role string, set func(string) error, components ...int) *widget.Button {
	w := p.window
	button := newIconButton(theme.MenuDropDownIcon(), nil)
	button.OnTapped = func() {
		var items []*fyne.MenuItem
		for _, layer := range w.editor.Layers() {
			if name := layer.Data(); name != "" && slices.Contains(components, p.components(name)) {
				items = append(items, fyne.NewMenuItem(layer.Title(), func() { w.showError(set(name)) }))
			}
		}
		items = append(items, fyne.NewMenuItem("From a file…", func() {
			w.chooseToOpen("Take the "+role+" from a file", dataExtensions, func(path string) { w.showError(set(path)) })
		}))
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), w.Canvas(), fyne.NewPos(0, button.Size().Height), button)
	}
	return button
}

// components is that of data that the surface has read, or else 0.
func (p *mediumPanel) components(name string) int {
	if result := p.window.editor.Result(); result != nil && slices.Contains(result.Layers(), scenes.DataLayer(name)) {
		data, _ := result.Data(name)
		return data.Components
	}
	return 0
}

// split takes a text for data if it names some, and else for a formula, which it checks.
func (p *mediumPanel) split(text string, check func(string) error) (asFormula, asData string, err error) {
	if _, noFile := os.Stat(text); text == "" || noFile == nil || p.components(text) > 0 {
		return "", text, nil
	}
	return text, "", check(p.bound(text))
}

// bound returns a formula with the scene's parameters defined before it.
func (p *mediumPanel) bound(text string) string {
	return formula.With(p.window.editor.Scene().Surface.Formula().Parameters.Values(), text)
}

func checkFormula(text string) error {
	_, err := formula.Parse(text)
	return err
}

func (p *mediumPanel) setSpeed(text string) error {
	speed, data, err := p.split(text, checkFormula)
	if err == nil {
		p.window.editor.EditMedium(func(scene *scenes.Scene) {
			scene.Settings.Speed, scene.Settings.SpeedFrom = editor.WithParameters(&scene.Surface, speed), data
			p.suitAcross(&scene.Settings)
		})
	}
	return err
}

func (p *mediumPanel) setFibres(text string) error {
	fibres, data, err := p.split(text, func(text string) error {
		_, err := formula.ParseVector(text)
		return err
	})
	if err == nil {
		p.window.editor.EditMedium(func(scene *scenes.Scene) {
			scene.Settings.Fibres, scene.Settings.FibresFrom, scene.Look.Fibres = editor.WithParameters(&scene.Surface, fibres), data, text != ""
			p.suitAcross(&scene.Settings)
		})
	}
	return err
}

// suitAcross gives fibres a speed across them to start from, unless the speed's data has one.
func (p *mediumPanel) suitAcross(s *scenes.Settings) {
	switch {
	case s.Fibres+s.FibresFrom == "" || p.components(s.SpeedFrom) == 2:
		s.SpeedAcross = ""
	case s.SpeedAcross == "" && (s.Speed == "" || strings.Contains(s.Speed, ";")):
		s.SpeedAcross = "1/3"
	case s.SpeedAcross == "":
		s.SpeedAcross = "(" + s.Speed + ")/3"
	}
}

func (p *mediumPanel) setAcross(text string) error {
	if err := checkFormula(p.bound(cmp.Or(text, "1"))); err != nil {
		return err
	}
	p.window.editor.EditMedium(func(scene *scenes.Scene) { scene.Settings.SpeedAcross = editor.WithParameters(&scene.Surface, text) })
	return nil
}

func (p *mediumPanel) refresh() {
	s := p.window.editor.Scene().Settings
	p.speed.show(s.Speed + s.SpeedFrom)
	p.fibres.show(s.Fibres + s.FibresFrom)
	p.across.show(s.SpeedAcross)
	setVisible(p.withFibres, s.Fibres+s.FibresFrom != "")
}
