package cli

import (
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// stats is the file of --stats.
type stats struct {
	Method   solver.Method      `json:"method"`
	Dx       float64            `json:"dx"`
	Unknowns int                `json:"unknowns"`
	Lengths  []float64          `json:"lengths,omitempty"` // of paths
	Regions  []string           `json:"regions,omitempty"` // of a matrix
	Notes    []string           `json:"notes"`
	Warnings []string           `json:"warnings"`
	Seconds  map[string]float64 `json:"seconds"`
}

// These stages are in the file whatever the method, so that a script need not ask which one a command has chosen.
var (
	setUpStages = []string{"band", "multigrid"}
	solveStages = []string{"sources", "heat", "poisson", "refine"}
)

func newStats(reading time.Duration) stats {
	return stats{Notes: []string{}, Warnings: []string{}, Seconds: map[string]float64{"surface": reading.Seconds()}}
}

func (s *stats) record(result *scenes.Result) {
	s.Method, s.Dx, s.Unknowns = result.Solver.Method(), result.Solver.Dx(), result.Solver.Unknowns()
	stages, timings := setUpStages, result.Solver.Timings()
	if result.Field != nil {
		s.Dx, s.Unknowns = result.Field.Grid()
		stages, timings = slices.Concat(stages, solveStages), append(timings, result.Field.Timings()...)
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
