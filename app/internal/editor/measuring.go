package editor

import (
	"context"
	"math"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// measuring keeps the notes and the error in step with the result in view. Either can take as long as a solve, so they follow the picture.
type measuring struct {
	lane     *work.Lane
	asked    *scenes.Result
	notes    *[]solver.Note   // nil until they are known
	accuracy *scenes.Accuracy // nil until it is measured
}

// Accuracy is the error of the present scene, and whether it has been measured yet.
func (e *Editor) Accuracy() (scenes.Accuracy, bool) {
	if m := e.measuring; m.accuracy != nil && m.asked == e.Result() && e.Solved() {
		return *m.accuracy, true
	}
	return scenes.Accuracy{Mean: math.NaN(), Max: math.NaN()}, false
}

// Notes are the notes and warnings on the present scene, and whether they are known yet.
func (e *Editor) Notes() ([]solver.Note, bool) {
	if m := e.measuring; m.notes != nil && m.asked == e.Result() && e.Solved() {
		return *m.notes, true
	}
	return nil, false
}

func (e *Editor) advanceMeasuring() {
	m, result := &e.measuring, e.Result()
	switch {
	case !e.Solved():
		m.lane.Cancel()
		m.asked, m.notes, m.accuracy = nil, nil, nil
	case m.asked != result && !e.frames.lane.Busy(): // the view comes first
		m.asked, m.notes, m.accuracy = result, nil, nil
		m.lane.Replace(func(ctx context.Context, publish func(func())) {
			notes, _ := result.WithContext(ctx).Report() // it fails only when cancelled, and then nothing is published
			notes = note.Without(notes, note.Ignored)    // the panel shows no setting that the method ignores
			publish(func() { m.notes = &notes })
			accuracy, _ := result.WithContext(ctx).Accuracy() // if it fails, the error is not known
			publish(func() { m.accuracy = &accuracy })
		})
	}
}
