package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver/internal/check"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// warningLimits is how far a grid that the user chose may be off without a warning, by the method's order.
// A first-order method is ordinarily off by two or three percent.
var warningLimits = map[int]check.Limits{
	1: {OfLargest: 0.03, OfOwn: 0.1, Cells: 3},
	2: {OfLargest: 0.01, OfOwn: 0.03, Cells: 0.25},
}

// check finds sources in obstacles. If the plan allows, it also compares a grid's field with the mesh's, and corrects it.
func (f *Field) check(ctx context.Context, clock *method.Stopwatch) (err error) {
	if f.solver.traits().HasMedium {
		return f.checkSources(ctx)
	}
	if !f.plan.mayRescue || !f.needsCheck() {
		return nil
	}
	clock.Start("check")
	var doubt *check.Doubt
	if f.solver.proxy.IsSmooth() {
		f.field, doubt, err = f.newCheck(ctx).Rescue(ctx, clock.Report)
	} else {
		f.field, doubt, err = f.newCheck(ctx).Correct(ctx, clock.Report)
	}
	f.isChecked = true
	if doubt != nil {
		subject := "mesh"
		if f.solver.proxy.IsSmooth() {
			subject = "surface"
		}
		f.plan = f.plan.rescued(fmt.Sprintf("the %s has detail finer than Δx = %.3g: %s", subject, f.plan.Dx, describe(doubt)))
	}
	return err
}

// needsCheck reports whether the field is a grid's, and the mesh may know better.
// The mesh of a gentle smooth surface does not, except that it keeps close sheets apart.
func (f *Field) needsCheck() bool {
	s := f.solver
	grid, ok := s.method.(method.Grid)
	return ok && (!s.proxy.IsSmooth() || s.proxy.HasDetail || s.traits().Order == 1 && grid.HasSharpBends())
}

func (f *Field) newCheck(ctx context.Context) *check.Check {
	s := f.solver
	isInRegion := func(p trimesh.SurfacePoint) bool {
		return f.sources.interior != nil && f.sources.interior.sourceAt(p) >= 0
	}
	return check.New(ctx, cmp.Or(f.rough, f.field), s.proxy.Mesh, s.exact(), f.sources.forMethod(), isInRegion, f.gridSolver.spacing)
}

// meshDoubts has a warning if the grid's field is far from the mesh's. It remembers its answer, unless the context ends.
func (f *Field) meshDoubts(ctx context.Context) (warnings []Note) {
	if known := f.doubted.Load(); known != nil {
		return *known
	}
	switch doubt, err := f.findDoubt(ctx); {
	case ctx.Err() != nil:
		return nil
	case err != nil:
		warnings = []Note{note.Warningf(note.Accuracy, "the grid could not be checked against the mesh: %v", err)}
	case doubt != nil:
		warnings = []Note{f.advise(doubt)}
	}
	f.doubted.Store(&warnings)
	return warnings
}

func (f *Field) findDoubt(ctx context.Context) (_ *check.Doubt, err error) {
	defer panics.Recover(&err)
	if !f.needsCheck() {
		return nil, nil
	}
	if f.solver.options.Speed != nil { // the mesh has no travel times, so the grid is tried at unit speed
		plain, quiet := f.solver.options, progress.To(ctx, nil)
		plain.Method, plain.Speed = f.plan.Method, nil
		s, err := f.solver.With(quiet, plain)
		if err == nil {
			f, err = s.solveFrom(ctx, f.sources, new(method.Stopwatch))
		}
		if err != nil {
			return nil, err
		}
	}
	return f.newCheck(ctx).Doubt(ctx, warningLimits[f.solver.traits().Order])
}

// advise turns a doubt into a warning, with the remedy that suits the method.
func (f *Field) advise(doubt *check.Doubt) Note {
	advice, finer, better := "try a finer Δx, or the exact method", f.plan.Dx/2, Exact
	switch {
	case f.solver.traits().Order == 1: // a finer grid does little for these at creases and close sheets
		advice, finer, better = "try the refined method", 0, Refined
	case f.solver.options.Speed != nil:
		advice, better = "try a finer Δx, or the eikonal method", Eikonal
	}
	if f.solver.options.Speed != nil {
		advice = "the travel times are in as much doubt; " + advice
	}
	warning := note.Warningf(note.Accuracy, "%s: %s", describe(doubt), advice).Near(doubt.At)
	warning.TryDx, warning.TryMethod = finer, string(better)
	return warning
}

func describe(d *check.Doubt) string {
	way, about := "short", ""
	if d.Grid > d.Mesh {
		way = "long"
	}
	if d.IsEstimated {
		about = "about "
	}
	return fmt.Sprintf("at (%.4g, %.4g, %.4g) the grid gives %.4g where the mesh gives %s%.4g, which is %g%% too %s there",
		d.At.X, d.At.Y, d.At.Z, d.Grid, about, d.Mesh, math.Round(1000*math.Abs(d.Grid-d.Mesh)/d.Mesh)/10, way)
}
