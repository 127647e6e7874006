package editor

import (
	"context"
	"image"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// Reading is what lies under the pointer.
type Reading struct {
	OnSurface, OnMarker bool
	Point               r3.Vec
	UV                  *r2.Vec // on a parametric surface
	Solved              bool    // there is a Distance
	Distance            float64 // +Inf where there is no path; with the measuring tool, the path's length
	Value               string  // of the data in view, in words

	// Field names what the colours show, if that is not the distance, and Shown is its value.
	Field string
	Shown float64
	// Compared says that Reference is the reference's Shown, or else its Distance.
	Compared  bool
	Reference float64

	// Node describes the node of the slice that is under the pointer, or is "".
	Node string

	node int // one more than its number
	path *[]r3.Vec
}

// probe keeps the reading up to date.
type probe struct {
	lane    *work.Lane
	pointer r2.Vec
	inside  bool
	asked   question
	reading Reading
}

// question is all that a reading depends on. The zero question has no reading.
type question struct {
	result, reference *scenes.Result
	model             *render.Model
	camera            render.Camera
	cut               render.Cut
	size              image.Point
	pointer           r2.Vec
	measuring         bool
	show              scenes.Layer
}

// Reading is the latest reading.
func (e *Editor) Reading() Reading { return e.probe.reading }

func (e *Editor) advanceProbe() {
	p := &e.probe
	if !p.inside || e.Result() == nil {
		p.lane.Cancel()
		p.asked, p.reading = question{}, Reading{}
		return
	}
	wanted := question{e.Result(), e.solving.shown.reference, e.solving.shown.model, e.doc.scene.Camera, e.doc.scene.Look.Cut, e.frames.size, p.pointer, e.pointer.tool == MeasureTool, e.solving.shown.show}
	if wanted == p.asked {
		return
	}
	p.asked = wanted
	picture := e.Picture()
	p.lane.Follow(func(ctx context.Context, publish func(func())) {
		reading := wanted.answer(ctx, picture)
		publish(func() { p.reading = reading })
	})
}

func (q question) answer(ctx context.Context, picture render.Picture) Reading {
	r := Reading{OnMarker: picture.MarkerAt(q.pointer.X, q.pointer.Y) >= 0}
	if i := picture.NodeAt(q.pointer.X, q.pointer.Y); i >= 0 {
		r.Node, r.node = describeNode(picture.Model.Slice, i), i+1
	}
	r.Point, r.OnSurface = picture.Pick(q.pointer.X, q.pointer.Y)
	if r.OnSurface {
		r.Value = describeAt(q.result.WithContext(ctx), q.show, r.Point)
	}
	if r.OnSurface && q.result.Surface.IsParametric() {
		r.UV = new(q.result.Surface.UV(r.Point))
	}
	if !r.OnSurface || q.result.Field == nil {
		return r
	}
	r.Solved, r.Distance = true, q.result.Field.At(r.Point)
	if q.readColors(&r, picture); q.measuring {
		if path, err := shortestPath(ctx, q.result, r.Point); err == nil {
			r.Distance, r.path = path.Length, &path.Points
		}
	}
	return r
}

// readColors adds the field that is drawn, and the reference's.
func (q question) readColors(r *Reading, picture render.Picture) {
	model := picture.Model
	if f := model.Field; f != nil && (f.Plain || f.Falling) { // a distance has isolines, and rises from the sources
		r.Field, r.Shown = f.Title, picture.ValueAt(model, q.pointer.X, q.pointer.Y)
	}
	switch {
	case q.reference == nil || model.Beside == nil && model.Over == nil:
	case r.Field == "":
		r.Compared, r.Reference = true, q.reference.Field.At(r.Point)
	case model.Beside.Field != nil:
		r.Compared, r.Reference = true, picture.ValueAt(*model.Beside, q.pointer.X, q.pointer.Y)
	}
}
