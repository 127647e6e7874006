package editor

import (
	"context"
	"image"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/render"
)

const (
	smoothFrame = 25 * time.Millisecond  // full frames this quick serve for motion too
	slowDraft   = 70 * time.Millisecond  // drafts this slow are drawn at half the size
	restDelay   = 180 * time.Millisecond // a draft that stands this long is drawn again in full
)

// frames is the way from the model to the image.
type frames struct {
	lane         *work.Lane
	size         image.Point
	asked, drawn view
	rough        bool          // the image is a draft
	fullTime     time.Duration // of the last full frame
	slowDrafts   int           // since then
	err          error         // of the last frame
}

// view is everything that a frame shows, in a form that can be compared.
type view struct {
	model  *render.Model
	camera render.Camera
	look   render.Look
	size   image.Point
	sketch sketch
	path   *[]r3.Vec // from the pointer
	lead   *lead
	front  float64
	node   int

	annotations *render.Annotations
}

func (e *Editor) view() view {
	return view{
		e.solving.shown.model, e.doc.scene.Camera, e.doc.scene.Look, e.frames.size, e.pointer.sketch, e.probe.reading.path,
		e.leading.lead, e.front.share, e.probe.reading.node, e.annotating.annotations,
	}
}

func (v view) picture() render.Picture {
	p := render.Picture{Camera: v.camera, Look: v.look, Width: v.size.X, Height: v.size.Y, Front: v.front}
	if v.model != nil {
		p.Model = *v.model
	}
	p.Model.Curves = slices.Concat(p.Model.Curves, v.sketch.curves())
	if v.path != nil {
		p.Model.Paths = append(slices.Clip(p.Model.Paths), *v.path)
	}
	v.annotate(&p)
	p.Model.Annotations.Node = v.node
	return p
}

// Picture is what the view is to show.
func (e *Editor) Picture() render.Picture { return e.view().picture() }

// DrawError is why the view cannot be drawn, or nil.
func (e *Editor) DrawError() error { return e.frames.err }

// Resize gives the size of the view, in pixels.
func (e *Editor) Resize(width, height int) {
	fit := func(side int) int { return min(max(side, render.MinSize), render.MaxSize) }
	e.frames.size = image.Pt(fit(width), fit(height))
	e.advance()
}

func (e *Editor) advanceFrames() {
	f, wanted := &e.frames, e.view()
	switch {
	case wanted.size == image.Point{}:
	case wanted != f.asked:
		quality := render.Screen
		if f.fullTime > smoothFrame && e.inMotion(f.asked, wanted) {
			quality = render.Draft
		}
		f.asked = wanted
		f.lane.Follow(e.frameJob(wanted, quality, 0))
	case f.rough && !f.lane.Busy():
		f.lane.Replace(e.frameJob(wanted, render.Screen, restDelay))
	}
}

// inMotion reports whether another frame is likely to follow at once.
func (e *Editor) inMotion(last, next view) bool {
	last.model, last.look, last.annotations = next.model, next.look, next.annotations
	return last != next || e.doc.adjusting || e.Result() != nil && e.Result().Preview
}

func (e *Editor) frameJob(v view, quality render.Quality, delay time.Duration) work.Job {
	f, picture := &e.frames, v.picture()
	picture.Quality = quality
	if quality == render.Draft && f.slowDrafts >= 3 {
		picture.Width, picture.Height = max(picture.Width/2, render.MinSize), max(picture.Height/2, render.MinSize)
	}
	return func(ctx context.Context, publish func(func())) {
		select {
		case <-time.After(delay):
		case <-ctx.Done():
		}
		start := time.Now()
		img, err := guarded(func() (*image.RGBA, error) { return e.host.Draw(ctx, picture) })
		took := time.Since(start)
		publish(func() {
			f.drawn = v
			f.record(quality, took)
			if err == nil {
				e.host.Frame(img)
			} else if f.err == nil { // once, not for every frame
				e.host.Failed(err)
			}
			f.err = err
		})
	}
}

func (f *frames) record(quality render.Quality, took time.Duration) {
	f.rough = quality == render.Draft
	switch {
	case !f.rough:
		f.fullTime, f.slowDrafts = took, 0
	case took > slowDraft:
		f.slowDrafts++
	}
}
