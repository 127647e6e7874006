package scenes

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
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
	options := s.numbers()
	if s.Speed != "" { // the formula is parsed later: here it matters only whether the method takes one
		options.Speed = func(r3.Vec) float64 { return 1 }
	}
	return options.Validate()
}

// used leaves out the numbers that the method has no use for.
func (s Settings) used() Settings {
	traits := s.Method.Traits()
	if !traits.HasGrid() {
		s.Dx, s.SourceWidth, s.TimeStep = 0, 0, 0
	}
	if !traits.HasTolerance {
		s.Tolerance = 0
	}
	return s
}

// numbers returns the options, but for the speed and the progress.
func (s Settings) numbers() solver.Options {
	return solver.Options{Method: s.Method, Dx: s.Dx, SourceWidth: s.SourceWidth, TimeStep: s.TimeStep, Tolerance: s.Tolerance, MaxDistance: s.MaxDistance}
}

func (s Settings) options(progress func(stage string, fraction float64)) (solver.Options, error) {
	options := s.numbers()
	options.Progress = progress
	if s.Speed != "" {
		speed, err := formula.Parse(s.Speed)
		if err != nil {
			return options, fmt.Errorf("speed: %w", err)
		}
		options.Speed = speed.Value
	}
	return options, nil
}
