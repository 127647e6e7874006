package scenes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// Comparison sets a scene against a reference: the same surface and sources, under other settings.
// The zero Comparison has no reference.
type Comparison struct {
	View      View     `json:"view"`
	Reference Settings `json:"reference,omitzero"`
}

// View is a way to draw a result with its reference.
type View string

// The views.
const (
	SideBySide View = "side-by-side" // the same layer of both, under one camera and one colour range
	Difference View = "difference"   // the distance, less the reference's
	Overlay    View = "overlay"      // two sets of isolines
	Alone      View = "off"          // the reference is kept, and not drawn
)

// Views lists the views.
func Views() []View { return []View{SideBySide, Difference, Overlay, Alone} }

// Drawn reports whether pictures need the reference's result.
func (c Comparison) Drawn() bool { return c.View != "" && c.View != Alone }

// ReplacesLayer reports whether the view shows the two distances, whatever the scene's layer.
func (c Comparison) ReplacesLayer() bool { return c.View == Difference || c.View == Overlay }

func (c Comparison) validate() error {
	if c != (Comparison{}) && !slices.Contains(Views(), c.View) {
		return fmt.Errorf("cannot compare by the view %q: choose one of %v", c.View, Views())
	}
	if err := c.Reference.Validate(); err != nil {
		return fmt.Errorf("the reference: %w", err)
	}
	return nil
}

// SolveReference solves a scene under the settings of its reference.
func (r *Runner) SolveReference(ctx context.Context, scene Scene) (*Result, error) {
	scene.Settings, scene.Compare = scene.Compare.Reference, Comparison{}
	reference, err := r.Solve(ctx, scene)
	if err != nil {
		return nil, fmt.Errorf("the reference: %w", err)
	}
	return reference, nil
}

// WithReference returns the same result, whose models and pictures compare it with another.
// A preview takes a nil reference: it stands in for both, so that the panes stay as they are.
func (r *Result) WithReference(reference *Result, view View) *Result {
	same := *r
	same.reference, same.Scene.Compare.View = reference, view
	return &same
}

// comparedModel is Model for a result that has a reference.
func (r *Result) comparedModel(show Layer, targets []Point) (render.Model, error) {
	if r.Scene.Compare.ReplacesLayer() {
		show = Distance
	}
	model, err := r.ownModel(show, targets)
	switch {
	case err != nil:
		return model, err
	case r.reference == nil && r.Scene.Compare.View == SideBySide:
		model.Caption = "Preview"
		model.Beside = new(model)
		return model, nil
	case r.reference == nil || r.Field == nil && r.Scene.Compare.ReplacesLayer():
		return model, nil
	}
	reference := r.reference.WithContext(r.context()).WithLook(r.Scene.Look)
	own, ownErr := r.caption(reference)
	other, otherErr := reference.caption(r)
	if err := cmp.Or(ownErr, otherErr); err != nil {
		return model, err
	}
	model.Caption, other = own, "Reference: "+other
	_, points := r.mesh()
	switch r.Scene.Compare.View {
	case SideBySide:
		model.Beside, err = reference.besideModel(show, targets, other)
	case Overlay:
		model.Over = &render.Model{Caption: other, Field: reference.overField(model.Field, points)}
	default:
		model.Field = r.difference(reference, points)
		model.Caption = fmt.Sprintf("%s  minus  %s", r.describe(reference), reference.describe(r))
		if gap := deviation(r.Field.Distances(points), reference.Field.Distances(points)); gap.Known() {
			model.Caption += fmt.Sprintf("\nmean difference %s, max %s of the largest distance", numeral.Percent(gap.Mean), numeral.Percent(gap.Max))
		}
	}
	return model, err
}

// besideModel is the bare surface, and says why, if the reference lacks the layer.
func (r *Result) besideModel(show Layer, targets []Point, caption string) (*render.Model, error) {
	if !r.hasLayer(show) {
		geometry, _ := r.mesh()
		title, _, _ := strings.Cut(caption, "\n")
		return &render.Model{Geometry: geometry, Caption: title + "\nhas no " + strings.ToLower(show.Title())}, nil
	}
	model, err := r.ownModel(show, targets)
	model.Caption = caption
	return &model, err
}

// overField is the distance at another result's points, with sharp ridges if that one's has them.
func (r *Result) overField(under *render.Field, points solver.Points) *render.Field {
	field := &render.Field{Values: r.Field.Distances(points)}
	if under.Gradients != nil && !r.Scene.Settings.IsTime() && (r.traits().Order != 1 || r.Surface.IsCloud()) {
		field.Gradients = r.Field.Directions(points)
	}
	return field
}

func (r *Result) difference(reference *Result, points solver.Points) *render.Field {
	values := r.Field.Distances(points)
	floats.Sub(values, reference.Field.Distances(points))
	return signedField("Difference", values)
}

// caption gives the settings, and below them the error if it is known.
func (r *Result) caption(other *Result) (string, error) {
	accuracy, err := r.Accuracy()
	if !accuracy.Known() {
		return r.describe(other), err
	}
	if accuracy.Max == 0 {
		return r.describe(other) + "\nno error", nil
	}
	return fmt.Sprintf("%s\nmean error %s, max %s", r.describe(other), numeral.Percent(accuracy.Mean), numeral.Percent(accuracy.Max)), nil
}

// describe names the method and Δx, and whatever other settings tell the result from another.
func (r *Result) describe(other *Result) string {
	plan, otherPlan := r.Plan(), other.Plan()
	words := []string{string(plan.Method)}
	add := func(name string, value, otherValue, usual float64) {
		if value != 0 && value != cmp.Or(otherValue, usual) {
			words = append(words, name+numeral.Short(value, 4))
		}
	}
	add("Δx = ", numeral.Round(plan.Dx, 3), 0, 0)
	add("H/Δx = ", plan.SourceWidth, otherPlan.SourceWidth, solver.DefaultSourceWidth)
	add("Δt/Δx² = ", plan.TimeStep, otherPlan.TimeStep, 1)
	add("tolerance ", plan.Tolerance, otherPlan.Tolerance, solver.DefaultTolerance)
	add("up to ", plan.MaxDistance, otherPlan.MaxDistance, 0)
	own, others := r.Scene.Settings, other.Scene.Settings
	for _, medium := range [][4]string{
		{"speed ", own.Speed + own.SpeedFrom, others.Speed + others.SpeedFrom, "1"},
		{"across ", own.SpeedAcross, others.SpeedAcross, "the same"},
		{"fibres ", own.Fibres + own.FibresFrom, others.Fibres + others.FibresFrom, "none"},
	} {
		if medium[1] != medium[2] {
			words = append(words, medium[0]+cmp.Or(medium[1], medium[3]))
		}
	}
	return strings.Join(words, ", ")
}

var errTwoPanes = errors.New("a model holds one result: compare by the difference, or export a picture")
