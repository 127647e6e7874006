package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/solver"
)

// Settings are [solver.Options] in a form that can be saved. A zero field takes the default, which for the method is [solver.Auto].
type Settings struct {
	Method      solver.Method `json:"method,omitempty"`
	Dx          float64       `json:"dx,omitempty"`          // Δx, in the surface's units
	SourceWidth float64       `json:"sourceWidth,omitempty"` // H, in cells
	TimeStep    float64       `json:"timeStep,omitempty"`    // Δt, as a multiple of Δx²
	GridSeed    int           `json:"gridSeed,omitempty"`    // shifts the grid at random
	Speed       string        `json:"speed,omitempty"`       // F(x, y, z)
	SpeedFrom   string        `json:"speedFrom,omitempty"`   // data in place of Speed, named as in [Names]
	SpeedAcross string        `json:"speedAcross,omitempty"` // a formula for the speed across the fibres
	Fibres      string        `json:"fibres,omitempty"`      // three formulas, with commas between them
	FibresFrom  string        `json:"fibresFrom,omitempty"`  // data in place of Fibres
	Tolerance   float64       `json:"tolerance,omitempty"`   // of the graph
	MaxDistance float64       `json:"maxDistance,omitempty"` // beyond it the distance is +Inf
}

// Validate reports a setting that suits no surface.
func (s Settings) Validate() error {
	if !vec.Finite(s.Dx) || s.Dx < 0 {
		return fmt.Errorf("dx must be a positive number, not %g", s.Dx)
	}
	if math.IsInf(s.MaxDistance, 0) {
		return errors.New("the greatest distance must be finite: leave it out for no limit")
	}
	return s.standInOptions().Validate()
}

// SolverOptions returns the options that a [Runner] solves the scene with, but for the data that its settings name.
//
// Deprecated: only the cphm program needs this.
func (s Scene) SolverOptions() (solver.Options, error) {
	options := s.Settings.numbers()
	options.Job = s.Job()
	err := s.boundSettings().parseFormulas(&options)
	return options, err
}

// Job returns what the choice of method depends on, besides the surface and the settings.
func (s Scene) Job() solver.Job { return s.job().Job() }

// job is the scene's field, but for the sources themselves, which need the surface.
func (s Scene) job() runner.FieldJob {
	method := s.Settings.numbers().Method
	mayLackGrid := s.Settings.Dx == 0 && (method == solver.Auto || method == solver.Refined)
	job := runner.FieldJob{Signed: s.Signed, Stages: mayLackGrid && (s.Show.isStage() || s.Show == Error || s.Look.Slice)}
	for _, source := range s.Sources {
		job.Starts = append(job.Starts, source.Start)
	}
	return job
}

// numbers returns the options, but for the speeds and fibres.
func (s Settings) numbers() solver.Options {
	return solver.Options{
		Method: cmp.Or(s.Method, solver.Auto), Dx: s.Dx, SourceWidth: s.SourceWidth, TimeStep: s.TimeStep, GridSeed: s.GridSeed,
		Tolerance: s.Tolerance, MaxDistance: s.MaxDistance,
	}
}
