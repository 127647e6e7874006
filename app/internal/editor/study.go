package editor

import (
	"cmp"
	"context"
	"slices"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/internal/program/study"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// Study is the error of the present scene against one of its settings.
type Study struct {
	Open       bool
	Vary       study.Variable
	AllMethods bool         // that have a grid, and not the scene's alone
	Shifts     int          // the grids for each value
	Table      *study.Table // the rows so far, or nil
	Running    bool
	Err        error
}

// studying keeps the study in step with the scene.
type studying struct {
	Study
	lane   *work.Lane
	asked  scenes.Scene
	values []float64 // that the user typed, or nil
	seed   int
}

// usualShifts is the fewest grids that show a spread.
const usualShifts = 3

// Study is the state of the error plot.
func (e *Editor) Study() Study { return e.study.Study }

// CanStudy reports whether the method has a Δx and an H to vary.
func (e *Editor) CanStudy() bool { return e.Plan().Method.Traits().HasGrid() }

// SetStudy opens or closes the error plot, and chooses what it varies.
func (e *Editor) SetStudy(open bool, vary study.Variable, allMethods bool) {
	if st := &e.study; open != st.Open || vary != st.Vary || allMethods != st.AllMethods {
		if vary != st.Vary {
			st.values = nil
		}
		st.restart(Study{Open: open, Vary: vary, AllMethods: allMethods, Shifts: cmp.Or(st.Shifts, usualShifts)})
	}
	e.advance()
}

// SetStudyValues gives the values to solve at, or nil for the usual ones, and the number of grids for each. The grids are shifted anew.
func (e *Editor) SetStudyValues(values []float64, shifts int) {
	st := &e.study
	st.values, st.seed = values, st.seed+1
	st.restart(Study{Open: st.Open, Vary: st.Vary, AllMethods: st.AllMethods, Shifts: shifts})
	e.advance()
}

// StudyValues are those that the study solves at, and whether the user typed them.
func (e *Editor) StudyValues() (values []float64, areTyped bool) {
	switch st := e.study; {
	case st.values != nil:
		return st.values, true
	case st.Vary != study.Dx:
		return st.Vary.Usual(), false
	case e.Result() != nil:
		for _, dx := range study.Spacings(e.Result().Surface, e.studiedScene().Settings.Method) {
			values = append(values, numeral.Round(dx, 2)) // as the slider gives them
		}
	}
	return values, false
}

func (st *studying) restart(next Study) {
	st.lane.Cancel()
	st.Study, st.asked = next, scenes.Scene{}
}

// TakeRow gives the scene the settings of one of the study's solves. It is an edit.
func (e *Editor) TakeRow(row study.Row) {
	e.Edit(func(scene *scenes.Scene) {
		settings := &scene.Settings
		settings.Method = row.Method
		settings.Dx, *e.study.Vary.In(settings) = row.Dx, e.study.Vary.Of(row)
	})
}

// spacing is the Δx that some settings give on the surface in view.
func (e *Editor) spacing(settings scenes.Settings) float64 {
	if e.Result() == nil {
		return settings.Dx
	}
	return cmp.Or(settings.Dx, solver.DxFor(e.Result().Surface, settings.Method, solver.DefaultUnknowns))
}

// studiedScene leaves out the settings that the study varies, whose own values make no difference to it.
func (e *Editor) studiedScene() scenes.Scene {
	scene := e.doc.scene
	scene.Settings.Dx = e.spacing(scene.Settings)
	*e.study.Vary.In(&scene.Settings) = 0
	scene.Show, scene.Look.Slice = scenes.Distance, false
	if e.study.AllMethods {
		scene.Settings.Method = ""
	}
	return scene
}

func (e *Editor) advanceStudy() {
	st := &e.study
	if !e.CanStudy() {
		st.lane.Cancel()
		st.Study = Study{Vary: st.Vary, AllMethods: st.AllMethods, Shifts: st.Shifts}
	}
	if !st.Open || sameProblem(e.studiedScene(), st.asked) {
		return
	}
	st.lane.Cancel()
	st.Table, st.Err, st.Running, st.asked = nil, nil, true, scenes.Scene{}
	if !e.Solved() || e.doc.adjusting { // the view comes first
		return
	}
	st.asked = e.studiedScene()
	sweep := study.Sweep{Scene: st.asked, Vary: st.Vary, Seed: st.seed}
	if sweep.Values, _ = e.StudyValues(); st.Shifts > 1 { // one grid is the scene's own
		sweep.Shifts = st.Shifts
	}
	if st.AllMethods {
		sweep.Methods = slices.DeleteFunc(solver.Methods(), func(m solver.Method) bool { return !m.Traits().HasGrid() || m == solver.Polished })
	}
	st.lane.Replace(func(ctx context.Context, publish func(func())) {
		var rows []study.Row
		showRow := func(row study.Row) {
			rows = append(rows, row)
			partial := study.Table{Vary: sweep.Vary, Rows: rows}
			publish(func() { st.Table = &partial })
		}
		table, err := guarded(func() (study.Table, error) { return sweep.Run(ctx, showRow) })
		publish(func() {
			if st.Running, st.Err = false, err; err == nil {
				st.Table = &table
			}
		})
	})
}
