package editor

import (
	"context"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/internal/program/study"
	"github.com/cphm-go/cphm/scenes"
)

// Study is the error of the present scene against one of its settings.
type Study struct {
	Open    bool
	Vary    study.Variable
	Table   *study.Table // the rows so far, or nil
	Running bool
	Err     error
}

// studying keeps the study in step with the scene.
type studying struct {
	Study
	lane  *work.Lane
	asked scenes.Scene
}

// Study is the state of the error plot.
func (e *Editor) Study() Study { return e.study.Study }

// CanStudy reports whether the method has a Δx and an H to vary.
func (e *Editor) CanStudy() bool { return e.doc.scene.Settings.Method.Traits().HasGrid() }

// SetStudy opens or closes the error plot, and chooses what it varies.
func (e *Editor) SetStudy(open bool, vary study.Variable) {
	e.study.lane.Cancel()
	e.study.Study, e.study.asked = Study{Open: open, Vary: vary}, scenes.Scene{}
	e.advance()
}

func (e *Editor) advanceStudy() {
	st, scene := &e.study, e.doc.scene
	if st.Vary == study.Dx { // the varied setting's own value makes no difference
		scene.Settings.Dx = 0
	} else {
		scene.Settings.SourceWidth = 0
	}
	if !e.CanStudy() {
		st.lane.Cancel()
		st.Study = Study{Vary: st.Vary}
	}
	if !st.Open || sameProblem(scene, st.asked) {
		return
	}
	st.lane.Cancel()
	st.Table, st.Err, st.Running, st.asked = nil, nil, true, scenes.Scene{}
	if !e.Solved() || e.doc.adjusting { // the view comes first
		return
	}
	st.asked = scene
	sweep := study.Sweep{Scene: scene, Vary: st.Vary}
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
