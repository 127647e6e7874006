package ui

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/program/study"
	"github.com/cphm-go/cphm/scenes"
)

const (
	plotHeight = 250
	markReach  = 12 // how near a click must be to a point of the plot
)

// What the error can be plotted against.
const againstDx, againstWidth, againstStep, againstTime = "Δx", "H", "Δt", "Time"

// plotPanel shows the present scene's error against Δx, H or time, under the view.
type plotPanel struct {
	window         *Window
	content        *fyne.Container
	against        *widget.Select
	values, shifts *entry
	allMethods     *widget.Check
	lesson, state  *widget.Label
	save           *widget.Button
	chart          *chart
	shown          plotState
}

// plotState is all that the panel depends on, in a form that can be compared.
type plotState struct {
	editor.Study
	against  string
	dark     bool
	result   *scenes.Result // the present scene's, once it is solved
	measured bool
}

func newPlotPanel(w *Window) *plotPanel {
	p := &plotPanel{window: w, lesson: newCaption(""), state: newCaption(""), chart: newChart(w.editor.TakeRow)}
	changed := func() {
		w.Canvas().Unfocus()
		p.ask(true)
	}
	p.against = &widget.Select{Options: []string{againstDx, againstWidth, againstStep, againstTime}, Selected: againstDx, OnChanged: func(string) { changed() }}
	p.values, p.shifts = w.newEntry("", p.setValues), w.newEntry("1", p.setShifts)
	p.allMethods = widget.NewCheck("All methods", func(bool) { changed() })
	p.save = widget.NewButton("Save…", p.chooseAndSave)
	title := widget.NewLabelWithStyle("Error against", fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	controls := container.NewBorder(
		container.NewVBox(
			container.NewBorder(nil, nil, title, newIconButton(theme.CancelIcon(), w.togglePlot), p.against), p.values,
			container.NewBorder(nil, nil, widget.NewLabel("Grids"), container.NewHBox(p.allMethods, p.save), p.shifts),
		), nil, nil, nil,
		container.NewVScroll(container.NewVBox(snug(p.lesson), snug(p.state))),
	)
	body := container.NewBorder(nil, nil, nil, fixedWidth(284, inset(controls, 6, 6)), p.chart)
	p.content = container.New(flush{}, widget.NewSeparator(), atLeast(0, plotHeight, body))
	p.content.Hide()
	return p
}

func (p *plotPanel) ask(open bool) {
	vary := map[string]study.Variable{againstWidth: study.SourceWidth, againstStep: study.TimeStep}[p.against.Selected]
	p.window.editor.SetStudy(open, vary, p.allMethods.Checked)
}

func (p *plotPanel) setValues(text string) error {
	values, err := parseNumbers(text)
	if err == nil && values != nil && (len(values) < 2 || slices.Min(values) <= 0) {
		err = errors.New("type two or more positive numbers, such as 0.1, 0.07, 0.05, or nothing for the usual ones")
	}
	if err == nil {
		p.window.editor.SetStudyValues(values, p.window.editor.Study().Shifts)
	}
	return err
}

func (p *plotPanel) setShifts(text string) error {
	shifts, err := parseCount("number of grids", cmp.Or(text, "1"), 1, study.MaxShifts)
	if values, areTyped := p.window.editor.StudyValues(); err == nil {
		p.window.editor.SetStudyValues(map[bool][]float64{true: values}[areTyped], shifts)
	}
	return err
}

func (w *Window) togglePlot() { w.plot.ask(!w.editor.Study().Open) }

func (p *plotPanel) refresh() {
	ed := p.window.editor
	now := plotState{Study: ed.Study(), against: p.against.Selected, dark: p.window.dark()}
	accuracy, measured := ed.Accuracy()
	if now.Open && ed.Solved() && ed.Result().Field != nil {
		now.result, now.measured = ed.Result(), measured
	}
	if now == p.shown {
		return
	}
	p.shown = now
	values, areTyped := ed.StudyValues()
	p.values.setPlaceholder(formatNumbers(values...))
	p.values.show(map[bool]string{true: formatNumbers(values...)}[areTyped])
	p.shifts.show(strconv.Itoa(now.Shifts))
	plot := study.Plot{ByTime: now.against == againstTime}
	if now.Table != nil {
		plot.Table = *now.Table
	}
	if now.result != nil {
		plot.Present = presentRow(plot.Rows, now.Vary.Row(now.result, accuracy))
	}
	p.chart.show(plot, now.dark)
	p.lesson.SetText(strings.Join(append(plot.Orders(), plotLesson(now.against, plot.Slopes())), " "))
	switch {
	case now.Err != nil:
		p.state.SetText(sentence(now.Err.Error()))
	case now.Running:
		p.state.SetText("Solving…")
	default:
		p.state.SetText("Errors are against " + plot.Against + ", as a share of the largest distance. A bar spans the errors of the shifted grids. Click a point to take its setting.")
	}
	setEnabled(p.save, now.Table != nil && !now.Running)
	if p.content.Visible() != now.Open {
		setVisible(p.content, now.Open)
		p.window.Content().Refresh()
	}
}

// presentRow takes the time of the study's own row of the same setting, if it has one, since a second solve takes another time.
func presentRow(rows []study.Row, present study.Row) *study.Row {
	if i := slices.IndexFunc(rows, func(r study.Row) bool {
		return r.Method == present.Method && r.Dx == present.Dx && r.SourceWidth == present.SourceWidth && r.TimeStep == present.TimeStep
	}); i >= 0 {
		present.Timings = rows[i].Timings
	}
	return &present
}

func plotLesson(against string, slopes []int) string {
	switch against {
	case againstWidth:
		return "A narrow source is hard for the grid to see, and a wide one blurs the start."
	case againstStep:
		return "A short step leaves the grid's pattern in the heat, and a long one smooths the distance."
	case againstTime:
		return "Each point is one Δx. Lower is more accurate, and further left is quicker."
	}
	return strings.Join(titles(slopes, func(slope int) string {
		return fmt.Sprintf("On slope %d, half the Δx gives 1/%d of the error.", slope, 1<<slope)
	}), " ")
}

func (p *plotPanel) chooseAndSave() {
	w, plot := p.window, p.chart.plot
	plot.Present = nil // a figure has no view
	w.chooseToSave("Save the plot", w.fileName()+"-error", []string{".png", ".svg", ".pdf", ".csv"}, func(path string) {
		w.wrote(path, plot.Save(path))
	})
}

// chart is a plot whose points can be clicked.
type chart struct {
	widget.BaseWidget
	raster  *canvas.Raster
	plot    study.Plot
	dark    bool
	marks   []study.Mark
	scale   float32 // pixels to one of Fyne's units
	take    func(study.Row)
	hovered bool
}

func newChart(take func(study.Row)) *chart {
	c := &chart{take: take}
	c.ExtendBaseWidget(c)
	c.raster = canvas.NewRaster(func(width, height int) (img image.Image) {
		c.scale = float32(height) / max(c.Size().Height, 1)
		img, c.marks = c.plot.Image(width, height, float64(c.scale), c.dark)
		return img
	})
	return c
}

func (c *chart) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(c.raster) }

func (c *chart) show(plot study.Plot, dark bool) {
	c.plot, c.dark, c.marks = plot, dark, nil
	c.raster.Refresh()
}

// rowAt is that of the nearest point within reach.
func (c *chart) rowAt(at fyne.Position) (row study.Row, found bool) {
	least := float32(markReach * markReach)
	for _, mark := range c.marks {
		dx, dy := float32(mark.At.X)/c.scale-at.X, float32(mark.At.Y)/c.scale-at.Y
		if d := dx*dx + dy*dy; d < least {
			row, found, least = mark.Row, true, d
		}
	}
	return row, found
}

func (c *chart) Tapped(e *fyne.PointEvent) {
	if row, found := c.rowAt(e.Position); found {
		c.take(row)
	}
}

func (c *chart) MouseIn(e *desktop.MouseEvent)    { c.MouseMoved(e) }
func (c *chart) MouseMoved(e *desktop.MouseEvent) { _, c.hovered = c.rowAt(e.Position) }
func (c *chart) MouseOut()                        { c.hovered = false }

func (c *chart) Cursor() desktop.Cursor {
	if c.hovered {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}
