package scenes

import (
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	release "github.com/cphm-go/cphm/internal/sys/version"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// Model returns what to draw for a layer, with the shortest path from each target that has one. It solves
// nothing again, but for the error on a mesh, or a stage that the result lacks. A preview shows the distance in place of a layer that would take long.
func (r *Result) Model(show Layer, targets []Point) (render.Model, error) {
	if r.Scene.Compare.Drawn() && (r.reference != nil || r.Preview) {
		return r.comparedModel(show, targets)
	}
	return r.ownModel(show, targets)
}

func (r *Result) ownModel(show Layer, targets []Point) (model render.Model, err error) {
	model.Geometry, _ = r.mesh()
	if r.Field == nil && (show == Error || show.IsPolar()) {
		return model, nil
	}
	if err := r.checkLayer(show); err != nil {
		return model, err
	}
	if r.Preview && (show == Error && r.opened.prepared.IsMesh() || show.isStage() && !r.traits().HasGrid() || show == Speed || show.IsPolar()) {
		show = Distance
	}
	if show.isStage() && !r.Solver.Method().Traits().HasGrid() { // the method was chosen for another layer
		staged := *r
		staged.Scene.Show = show
		if r, err = staged.solved(r.context()); err != nil {
			return model, err
		}
		model.Geometry, _ = r.mesh()
	}
	if show == Band {
		model.Nodes = r.Solver.Nodes()
	}
	if r.Scene.Settings.hasFibres() && r.Scene.Surface.DrawOn == "" {
		model.Fibres = r.fibres()
	}
	if show == Speed {
		model.Geometry, model.Colors = r.speedColors()
	} else if model.Colors, err = r.colors(show); err != nil {
		return model, err
	}
	if r.Field == nil {
		return model, nil
	}
	if model.Field, err = r.field(show); err != nil {
		return model, err
	}
	if r.Scene.Look.Slice && r.Scene.Look.Cut.Axis != "" && !r.Preview && r.Scene.Surface.DrawOn == "" {
		model.Slice = r.slice(show)
	}
	if show == Directions {
		model.Arrows = r.arrows()
	}
	if err := r.markSources(&model); err != nil {
		return model, err
	}
	if show == Delta {
		err = r.markSupports(&model)
	} else if show.IsPolar() {
		err = r.drawPolar(&model, show)
	}
	if err != nil {
		return model, err
	}
	model.Paths, err = r.drawnPaths(targets)
	return model, err
}

func (r *Result) drawnPaths(targets []Point) (paths [][]r3.Vec, err error) {
	for _, target := range targets {
		path, err := r.pathFrom(target)
		if err == nil {
			paths = append(paths, path.Points)
		} else if !errors.Is(err, solver.ErrNoPath) && !r.Preview {
			return nil, err
		}
	}
	return paths, r.context().Err()
}

func (r *Result) mesh() (*render.Geometry, solver.Points) {
	if r.Preview {
		return r.setUp.Display.Rough()
	}
	return r.setUp.Display.Mesh()
}

// Picture returns the scene as it asks to be seen, at a size in pixels and in the best quality.
func (r *Result) Picture(width, height int) (render.Picture, error) {
	model, err := r.Model(r.Scene.Show, r.Scene.Paths)
	if err == nil {
		err = r.Annotate(&model, r.Scene)
	}
	return render.Picture{
		Model: model, Camera: r.Scene.Camera, Look: r.Scene.Look, Width: width, Height: height, Quality: render.Print,
		Figure: r.Scene.Figure, Metadata: r.metadata(),
	}, err
}

// sceneKeyword names the text in which a picture holds its scene.
const sceneKeyword = "Scene"

// metadata says how a picture was computed. Figures get published, so its scene names files without their folders.
func (r *Result) metadata() map[string]string {
	texts := map[string]string{"Software": "CPHM " + release.Number}
	if scene, err := r.Scene.encode(filepath.Base); err == nil {
		texts[sceneKeyword] = string(scene)
	}
	for key, result := range map[string]*Result{"Method": r, "Reference method": r.reference} {
		if result != nil && result.Field != nil {
			plan, _ := json.Marshal(result.Plan()) // a scene's numbers are finite
			texts[key] = string(plan)
		}
	}
	return texts
}

// field returns the same field for the same layer each time, which spares the renderer an upload.
func (r *Result) field(show Layer) (*render.Field, error) {
	if show == Directions {
		show = LogHeat // X crosses the heat's isolines at right angles
	} else if show.hasDistance() && show != Regions {
		show = Distance
	}
	r.made.mutex.Lock()
	defer r.made.mutex.Unlock()
	if field := r.made.fields[show]; field != nil {
		return field, nil
	}
	field, err := r.newField(show)
	if err != nil {
		return nil, err
	}
	if r.made.fields == nil {
		r.made.fields = map[Layer]*render.Field{}
	}
	r.made.fields[show] = field
	return field, nil
}

func (r *Result) newField(show Layer) (*render.Field, error) {
	_, points := r.mesh()
	field := &render.Field{Title: show.Title()}
	switch show {
	case Delta:
		field.Values, field.Plain = r.Field.Stage(solver.Delta, points), true
	case LogHeat:
		field.Values, field.Falling = r.Field.Stage(solver.LogHeat, points), true
	case Divergence:
		field = signedField(field.Title, r.Field.Stage(solver.Divergence, points))
	case Error:
		values := r.Field.Distances(points)
		exact, err := r.exactAt(points)
		if err != nil {
			return nil, err
		}
		floats.Sub(values, exact)
		field = signedField(field.Title, values)
	default:
		field.Regions = show == Regions
		return field, r.fillDistance(field, points)
	}
	return field, nil
}

func (r *Result) fillDistance(field *render.Field, points solver.Points) (err error) {
	if field.Values, err = r.Field.DistancesContext(r.context(), points); err != nil {
		return err
	}
	if field.Regions || len(r.Scene.Sources) > 1 {
		if field.Labels, err = r.Field.LabelsContext(r.context(), points); err != nil {
			return err
		}
	}
	// Gradients sharpen the ridges, which the first-order methods really do round off.
	sharp := !r.Preview && r.traits().Order != 1
	if sharp || field.Regions || r.Surface.IsCloud() {
		field.Gradients = r.Field.Directions(points)
	}
	if r.Scene.IsTime() {
		field.Title = "Travel time"
	}
	if r.Scene.Settings.IsTime() && field.Gradients != nil {
		r.scaleToSlowness(field.Gradients, points)
	}
	if first := r.Scene.firstStart(); first != 0 { // or the wait for it would take up the colours and the isolines
		field.Range = [2]float64{first, first}
		for _, time := range field.Values {
			if vec.Finite(time) {
				field.Range[1] = max(field.Range[1], time)
			}
		}
	}
	if r.Scene.Signed {
		field.Title, field.Signed = "Signed "+strings.ToLower(field.Title), !field.Regions
	}
	return nil
}

func (r *Result) arrows() []render.Arrow {
	points := r.setUp.Display.Arrows()
	positions := points.Positions()
	var arrows []render.Arrow
	for i, direction := range r.Field.HeatDirections(points) {
		if r3.Norm2(direction) > 0 {
			arrows = append(arrows, render.Arrow{At: positions[i], Direction: direction})
		}
	}
	return arrows
}

func (r *Result) markSources(model *render.Model) error {
	for _, source := range r.Scene.Sources {
		switch corners := r.corners(source); {
		case source.Boundary:
			model.Curves = append(model.Curves, r.setUp.Display.Boundary()...)
		case source.Region != "":
			d, err := r.opened.data(r.context(), source.Region)
			if err != nil {
				return err
			}
			model.Curves = append(model.Curves, d.outline()...)
		case len(source.Curve) > 0:
			model.Curves = append(model.Curves, r.projectCurve(corners))
		default:
			model.Markers = append(model.Markers, corners[0])
		}
	}
	return nil
}

// projectCurve lays a polyline on the surface by halving its chords, as the solver does.
func (r *Result) projectCurve(corners []r3.Vec) []r3.Vec {
	const maxHalf = 0.99 // a half that gets no shorter leaps a gap
	curve := corners[:1:1]
	var extend func(a, b r3.Vec, limit float64)
	extend = func(a, b r3.Vec, limit float64) {
		if length := vec.Chord(a, b); length > r.Solver.Dx() && length < limit {
			middle := r.Surface.Closest(vec.Lerp(a, b, 0.5))
			extend(a, middle, maxHalf*length)
			extend(middle, b, maxHalf*length)
		} else {
			curve = append(curve, b)
		}
	}
	for i, b := range corners[1:] {
		extend(corners[i], b, math.Inf(1))
	}
	return curve
}
