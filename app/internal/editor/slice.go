package editor

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// stages are the layers in the order of the paper's Algorithm 1.
var stages = []scenes.Layer{scenes.Band, scenes.Delta, scenes.LogHeat, scenes.Directions, scenes.Divergence, scenes.Distance}

// Stage returns the place of the layer in view among the method's stages, or −1, and how many there are.
func (e *Editor) Stage() (index, count int) {
	if !slices.Contains(e.Layers(), scenes.Delta) {
		return -1, 0
	}
	return slices.Index(stages, e.doc.scene.Show), len(stages)
}

// StepStage shows the next stage, or for −1 the one before. After the last comes the first. It is an edit.
func (e *Editor) StepStage(by int) {
	if index, count := e.Stage(); count > 0 {
		if index < 0 {
			index = count - 1
		}
		e.SetLayer(stages[(index+by+count)%count])
	}
}

// SetSlice shows or hides the slice through the grid, with the cut that it lies in. It is an edit.
func (e *Editor) SetSlice(on bool) {
	picture := e.Picture()
	if picture.Model.Geometry == nil {
		return
	}
	e.Edit(func(scene *scenes.Scene) {
		switch scene.Look.Slice = on; {
		case !on:
			scene.Look.Cut.Axis = ""
		case scene.Look.Cut.Axis == "":
			scene.Look.Cut = picture.FacingCut()
		}
	})
}

func (e *Editor) dragSlice(step r2.Vec) {
	cut := e.Picture().CutDragged(step.X, step.Y)
	e.Adjust(func(scene *scenes.Scene) { scene.Look.Cut = cut })
}

// describeNode puts an unknown's values into words.
func describeNode(s *render.Slice, i int) string {
	kind := "Node"
	if _, isGhost := s.Mirrors[i]; isGhost {
		kind = "Ghost node"
	}
	short := func(v float64) string { return numeral.Short(v, 4) }
	return fmt.Sprintf("%s, %s cells from its closest point   u₀: %s   ln u: %s   div X: %s   φ: %s", kind, numeral.Short(vec.Chord(s.Nodes[i], s.Closest[i])/s.Dx, 2),
		short(s.Delta[i]), short(s.LogHeat[i]), short(s.Divergence[i]), short(s.Distance[i]))
}
