// Package study measures how the error falls with Δx, or changes with the source width H.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// Variable is the setting that a sweep changes.
type Variable int

// The variables.
const (
	Dx Variable = iota
	SourceWidth
)

// maxReferenceUnknowns bounds the solve that stands in for an unknown exact distance.
const maxReferenceUnknowns = 1_200_000

// Sweep solves a scene once for each value of a setting.
type Sweep struct {
	Scene    scenes.Scene
	Vary     Variable
	Values   []float64                            // nil: a range that suits the surface
	Progress func(stage string, fraction float64) // may be nil
	Runner   *scenes.Runner                       // nil: a new one, which reports to Progress
}

// truth gives the right distances at points of the surface.
type truth func(result *scenes.Result, points solver.Points) []float64

// Run measures each row, and passes it to each, which may be nil. Errors are taken at the band's
// closest points, against the exact distance or else against a refined solve on a finer grid.
func (s Sweep) Run(ctx context.Context, each func(Row)) (Table, error) {
	method := cmp.Or(s.Scene.Settings.Method, solver.Refined)
	name := s.Scene.Surface.Name()
	if n := len(s.Scene.Sources); n > 1 {
		name += fmt.Sprintf(" with %d sources", n)
	}
	table := Table{Title: fmt.Sprintf("%s, %s method", name, method), Vary: s.Vary, Slope: float64(method.Traits().Order)}
	if len(s.Scene.Sources) == 0 {
		return table, errors.New("there is nothing to measure without a source: add one")
	}
	if !method.Traits().HasGrid() {
		return table, fmt.Errorf("the %s method has no grid, and so no Δx or H to study: choose a method that has, or show this one's error", method)
	}
	runner := cmp.Or(s.Runner, scenes.NewRunner(s.Progress))
	steps, err := s.steps(ctx, runner)
	if err != nil {
		return table, err
	}
	right, name, err := s.reference(ctx, runner, steps)
	if err != nil {
		return table, err
	}
	table.Title += name
	for _, scene := range steps {
		result, err := runner.Solve(ctx, scene)
		if err != nil {
			return table, err
		}
		table.add(s.measure(result, right), each)
	}
	return table, nil
}

// steps are the scenes to solve, each with its Δx worked out.
func (s Sweep) steps(ctx context.Context, runner *scenes.Runner) ([]scenes.Scene, error) {
	scene, values := s.Scene, s.Values
	varied := &scene.Settings.Dx
	if s.Vary == SourceWidth {
		// Setting up beforehand also keeps that time out of the first row.
		ready, err := runner.Solver(ctx, scene)
		if err != nil {
			return nil, err
		}
		scene.Settings.Dx, varied = ready.Dx(), &scene.Settings.SourceWidth
		if len(values) == 0 {
			values = []float64{1, 1.5, 2, 2.5, 3, 4, 6}
		}
	} else if len(values) == 0 {
		surf, err := runner.Surface(ctx, scene.Surface)
		if err != nil {
			return nil, err
		}
		for _, fewer := range []int{16, 8, 4, 2, 1} {
			values = append(values, solver.DxFor(surf, scene.Settings.Method, solver.DefaultUnknowns/fewer))
		}
	}
	steps := make([]scenes.Scene, len(values))
	for i, value := range values {
		*varied = value
		steps[i] = scene
	}
	return steps, nil
}

// reference returns the truth, and some words for the title. It is a closed form, or the exact distance on a mesh,
// or else a solve at half the finest Δx of the steps, or as near to that as is affordable.
func (s Sweep) reference(ctx context.Context, runner *scenes.Runner, steps []scenes.Scene) (truth, string, error) {
	if s.Scene.Surface.Builtin != "" && s.Scene.HasExact() {
		return func(result *scenes.Result, points solver.Points) []float64 { return result.Exact(points.Positions()) }, "", nil
	}
	surf, err := runner.Surface(ctx, s.Scene.Surface)
	if err != nil {
		return nil, "", err
	}
	scene := slices.MinFunc(steps, func(a, b scenes.Scene) int { return cmp.Compare(a.Settings.Dx, b.Settings.Dx) })
	finest, name := scene.Settings.Dx, "the exact distance"
	scene.Settings = scenes.Settings{Method: solver.Exact, Speed: scene.Settings.Speed}
	if isSmooth := (*shape.Shape)(surf).Base().IsSmooth() && !surf.IsCloud(); isSmooth || scene.Settings.Speed != "" {
		scene.Settings.Method, name = solver.Refined, "a finer solve"
		scene.Settings.Dx = min(max(finest/2, solver.DxFor(surf, solver.Refined, maxReferenceUnknowns)), 0.8*finest)
	}
	fine, err := runner.Solve(ctx, scene)
	if err != nil {
		return nil, "", fmt.Errorf("%s, to take errors against: %w", name, err)
	}
	return func(_ *scenes.Result, points solver.Points) []float64 { return fine.Field.Distances(points) }, ", against " + name, nil
}

func (s Sweep) measure(result *scenes.Result, right truth) Row {
	const defaultSourceWidth = 2
	row := Row{
		Dx:          result.Solver.Dx(),
		SourceWidth: cmp.Or(result.Scene.Settings.SourceWidth, defaultSourceWidth),
		Unknowns:    result.Solver.Unknowns(),
		Elapsed:     result.Elapsed,
		Timings:     result.Field.Timings(),
		Warnings:    result.Warnings(),
	}
	if s.Vary == Dx {
		row.Timings = slices.Concat(result.Solver.Timings(), row.Timings)
	}
	points := result.Solver.Locate(result.Solver.Nodes()...)
	row.MaxError, row.MeanError = relativeErrors(result.Field.Distances(points), right(result, points))
	return row
}

// relativeErrors compares the values wherever there is a path, relative to the largest right one.
func relativeErrors(values, right []float64) (maxError, meanError float64) {
	var largest, sum, n float64
	for i, r := range right {
		if math.IsInf(r, 1) || math.IsInf(values[i], 1) {
			continue
		}
		off := math.Abs(values[i] - r)
		largest, maxError, sum, n = max(largest, r), max(maxError, off), sum+off, n+1
	}
	return maxError / largest, sum / n / largest
}
