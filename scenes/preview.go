package scenes

import (
	"context"
	"time"

	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/solver"
)

const (
	// previewUnknowns is the size of a preview: small enough to follow the pointer, and still within a few percent.
	previewUnknowns = 15000
	// A graph that nobody asked for may take this share of the memory, at about so many bytes a vertex while it is built.
	previewGraphShare, graphBytesPerVertex = 0.25, 1500
)

// Preview solves the scene at once: from the graph if [Runner.PreparePreviews] has built one, and else
// on a coarse grid, without refinement. A scene that is about as rough already gets its full result.
func (r *Runner) Preview(ctx context.Context, scene Scene) (*Result, error) {
	surf, err := r.open(ctx, scene)
	if err != nil {
		return nil, err
	}
	if graph := surf.graph.Load(); graph != nil && graph.settings == graphSettings(scene.Settings) && !scene.Show.isStage() {
		return graph.solve(ctx, scene, true, time.Now())
	}
	rough := scene.Settings
	if !rough.ChosenMethod().Traits().HasGrid() {
		if rough.IsTime() { // which no grid could stand in for
			return r.solve(ctx, scene, surf, scene.Settings, r.progress)
		}
		rough = Settings{MaxDistance: rough.MaxDistance}
	}
	rough.Method = rough.Method.Traits().Preview
	if rough.Dx == 0 || solver.UnknownsFor(surf.Surface, rough.Method, rough.Dx) > 3*previewUnknowns/2 {
		rough.Dx = solver.DxFor(surf.Surface, rough.Method, previewUnknowns)
	}
	if rough != scene.Settings {
		// If the coarse grid cannot hold the shape, the scene's own may.
		if result, err := r.solve(ctx, scene, surf, rough, nil); err == nil || ctx.Err() != nil {
			return result, err
		}
	}
	return r.solve(ctx, scene, surf, scene.Settings, r.progress)
}

// PreparePreviews builds the graph from which later previews of a mesh at unit speed are taken. It reports
// no progress, and returns at once if the graph is there, would be of no use, or would take too much memory.
func (r *Runner) PreparePreviews(ctx context.Context, scene Scene) error {
	surf, err := r.open(ctx, scene)
	if err != nil || scene.Settings.IsTime() || !surf.isMesh() || surf.IsCloud() {
		return err
	}
	settings := graphSettings(scene.Settings)
	earlier := surf.graph.Load()
	if earlier != nil && earlier.settings == settings {
		return nil
	}
	graph := setUp{surface: surf, settings: settings}
	vertices, _ := surf.Triangles()
	switch built, found := r.cache.setUp(surf, settings); {
	case earlier != nil && earlier.serves(surf, settings):
		graph.solver, err = earlier.solver.With(ctx, settings.numbers())
	case found:
		graph.solver, err = built.solver.With(ctx, settings.numbers())
	case float64(len(vertices))*graphBytesPerVertex > previewGraphShare*float64(memory.Total()):
		return nil
	default:
		graph.solver, err = solver.New(ctx, surf.Surface, settings.numbers())
	}
	if err != nil {
		return err
	}
	graph.display = newGraphDisplay(surf, graph.solver)
	graph.display.rough() // so that the first preview is as quick as the others
	surf.graph.Store(&graph)
	return nil
}

// graphSettings are those of the graph that previews a scene. No graph has a speed, so none serves a scene with one.
func graphSettings(s Settings) Settings {
	return Settings{Method: solver.Graph, Tolerance: s.used().Tolerance, MaxDistance: s.MaxDistance}.WithMedium(s)
}
