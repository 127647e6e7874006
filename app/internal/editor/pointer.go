package editor

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

// Tool is what the primary button does on the surface.
type Tool int

// The tools.
const (
	PointTool   Tool = iota // a click adds a source
	CurveTool               // a drag, or a row of clicks, draws a source
	MeasureTool             // the shortest path follows the pointer, and a click pins it
	RegionTool              // a click chooses a labelled region of the data in view
	TapeTool                // a row of clicks lays a tape
)

// Button is a button of the pointer.
type Button int

// The buttons.
const (
	Primary Button = iota
	Secondary
	Middle
)

const (
	clickSlack   = 0.005 // how far a click may slip, in shorter sides of the view
	orbitDegrees = 220   // for a drag of one shorter side
	doubleClick  = 600 * time.Millisecond
)

// pointer is the state of the tools. Positions are in pixels of the view.
type pointer struct {
	tool    Tool
	gesture *gesture
	sketch  sketch
	taping  taping
	clicked bool

	lastClick r2.Vec
	lastTime  time.Time
}

// gesture lasts from a press to its release.
type gesture struct {
	button      Button
	start, last r2.Vec
	dragged     bool
	source      int     // under the press, or −1
	handle      *handle // under the press, or nil
	drawing     bool    // it began on the surface, with the curve tool and no corners
	onSlice     bool
	repeated    bool // it is the second click of a double click
}

// Tool is the tool in hand. The point tool stands in for the region tool while no regions are in view.
func (e *Editor) Tool() Tool {
	if e.pointer.tool == RegionTool && !e.HasRegions() {
		return PointTool
	}
	return e.pointer.tool
}

// Clicked reports whether the user has yet added a source with a click.
func (e *Editor) Clicked() bool { return e.pointer.clicked }

// SetTool takes another tool, and keeps the curve or the tape drawn so far.
func (e *Editor) SetTool(tool Tool) {
	e.pointer.tool = tool
	e.Finish()
}

// Press begins a click or a drag.
func (e *Editor) Press(at r2.Vec, button Button) {
	g := &gesture{button: button, start: at, last: at, source: -1}
	if !e.Sketching() {
		g.source, g.handle = e.sourceAt(at), e.handleAt(at)
	}
	if e.pointer.tool == CurveTool && button == Primary && !e.Sketching() {
		_, g.drawing = e.pick(at)
	}
	g.onSlice = e.Picture().NodeAt(at.X, at.Y) >= 0 && !(*shape.Shape)(e.Result().Surface).Origin().Planar
	g.repeated = time.Since(e.pointer.lastTime) < doubleClick && e.isNear(at, e.pointer.lastClick)
	e.pointer.gesture = g
}

// Move follows the pointer, with a button down or not.
func (e *Editor) Move(at r2.Vec) {
	g := e.pointer.gesture
	if g == nil {
		e.probe.pointer, e.probe.inside = at, true
		e.annotating.highlight = e.itemAt(at)
		e.advance()
		return
	}
	if !g.dragged && e.isNear(at, g.start) {
		return
	}
	step := r2.Sub(at, g.last)
	first := !g.dragged
	if first && g.button == Primary && g.handle == nil && g.source < 0 && e.Tool() == TapeTool && e.Taping() == 0 {
		g.handle = e.insertHandle(g.start)
	}
	g.dragged, g.last, e.probe.inside = true, at, false
	e.annotating.highlight = Item{}
	switch {
	case g.button != Primary:
		e.SetCamera(e.Picture().Panned(step.X, step.Y))
	case g.drawing:
		if first {
			e.sketchTo(g.start)
		}
		e.sketchTo(at)
	case e.has(g.handle):
		e.moveHandle(*g.handle, at)
	case g.source >= 0:
		e.moveSource(g.source, at)
	case g.onSlice:
		e.dragSlice(step)
	default:
		e.Orbit(-orbitDegrees*step.X/e.side(), orbitDegrees*step.Y/e.side())
	}
}

func (e *Editor) side() float64 { return float64(min(e.frames.size.X, e.frames.size.Y)) }

// isNear reports whether two pixels are no further apart than a click may slip.
func (e *Editor) isNear(a, b r2.Vec) bool {
	return r2.Norm(r2.Sub(a, b)) <= max(3, clickSlack*e.side())
}

// isAt reports whether a marker on a point of the surface would be at a pixel, be it drawn yet or not.
func (e *Editor) isAt(pixel r2.Vec, p scenes.Point) bool {
	return e.Picture().Nearest(pixel.X, pixel.Y, [][]r3.Vec{{e.Result().Position(p)}}) == 0
}

// Release ends a click or a drag.
func (e *Editor) Release() {
	g := e.pointer.gesture
	e.pointer.gesture = nil
	switch {
	case g == nil:
	case g.dragged && g.drawing:
		e.Finish()
	case g.dragged:
		e.Edit(func(*scenes.Scene) {})
	case g.button == Primary:
		e.click(g)
	case g.button == Secondary:
		e.secondaryClick(g)
	}
}

// Leave says that the pointer has left the view.
func (e *Editor) Leave() {
	e.probe.inside, e.annotating.highlight = false, Item{}
	if g := e.pointer.gesture; g != nil {
		g.dragged = true // so that it is no click
		e.Release()
	}
	e.advance()
}

