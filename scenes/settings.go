package scenes

import (
	"fmt"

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
}

// Validate reports a setting that suits no surface.
func (s Settings) Validate() error {
	if !vec.Finite(s.Dx) || s.Dx < 0 {
		return fmt.Errorf("dx must be a positive number, not %g", s.Dx)
	}
	return s.numbers().Validate()
}

// numbers returns the options, but for the speed and the progress.
func (s Settings) numbers() solver.Options {
	return solver.Options{Method: s.Method, Dx: s.Dx, SourceWidth: s.SourceWidth, TimeStep: s.TimeStep}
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
