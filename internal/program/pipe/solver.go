package pipe

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/cphm-go/cphm/internal/program/workload"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// heldSolver is some settings on a surface. Where they leave the method open each call
// chooses one, as its command does, so there is a set-up for each method that has been used.
type heldSolver struct {
	surface       *heldSurface
	settings      scenes.Settings
	speed, fibres *surface.Data

	turn   chan struct{} // guards setUps; unlike a mutex, it can be given up on
	setUps map[solver.Method]setUp

	mutex    sync.Mutex
	watchers map[*call]bool
}

type setUp struct {
	solver      *solver.Solver
	maxDistance float64
}

func (c *call) newSolver() error {
	h := &heldSolver{
		surface: c.surface, settings: c.Settings, speed: c.onSurface(c.Speed), fibres: c.onSurface(c.Fibres),
		turn: make(chan struct{}, 1), setUps: map[solver.Method]setUp{}, watchers: map[*call]bool{},
	}
	if err := h.settings.Validate(); err != nil {
		return err
	}
	if _, err := (scenes.Scene{Settings: h.settings}).SolverOptions(); err != nil {
		return fmt.Errorf("%w (it was read as a formula, for it names no file and no array)", err)
	}
	return keep(c, c.server.solvers, h)
}

// prepare sets a solver up, unless its method is left to each call.
func (c *call) prepare() error {
	settings := c.solver.settings
	if workload.IsLeftToUs(c.surface.Surface, settings) {
		return nil
	}
	s, err := c.setUp(scenes.Scene{Settings: settings})
	if err != nil {
		return err
	}
	for _, name := range workload.Unused(settings, s.Method()) {
		c.warn(fmt.Sprintf("ignored %s, which the %s method has no use for", strings.ReplaceAll(name, "-", "_"), s.Method()))
	}
	return nil
}

// settings are the solver's, with the call's own greatest distance.
func (c *call) settings() scenes.Settings {
	settings := c.solver.settings
	settings.MaxDistance = c.MaxDistance
	return settings
}

func (c *call) setUp(scene scenes.Scene) (*solver.Solver, error) {
	h := c.solver
	options, err := scene.SolverOptions()
	if err != nil {
		return nil, err
	}
	options.SpeedData, options.FibreData, options.Progress = h.speed, h.fibres, h.progress
	select {
	case h.turn <- struct{}{}:
		defer func() { <-h.turn }()
	case <-c.ctx.Done():
		return nil, c.ctx.Err()
	}
	ready, found := h.setUps[options.Method]
	switch {
	case !found:
		if ready.solver, err = solver.New(c.ctx, h.surface.Surface, options); err == nil {
			c.note(ready.solver.Notes()...)
		}
	case ready.maxDistance != options.MaxDistance:
		ready.solver, err = ready.solver.With(c.ctx, options)
	}
	if err != nil {
		return nil, err
	}
	h.setUps[options.Method] = setUp{ready.solver, options.MaxDistance}
	return ready.solver, nil
}

// watch tells a call of the solver's progress, until stop is called. A solver does not say which call its progress is of.
func (h *heldSolver) watch(c *call) (stop func()) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.watchers[c] = true
	return func() {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		delete(h.watchers, c)
	}
}

func (h *heldSolver) progress(stage string, fraction float64) {
	h.mutex.Lock()
	watchers := slices.Collect(maps.Keys(h.watchers))
	h.mutex.Unlock()
	for _, c := range watchers {
		c.progress(stage, fraction)
	}
}

func (c *call) sample() error {
	start, err := c.sources()
	if err != nil {
		return err
	}
	s, err := c.setUp(scenes.Scene{Settings: workload.ForSamples(c.surface.Surface, c.settings())})
	if err != nil {
		return err
	}
	samples, err := s.FarthestPoints(c.ctx, c.Count, start...)
	add(&c.reply, "values", samples)
	return err
}
