package editor

import (
	"context"
	"time"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/render"
)

const (
	playTime = 6 * time.Second // for the front to cross the surface
	playStep = 25 * time.Millisecond
	// earliest is the least share of the time that is shown, since the renderer takes 0 for all of it.
	earliest = 1e-4
)

// front is how far the wave is shown to have come. It is a way of looking, and so no part of the scene.
type front struct {
	lane    *work.Lane
	share   float64 // of the field's range; 0 for all of it
	playing bool
	began   time.Time // when the share would have been 0
}

// Front returns how far the wave is shown, as a share of the whole and as a time, and whether it is moving.
// The share is 1 if all of it is shown.
func (e *Editor) Front() (share, at float64, playing bool) {
	if share = e.front.share; share == 0 {
		share = 1
	}
	if e.HasFront() {
		span := e.solving.shown.model.Field.Span(render.Look{})
		at = span[0] + share*(span[1]-span[0])
	}
	return share, at, e.front.playing
}

// HasFront reports whether a distance or a time is in view.
func (e *Editor) HasFront() bool {
	model := e.solving.shown.model
	return model != nil && model.Field != nil && !model.Field.Plain && !model.Field.Falling
}

// SetFront stops the front at a share of the whole time.
func (e *Editor) SetFront(share float64) {
	e.front.playing = false
	e.front.moveTo(share)
	e.advance()
}

// PlayFront sets the front moving, from the start if it is at the end; or pauses it.
func (e *Editor) PlayFront(playing bool) {
	if playing && e.front.share == 0 {
		e.front.moveTo(0)
	}
	e.front.playing, e.front.began = playing, time.Now().Add(-time.Duration(e.front.share*float64(playTime)))
	e.advance()
}

func (f *front) moveTo(share float64) {
	if f.share = max(share, earliest); share >= 1 {
		f.share, f.playing = 0, false
	}
}

func (e *Editor) advanceFront() {
	f := &e.front
	if !e.HasFront() {
		f.moveTo(1)
	}
	if !f.playing {
		f.lane.Cancel()
	} else if !f.lane.Busy() {
		f.lane.Replace(func(ctx context.Context, publish func(func())) {
			select {
			case <-time.After(playStep):
			case <-ctx.Done():
			}
			publish(func() { f.moveTo(float64(time.Since(f.began)) / float64(playTime)) })
		})
	}
}
