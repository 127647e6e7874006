package scenes

import (
	"context"

	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver"
)

const (
	// previewUnknowns is the size of a preview: small enough to follow the pointer, and still within a few percent.
	previewUnknowns = 15000
	// A graph that nobody asked for may take this share of the memory, at about so many bytes a vertex while it is built.
	previewGraphShare, graphBytesPerVertex = 0.25, 1500
)

// Preview solves the scene at once: from the graph if [Runner.PreparePreviews] has built one, and else
// on a coarse grid, without refinement, or by the eikonal method at the vertices alone.
// A scene that is about as rough already gets its full result.
func (r *Runner) Preview(ctx context.Context, scene Scene) (*Result, error) {
	result, err := r.prepare(ctx, scene)
	if err != nil {
		return nil, err
	}
	rough, found, err := result.roughProblem(ctx)
	if err != nil {
		return nil, err
	}
	if found {
		preview, err := result.solvedBy(ctx, rough)
		if err == nil {
			preview.Preview = true
			return preview, nil
		}
	}
	return result.solved(ctx) // if the coarse grid cannot hold the shape, the scene's own may
}

// roughProblem returns a quicker problem that stands in for the result's own, if there is one.
func (r *Result) roughProblem(ctx context.Context) (_ runner.Problem, found bool, err error) {
	settings, rough := r.Scene.Settings, r.problem
	if graph, plan, suits := r.graphProblem(ctx); suits && !r.Scene.Show.isStage() && graph.IsReady(plan) {
		return graph, true, nil
	}
	plan, err := rough.Plan(ctx, r.Scene.Job())
	if err != nil {
		return rough, false, err
	}
	if !plan.Method.Traits().HasGrid() {
		if settings.IsTime() && plan.Method.Traits().HasMedium { // which no grid could stand in for
			rough.IsRough = true
			return rough, true, nil
		}
		plan = solver.Plan{Method: solver.Refined}
	}
	o := &rough.Options
	o.Method, o.Dx = plan.Method.Traits().Preview, plan.Dx
	if o.Dx == 0 || solver.UnknownsFor(r.Surface, o.Method, o.Dx) > 3*previewUnknowns/2 {
		o.Dx = solver.DxFor(r.Surface, o.Method, previewUnknowns)
	}
	return rough, o.Method != plan.Method || o.Dx != plan.Dx, nil
}

// PreparePreviews builds the graph from which later previews of a mesh at unit speed are taken. It reports
// no progress, and returns at once if the graph is there, would be of no use, or would take too much memory.
func (r *Runner) PreparePreviews(ctx context.Context, scene Scene) error {
	result, err := r.prepare(ctx, scene)
	if err != nil {
		return err
	}
	graph, plan, suits := result.graphProblem(ctx)
	vertices, _ := result.Surface.Triangles()
	if !suits || !graph.IsReady(plan) && float64(len(vertices))*graphBytesPerVertex > previewGraphShare*float64(memory.Total()) {
		return nil
	}
	ready, err := graph.SetUp(progress.To(ctx, nil), solver.Job{})
	if err == nil {
		ready.Display.Rough() // so that the first preview is as quick as the others
	}
	return err
}

// graphProblem returns the graph that previews the scene, and whether a graph suits it at all.
func (r *Result) graphProblem(ctx context.Context) (_ runner.Problem, _ solver.Plan, suits bool) {
	settings, graph := r.Scene.Settings, r.problem.By(solver.Graph)
	if graph.Options.MaxDistance = settings.MaxDistance; settings.Method == solver.Graph {
		graph.Options.Tolerance = settings.Tolerance
	}
	plan, err := graph.Plan(ctx, solver.Job{})
	return graph, plan, err == nil && !settings.IsTime() && graph.Surface.IsMesh() && !r.Surface.IsCloud()
}
