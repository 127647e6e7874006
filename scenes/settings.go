package scenes

import (
	"fmt"

	"github.com/cphm-go/cphm/internal/formula"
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

func (s Settings) validate() error {
	switch s.Method {
	case "", solver.Refined, solver.Heat, solver.Paper:
	default:
		return fmt.Errorf("there is no method %q: choose refined, heat or paper", s.Method)
	}
	for i, value := range []float64{s.Dx, s.SourceWidth, s.TimeStep} {
		if !finite(value) || value < 0 {
			return fmt.Errorf("%s must be a positive number, not %g", []string{"dx", "the source width", "the time step"}[i], value)
		}
	}
	return nil
}

func (s Settings) options(progress func(stage string, fraction float64)) (solver.Options, error) {
	options := solver.Options{Method: s.Method, Dx: s.Dx, SourceWidth: s.SourceWidth, TimeStep: s.TimeStep, Progress: progress}
	if s.Speed != "" {
		speed, err := formula.Parse(s.Speed)
		if err != nil {
			return options, fmt.Errorf("speed: %w", err)
		}
		options.Speed = speed.Value
	}
	return options, nil
}
