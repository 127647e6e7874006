// Package workload chooses between the mesh methods for a job of many solves.
package workload

import (
	"math"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// What the mesh methods cost, in seconds a face, and the wait that is worth having no error.
const (
	exactSolveCost, graphSetUpCost = 1.5e-6, 4e-6
	exactWait                      = 2
)

// IsLeftToUs reports whether the surface is a mesh, and the settings name no method, grid setting or speed.
func IsLeftToUs(surf *surface.Surface, settings scenes.Settings) bool {
	return settings == scenes.Settings{Tolerance: settings.Tolerance, MaxDistance: settings.MaxDistance} &&
		!surf.IsCloud() && !(*shape.Shape)(surf).Base().IsSmooth()
}

// Method returns the mesh method that suits so many solves.
func Method(surf *surface.Surface, settings scenes.Settings, solves int) solver.Method {
	_, triangles := surf.Triangles()
	faces, share := float64(len(triangles)), 1.0
	if radius := settings.MaxDistance; radius > 0 {
		share = min(1, math.Pi*radius*radius/surf.Area())
	}
	if settings.Tolerance == 0 && float64(solves)*share*faces*exactSolveCost < max(exactWait, faces*graphSetUpCost) {
		return solver.Exact
	}
	return solver.Graph
}
