package scenes

import (
	"cmp"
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
	switch s.Method {
	case "", solver.Refined, solver.Heat, solver.Paper:
	default:
		return fmt.Errorf("there is no method %q: choose refined, heat or paper", s.Method)
	}
	if !vec.Finite(s.Dx) || s.Dx < 0 {
		return fmt.Errorf("dx must be a positive number, not %g", s.Dx)
	}
	return cmp.Or(within("the source width", s.SourceWidth, 0.1, 50), within("the time step", s.TimeStep, 0.1, 100))
}

// within checks a setting against its range in [solver.Options], so that it is refused before any file is read.
func within(name string, value, least, most float64) error {
	if value == 0 || value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("%s must be from %g to %g, not %g", name, least, most, value)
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
