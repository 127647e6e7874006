package solver_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func TestTheChoiceOfMethod(t *testing.T) {
	mesh, smooth := input(t, "cube.obj"), ok(surface.Builtin("sphere"))
	cloud := ok(surface.Cloud(t.Context(), scatter(300), nil))
	constant, varying := func(r3.Vec) float64 { return 2 }, func(p r3.Vec) float64 { return 2 + p.X/2 }
	step := func(low float64) func(r3.Vec) float64 {
		return func(p r3.Vec) float64 { return map[bool]float64{false: 1, true: low}[p.X > 0.4] }
	}
	const auto = solver.Auto
	many := solver.Job{Solves: 1_000_000}
	for name, c := range map[string]struct {
		on      *surface.Surface
		options solver.Options
		want    solver.Method
	}{
		"a named method":           {mesh, solver.Options{Method: solver.Heat, Job: many}, solver.Heat},
		"the library's default":    {mesh, solver.Options{}, solver.Refined},
		"a grid setting":           {mesh, solver.Options{Method: auto, SourceWidth: 3, Job: many}, solver.Refined},
		"a stage":                  {mesh, solver.Options{Method: auto, Job: solver.Job{Stages: true}}, solver.Refined},
		"a stage, with a jump":     {mesh, solver.Options{Method: auto, Speed: step(0.5), Job: solver.Job{Stages: true}}, solver.Refined},
		"a jump":                   {smooth, solver.Options{Method: auto, Speed: step(0.5)}, solver.Eikonal},
		"a jump on a chosen grid":  {smooth, solver.Options{Method: auto, Speed: step(0.5), Dx: 0.1}, solver.Refined},
		"an obstacle":              {mesh, solver.Options{Method: auto, Speed: step(0)}, solver.Eikonal},
		"fibres":                   {mesh, solver.Options{Method: auto, Fibres: r3.Unit, SpeedAcross: constant}, solver.Eikonal},
		"a smooth speed":           {mesh, solver.Options{Method: auto, Speed: varying, Job: many}, solver.Refined},
		"many sources on a mesh":   {mesh, solver.Options{Method: auto, Job: many}, solver.Graph},
		"16 on a smooth surface":   {smooth, solver.Options{Method: auto, Job: solver.Job{Solves: 16}}, solver.Graph},
		"16 on a small mesh":       {mesh, solver.Options{Method: auto, Job: solver.Job{Solves: 16}}, solver.Exact},
		"many, but close together": {mesh, solver.Options{Method: auto, Job: solver.Job{Solves: 5000}, MaxDistance: 0.01}, solver.Exact},
		"a mesh":                   {mesh, solver.Options{Method: auto}, solver.Exact},
		"a cloud":                  {cloud, solver.Options{Method: auto}, solver.Exact},
		"a constant speed":         {mesh, solver.Options{Method: auto, Speed: constant}, solver.Exact},
		"a smooth surface":         {smooth, solver.Options{Method: auto}, solver.Refined},
	} {
		plan := ok(c.options.Plan(t.Context(), c.on))
		if hasGrid := c.want.Traits().HasGrid(); plan.Method != c.want || plan.Reason == "" || hasGrid != (plan.Dx > 0) || hasGrid != (plan.SourceWidth > 0) {
			t.Errorf("%s: got %#v, want %s", name, plan, c.want)
		}
	}
}

func TestAConstantSpeedScalesTheMeshMethods(t *testing.T) {
	for _, method := range []solver.Method{solver.Exact, solver.Graph} {
		s := ok(solver.New(t.Context(), input(t, "cube.obj"), solver.Options{Method: method, Speed: func(r3.Vec) float64 { return 4 }, MaxDistance: 0.4}))
		across, far := r3.Vec{X: 1, Y: 1}, r3.Vec{X: 1, Y: 1, Z: 1} // √2 and √5 away
		f := ok(s.Solve(t.Context(), solver.Point(r3.Vec{}).After(0.01)))
		matrix := ok(s.Matrix(t.Context(), []r3.Vec{{}, across, far}))
		got := []float64{f.At(across) - 0.01, ok(f.Path(across)).Length - 0.01, matrix[0][1]}
		if want := math.Sqrt2 / 4; !floats.EqualApprox(got, []float64{want, want, want}, 1e-6) || !math.IsInf(f.At(far), 1) || !math.IsInf(matrix[0][2], 1) {
			t.Errorf("%s: the times are %v, and beyond the limit %g and %g", method, got, f.At(far), matrix[0][2])
		}
	}
}

func TestAWarningHasAPlaceAndARemedy(t *testing.T) {
	f := solve(t, ok(solver.New(t.Context(), input(t, "hairpin.obj"), solver.Options{Method: solver.Paper, Dx: 0.03})), r3.Vec{})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.Report(cancelled); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled report gives %v", err)
	}
	notes := ok(f.Report(t.Context()))
	if i := slices.IndexFunc(notes, func(n solver.Note) bool { return n.At != nil }); i < 0 || !notes[i].IsWarning || notes[i].TryMethod != "refined" || notes[i].TryDx != 0 {
		t.Errorf("the notes are %+v", notes)
	}
}
