package scenes

import (
	"errors"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver"
)

// Settings are [solver.Options] in a form that can be saved. A zero field takes the solver's default.
type Settings struct {
	Method      solver.Method `json:"method,omitempty"`
	Dx          float64       `json:"dx,omitempty"`          // Δx, in the surface's units
	SourceWidth float64       `json:"sourceWidth,omitempty"` // H, in cells
	TimeStep    float64       `json:"timeStep,omitempty"`    // Δt, as a multiple of Δx²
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

// used names the method that the speeds need, and leaves out the numbers that it has no use for.
func (s Settings) used() Settings {
	if s.Method == "" && s.needsEikonal() {
		s.Method = solver.Eikonal
	}
	traits := s.Method.Traits()
	if !traits.HasGrid() {
		s.Dx, s.SourceWidth, s.TimeStep = 0, 0, 0
	}
	if !traits.HasTolerance {
		s.Tolerance = 0
	}
	return s
}

// forStartTimes takes the method that solves for many different start times at once, if the choice is open.
func (s Settings) forStartTimes(different []float64) Settings {
	const maxSolves = 4 // the other methods take one for each start time
	if s.Method == "" && s.Dx == 0 && len(different) > maxSolves {
		s.Method = solver.Eikonal
	}
	return s
}

// SolverOptions returns the options that a [Runner] solves the scene with, but for the data that its settings name.
func (s Scene) SolverOptions() (solver.Options, error) {
	return s.Settings.forStartTimes(s.startTimes()).used().options(nil)
}

// numbers returns the options, but for the speed and the progress.
func (s Settings) numbers() solver.Options {
	return solver.Options{Method: s.Method, Dx: s.Dx, SourceWidth: s.SourceWidth, TimeStep: s.TimeStep, Tolerance: s.Tolerance, MaxDistance: s.MaxDistance}
}

func (s Settings) options(progress func(stage string, fraction float64)) (solver.Options, error) {
	options := s.numbers()
	options.Progress = progress
	err := s.parseFormulas(&options)
	return options, err
}
