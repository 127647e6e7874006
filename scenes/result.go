package scenes

import (
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Result is a solved scene. It is safe for concurrent use.
type Result struct {
	Scene   Scene
	Surface *surface.Surface
	Solver  *solver.Solver
	Field   *solver.Field // nil if the scene has no sources
	Preview bool          // solved more roughly than the scene asks
	Elapsed time.Duration // for the solve, and the set-up if it was new

	speed   func(r3.Vec) float64
	display display
	mutex   sync.Mutex
	fields  map[Layer]*render.Field
}

// Warnings are the solver's doubts about the result. A preview has none, since they would be about its grid.
func (r *Result) Warnings() []string {
	if r.Field == nil || r.Preview {
		return nil
	}
	return r.Field.Warnings()
}

// corners are the points that define a source, moved onto the surface.
func (r *Result) corners(source Source) []r3.Vec {
	points := vectors(source.Curve)
	switch {
	case source.Point != nil:
		points = []r3.Vec{r3.Vec(*source.Point)}
	case source.Vertex != nil:
		points = []r3.Vec{r.Surface.Vertices()[*source.Vertex]}
	}
	for i, p := range points {
		points[i] = r.Surface.Closest(p)
	}
	return points
}
