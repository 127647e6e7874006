package scenes

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// IsTime reports whether the settings give a speed or fibres, and so a travel time in place of a distance.
func (s Settings) IsTime() bool { return s.Speed != "" || s.needsEikonal() }

func (s Settings) hasFibres() bool { return s.Fibres != "" || s.FibresFrom != "" }

func (s Settings) needsEikonal() bool { return s.SpeedFrom != "" || s.hasFibres() }

// ChosenMethod is the one that the settings name or need. A formula for the speed
// may turn out to need another, if it is 0 anywhere: [solver.Solver.Method] is sure.
func (s Settings) ChosenMethod() solver.Method { return cmp.Or(s.used().Method, solver.Refined) }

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

// mediumData is what some settings read. Each is nil if they name none, and changes when its file does.
type mediumData struct{ speed, fibres *namedData }

func (s *openSurface) mediumData(ctx context.Context, settings Settings) (m mediumData, err error) {
	read := func(role, name string) (*namedData, error) {
		if name == "" {
			return nil, nil
		}
		d, err := s.data(ctx, name)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", role, err)
		}
		return d, nil
	}
	var fibresErr error
	m.speed, err = read("speed", settings.SpeedFrom)
	m.fibres, fibresErr = read("fibres", settings.FibresFrom)
	return m, cmp.Or(err, fibresErr)
}

func (m mediumData) addTo(options *solver.Options) {
	if m.speed != nil {
		options.SpeedData = &m.speed.Data
	}
	if m.fibres != nil {
		options.FibreData = &m.fibres.Data
	}
}
