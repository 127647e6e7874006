package solver_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	slowtest.Mark(t)
	for want, o := range map[string]solver.Options{
		"unknown method":       {Method: "fast"},
		"must be positive":     {Dx: math.NaN()},
		"the finest that fits": {Dx: 1e-7},
		"too coarse":           {Dx: 10},
		"source width":         {SourceWidth: -1},
		"time step":            {TimeStep: 1e6},
		"rescale it":           {Dx: 0.2, Speed: func(r3.Vec) float64 { return 1e-300 }},
		"the speed is -":       {Dx: 0.2, Speed: func(p r3.Vec) float64 { return p.X + 0.5 }},
	} {
		_, err := solver.New(t.Context(), ok(surface.Builtin("sphere")), o)
		expectError(t, err, want)
	}
}

func TestBadSourcesAreRefused(t *testing.T) {
	s := builtin(t, "sphere", solver.Options{Dx: 0.2})
	for want, sources := range map[string][]solver.Source{
		"no source":    nil,
		"is empty":     {{}},
		"not a finite": {solver.Point(r3.Vec{X: math.Inf(1)})},
		"no vertex -1": {solver.Vertex(-1)},
		"no points":    {solver.Curve(nil)},
		"no boundary":  {solver.Boundary()},
	} {
		_, err := s.Solve(t.Context(), sources...)
		expectError(t, err, want)
	}
}

func TestCancellingStopsEveryStage(t *testing.T) {
	for _, stage := range []string{"band", "multigrid", "sources", "heat", "poisson", "refine"} {
		ctx, cancel := context.WithCancel(t.Context())
		s, err := solver.New(ctx, ok(surface.Builtin("sphere")), solver.Options{Dx: 0.1, Progress: func(now string, fraction float64) {
			if ctx.Err() != nil || fraction < 0 || fraction > 1 {
				t.Errorf("%s reported %v, when cancelling at %s", now, fraction, stage)
			}
			if now == stage {
				cancel()
			}
		}})
		if err == nil {
			_, err = s.Solve(ctx, solver.Point(onSphere[0]))
		}
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelling at %s gave %v", stage, err)
		}
	}
}

func TestCoarseGridsAreWarnedOf(t *testing.T) {
	slowtest.Mark(t)
	for name, c := range map[string]struct {
		options solver.Options
		warned  bool
	}{
		"knot":   {solver.Options{Dx: 0.15}, true},
		"sphere": {solver.Options{Dx: 0.5}, true},
		"torus":  {solver.Options{Dx: 0.06}, false},
	} {
		warnings := solve(t, builtin(t, name, c.options), onSphere...).Warnings()
		if strings.Contains(strings.Join(warnings, ""), "try Δx = ") != c.warned {
			t.Errorf("%s: the warnings are %q", name, warnings)
		}
	}
	for name, dx := range map[string]float64{"hairpin.obj": 0.03, "long-strip.obj": 0.5} {
		s := ok(solver.New(t.Context(), input(t, name), solver.Options{Method: solver.Paper, Dx: dx}))
		if len(solve(t, s, r3.Vec{}).Warnings()) == 0 {
			t.Errorf("the paper's method is far off on %s, with no warning", name)
		}
	}
}

func TestAnyDxGivesFiniteDistances(t *testing.T) {
	slowtest.Mark(t)
	for _, name := range []string{"cube.obj", "three-fins.obj", "hairpin.obj", "l-plate.obj"} {
		for _, dx := range []float64{1.3, 0.5, 0.25, 0.11} {
			for _, method := range allMethods {
				s := ok(solver.New(t.Context(), input(t, name), solver.Options{Method: method, Dx: dx}))
				for i, d := range ok(s.Solve(t.Context(), solver.Vertex(0))).Distances(s.Vertices()) {
					if !(d >= 0 && d < 10) {
						t.Errorf("%s, %s, Δx = %v: vertex %d is at %v", name, method, dx, i, d)
					}
				}
			}
		}
	}
}

func TestStages(t *testing.T) {
	s := builtin(t, "disk", solver.Options{Method: solver.Paper, Dx: 0.02})
	f, points := solve(t, s, r3.Vec{}), s.Locate(r3.Vec{}, r3.Vec{X: 0.4}, r3.Vec{X: 0.6})
	if delta := f.Stage(solver.Delta, points); delta[0] <= 0 || delta[1] != 0 {
		t.Errorf("the delta is %v", delta)
	}
	// In the plane u goes as exp(−r·Decay/Δx)/√r, and ∇·X is 1/r.
	if heat, want := f.Stage(solver.LogHeat, points), 10*math.Acosh(1.5)+math.Log(1.5)/2; math.Abs(heat[1]-heat[2]-want) > 0.05 {
		t.Errorf("ln u falls by %v, want %v", heat[1]-heat[2], want)
	}
	if divergence := f.Stage(solver.Divergence, points)[1]; math.Abs(divergence*0.4-1) > 0.2 {
		t.Errorf("∇·X is %v, want 2.5", divergence)
	}
	if x := f.HeatDirections(points)[1]; chord(x, r3.Vec{X: 1}) > 0.01 {
		t.Errorf("X is %v", x)
	}
}
