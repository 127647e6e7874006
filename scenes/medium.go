package scenes

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// IsTime reports whether the settings give a speed or fibres, and so a travel time in place of a distance.
func (s Settings) IsTime() bool { return s.Speed != "" || s.needsEikonal() }

func (s Settings) hasFibres() bool { return s.Fibres != "" || s.FibresFrom != "" }

func (s Settings) needsEikonal() bool { return s.SpeedFrom != "" || s.hasFibres() }

// ChosenMethod is the one that the settings name or need, or else [solver.Refined].
//
// Deprecated: the choice also depends on the surface and the job. Use [solver.Options.Plan].
func (s Settings) ChosenMethod() solver.Method {
	if s.needsEikonal() {
		return solver.Eikonal
	}
	return cmp.Or(s.Method, solver.Refined)
}

// WithMedium returns the settings with the speeds and fibres of others.
func (s Settings) WithMedium(from Settings) Settings {
	s.Speed, s.SpeedFrom, s.SpeedAcross, s.Fibres, s.FibresFrom = from.Speed, from.SpeedFrom, from.SpeedAcross, from.Fibres, from.FibresFrom
	return s
}

// standInOptions returns options with stand-ins for the formulas and data, which is enough to tell whether they go together.
func (s Settings) standInOptions() solver.Options {
	options, one := s.numbers(), func(r3.Vec) float64 { return 1 }
	if s.Speed != "" {
		options.Speed = one
	}
	if s.SpeedAcross != "" {
		options.SpeedAcross = one
	}
	if s.Fibres != "" {
		options.Fibres = r3.Unit
	}
	if s.FibresFrom != "" {
		options.FibreData = new(surface.Data)
	}
	if s.SpeedFrom != "" {
		if options.SpeedData = new(surface.Data); s.SpeedAcross == "" {
			options.SpeedData.Components = 2 // it may hold the speed across
		}
	}
	return options
}

// parseFormulas puts the settings' formulas into some options.
func (s Settings) parseFormulas(options *solver.Options) (err error) {
	if options.Speed, err = parseSpeed(s.Speed); err != nil {
		return fmt.Errorf("speed: %w", err)
	}
	if options.SpeedAcross, err = parseSpeed(s.SpeedAcross); err != nil {
		return fmt.Errorf("speed across: %w", err)
	}
	if s.Fibres != "" {
		if options.Fibres, err = formula.ParseVector(s.Fibres); err != nil {
			return fmt.Errorf("fibres: %w", err)
		}
	}
	return nil
}

func parseSpeed(text string) (func(r3.Vec) float64, error) {
	if text == "" {
		return nil, nil
	}
	speed, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	return speed.Value, nil
}

// problem is the surface under some settings, with their formulas parsed and their data read.
func (s *openSurface) problem(ctx context.Context, cache *runner.Cache, settings Settings) (runner.Problem, error) {
	p := runner.Problem{Cache: cache, Surface: s.prepared, Options: settings.numbers(), Formulas: settings.Speed + "\n" + settings.SpeedAcross + "\n" + settings.Fibres}
	var speedErr, fibresErr error
	p.Options.SpeedData, speedErr = s.mediumData(ctx, "speed", settings.SpeedFrom)
	p.Options.FibreData, fibresErr = s.mediumData(ctx, "fibres", settings.FibresFrom)
	err := cmp.Or(speedErr, fibresErr, settings.parseFormulas(&p.Options))
	return p, err
}

// mediumData returns nil for no name, and the same data until its file changes.
func (s *openSurface) mediumData(ctx context.Context, role, name string) (*surface.Data, error) {
	if name == "" {
		return nil, nil
	}
	d, err := s.data(ctx, name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", role, err)
	}
	return &d.Data, nil
}
