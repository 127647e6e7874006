package ui

import (
	"context"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// tapesPanel lists the tapes. Its page and the tape tool are taken and left together.
type tapesPanel struct {
	window       *Window
	content      *fyne.Container
	list         *fyne.Container
	rows         []*tapeRow
	empty, table fyne.CanvasObject
	taping       bool // the tool is in hand
}

// tapeRow has a tape's name and length, and below them what can be done with it.
type tapeRow struct {
	*linkedRow
	name, plane   *entry
	length        *widget.Label
	closed, tight *widget.Check
	calibrate     *widget.Button
}

func newTapesPanel(w *Window) *tapesPanel {
	p := &tapesPanel{window: w, list: container.NewVBox()}
	p.empty = newCaption("Click two or more points on the surface to lay a tape. For a girth, click round it, close the loop and tighten it; or cut it by a plane.")
	p.table = widget.NewButtonWithIcon("Export the lengths…", theme.DocumentSaveIcon(), w.exportLengths)
	p.content = container.NewVBox(p.empty, p.list, widget.NewButton("Girth by a plane", w.editor.StartGirth), p.table)
	w.panel.opened = func(to page) {
		if taping := w.editor.Tool() == editor.TapeTool; to == measurePage && !taping {
			w.editor.SetTool(editor.TapeTool)
		} else if to != measurePage && taping {
			w.editor.SetTool(editor.PointTool)
		}
	}
	return p
}

func (p *tapesPanel) newRow(i int) *tapeRow {
	w, ed := p.window, p.window.editor
	r := &tapeRow{length: &widget.Label{TextStyle: fyne.TextStyle{Bold: true}}}
	r.name = w.newEntry("Name", func(text string) error {
		ed.EditTape(i, func(tape *scenes.Tape) { tape.Name = text })
		return nil
	})
	check := func(label string, flag func(*scenes.Tape) *bool) *widget.Check {
		return widget.NewCheck(label, func(on bool) {
			w.Canvas().Unfocus()
			ed.Finish()
			ed.EditTape(i, func(tape *scenes.Tape) { *flag(tape) = on })
		})
	}
	r.closed = check("Closed", func(tape *scenes.Tape) *bool { return &tape.Closed })
	r.tight = check("Tight", func(tape *scenes.Tape) *bool { return &tape.Tighten })
	r.plane = w.newEntry("The plane's normal", func(text string) error {
		normal, isAxis := map[string]r3.Vec{"x": {X: 1}, "y": {Y: 1}, "z": {Z: 1}}[strings.ToLower(text)]
		if typed, err := parsePoint(text); err == nil {
			normal = typed
		} else if !isAxis {
			return errors.New("the plane's normal is x, y or z, or three numbers such as 0, 1, 1")
		}
		ed.EditTape(i, func(tape *scenes.Tape) { tape.Plane = (*scenes.Point)(&normal) })
		return nil
	})
	r.calibrate = widget.NewButton("Calibrate…", func() { w.showCalibration(i) })
	r.linkedRow = newLinkedRow(ed, editor.Item{Kind: editor.TapeItem, Index: i}, inset(container.NewVBox(
		trailed(r.name, r.length, newIconButton(theme.CancelIcon(), func() { ed.RemoveTape(i) })),
		columns(container.NewStack(r.closed, r.plane), r.tight, r.calibrate),
	), 4, 3))
	return r
}

func (p *tapesPanel) refresh() {
	w, ed := p.window, p.window.editor
	if taping := ed.Tool() == editor.TapeTool; taping != p.taping {
		if p.taping = taping; taping {
			w.panel.open(measurePage)
		} else if w.panel.page == measurePage {
			w.panel.open(distancePage)
		}
	}
	tapes := ed.Scene().Tapes
	if len(tapes) != len(p.rows) {
		for p.rows = p.rows[:min(len(p.rows), len(tapes))]; len(p.rows) < len(tapes); {
			p.rows = append(p.rows, p.newRow(len(p.rows)))
		}
		p.list.Objects = nil
		for _, r := range p.rows {
			p.list.Objects = append(p.list.Objects, r.linkedRow)
		}
		p.content.Refresh()
	}
	setVisible(p.empty, len(tapes) == 0)
	setVisible(p.table, len(tapes) > 0)
	for i, r := range p.rows {
		r.show(tapes[i])
	}
}

func (r *tapeRow) show(tape scenes.Tape) {
	r.name.show(tape.Name)
	setChecked(r.closed, tape.Closed)
	setVisible(r.closed, tape.Plane == nil && tape.Direction == nil)
	setVisible(r.tight, tape.Direction == nil)
	if setVisible(r.plane, tape.Plane != nil); tape.Plane != nil {
		r.plane.show(formatPoint(r3.Vec(*tape.Plane)))
	}
	setChecked(r.tight, tape.Tighten)
	laid, ok := r.editor.Tape(r.item.Index)
	text := "…"
	if ok {
		text = laid.Reading(r.editor.Ruler())
	}
	if text != r.length.Text {
		r.length.SetText(text)
		r.content.Refresh() // the name takes the room that is left
	}
	setEnabled(r.calibrate, laid.Path.Length > 0)
	r.refresh()
}

// tapeHint says what to do next with the tape tool.
func tapeHint(ed *editor.Editor) string {
	tapes := ed.Scene().Tapes
	last, _ := ed.Tape(max(len(tapes)-1, 0))
	switch n := ed.Taping(); {
	case ed.PlacingGirth():
		return "Click where the plane is to cut the surface  ·  Esc to cancel"
	case n > 2:
		return "Click to go on  ·  Click the first point to close  ·  Enter to finish"
	case n == 2:
		return "Click to go on  ·  Drag to orbit  ·  Enter to finish"
	case n == 1:
		return "Click the next point  ·  Drag to orbit  ·  Esc to cancel"
	case len(tapes) == 0:
		return "Click on the surface to start a tape"
	case errors.Is(last.Err, solver.ErrShrunk):
		return "Nothing holds this loop: drag its points round a waist, a handle or a hole"
	case !slices.ContainsFunc(tapes, func(tape scenes.Tape) bool { return !tape.Closed || tape.Tighten }):
		return "Tick Tight for the girth  ·  Drag a point to move it"
	}
	return "Drag a point to move it  ·  Click to start another tape"
}

// hasTapes says so if the scene has none.
func (w *Window) hasTapes() bool {
	if len(w.editor.Scene().Tapes) == 0 {
		w.tell("There is no tape yet", 380, paragraph("Turn to Measure, and click two or more points on the surface."))
		return false
	}
	return true
}

func (w *Window) exportLengths() {
	if w.hasTapes() {
		w.export("the lengths", "-lengths", []string{".csv"},
			func(_ context.Context, path string, s editor.Snapshot) error {
				return s.Result.ExportLengths(path, s.Scene)
			})
	}
}

func (w *Window) exportTapes() {
	if w.hasTapes() {
		w.export("the tapes", "-tapes", []string{".obj", ".csv", ".vtk"},
			func(_ context.Context, path string, s editor.Snapshot) error {
				return s.Result.ExportTapes(path, s.Scene)
			})
	}
}
