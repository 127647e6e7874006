// Package study measures how the error falls with Δx, or changes with the source width H or the time step Δt.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Variable is the setting that a sweep changes.
type Variable int

// The variables.
const (
	Dx Variable = iota
	SourceWidth
	TimeStep
)

// In returns the variable's place in some settings.
func (v Variable) In(s *scenes.Settings) *float64 {
	return [...]*float64{&s.Dx, &s.SourceWidth, &s.TimeStep}[v]
}

// Of returns a row's value of the variable.
func (v Variable) Of(row Row) float64 { return [...]float64{row.Dx, row.SourceWidth, row.TimeStep}[v] }

// maxReferenceUnknowns bounds the solve that stands in for an unknown exact distance.
const maxReferenceUnknowns = 1_200_000

// MaxShifts is far more grids than a spread needs.
const MaxShifts = 1000

const exactDistance = "the exact distance"

// Sweep solves a scene once for each value of a setting.
type Sweep struct {
	Scene    scenes.Scene
	Vary     Variable
	Values   []float64                            // nil: a range that suits the surface
	Shifts   int                                  // the number of grids for each value, each shifted at random; 0: the scene's own grid
	Seed     int                                  // chooses the shifts
	Methods  []solver.Method                      // each is swept in turn; nil: the scene's
	Progress func(stage string, fraction float64) // may be nil
	Runner   *scenes.Runner                       // nil: a new one, which reports to Progress
}

// truth measures a result's error.
type truth func(*scenes.Result) (scenes.Accuracy, error)

// Run measures each row, and passes it to each, which may be nil. Errors are taken at the band's
// closest points, against the exact distance or else against a refined solve on a finer grid.
func (s Sweep) Run(ctx context.Context, each func(Row)) (Table, error) {
	runner := cmp.Or(s.Runner, scenes.NewRunner(s.Progress))
	problem, err := runner.Problem(ctx, s.Scene)
	if err != nil {
		return Table{}, err
	}
	plan, err := problem.Plan(ctx, solver.Job{Stages: true}) // which takes a grid if one will do
	if err != nil {
		return Table{}, err
	}
	method := plan.Method
	s.Scene.Settings.Method = method
	table := Table{Title: s.Scene.Surface.Name(), Vary: s.Vary}
	if n := len(s.Scene.Sources); n > 1 {
		table.Title += fmt.Sprintf(" with %d sources", n)
	}
	if s.Methods == nil {
		s.Methods, table.Title = []solver.Method{method}, fmt.Sprintf("%s, %s method", table.Title, method)
	}
	if len(s.Scene.Sources) == 0 {
		return table, errors.New("there is nothing to measure without a source: add one")
	}
	if !method.Traits().HasGrid() {
		return table, fmt.Errorf("the %s method has no grid, and so no Δx or H to study: choose a method that has, or show this one's error", method)
	}
	steps, err := s.steps(ctx, runner)
	if err != nil {
		return table, err
	}
	right, against, err := s.reference(ctx, runner, steps)
	if err != nil {
		return table, err
	}
	if table.Against = cmp.Or(against, exactDistance); against != "" {
		table.Title += ", against " + against
	}
	for _, method := range s.Methods {
		for _, scene := range steps {
			scene.Settings.Method = method
			row, err := s.measure(ctx, runner, scene, right)
			if err != nil {
				return table, err
			}
			table.add(row, each)
		}
	}
	return table, nil
}

// measure solves a scene on each of the grids.
func (s Sweep) measure(ctx context.Context, runner *scenes.Runner, scene scenes.Scene, right truth) (row Row, err error) {
	const seedsApart = 1 << 16 // so that two seeds share no grid
	var trials []scenes.Accuracy
	for k := range max(s.Shifts, 1) {
		if s.Shifts > 0 {
			scene.Settings.GridSeed = s.Seed*seedsApart + k + 1
		}
		result, err := runner.Solve(ctx, scene)
		if err != nil {
			return row, err
		}
		accuracy, err := right(result.WithContext(ctx))
		if trials = append(trials, accuracy); err != nil {
			return row, err
		}
		if k == 0 {
			row = s.Vary.Row(result, accuracy)
			row.Warnings = result.WithContext(ctx).Warnings()
		}
	}
	if len(trials) > 1 {
		row.Trials = trials
		row.MaxError, row.MeanError = stat.GeometricMean(row.errors(Max), nil), stat.GeometricMean(row.errors(Mean), nil)
	}
	return row, nil
}

