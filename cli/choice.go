package cli

import (
	"cmp"
	"fmt"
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

// isLeftToUs reports whether the surface is a mesh, and the settings name no method, grid setting or speed.
func isLeftToUs(settings scenes.Settings, surf *surface.Surface) bool {
	return settings == scenes.Settings{Tolerance: settings.Tolerance, MaxDistance: settings.MaxDistance} &&
		!surf.IsCloud() && !(*shape.Shape)(surf).Base().IsSmooth()
}

// prefer takes a method, if the choice is left to us.
func (j *job) prefer(method solver.Method) {
	if isLeftToUs(j.settings, j.surface) {
		j.settings.Method = method
	}
}

// methodFor returns the mesh method that suits a job of so many solves.
func (j *job) methodFor(solves int) solver.Method {
	_, triangles := j.surface.Triangles()
	faces, share := float64(len(triangles)), 1.0
	if radius := j.settings.MaxDistance; radius > 0 {
		share = min(1, math.Pi*radius*radius/j.surface.Area())
	}
	if j.settings.Tolerance == 0 && float64(solves)*share*faces*exactSolveCost < max(exactWait, faces*graphSetUpCost) {
		return solver.Exact
	}
	return solver.Graph
}

// unusedSettings has a note for each setting that the method has no use for.
func unusedSettings(s scenes.Settings) (notes []string) {
	traits := s.Method.Traits()
	for _, setting := range []struct {
		flag   string
		unused bool
	}{
		{"dx", s.Dx != 0 && !traits.HasGrid()},
		{"source-width", s.SourceWidth != 0 && !traits.HasGrid()},
		{"time-step", s.TimeStep != 0 && !traits.HasGrid()},
		{"tolerance", s.Tolerance != 0 && !traits.HasTolerance},
	} {
		if setting.unused {
			notes = append(notes, fmt.Sprintf("ignored --%s, which the %s method has no use for", setting.flag, cmp.Or(s.Method, solver.Refined)))
		}
	}
	return notes
}
