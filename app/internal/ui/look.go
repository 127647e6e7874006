package ui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

var backgrounds = []render.Background{render.White, render.Dark, render.Transparent}

// lookPanel holds the settings that change only the picture.
type lookPanel struct {
	window                   *Window
	content                  *fyne.Container
	layer                    *widget.Select
	layers                   []scenes.Layer // one for each option
	spacing                  *entry
	colors, fixed            *widget.Select // the second names colours that cannot be chosen
	stage                    *stageNote
	span                     *rangeRow
	reverse, isolines, bands *widget.Check
	cutRow, polarRow         *fyne.Container
	polar                    *entry
}

func newLookPanel(w *Window) *lookPanel {
	p := &lookPanel{window: w, fixed: &widget.Select{}, stage: newStageNote(w), span: newRangeRow(w)}
	p.fixed.Disable()
	p.layer = widget.NewSelect(nil, func(string) {
		w.Canvas().Unfocus()
		w.editor.SetLayer(p.layers[p.layer.SelectedIndex()])
	})
	p.spacing = w.newSetting("auto", func(s *scenes.Scene) *float64 { return &s.Look.IsolineSpacing })
	p.reverse = w.newCheck("Reverse", func(s *scenes.Scene) *bool { return &s.Look.Reversed })
	p.isolines = w.newCheck("Isolines", func(s *scenes.Scene) *bool { return &s.Look.Isolines })
	p.bands = w.newCheck("Bands", func(s *scenes.Scene) *bool { return &s.Look.Bands })
	p.colors = newChoice(w, render.ColorMaps(), capitalized, func(s *scenes.Scene) *string { return &s.Look.ColorMap })
	p.polar = w.newEntry("auto, or such as 0, 0, 1", p.setPolar)
	p.polarRow = row("u along", p.polar)
	p.content = container.NewVBox(
		row("Show", p.layer), p.stage.content, p.polarRow,
		row("Colours", trailed(container.NewStack(p.colors, p.fixed), p.reverse)), p.span.content,
		columns(
			p.isolines, p.bands,
			w.newCheck("Mesh", func(s *scenes.Scene) *bool { return &s.Look.Wireframe }),
		),
		w.newMore("Lines, cutting plane and backdrop", p.newDetails(), func(s scenes.Scene) bool { return s.Look.Cut.Axis != "" && !s.Look.Slice }),
	)
	return p
}

func (p *lookPanel) newDetails() fyne.CanvasObject {
	w := p.window
	width := w.newLiveSlider(0.4, 5, 0.1, func(s *scenes.Scene) *float64 { return &s.Look.IsolineWidth })
	cutAt := w.newLiveSlider(0, 1, 0.005, func(s *scenes.Scene) *float64 { return &s.Look.Cut.At })
	p.cutRow = row("", trailed(cutAt, w.newCheck("Flip", func(s *scenes.Scene) *bool { return &s.Look.Cut.Flip })))
	return container.NewVBox(
		row("Spacing", p.spacing),
		row("Width", width),
		row("Cut", newChoice(w, []render.Axis{"", render.X, render.Y, render.Z}, cutTitle, func(s *scenes.Scene) *render.Axis { return &s.Look.Cut.Axis })),
		p.cutRow,
		row("Backdrop", newChoice(w, backgrounds, capitalized, func(s *scenes.Scene) *render.Background { return &s.Look.Background })),
		columns(
			w.newCheck("Colour bar", func(s *scenes.Scene) *bool { return &s.Look.ColorBar }),
			w.newCheck("Markers", func(s *scenes.Scene) *bool { return &s.Look.Markers }),
		),
	)
}

func (p *lookPanel) setPolar(text string) error {
	var direction *scenes.Point
	if text != "" {
		v, err := parsePoint(text)
		if err != nil {
			return errors.New("a direction is three numbers, such as 0, 0, 1")
		}
		direction = (*scenes.Point)(&v)
	}
	p.window.editor.Edit(func(scene *scenes.Scene) { scene.Polar = direction })
	return nil
}

func capitalized[T ~string](word T) string {
	return strings.ToUpper(string(word[:1])) + string(word[1:])
}

func cutTitle(axis render.Axis) string {
	if axis == "" {
		return "None"
	}
	return "Across " + string(axis)
}

// layerTitles are all different, though an array may be called Distance, and two files may have one name.
func layerTitles(layers []scenes.Layer) (names []string) {
	for _, l := range layers {
		name := l.Title()
		for n := 2; slices.Contains(names, name); n++ {
			name = fmt.Sprintf("%s (%d)", l.Title(), n)
		}
		names = append(names, name)
	}
	return names
}

// fixedColors names the colours of a model that does not use the look's colour map.
func fixedColors(model render.Model) string {
	switch field := model.Field; {
	case model.Over != nil:
		return "Two inks"
	case model.Colors != nil && model.Colors.Scale == nil:
		return "Its own"
	case model.Colors != nil || field == nil:
		return ""
	case field.Regions:
		return "By source"
	case field.Signed:
		return "Diverging"
	}
	return ""
}

func (p *lookPanel) refresh() {
	ed := p.window.editor
	scene := ed.Scene()
	if layers := ed.Layers(); !slices.Equal(layers, p.layers) {
		p.layers, p.layer.Options = layers, layerTitles(layers)
	}
	if scene.Compare.ReplacesLayer() {
		setSelected(p.layer, scenes.Distance.Title())
	} else {
		setSelected(p.layer, p.layer.Options[slices.Index(p.layers, scene.Show)])
	}
	setEnabled(p.layer, !scene.Compare.ReplacesLayer())
	model, hasScale := ed.Picture().Model, ed.Picture().Span() != [2]float64{}
	fixed := fixedColors(model)
	setSelected(p.fixed, fixed)
	setVisible(p.fixed, fixed != "")
	setVisible(p.colors, fixed == "")
	setEnabled(p.reverse, fixed == "" || hasScale)
	hasLevels := model.Over == nil && (model.Field == nil || !model.Field.Plain)
	setEnabled(p.isolines, hasLevels)
	setEnabled(p.bands, hasLevels && fixed == "" && model.Colors == nil)
	p.stage.refresh()
	p.span.refresh()
	if setVisible(p.polarRow, scene.Show.IsPolar()); scene.Polar != nil {
		p.polar.show(formatNumbers(scene.Polar.X, scene.Polar.Y, scene.Polar.Z))
	} else {
		p.polar.show("")
	}
	setVisible(p.cutRow, scene.Look.Cut.Axis != "")
	if f := model.Field; f != nil {
		p.spacing.setPlaceholder("auto: " + formatNumbers(f.Spacing(render.Look{})))
	}
}