// Orbit turns the view by these angles, in degrees.
func (e *Editor) Orbit(yaw, pitch float64) {
	e.SetCamera(e.Picture().FixedCamera().Orbited(yaw, pitch))
}

// Zoom magnifies the view about a pixel.
func (e *Editor) Zoom(factor float64, at r2.Vec) {
	e.SetCamera(e.Picture().Zoomed(factor, at.X, at.Y))
}

func (e *Editor) click(g *gesture) {
	e.pointer.lastClick, e.pointer.lastTime = g.start, time.Now()
	if !e.has(g.handle) {
		g.handle = nil
	}
	point, hit := e.pick(g.start)
	// The picture lags behind the scene, so only the scene can tell that a click is on what the last one added.
	sources, paths := e.doc.scene.Sources, e.doc.scene.Paths
	onLastSource := len(sources) > 0 && sources[len(sources)-1].Point != nil && e.isAt(g.start, *sources[len(sources)-1].Point)
	onLastPath := len(paths) > 0 && e.isAt(g.start, paths[len(paths)-1])
	switch tool := e.Tool(); {
	case !hit:
	case tool == CurveTool:
		e.clickCorner(g, scenes.Point(point))
	case tool == TapeTool:
		e.clickTape(g, scenes.Point(point))
	case tool == RegionTool:
		e.chooseRegion(point)
	case g.source >= 0 || onLastSource:
	case tool != MeasureTool || len(sources) == 0:
		e.pointer.clicked = true
		e.AddSources(scenes.PointSource(point))
	case !onLastPath:
		e.Edit(func(scene *scenes.Scene) { scene.Paths = append(scene.Paths, scenes.Point(point)) })
	}
}

func (e *Editor) secondaryClick(g *gesture) {
	path := e.pathAt(g.start)
	e.annotating.highlight = Item{}
	switch {
	case e.Sketching() || e.Taping() > 0:
		e.Finish()
	case e.has(g.handle):
		e.removeHandle(*g.handle)
	case g.source >= 0:
		e.RemoveSource(g.source)
	case path >= 0:
		e.RemovePath(path)
	}
}

// AddSources is an edit.
func (e *Editor) AddSources(sources ...scenes.Source) {
	e.Edit(func(scene *scenes.Scene) { scene.Sources = append(scene.Sources, sources...) })
}

// RemoveSource is an edit.
func (e *Editor) RemoveSource(i int) {
	e.Edit(func(scene *scenes.Scene) { scene.Sources = without(scene.Sources, i) })
}

// RemovePath is an edit.
func (e *Editor) RemovePath(i int) {
	e.Edit(func(scene *scenes.Scene) { scene.Paths = without(scene.Paths, i) })
}

func without[T scenes.Source | scenes.Point | scenes.Tape](list []T, i int) []T {
	return slices.Delete(list, min(i, len(list)), min(i+1, len(list)))
}

func (e *Editor) moveSource(i int, at r2.Vec) {
	if point, hit := e.pick(at); hit && i < len(e.doc.scene.Sources) {
		e.Adjust(func(scene *scenes.Scene) { scene.Sources[i] = scenes.PointSource(point).After(scene.Sources[i].Start) })
	}
}

// pick is the point under a pixel, unless the surface in view is not the scene's.
func (e *Editor) pick(at r2.Vec) (r3.Vec, bool) {
	result := e.Result()
	if result == nil || result.Scene.Surface != e.doc.scene.Surface {
		return r3.Vec{}, false
	}
	point, hit := e.Picture().Pick(at.X, at.Y)
	if !hit {
		return r3.Vec{}, false
	}
	return e.Rounded(result.Surface.Closest(point)), true
}

// Rounded drops the digits of a point that are below a hundred thousandth of the surface's size.
func (e *Editor) Rounded(p r3.Vec) r3.Vec {
	return r3.Vec{X: e.RoundedLength(p.X), Y: e.RoundedLength(p.Y), Z: e.RoundedLength(p.Z)}
}

// RoundedLength is Rounded for one number.
func (e *Editor) RoundedLength(x float64) float64 {
	if e.Result() == nil {
		return x
	}
	return numeral.Snap(x, e.diagonal())
}

func (e *Editor) diagonal() float64 { return r3.Norm(e.Result().Surface.Bounds().Size()) }

// sourceAt is the index in the scene of the source whose marker is at a pixel, or −1.
func (e *Editor) sourceAt(at r2.Vec) int {
	marker := e.Picture().MarkerAt(at.X, at.Y)
	if marker < 0 {
		return -1
	}
	marked := slices.DeleteFunc(slices.Clone(e.Result().Scene.Sources), func(source scenes.Source) bool {
		return source.Point == nil && source.Vertex == nil
	})
	return slices.IndexFunc(e.doc.scene.Sources, func(source scenes.Source) bool { return sameSource(source, marked[marker]) })
}

// pathAt is the index of the pinned path that ends at a pixel, or −1.
func (e *Editor) pathAt(at r2.Vec) int {
	if e.Result() == nil {
		return -1
	}
	picture := e.Picture()
	picture.Look.Markers, picture.Model.Markers = true, nil
	for _, target := range e.doc.scene.Paths {
		picture.Model.Markers = append(picture.Model.Markers, e.Result().Surface.Closest(e.Result().Position(target)))
	}
	return picture.MarkerAt(at.X, at.Y)
}
