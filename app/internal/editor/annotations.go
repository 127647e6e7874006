package editor

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// Item is a line of one of the lists, and what stands for it in the view. The zero value is none.
type Item struct {
	Kind  ItemKind
	Index int
}

// ItemKind says which list.
type ItemKind int

// The lists.
const (
	SourceItem ItemKind = iota + 1
	PathItem
	TapeItem
)

// annotating keeps what is drawn over the model in step with the scene.
type annotating struct {
	highlight   Item
	asked       annotationRequest
	annotations *render.Annotations
}

// annotationRequest is all that the annotations depend on.
type annotationRequest struct {
	model     *render.Model
	tapes     *laidTapes
	units     scenes.Units
	highlight Item
	tool      Tool
	start     *scenes.Point
	corners   *[]scenes.Point
	notes     *[]solver.Note
}

// Highlight makes an item glow, in the view and in its list.
func (e *Editor) Highlight(item Item) {
	if item != e.annotating.highlight {
		e.annotating.highlight = item
		e.advance()
	}
}

// Highlighted is the item under the pointer, in the view or in a list.
func (e *Editor) Highlighted() Item { return e.annotating.highlight }

func (e *Editor) advanceAnnotations() {
	a, shown := &e.annotating, e.solving.shown
	wanted := annotationRequest{shown.model, e.laying.laid, e.doc.scene.Units, a.highlight, e.Tool(), e.pointer.taping.start, e.pointer.sketch.corners, e.measuring.notes}
	if wanted == a.asked {
		return
	}
	if a.asked, a.annotations = wanted, nil; shown.result == nil {
		return
	}
	made := shown.result.Annotations(scenes.Scene{Units: wanted.units, Show: shown.show, Paths: shown.paths, Compare: shown.compare}, e.laidTapes())
	for i, tape := range e.laidTapes() {
		if wanted.tool == TapeTool { // the points that a tight tape has slipped from can still be dragged
			made.Tapes[i].Handles, made.Tapes[i].Guide, made.Tapes[i].Dotted = tape.Handles, tape.Slack, true
		}
	}
	if wanted.start != nil {
		made.Tapes = append(made.Tapes, render.Tape{Handles: []r3.Vec{r3.Vec(*wanted.start)}})
	}
	if wanted.corners != nil {
		made.Tapes = append(made.Tapes, render.Tape{Handles: e.positions(*wanted.corners)})
	}
	notes, _ := e.Notes()
	for _, n := range notes {
		if n.IsWarning && n.At != nil {
			made.Warnings = append(made.Warnings, *n.At)
		}
	}
	made.Highlight = e.linesOf(a.highlight, made)
	a.annotations = &made
}

func (e *Editor) positions(points []scenes.Point) []r3.Vec {
	if e.Result() == nil {
		return nil
	}
	all := make([]r3.Vec, len(points))
	for i, p := range points {
		all[i] = e.Result().Position(p)
	}
	return all
}

// linesOf returns the points and polylines that stand for an item, if it is in view.
func (e *Editor) linesOf(item Item, a render.Annotations) [][]r3.Vec {
	shown, i := e.solving.shown, item.Index
	switch sources := shown.result.Scene.Sources; {
	case item.Kind == SourceItem && i < len(sources):
		return shown.result.Marks(sources[i])
	case item.Kind == TapeItem && i < len(e.laidTapes()):
		return [][]r3.Vec{a.Tapes[i].Line}
	case item.Kind == PathItem && i < len(shown.paths):
		return shown.pathLines()[i : i+1]
	}
	return nil
}

// pathLines has a line for each pinned path. The model leaves out those that reach no source.
func (s solution) pathLines() [][]r3.Vec {
	lines, drawn := make([][]r3.Vec, len(s.lengths)), 0
	for i, length := range s.lengths {
		if vec.Finite(length) && drawn < len(s.model.Paths) {
			lines[i], drawn = s.model.Paths[drawn], drawn+1
		}
	}
	return lines
}

// itemAt is what is drawn at a pixel.
func (e *Editor) itemAt(at r2.Vec) Item {
	if h := e.handleAt(at); h != nil {
		return Item{TapeItem, h.tape}
	}
	if i := e.sourceAt(at); i >= 0 {
		return Item{SourceItem, i}
	}
	items, lines := []Item{{}}, [][]r3.Vec{}
	for i, tape := range e.laidTapes() {
		items, lines = append(items, Item{TapeItem, i}), append(lines, tape.Path.Points)
	}
	for i, line := range e.solving.shown.pathLines() {
		items, lines = append(items, Item{PathItem, i}), append(lines, line)
	}
	for i, source := range e.doc.scene.Sources {
		if source.Curve != nil {
			items, lines = append(items, Item{SourceItem, i}), append(lines, e.positions(source.Curve))
		}
	}
	return items[1+e.Picture().Nearest(at.X, at.Y, lines)]
}

// annotate adds to a picture of the view. That always has the axes, and numbers if there is more than one thing to tell apart.
func (v view) annotate(p *render.Picture) {
	a := &p.Model.Annotations
	if v.annotations != nil {
		*a = *v.annotations
	}
	p.Look.Axes, p.Look.Numbers = true, p.Look.Numbers || len(a.Sources) > 1 || len(a.Paths) > 1
	if v.lead != nil {
		p.Model.Curves = slices.Concat(p.Model.Curves, v.lead.curves)
		a.Tapes = append(slices.Clip(a.Tapes), render.Tape{Guide: v.lead.toPointer.Path.Points})
	}
}
