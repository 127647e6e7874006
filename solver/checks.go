package solver

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/solver/internal/check"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// warningLimits is how far a grid that the user chose may be off without a warning, by the method's order.
// A first-order method is ordinarily off by two or three percent.
var warningLimits = map[int]check.Limits{
	1: {OfLargest: 0.03, OfOwn: 0.1, Cells: 3},
	2: {OfLargest: 0.01, OfOwn: 0.03, Cells: 0.25},
}

// check holds a grid's field against the mesh. Where Δx was left to the most accurate method,
// it makes the field right. Otherwise the field stays the grid's own, and gets a warning.
func (f *Field) check(ctx context.Context, clock *method.Stopwatch) error {
	s := f.solver
	if s.traits().HasMedium {
		return f.checkSources(ctx)
	}
	if s.overJumps != nil {
		return f.solveOverJumps(ctx, clock)
	}
	grid, ok := s.method.(method.Grid)
	// A smooth surface's mesh has no more detail than the grid, but it does have the creases and the sheets.
	if !ok || s.proxy.IsSmooth() && (s.traits().Order > 1 || !grid.HasSharpBends()) {
		return nil
	}
	if s.options.Dx != 0 || s.traits().Order == 1 || s.options.Speed != nil {
		f.warning = sync.OnceValue(f.warn)
		return nil
	}
	clock.Start("check")
	var doubt *check.Doubt
	var err error
	f.field, doubt, err = f.newCheck(ctx).Correct(ctx, clock.Report)
	f.isRight = true
	if doubt != nil {
		f.notes = append(f.notes, fmt.Sprintf("the mesh has detail finer than Δx = %.3g: %s, so the exact method took over", f.gridSolver.spacing, describe(doubt)))
	}
	return err
}

func (f *Field) newCheck(ctx context.Context) *check.Check {
	s := f.solver
	isInRegion := func(p trimesh.SurfacePoint) bool {
		return f.sources.interior != nil && f.sources.interior.sourceAt(p) >= 0
	}
	return check.New(ctx, f.field, s.proxy.Mesh, s.exact(), f.sources.forMethod(), isInRegion, f.gridSolver.spacing)
}

// warn returns a warning if the grid's field is far from the mesh's, or else "".
func (f *Field) warn() string {
	warning, err := f.findWarning()
	if err != nil {
		return fmt.Sprintf("the grid could not be checked against the mesh: %v", err)
	}
	return warning
}

func (f *Field) findWarning() (_ string, err error) {
	defer panics.Recover(&err)
	ctx, advice := context.Background(), "try a finer Δx, or the exact method"
	if f.solver.options.Speed != nil { // the mesh has no travel times, so the grid is tried at unit speed
		plain := f.solver.options
		plain.Speed, plain.Progress, advice = nil, nil, "the travel times are in as much doubt; try a finer Δx"
		s, err := f.solver.With(ctx, plain)
		if err == nil {
			f, err = s.solveFrom(ctx, f.sources, s.newStopwatch())
		}
		if err != nil {
			return "", err
		}
	}
	doubt, err := f.newCheck(ctx).Doubt(ctx, warningLimits[f.solver.traits().Order])
	if doubt == nil {
		return "", err
	}
	return fmt.Sprintf("%s: %s", describe(doubt), advice), nil
}

func describe(d *check.Doubt) string {
	way, about := "short", ""
	if d.Grid > d.Mesh {
		way = "long"
	}
	if d.IsEstimated {
		about = "about "
	}
	return fmt.Sprintf("at (%.4g, %.4g, %.4g) the grid gives %.4g where the mesh gives %s%.4g, which is %g%% too %s",
		d.At.X, d.At.Y, d.At.Z, d.Grid, about, d.Mesh, math.Round(1000*math.Abs(d.Grid-d.Mesh)/d.Mesh)/10, way)
}
