package editor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// layer is a choice of what to draw from a result.
type layer struct {
	result  *scenes.Result
	show    scenes.Layer
	paths   []scenes.Point
	look    render.Look // only what colours data, the speed or a chequer, which the renderer leaves to the model
	compare scenes.Comparison
}

// layerOf takes the distance in place of a layer that the result lacks.
func layerOf(result *scenes.Result, scene scenes.Scene) layer {
	l := layer{result: result, show: scene.Show, paths: scene.Paths, compare: scene.Compare}
	switch {
	case l.show.Data() == "" && !slices.Contains(result.Layers(), l.show):
		l.show = scenes.Distance
	case l.show.Data() != "" || l.show == scenes.Speed:
		l.look = render.Look{ColorMap: scene.Look.ColorMap, Reversed: scene.Look.Reversed, Range: scene.Look.Range}
	case l.show == scenes.Chequer:
		l.look.IsolineSpacing = scene.Look.IsolineSpacing
	}
	if scene.Look.Slice && scene.Look.Cut.Axis != "" { // where the plane lies is left to the renderer
		l.look.Slice, l.look.Cut.Axis = true, render.X
	}
	return l
}

func (l layer) equal(other layer) bool {
	return l.result == other.result && l.show == other.show && slices.Equal(l.paths, other.paths) && l.look == other.look &&
		l.compare == other.compare
}

// solution is a layer made ready to draw.
type solution struct {
	layer
	model     *render.Model
	reference *scenes.Result // nil unless it is drawn
	lengths   []float64      // of the paths
	labelled  bool           // it shows data that marks regions
}

// solveReference returns nil if none is drawn, and for a preview, which does not wait for one.
func (l layer) solveReference(ctx context.Context, solve referenceFunc) (*scenes.Result, error) {
	if !l.compare.Drawn() || l.result.Preview {
		return nil, nil
	}
	scene := l.result.Scene
	scene.Compare = l.compare
	return solve(ctx, scene)
}

func (l layer) solution(ctx context.Context, references referenceFunc) (solution, error) {
	reference, err := l.solveReference(ctx, references)
	if err != nil {
		return solution{}, err
	}
	result := l.result.WithContext(ctx).WithLook(l.look).WithReference(reference, l.compare.View)
	model, err := result.Model(l.show, l.paths)
	if err != nil {
		return solution{}, err
	}
	solved := solution{layer: l, model: &model, reference: reference}
	for _, target := range l.paths {
		length := math.Inf(1)
		if path, err := shortestPath(ctx, result, result.Position(target)); err == nil {
			length = path.Length
		}
		solved.lengths = append(solved.lengths, length)
	}
	if name := l.show.Data(); name != "" && !l.compare.ReplacesLayer() {
		data, err := result.Data(name)
		solved.labelled = err == nil && data.Labels != nil
	}
	return solved, ctx.Err()
}

func shortestPath(ctx context.Context, result *scenes.Result, target r3.Vec) (solver.Path, error) {
	if result.Field == nil {
		return solver.Path{}, solver.ErrNoPath
	}
	return result.Field.PathFrom(ctx, result.Solver.Locate(target), 0)
}

// PathLength is the length of the pinned path from a target: +Inf if there is none, NaN if it is not yet known.
func (e *Editor) PathLength(target scenes.Point) float64 {
	if i := slices.Index(e.solving.shown.paths, target); i >= 0 {
		return e.solving.shown.lengths[i]
	}
	return math.NaN()
}

// Layers lists what the scene can show: the results, the surface's colours and data, and then the method's stages and error.
func (e *Editor) Layers() []scenes.Layer {
	var layers []scenes.Layer
	if result := e.Result(); result != nil {
		layers = result.Layers()
	}
	if !slices.Contains(layers, e.doc.scene.Show) { // a scene may show data that is not attached
		layers = append(layers, e.doc.scene.Show)
	}
	var first, last []scenes.Layer
	for _, l := range layers {
		if l == scenes.Distance || l == scenes.Regions || !slices.Contains(scenes.Layers(), l) {
			first = append(first, l)
		} else {
			last = append(last, l)
		}
	}
	return append(first, last...)
}

func (e *Editor) advanceLayer() {
	v, scene := &e.solving, e.doc.scene
	if v.shown.result == nil || v.shown.result.Scene.Surface != scene.Surface {
		return
	}
	wanted := layerOf(v.shown.result, scene)
	if sameProblem(v.shown.result.Scene, scene) {
		e.doc.fallBack(wanted.show)
	}
	if wanted.equal(v.askedLayer) {
		return
	}
	v.askedLayer = wanted
	e.begin(&v.layerProgress)
	references := e.references()
	v.layers.Replace(func(ctx context.Context, publish func(func())) {
		solved, err := guarded(func() (solution, error) { return wanted.solution(ctx, references) })
		publish(func() {
			if err != nil {
				e.giveUpLayer()
				e.host.Failed(err)
				return
			}
			v.shown = solved
		})
	})
}

// giveUpLayer drops the layer under way, and goes back to the one in view.
func (e *Editor) giveUpLayer() {
	shown := e.solving.shown
	e.show(shown)
	e.apply(func(scene *scenes.Scene) {
		scene.Show, scene.Paths, scene.Compare = shown.show, shown.paths, shown.compare
		if shown.show.Data() != "" {
			scene.Look.ColorMap, scene.Look.Reversed, scene.Look.Range = shown.look.ColorMap, shown.look.Reversed, shown.look.Range
		}
	})
}
