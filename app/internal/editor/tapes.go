package editor

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// taping is the tape that clicks go on with. The zero value is none.
type taping struct {
	start *scenes.Point // the first point of a new tape, which joins the scene with its second
	tape  Item
	girth bool // the next click places a girth
}

// handle is one point of one tape.
type handle struct{ tape, point int }

// tapeInHand returns the points so far, or nil.
func (e *Editor) tapeInHand() []scenes.Point {
	t, tapes := e.pointer.taping, e.doc.scene.Tapes
	switch {
	case t.start != nil:
		return []scenes.Point{*t.start}
	case t.tape.Kind == TapeItem && t.tape.Index < len(tapes) && !tapes[t.tape.Index].Closed:
		return tapes[t.tape.Index].Via
	}
	return nil
}

// Taping is the number of points of the tape that clicks go on with, or 0 if there is none.
func (e *Editor) Taping() int { return len(e.tapeInHand()) }

// clickTape begins a tape, or adds a point. A click on its first point closes it, and one on its last ends it.
func (e *Editor) clickTape(g *gesture, point scenes.Point) {
	via, t := e.tapeInHand(), &e.pointer.taping
	if g.handle != nil { // so that tapes can share a landmark
		point = e.doc.scene.Tapes[g.handle.tape].Via[g.handle.point]
	}
	switch {
	case t.girth:
		*t = taping{}
		up := map[render.Axis]scenes.Point{render.X: {X: 1}, render.Y: {Y: 1}, render.Z: {Z: 1}}[e.doc.scene.Camera.Up]
		e.Edit(func(scene *scenes.Scene) {
			scene.Tapes = append(scene.Tapes, scenes.Tape{Name: unusedName(scene.Tapes), Via: []scenes.Point{point}, Plane: &up})
		})
	case via == nil && g.repeated: // the first click of the two ended a tape
	case via == nil:
		*t = taping{start: &point}
	case len(via) > 2 && e.isAt(g.start, via[0]):
		e.EditTape(t.tape.Index, func(tape *scenes.Tape) { tape.Closed = true })
		*t = taping{}
	case e.isAt(g.start, via[len(via)-1]):
		if len(via) > 1 {
			*t = taping{}
		}
	case len(via) == 1:
		*t = taping{tape: Item{TapeItem, len(e.doc.scene.Tapes)}}
		e.Edit(func(scene *scenes.Scene) {
			scene.Tapes = append(scene.Tapes, scenes.Tape{Name: unusedName(scene.Tapes), Via: []scenes.Point{via[0], point}})
		})
	default:
		e.EditTape(t.tape.Index, func(tape *scenes.Tape) { tape.Via = append(tape.Via, point) })
	}
	e.advance()
}

// StartGirth makes the next click place a girth, by a level plane.
func (e *Editor) StartGirth() {
	e.SetTool(TapeTool)
	e.pointer.taping = taping{girth: true}
	e.advance()
}

// PlacingGirth reports whether the next click places a girth.
func (e *Editor) PlacingGirth() bool { return e.pointer.taping.girth }

func unusedName(tapes []scenes.Tape) string {
	for n := len(tapes) + 1; ; n++ {
		if name := "Tape " + strconv.Itoa(n); !slices.ContainsFunc(tapes, func(tape scenes.Tape) bool { return tape.Name == name }) {
			return name
		}
	}
}

// EditTape is an edit of one tape, if it is still there.
func (e *Editor) EditTape(i int, change func(*scenes.Tape)) {
	if i < len(e.doc.scene.Tapes) {
		e.Edit(func(scene *scenes.Scene) { change(&scene.Tapes[i]) })
	}
}

// RemoveTape is an edit.
func (e *Editor) RemoveTape(i int) {
	e.pointer.taping = taping{}
	e.Edit(func(scene *scenes.Scene) { scene.Tapes = without(scene.Tapes, i) })
}

// has reports whether the scene still has a handle. A key may have removed it since the press.
func (e *Editor) has(h *handle) bool {
	return h != nil && h.tape < len(e.doc.scene.Tapes) && h.point < len(e.doc.scene.Tapes[h.tape].Via)
}

func (e *Editor) removeHandle(h handle) {
	if len(e.doc.scene.Tapes[h.tape].Via) <= 2 {
		e.RemoveTape(h.tape)
		return
	}
	e.EditTape(h.tape, func(tape *scenes.Tape) { tape.Via = without(tape.Via, h.point) })
}

func (e *Editor) moveHandle(h handle, at r2.Vec) {
	if point, hit := e.pick(at); hit {
		e.Adjust(func(scene *scenes.Scene) { scene.Tapes[h.tape].Via[h.point] = scenes.Point(point) })
	}
}

// insertHandle gives the tape that is drawn at a pixel a new point there, as the start of a drag. It returns nil if there is none.
func (e *Editor) insertHandle(at r2.Vec) *handle {
	item := e.itemAt(at)
	point, hit := e.pick(at)
	if item.Kind != TapeItem || !hit || item.Index >= len(e.doc.scene.Tapes) {
		return nil
	}
	laid, _ := e.Tape(item.Index)
	if laid.Tighten || laid.Plane != nil || laid.Direction != nil || !slices.Equal(laid.Via, e.doc.scene.Tapes[item.Index].Via) {
		return nil
	}
	// The line passes through the handles in order, so the leg is told by how many come before the point.
	h, least, passed := handle{tape: item.Index}, math.Inf(1), 1
	for i, p := range laid.Path.Points[1:] {
		if gap := vec.Chord(trimesh.Segment{From: laid.Path.Points[i], To: p}.Nearest(point), point); gap < least {
			h.point, least = passed, gap
		}
		for passed < len(laid.Handles) && vec.Chord(p, laid.Handles[passed]) < 1e-5*e.diagonal() {
			passed++
		}
	}
	e.Adjust(func(scene *scenes.Scene) {
		scene.Tapes[h.tape].Via = slices.Insert(scene.Tapes[h.tape].Via, h.point, scenes.Point(point))
	})
	return &h
}

// OnHandle reports whether the pointer is on a point of a tape.
func (e *Editor) OnHandle() bool { return e.probe.inside && e.handleAt(e.probe.pointer) != nil }

// handleAt is the tape's point that is drawn at a pixel, or nil.
func (e *Editor) handleAt(at r2.Vec) *handle {
	var handles []handle
	var points [][]r3.Vec
	picture := e.Picture()
	for i, tape := range slices.Backward(e.doc.scene.Tapes) { // the latest is on top
		laid, ok := e.Tape(i)
		if !ok || tape.Tighten && e.Tool() != TapeTool {
			continue
		}
		for k := range min(len(laid.Handles), len(tape.Via)) {
			handles, points = append(handles, handle{i, k}), append(points, laid.Handles[k:k+1])
		}
	}
	if i := picture.Nearest(at.X, at.Y, points); i >= 0 {
		return &handles[i]
	}
	return nil
}
