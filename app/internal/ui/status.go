package ui

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

// stageTitles say what the solver is doing. A stage that has none goes by the name of the whole work.
var stageTitles = map[string]string{
	"surface": "Reading the surface", "band": "Laying the grid", "multigrid": "Setting up the equations",
	"sources": "Placing the sources", "heat": "Letting the heat flow", "poisson": "Solving the Poisson equation",
	"refine": "Refining the distance", "check": "Checking the result", "graph": "Building the graph",
	"dijkstra": "Searching the graph", "mesh": "Preparing the mesh", "exact": "Finding the exact distance",
	"medium": "Sampling the speed", "eikonal": "Advancing the front",
}

// statusBar is the line below: the solve's figures or its progress, and what is under the pointer.
type statusBar struct {
	window           *Window
	content          *fyne.Container
	summary, reading *widget.Label
	bar              *widget.ProgressBar
	stop             *widget.Button
	busy             *fyne.Container
	notice           string
	noticed          *scenes.Result // a notice stands until the next result
}

func newStatusBar(w *Window) *statusBar {
	b := &statusBar{window: w, reading: widget.NewLabel(""), bar: widget.NewProgressBar()}
	b.summary = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	b.bar.TextFormatter = func() string { return "" }
	b.stop = newIconButton(theme.CancelIcon(), w.editor.Stop)
	b.busy = container.NewHBox(container.NewCenter(container.NewGridWrap(fyne.NewSize(150, 8), b.bar)), b.stop)
	line := container.NewBorder(nil, nil, b.busy, b.reading, b.summary)
	b.content = container.New(flush{}, widget.NewSeparator(), inset(atLeast(0, b.stop.MinSize().Height, line), 0, 8))
	return b
}

// say adds a word on what has just been done.
func (b *statusBar) say(notice string) {
	b.notice, b.noticed = notice, b.window.editor.Result()
	b.refresh()
}

func (b *statusBar) refresh() {
	ed := b.window.editor
	activity, busy := ed.Activity()
	if busy != b.busy.Visible() {
		setVisible(b.busy, busy)
		b.content.Refresh()
	}
	summary := summarize(ed.Result())
	switch {
	case busy:
		summary = cmp.Or(stageTitles[activity.Stage], activity.Title) + "…"
	case b.notice != "" && b.noticed == ed.Result():
		summary += "  ·  " + b.notice
	default:
		b.notice, b.noticed = "", nil
	}
	setText(b.summary, summary)
	if busy && b.bar.Value != activity.Fraction {
		b.bar.SetValue(activity.Fraction)
	}
	setText(b.reading, b.readingText())
}

func summarize(result *scenes.Result) string {
	if result == nil {
		return ""
	}
	var text string
	switch plan := result.Plan(); {
	case result.Preview:
		text = "Preview by " + planTitle(plan)
	case plan.Method.Traits().HasGrid():
		text = fmt.Sprintf("%s  ·  %s unknowns", planTitle(plan), numeral.Count(unknownsOf(result)))
	default:
		vertices, _ := result.Surface.Triangles()
		text = fmt.Sprintf("%s  ·  %s vertices", planTitle(plan), numeral.Count(len(vertices)))
	}
	if result.Field != nil {
		text += "  ·  " + formatDuration(result.Elapsed)
	}
	return text
}

// unknownsOf is that of the solve, whose grid may be finer than the set-up's.
func unknownsOf(result *scenes.Result) int {
	if result.Field == nil {
		return result.Solver.Unknowns()
	}
	_, unknowns := result.Field.Grid()
	return unknowns
}

func formatDuration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

func (b *statusBar) readingText() string {
	ed := b.window.editor
	reading := ed.Reading()
	if reading.Node != "" {
		return reading.Node
	}
	if !reading.OnSurface {
		return ""
	}
	place := "(" + formatPoint(ed.Rounded(reading.Point)) + ")"
	if reading.UV != nil {
		place += "   " + formatUV(reading.UV.X, reading.UV.Y)
	}
	if reading.Value != "" {
		place += "   " + reading.Value
	}
	if !reading.Solved {
		return place
	}
	name, format := "Distance", b.window.formatLength
	if ed.Scene().IsTime() {
		name = "Travel time"
	}
	text := fmt.Sprintf("%s   %s: %s", place, name, format(reading.Distance))
	if reading.Field != "" {
		format = b.formatValue
		text += fmt.Sprintf("   %s: %s", reading.Field, format(reading.Shown))
	}
	if reading.Compared {
		text += " (reference: " + format(reading.Reference) + ")"
	}
	return text
}

// formatValue writes a stage or an error, which may be far smaller than any length that matters.
func (b *statusBar) formatValue(v float64) string {
	if !vec.Finite(v) {
		return "none"
	}
	unit := b.window.editor.ColorUnit()
	return strings.TrimSpace(numeral.Short(v*unit.Scale, 3) + " " + unit.Symbol)
}
