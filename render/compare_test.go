//go:build cgo && !nogl && linux

package render

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

// scaled is a model with its field's values times a factor, plus a shift.
func scaled(m Model, factor, shift float64) *Model {
	values := make([]float64, len(m.Field.Values))
	for i, v := range m.Field.Values {
		values[i] = factor*v + shift
	}
	m.Field = &Field{Values: values}
	return &m
}

func TestTwoPanesShareACameraAndAScale(t *testing.T) {
	p := ramp()
	p.Width, p.Height, p.Look.Isolines, p.Camera.Orthographic = 900, 400, false, true
	p.Model.Beside = scaled(p.Model, 2, 0)
	img := mustDraw(t, p)
	x, y, _ := p.Project(r3.Vec{X: 0.6})      // 1.6 in the model
	other, _, _ := p.Project(r3.Vec{X: -0.2}) // 1.6 beside it
	other -= float64(p.paneWidth())
	if a, b := img.RGBAAt(int(x), int(y)), img.RGBAAt(int(other), int(y)); gap(a, b) > 4 || p.Span() != [2]float64{0, 4} {
		t.Errorf("one value has the colours %v and %v, in the range %v", a, b, p.Span())
	}
	if own, beside := p.ValueAt(p.Model, other, y), p.ValueAt(*p.Model.Beside, x, y); !(math.Abs(own-0.8) < 1e-4 && math.Abs(beside-3.2) < 1e-4) {
		t.Errorf("read %g and %g through the other pane", own, beside)
	}
	if p.Model.Markers = []r3.Vec{{X: -0.2}}; p.MarkerAt(other, y) != 0 {
		t.Error("a marker cannot be taken in the left pane")
	}
}

func TestALockedRangeGivesAValueOneColour(t *testing.T) {
	p := ramp()
	p.Look.Isolines, p.Look.Range, p.Camera.Orthographic = false, [2]float64{1, 3}, true
	steep := p
	steep.Model = *scaled(p.Model, 2, 0)
	img := mustDraw(t, p)
	if a, b := colorAt(img, p, r3.Vec{X: 0.6}), colorAt(mustDraw(t, steep), steep, r3.Vec{X: -0.2}); gap(a, b) > 4 {
		t.Errorf("1.6 has the colours %v and %v", a, b)
	}
	if a, b := colorAt(img, p, r3.Vec{X: -0.8}), colorAt(img, p, r3.Vec{X: -0.1}); gap(a, b) > 2 {
		t.Errorf("values below the range have the colours %v and %v", a, b)
	}
}

func TestTwoSetsOfIsolinesHaveTheirOwnInks(t *testing.T) {
	p := ramp()
	p.Width, p.Height, p.Look.IsolineSpacing, p.Look.IsolineWidth = 600, 600, 1, 5
	p.Model.Over = scaled(p.Model, 1, 0.3)
	img := mustDraw(t, p)
	own, over := colorAt(img, p, r3.Vec{}), colorAt(img, p, r3.Vec{X: -0.3})
	if int(own.R) < int(own.B)+80 || int(over.B) < int(over.R)+80 {
		t.Errorf("the level 1 is drawn in %v and %v, not in orange and blue", own, over)
	}
}

func TestACloseUpFacesItsPoint(t *testing.T) {
	p, point := ramp(), r3.Vec{X: 0.5, Y: -0.25}
	p.Camera = DefaultCamera()
	p.Camera = p.CloseUp(point, r3.Vec{Z: -1}, 0.1)
	x, y, visible := p.Project(point)
	edgeX, edgeY, _ := p.Project(r3.Add(point, r3.Vec{X: 0.1}))
	if !visible || p.Camera.Pitch != 90 || math.Hypot(x-float64(p.Width)/2, y-float64(p.Height)/2) > 0.5 ||
		math.Abs(math.Hypot(edgeX-x, edgeY-y)-float64(min(p.Width, p.Height))/2) > 0.5 {
		t.Errorf("%+v puts the point at %g, %g and its edge at %g, %g", p.Camera, x, y, edgeX, edgeY)
	}
}

func TestBothPanesHaveTheTapes(t *testing.T) {
	p := ramp()
	p.Width, p.Height, p.Look.Isolines, p.Camera.Orthographic = 900, 400, false, true
	p.Model.Beside = scaled(p.Model, 1, 0)
	x, y, _ := p.Project(r3.Vec{})
	bare := mustDraw(t, p)
	p.Model.Annotations.Tapes = []Tape{{Line: []r3.Vec{{X: -0.5}, {X: 0.5}}}}
	taped := mustDraw(t, p)
	for _, x := range []int{int(x), int(x) - p.paneWidth()} {
		if gap(bare.RGBAAt(x, int(y)), taped.RGBAAt(x, int(y))) < 30 {
			t.Errorf("there is no tape at x = %d", x)
		}
	}
}
