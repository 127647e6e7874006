package editor

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// KeepAsReference makes the present settings the reference's, and shows it if it was hidden. It is an edit.
func (e *Editor) KeepAsReference() {
	e.Edit(func(scene *scenes.Scene) {
		if scene.Compare.Reference = scene.Settings; !scene.Compare.Drawn() {
			scene.Compare.View = scenes.SideBySide
		}
	})
}

// SwapWithReference is an edit.
func (e *Editor) SwapWithReference() {
	e.Edit(func(scene *scenes.Scene) {
		scene.Settings, scene.Compare.Reference = scene.Compare.Reference, scene.Settings
	})
}

// SetView chooses how the reference is drawn, or drops it for "". It is an edit.
func (e *Editor) SetView(view scenes.View) {
	e.showOther(func(scene *scenes.Scene) {
		if scene.Compare.View = view; view == "" {
			scene.Compare = scenes.Comparison{}
		}
	})
}

// SetLayer is an edit.
func (e *Editor) SetLayer(show scenes.Layer) {
	e.showOther(func(scene *scenes.Scene) { scene.Show = show })
}

// showOther makes an edit, and unlocks the colour range if that was of another quantity.
func (e *Editor) showOther(change func(*scenes.Scene)) {
	e.Edit(func(scene *scenes.Scene) {
		before := *scene
		if change(scene); coloredBy(*scene) != coloredBy(before) {
			scene.Look.Range, e.solving.lockError = [2]float64{}, true
		}
	})
}

// coloredBy names the quantity that a scene's colour map shows.
func coloredBy(scene scenes.Scene) string {
	switch {
	case scene.Compare.View == scenes.Difference:
		return string(scenes.Difference)
	case scene.Compare.View == scenes.Overlay:
		return string(scenes.Distance)
	case scene.Show == scenes.Directions:
		return string(scenes.LogHeat)
	}
	return string(scene.Show)
}

// ColorRange is the one in view, rounded to be read and typed, or zeros if there is none.
func (e *Editor) ColorRange() [2]float64 {
	if locked := e.doc.scene.Look.Range; locked != [2]float64{} {
		return locked
	}
	span := e.Picture().Span()
	if span == [2]float64{} {
		return span
	}
	scale := e.ColorUnit().Scale
	step := math.Pow(10, math.Floor(math.Log10(scale*(span[1]-span[0])))-2) / scale
	return [2]float64{numeral.Round(math.Floor(span[0]/step)*step, 12), numeral.Round(math.Ceil(span[1]/step)*step, 12)}
}

// ColorUnit is that of the colour bar's ticks. The scene's range stays in the surface's own.
func (e *Editor) ColorUnit() render.Unit {
	if unit := e.Picture().Model.Annotations.Unit; unit.ColorBar && unit.Symbol != "" {
		return unit
	}
	return render.Unit{Scale: 1}
}

// lockErrorRange locks the colour range as the error comes into view, or a worse setting would look no worse. It is no edit.
func (e *Editor) lockErrorRange() {
	v, scene := &e.solving, &e.doc.scene
	if !v.lockError || scene.Show != scenes.Error || scene.Compare.ReplacesLayer() {
		v.lockError = false
		return
	}
	if field := e.Picture().Model.Field; e.Solved() && v.shown.show == scenes.Error && field != nil && field.Range != [2]float64{} {
		saved := !e.Unsaved()
		if scene.Look.Range, v.lockError = e.ColorRange(), false; saved {
			e.doc.saved.Look.Range = scene.Look.Range
		}
	}
}

// referenceFunc gives the result of a scene's reference.
type referenceFunc func(context.Context, scenes.Scene) (*scenes.Result, error)

// references takes a result that is in view, if that serves, and otherwise solves.
func (e *Editor) references() referenceFunc {
	held := []*scenes.Result{e.solving.shown.reference, e.solving.shown.result}
	return func(ctx context.Context, scene scenes.Scene) (*scenes.Result, error) {
		wanted := scene
		wanted.Settings = scene.Compare.Reference
		for _, result := range held {
			if result != nil && !result.Preview && sameProblem(result.Scene, wanted) {
				return result, nil
			}
		}
		return e.runner.SolveReference(ctx, scene)
	}
}

// CloseUp turns the view to a source's disc: the first, or the one after the last that it showed.
func (e *Editor) CloseUp() {
	picture, result := e.Picture(), e.Result()
	if len(picture.Model.Markers) == 0 {
		return
	}
	const cellsRound = 5 // beyond the disc
	marker := picture.Model.Markers[e.solving.closeUps%len(picture.Model.Markers)]
	e.solving.closeUps++
	reach := result.SourceRadius() + cellsRound*result.Solver.Dx()
	if reference := e.solving.shown.reference; picture.Model.Beside != nil {
		reference = cmp.Or(reference, result)
		reach = max(reach, reference.SourceRadius()+cellsRound*reference.Solver.Dx())
	}
	e.lookAt(marker, reach)
}

// ShowPlace turns the view to the place of a warning.
func (e *Editor) ShowPlace(at r3.Vec) { e.lookAt(at, math.Sqrt(e.Result().Surface.Area())/6) }

func (e *Editor) lookAt(at r3.Vec, reach float64) {
	proxy := (*shape.Shape)(e.Result().Surface).Base()
	e.SetCamera(e.Picture().CloseUp(at, proxy.Normal(proxy.Mesh.Closest(at)), reach))
}
