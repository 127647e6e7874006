package ui

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/program/study"
)

const plotHeight = 250

var plotLessons = []string{
	study.Dx:          "The slope is the order: on a slope of 1, half the Δx gives half the error.",
	study.SourceWidth: "A narrow source is hard for the grid to see, and a wide one blurs the start.",
}

// plotPanel shows the present scene's error against Δx or H, under the view.
type plotPanel struct {
	window        *Window
	content       *fyne.Container
	vary          *widget.RadioGroup
	lesson, state *widget.Label
	save          *widget.Button
	raster        *canvas.Raster
	shown         editor.Study
	dark          bool
}

func newPlotPanel(w *Window) *plotPanel {
	p := &plotPanel{window: w, lesson: newCaption(""), state: newCaption("")}
	p.raster = canvas.NewRaster(p.draw)
	p.vary = &widget.RadioGroup{Options: []string{study.Dx: "Δx", study.SourceWidth: "H"}, Selected: "Δx", Horizontal: true, Required: true}
	p.vary.OnChanged = func(string) { w.editor.SetStudy(true, p.variable()) }
	p.save = widget.NewButtonWithIcon("Save…", theme.DocumentSaveIcon(), p.chooseAndSave)
	title := widget.NewLabelWithStyle("Error against", fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	controls := container.NewVBox(
		trailed(title, newIconButton(theme.CancelIcon(), w.togglePlot)), p.vary, p.lesson, p.state, layout.NewSpacer(), p.save,
	)
	body := container.NewBorder(nil, nil, nil, fixedWidth(190, inset(controls, 6, 6)), p.raster)
	p.content = container.New(flush{}, widget.NewSeparator(), atLeast(0, plotHeight, body))
	p.content.Hide()
	return p
}

func (p *plotPanel) variable() study.Variable {
	if p.vary.Selected == p.vary.Options[study.SourceWidth] {
		return study.SourceWidth
	}
	return study.Dx
}

func (w *Window) togglePlot() { w.editor.SetStudy(!w.editor.Study().Open, w.plot.variable()) }

func (p *plotPanel) draw(width, height int) image.Image {
	if p.shown.Table == nil {
		return image.Transparent
	}
	return p.shown.Table.Image(width, height, float64(height)/plotHeight, p.dark)
}

func (p *plotPanel) refresh() {
	present := p.window.editor.Study()
	if present == p.shown && p.dark == p.window.dark() {
		return
	}
	p.shown, p.dark = present, p.window.dark()
	p.lesson.SetText(plotLessons[present.Vary])
	switch {
	case present.Err != nil:
		p.state.SetText(sentence(present.Err.Error()))
	case present.Running:
		p.state.SetText("Solving…")
	case p.window.editor.Scene().HasExact():
		p.state.SetText("Errors are against the exact distance, and relative to the largest.")
	default:
		p.state.SetText("The exact distance is not known, so errors are against a finer solve, and relative to the largest distance.")
	}
	setEnabled(p.save, present.Table != nil && !present.Running)
	p.raster.Refresh()
	if p.content.Visible() != present.Open {
		setVisible(p.content, present.Open)
		p.window.Content().Refresh()
	}
}

func (p *plotPanel) chooseAndSave() {
	w, table := p.window, p.shown.Table
	w.chooseToSave("Save the plot", w.fileName()+"-error", []string{".png", ".svg", ".pdf", ".csv"}, func(path string) {
		w.wrote(path, table.Save(path))
	})
}
