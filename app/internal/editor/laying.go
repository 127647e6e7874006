package editor

import (
	"context"
	"reflect"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// laying is the way from the scene's tapes to their lines. It waits for no solve.
type laying struct {
	lane  *work.Lane
	asked layRequest
	laid  *laidTapes // nil at first
}

type layRequest struct {
	surface *surface.Surface
	tapes   []scenes.Tape
}

// laidTapes is never changed in place.
type laidTapes struct {
	surface *surface.Surface
	tapes   []scenes.LaidTape
	drafts  []bool
}

// Tape is one of the scene's tapes as it was last laid, if it has been.
func (e *Editor) Tape(i int) (scenes.LaidTape, bool) {
	if tapes := e.laidTapes(); i < len(tapes) {
		return tapes[i], true
	}
	return scenes.LaidTape{}, false
}

func (e *Editor) laidTapes() []scenes.LaidTape {
	if laid := e.laying.laid; laid != nil && e.Result() != nil && laid.surface == e.Result().Surface {
		return laid.tapes
	}
	return nil
}

// Ruler turns lengths into the scene's unit.
func (e *Editor) Ruler() scenes.Ruler {
	if e.Result() == nil {
		return scenes.Ruler{Scale: 1}
	}
	return e.Result().Ruler(e.doc.scene.Units)
}

func (e *Editor) advanceLaying() {
	l, result := &e.laying, e.Result()
	if result == nil || result.Scene.Surface != e.doc.scene.Surface {
		return
	}
	switch wanted := (layRequest{result.Surface, e.doc.scene.Tapes}); {
	case wanted.surface != l.asked.surface || !reflect.DeepEqual(wanted.tapes, l.asked.tapes):
		// A draft comes first, since the shortest of all ways takes a while to find.
		l.asked = wanted
		l.lane.Follow(e.layJob(true, 0))
	case l.lane.Busy() || l.laid == nil || !slices.Contains(l.laid.drafts, true):
	case e.doc.adjusting:
		l.lane.Replace(e.layJob(false, restDelay))
	default:
		l.lane.Replace(e.layJob(false, 0))
	}
}

func (e *Editor) layJob(draft bool, delay time.Duration) work.Job {
	result, request, earlier := e.Result(), e.laying.asked, e.laying.laid
	return func(ctx context.Context, publish func(func())) {
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			return
		}
		laid, err := guarded(func() (*laidTapes, error) { return request.lay(result.WithContext(ctx), earlier, draft) })
		publish(func() {
			e.laying.laid = laid
			e.report(err)
		})
	}
}

// lay takes over those of some earlier tapes, which may be nil, that still serve.
func (r layRequest) lay(result *scenes.Result, earlier *laidTapes, draft bool) (*laidTapes, error) {
	if earlier == nil || earlier.surface != r.surface {
		earlier = &laidTapes{}
	}
	next := &laidTapes{r.surface, make([]scenes.LaidTape, len(r.tapes)), make([]bool, len(r.tapes))}
	for i, tape := range r.tapes {
		same := slices.IndexFunc(earlier.tapes, func(laid scenes.LaidTape) bool {
			return laid.Closed == tape.Closed && laid.Tighten == tape.Tighten && slices.Equal(laid.Via, tape.Via) && reflect.DeepEqual(laid.Plane, tape.Plane) &&
				laid.Length == tape.Length && reflect.DeepEqual(laid.Direction, tape.Direction)
		})
		if same >= 0 && (draft || !earlier.drafts[same]) {
			next.tapes[i], next.drafts[i] = earlier.tapes[same], earlier.drafts[same]
			next.tapes[i].Name = tape.Name
			continue
		}
		laid, err := result.Lay(tape, draft)
		if err != nil {
			return nil, err
		}
		next.tapes[i], next.drafts[i] = laid, draft
	}
	return next, nil
}

// leading keeps up with the lines that are not yet in the scene: a curve's legs, and the way on to the pointer.
type leading struct {
	lane  *work.Lane
	asked leadRequest
	lead  *lead // nil: there are none
}

// leadRequest is all that a lead depends on. The zero request has no lead.
type leadRequest struct {
	result   *scenes.Result
	corners  *[]scenes.Point
	from, to scenes.Point
	pointing bool // there is a way from the one to the other
}

type lead struct {
	curves    [][]r3.Vec
	toPointer scenes.LaidTape
}

func (e *Editor) advanceLead() {
	l, via, corners := &e.leading, e.tapeInHand(), e.pointer.sketch.corners
	if corners != nil {
		via = *corners
	}
	if via == nil || e.Result() == nil {
		l.lane.Cancel()
		l.asked, l.lead = leadRequest{}, nil
		return
	}
	reading := e.Reading()
	wanted := leadRequest{e.Result(), corners, via[len(via)-1], scenes.Point(reading.Point), reading.OnSurface}
	if wanted == l.asked {
		return
	}
	l.asked = wanted
	l.lane.Follow(func(ctx context.Context, publish func(func())) {
		// These points were picked on the surface, so an error can only be the job's end.
		result, next := wanted.result.WithContext(ctx), &lead{}
		if corners != nil {
			next.curves, _ = joinCorners(result, *corners)
		}
		if wanted.pointing {
			next.toPointer, _ = result.Lay(scenes.Tape{Via: []scenes.Point{wanted.from, wanted.to}}, true)
		}
		publish(func() { l.lead = next })
	})
}

// TapeToPointer is the length that the tape in hand would have after a click, where that is a plain sum.
func (e *Editor) TapeToPointer() (length float64, ok bool) {
	lead := e.leading.lead
	if e.Taping() == 0 || lead == nil || lead.toPointer.Path.Points == nil || !e.Reading().OnSurface {
		return 0, false
	}
	if e.Taping() == 1 {
		return lead.toPointer.Path.Length, true
	}
	laid, ok := e.Tape(e.pointer.taping.tape.Index)
	return laid.Path.Length + lead.toPointer.Path.Length, ok && laid.Err == nil && !laid.Tighten
}
