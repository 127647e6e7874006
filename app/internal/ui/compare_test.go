//go:build cgo && linux

package ui

import (
	"math"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

func (r *rig) pointAt(p r3.Vec) editor.Reading {
	r.view.MouseMoved(r.mouseAt(p, desktop.MouseButtonPrimary))
	r.settle()
	return r.editor.Reading()
}

func TestComparingTwoSpacings(t *testing.T) {
	r, p := newRig(t, "disk"), r3.Vec{X: 0.4, Y: 0.3}
	r.tap("Compare", "CPHM, heat (first order)", "Error")
	kept, locked := r.editor.Result(), r.editor.Scene().Look.Range
	fine, _ := r.editor.Accuracy()
	r.wantText("mean " + numeral.Percent(fine.Mean))
	r.tap("Keep as reference")
	r.enter(r.solver.dx, "0.2")
	if rough, _ := r.editor.Accuracy(); !(rough.Mean > fine.Mean) || locked[1] <= 0 || r.editor.Picture().Span() != locked {
		t.Errorf("the error went from %v to %v, and its range from %v to %v", fine, rough, locked, r.editor.Picture().Span())
	}
	if r.look.colors.Visible() || r.look.fixed.Selected != "Diverging" {
		t.Error("the colours are not said to be diverging")
	}
	exact := math.Hypot(p.X+1/math.Pi, p.Y+1/math.E)
	own, other := r.editor.Result().Field.At(p), kept.Field.At(p)
	if got := r.pointAt(p); got.Field != "Error" || !(math.Abs(got.Shown-(own-exact)) < 1e-3 && math.Abs(got.Reference-(other-exact)) < 1e-3) {
		t.Errorf("the pointer reads %+v, not errors of %g and %g", got, own-exact, other-exact)
	}

	r.tap("As a difference")
	if got := r.pointAt(p); got.Field != "Difference" || !(math.Abs(got.Shown-(own-other)) < 1e-3) || r.look.span.lock.Checked {
		t.Errorf("the pointer reads %+v, not a difference of %g", got, own-other)
	}
	if r.enter(r.look.span.ends[1], "0.5"); r.editor.Picture().Span() != [2]float64{-0.5, 0.5} {
		t.Errorf("the typed range is %v", r.editor.Picture().Span())
	}
	r.enter(r.look.span.ends[0], "0.7")
	r.wantText("a lower number, then a higher")
	r.tap("Close", "As two sets of isolines")
	if r.click(p); !(math.Abs(r.pointAt(r3.Vec{X: 0.4, Y: 0.7}).Reference-0.4) < 0.03) {
		t.Errorf("the reference did not follow the new source: %+v", r.editor.Reading())
	}
}

func TestTheRangeIsInTheColourBarsUnit(t *testing.T) {
	r := newRig(t, "disk")
	r.editor.Edit(func(s *scenes.Scene) { s.Units = scenes.Units{File: "cm", Shown: "mm"} })
	r.tap("Compare")
	if r.enter(r.look.span.ends[1], "12"); r.editor.Picture().Span() != [2]float64{0, 1.2} || r.look.span.ends[1].Text != "12" {
		t.Errorf("12 mm gave %v, and reads %s", r.editor.Picture().Span(), r.look.span.ends[1].Text)
	}
}

func TestAReferenceThatCannotBeSolvedIsTakenBack(t *testing.T) {
	r := newRig(t, "disk")
	r.editor.Edit(func(s *scenes.Scene) {
		s.Compare = scenes.Comparison{View: scenes.Overlay, Reference: scenes.Settings{Dx: 50}}
	})
	r.settle()
	if r.wantText("The reference: Δx = 50 is too coarse"); r.editor.Scene().Compare.Drawn() || !r.editor.Solved() {
		t.Errorf("the scene is left as %+v", r.editor.Scene())
	}
}

func TestAClickOnThePlotTakesItsSetting(t *testing.T) {
	r := newRig(t, "disk")
	r.plot.against.SetSelected("H")
	r.tap("All methods")
	r.enter(r.plot.values, "2, 6")
	if rows := r.editor.Study().Table.Rows; rows[1].SourceWidth != 6 || rows[2].SourceWidth != 2 || len(rows[0].Trials) != 3 {
		t.Fatalf("the rows are %+v", rows)
	}
	r.enter(r.plot.shifts, "1") // which is the grid in view
	chart, table := r.plot.chart, r.editor.Study().Table
	chart.raster.Generator(int(chart.Size().Width), int(chart.Size().Height))
	mark := chart.marks[len(chart.marks)-2]
	chart.Tapped(&fyne.PointEvent{Position: fyne.NewPos(float32(mark.At.X), float32(mark.At.Y))})
	r.settle()
	if got := r.editor.Scene().Settings; got != (scenes.Settings{Method: solver.Paper, Dx: 0.08, SourceWidth: 6}) || r.editor.Study().Table != table {
		t.Errorf("the click gave %+v, or began the study again", got)
	}
	if got, _ := r.editor.Accuracy(); got.Max != mark.Row.MaxError || chart.plot.Present.MaxError != got.Max {
		t.Errorf("the panel has an error of %g, the plot %g, and its mark %g", got.Max, mark.Row.MaxError, chart.plot.Present.MaxError)
	}
}

func TestEveryStageIsExplained(t *testing.T) {
	for _, layer := range []scenes.Layer{scenes.Delta, scenes.LogHeat, scenes.Directions, scenes.Divergence, scenes.Band, scenes.Error} {
		if l := layerLessons[layer]; slices.Contains([]string{l.sentence, l.equation}, "") {
			t.Errorf("%s has %+v", layer, l)
		}
	}
}
