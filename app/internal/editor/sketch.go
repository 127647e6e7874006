package editor

import (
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

// sketch is a curve that is being drawn. It falls into pieces where the pointer passes over
// an outline, since the surface is not joined there. The zero sketch is empty.
type sketch struct {
	pieces *[][]r3.Vec // never changed in place
	end    r2.Vec
}

func (k sketch) curves() [][]r3.Vec {
	if k.pieces == nil {
		return nil
	}
	return *k.pieces
}

// Sketching reports whether a curve has been begun and not finished.
func (e *Editor) Sketching() bool { return e.pointer.sketch.pieces != nil }

// sketchTo carries the curve on to a pixel, along a straight line on the screen.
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
	e.pointer.sketch = sketch{&pieces, at}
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

// FinishCurve makes sources of what has been drawn.
func (e *Editor) FinishCurve() {
	var sources []scenes.Source
	for _, piece := range e.pointer.sketch.curves() {
		if len(piece) > 1 {
			sources = append(sources, scenes.CurveSource(piece))
		}
	}
	e.pointer.sketch = sketch{}
	e.AddSources(sources...)
}

// DropCurve forgets what has been drawn.
func (e *Editor) DropCurve() {
	e.pointer.sketch, e.pointer.gesture = sketch{}, nil
	e.advance()
}
