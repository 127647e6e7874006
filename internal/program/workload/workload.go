// Package workload chooses the method for a job, and how to go about a matrix.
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

func prefer(surf *surface.Surface, settings scenes.Settings, method solver.Method) scenes.Settings {
	if IsLeftToUs(surf, settings) {
		settings.Method = method
	}
	return settings
}

// ForScene returns the settings to solve a scene with.
func ForScene(surf *surface.Surface, scene scenes.Scene) scenes.Settings {
	if scene.Signed || scene.Polar != nil { // as quick as a grid, on a mesh, and with no error
		return prefer(surf, scene.Settings, solver.Exact)
	}
	return scene.Settings
}

// ForDistances returns the settings for a solve that is read for its distances.
func ForDistances(surf *surface.Surface, settings scenes.Settings) scenes.Settings {
	if settings.MaxDistance != 0 { // the exact method's cost follows the area within it
		return prefer(surf, settings, solver.Exact)
	}
	return settings
}

// ForSamples returns the settings for farthest-point samples.
func ForSamples(surf *surface.Surface, settings scenes.Settings) scenes.Settings {
	return prefer(surf, settings, solver.Exact)
}

// ForMatrix returns the settings for a matrix that takes so many solves.
func ForMatrix(surf *surface.Surface, settings scenes.Settings, solves int) scenes.Settings {
	return prefer(surf, settings, Method(surf, settings, solves))
}

// Unused names the settings that a method has no use for, as their flags do.
func Unused(s scenes.Settings, method solver.Method) (names []string) {
	traits := method.Traits()
	for _, setting := range []struct {
		name   string
		unused bool
	}{
		{"dx", s.Dx != 0 && !traits.HasGrid()},
		{"source-width", s.SourceWidth != 0 && !traits.HasGrid()},
		{"time-step", s.TimeStep != 0 && !traits.HasGrid()},
		{"tolerance", s.Tolerance != 0 && !traits.HasTolerance},
	} {
		if setting.unused {
			names = append(names, setting.name)
		}
	}
	return names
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