// Spacings is a range of Δx that suits a surface, up to the default's number of unknowns.
func Spacings(surf *surface.Surface, method solver.Method) (spacings []float64) {
	for _, fewer := range []int{16, 8, 4, 2, 1} {
		spacings = append(spacings, solver.DxFor(surf, method, solver.DefaultUnknowns/fewer))
	}
	return spacings
}

// Usual is a range of H or of Δt that shows its effect.
func (v Variable) Usual() []float64 {
	if v == TimeStep {
		return []float64{0.25, 0.5, 1, 2, 4, 8}
	}
	return []float64{1, 1.5, 2, 2.5, 3, 4, 6}
}

// steps are the scenes to solve, each with its Δx worked out.
func (s Sweep) steps(ctx context.Context, runner *scenes.Runner) ([]scenes.Scene, error) {
	scene, values := s.Scene, s.Values
	if s.Vary != Dx {
		// Setting up beforehand also keeps that time out of the first row.
		ready, err := runner.Solver(ctx, scene)
		if err != nil {
			return nil, err
		}
		if scene.Settings.Dx = ready.Dx(); len(values) == 0 {
			values = s.Vary.Usual()
		}
	} else if len(values) == 0 {
		surf, err := runner.Surface(ctx, scene.Surface)
		if err != nil {
			return nil, err
		}
		values = Spacings(surf, scene.Settings.Method)
	}
	steps := make([]scenes.Scene, len(values))
	for i, value := range values {
		*s.Vary.In(&scene.Settings) = value
		steps[i] = scene
	}
	return steps, nil
}

// reference returns the truth, and its name unless it is a closed form. Otherwise it is the polished distance on a formula,
// the exact distance on a mesh, or else a solve at half the finest Δx of the steps, or as near to that as is affordable.
func (s Sweep) reference(ctx context.Context, runner *scenes.Runner, steps []scenes.Scene) (truth, string, error) {
	if s.Scene.HasClosedForm() {
		return (*scenes.Result).Accuracy, "", nil
	}
	surf, err := runner.Surface(ctx, s.Scene.Surface)
	if err != nil {
		return nil, "", err
	}
	scene := slices.MinFunc(steps, func(a, b scenes.Scene) int { return cmp.Compare(a.Settings.Dx, b.Settings.Dx) })
	finest, name := scene.Settings.Dx, exactDistance
	scene.Settings = scenes.Settings{Method: solver.Exact, Speed: scene.Settings.Speed}
	if s.Scene.Surface.File == "" && s.Scene.HasExact() {
		scene.Settings.Method, name = solver.Polished, "the polished distance"
	} else if isSmooth := (*shape.Shape)(surf).Base().IsSmooth() && !surf.IsCloud(); isSmooth || scene.Settings.Speed != "" {
		scene.Settings.Method, name = solver.Refined, "a finer solve"
		scene.Settings.Dx = min(max(finest/2, solver.DxFor(surf, solver.Refined, maxReferenceUnknowns)), 0.8*finest)
	}
	fine, err := runner.Solve(ctx, scene)
	if err != nil {
		return nil, "", fmt.Errorf("%s, to take errors against: %w", name, err)
	}
	return func(result *scenes.Result) (scenes.Accuracy, error) { return result.AccuracyAgainst(fine.Field), nil }, name, nil
}

// Row is a result's place in a sweep of this variable.
func (v Variable) Row(result *scenes.Result, accuracy scenes.Accuracy) Row {
	plan := result.Plan()
	row := Row{
		Method:      plan.Method,
		Dx:          plan.Dx,
		SourceWidth: plan.SourceWidth,
		TimeStep:    plan.TimeStep,
		Unknowns:    result.Solver.Unknowns(),
		MaxError:    accuracy.Max,
		MeanError:   accuracy.Mean,
		Elapsed:     result.Elapsed,
		Timings:     result.Field.Timings(),
	}
	if v == Dx {
		row.Timings = slices.Concat(result.Solver.Timings(), row.Timings)
	}
	return row
}
