package editor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/scenes"
)

const (
	sketchStep = 8    // pixels between the points of a drawn curve
	sketchGap  = 0.06 // of the surface's diagonal: a longer step has jumped to another part
)

// sketch is a curve that is being dragged or clicked. What it points to is never changed in place. The zero sketch is empty.
type sketch struct {
	// A drag falls into pieces where the pointer passes over an outline, since the surface is not joined there.
	pieces *[][]r3.Vec
	end    r2.Vec

	corners *[]scenes.Point // of clicks, to be joined by shortest paths
}

func (k sketch) curves() [][]r3.Vec {
	if k.pieces == nil {
		return nil
	}
	return *k.pieces
}

// Sketching reports whether a curve has been begun and not finished.
func (e *Editor) Sketching() bool { return e.pointer.sketch != sketch{} }

// sketchTo carries a dragged curve on to a pixel, along a straight line on the screen.
func (e *Editor) sketchTo(at r2.Vec) {
	from := e.pointer.sketch.end
	steps := math.Round(r2.Norm(r2.Sub(at, from)) / sketchStep)
	if !e.Sketching() {
		from, steps = at, 1
	}
	if steps == 0 {
		return
	}
	pieces := slices.Clone(e.pointer.sketch.curves())
	for k := 1.0; k <= steps; k++ {
		if point, hit := e.pick(r2.Add(from, r2.Scale(k/steps, r2.Sub(at, from)))); hit {
			pieces = extended(pieces, point, sketchGap*e.diagonal())
		}
	}
	e.pointer.sketch = sketch{pieces: &pieces, end: at}
	e.advance()
}

func extended(pieces [][]r3.Vec, point r3.Vec, gap float64) [][]r3.Vec {
	if n := len(pieces); n > 0 {
		if last := pieces[n-1]; r3.Norm(r3.Sub(point, last[len(last)-1])) < gap {
			pieces[n-1] = append(slices.Clip(last), point)
			return pieces
		}
	}
	return append(pieces, []r3.Vec{point})
}

// clickCorner adds a corner. A click on the last ends the curve, and one on the first closes it.
func (e *Editor) clickCorner(g *gesture, point scenes.Point) {
	var corners []scenes.Point
	if e.pointer.sketch.corners != nil {
		corners = slices.Clip(*e.pointer.sketch.corners)
	}
	switch n := len(corners); {
	case n == 0 && g.repeated: // the first click of the two ended a curve
	case n > 2 && e.isAt(g.start, corners[0]):
		e.pointer.sketch.corners = new(append(corners, corners[0]))
		e.Finish()
	case n > 0 && e.isAt(g.start, corners[n-1]):
		if n > 1 {
			e.Finish()
		}
	default:
		e.pointer.sketch.corners = new(append(corners, point))
		e.advance()
	}
}

// joinCorners returns the shortest paths from each corner to the next. They fall into pieces only between separate parts.
func joinCorners(result *scenes.Result, corners []scenes.Point) ([][]r3.Vec, error) {
	pieces := [][]r3.Vec{nil}
	for i := range len(corners) - 1 {
		leg, err := result.Lay(scenes.Tape{Via: corners[i : i+2]}, false)
		switch last := &pieces[len(pieces)-1]; {
		case err != nil:
			return nil, err
		case leg.Err != nil:
			pieces = append(pieces, nil)
		default:
			*last = append(*last, leg.Path.Points...)
		}
	}
	return pieces, nil
}

// Finish puts down the tape in hand, and makes sources of the curve in hand.
func (e *Editor) Finish() {
	drawn, result := e.pointer.sketch, e.Result()
	e.pointer.sketch, e.pointer.taping = sketch{}, taping{}
	if drawn.corners == nil || result == nil {
		e.addCurves(drawn.curves())
		return
	}
	var pieces [][]r3.Vec
	e.start("Joining the corners", func(ctx context.Context, _ func(float64)) (err error) {
		pieces, err = joinCorners(result.WithContext(ctx), *drawn.corners)
		return err
	}, func() {
		if result.Scene.Surface == e.doc.scene.Surface {
			e.addCurves(pieces)
		}
	})
}

func (e *Editor) addCurves(pieces [][]r3.Vec) {
	var sources []scenes.Source
	for _, piece := range pieces {
		var points []r3.Vec
		for _, p := range piece {
			points = append(points, e.Rounded(p))
		}
		if points = slices.Compact(points); len(points) > 1 {
			sources = append(sources, scenes.CurveSource(points))
		}
	}
	e.AddSources(sources...)
}

// Drop forgets the curve in hand. A tape is put down with the points that it has.
func (e *Editor) Drop() {
	e.pointer.sketch, e.pointer.taping, e.pointer.gesture = sketch{}, taping{}, nil
	e.Edit(func(*scenes.Scene) {}) // which ends any drag
}
