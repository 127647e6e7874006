package cli

import (
	"cmp"
	"encoding/json"
	"io"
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
	Notes    []string           `json:"notes"`
	Warnings []string           `json:"warnings"`
	Seconds  map[string]float64 `json:"seconds"`
}

func statsOf(result *scenes.Result, reading time.Duration) stats {
	s := stats{
		Method:   cmp.Or(result.Scene.Settings.Method, solver.Refined),
		Dx:       result.Solver.Dx(),
		Unknowns: result.Solver.Unknowns(),
		Notes:    append([]string{}, result.Surface.Notes()...),
		Warnings: append([]string{}, result.Warnings()...),
		Seconds:  map[string]float64{"surface": reading.Seconds()},
	}
	s.addTimings(result.Solver.Timings())
	if result.Field != nil {
		s.addTimings(result.Field.Timings())
	}
	return s
}

func (s stats) addTimings(timings []solver.Timing) {
	for _, timing := range timings {
		s.Seconds[timing.Stage] += timing.Duration.Seconds()
	}
}

func (s stats) save(path string, total time.Duration) error {
	s.Seconds["total"] = total.Seconds()
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(s)
	})
}
