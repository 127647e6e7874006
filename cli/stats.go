package cli

import (
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// stats is the file of --stats.
type stats struct {
	Method   solver.Method      `json:"method"`
	Dx       float64            `json:"dx"`
	Unknowns int                `json:"unknowns"`
	Plan     solver.Plan        `json:"plan,omitzero"`
	Lengths  []float64          `json:"lengths,omitempty"` // of paths
	Regions  []string           `json:"regions,omitempty"` // of a matrix
	Notes    []string           `json:"notes"`
	Warnings []string           `json:"warnings"`
	Seconds  map[string]float64 `json:"seconds"`

	mesh *trimesh.Mesh
}

// These stages are in the file whatever the method, so that a script need not ask which one a command has chosen.
var (
	setUpStages = []string{"band", "multigrid"}
	solveStages = []string{"sources", "heat", "poisson", "refine"}
)

func newStats(s *surface.Surface, reading time.Duration) stats {
	return stats{Notes: []string{}, Warnings: []string{}, Seconds: map[string]float64{"surface": reading.Seconds()}, mesh: (*shape.Shape)(s).Base().Mesh}
}

// record describes a job. Its field is nil unless it is a single solve.
func (s *stats) record(plan solver.Plan, by *solver.Solver, field *solver.Field) {
	s.Method, s.Plan, s.Dx, s.Unknowns = plan.Method, plan, by.Dx(), by.Unknowns()
	stages, timings := setUpStages, by.Timings()
	if field != nil {
		s.Dx, s.Unknowns = field.Grid()
		stages, timings = slices.Concat(stages, solveStages), append(timings, field.Timings()...)
	}
	if plan.Method != by.Method() { // the grid's answer was not used
		s.Dx, s.Unknowns = s.mesh.MeanEdge(), len(s.mesh.Vertices)
	}
	for _, stage := range stages {
		s.Seconds[stage] = 0
	}
	for _, timing := range timings {
		s.Seconds[timing.Stage] += timing.Duration.Seconds()
	}
}

func (s *stats) save(path string, total time.Duration) error {
	s.Seconds["total"] = total.Seconds()
	return atomicfile.Write(path, func(w io.Writer) error { return writeJSON(w, *s) })
}

func writeJSON[T stats | info](w io.Writer, document T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(document)
}
