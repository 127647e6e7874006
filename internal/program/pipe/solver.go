package pipe

import (
	"fmt"
	"math"
	"strings"

	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// heldSolver is some settings on a surface, with the set-ups that its calls have needed.
type heldSolver struct {
	surface  *heldSurface
	settings scenes.Settings
	problem  runner.Problem
}

func (c *call) newSolver() error {
	if err := c.Settings.Validate(); err != nil {
		return err
	}
	options, err := scenes.Scene{Settings: c.Settings}.SolverOptions()
	if err != nil {
		return fmt.Errorf("%w (it was read as a formula, because it names no file and no array)", err)
	}
	options.SpeedData, options.FibreData = c.onSurface(c.Speed), c.onSurface(c.Fibres)
	problem := runner.Problem{Cache: new(runner.Cache), Surface: runner.NewSurface(c.surface.Surface), Options: options}
	return keep(c, c.server.solvers, &heldSolver{c.surface, c.Settings, problem})
}

// prepare sets a solver up, unless its method depends on each call's job.
func (c *call) prepare() error {
	problem := c.problem()
	one, err := problem.Plan(c.ctx, solver.Job{})
	if err != nil {
		return err
	}
	if many, err := problem.Plan(c.ctx, solver.Job{Solves: math.MaxInt32}); err != nil || many.Method != one.Method {
		return err
	}
	ready, err := problem.SetUp(c.ctx, solver.Job{})
	if err != nil {
		return err
	}
	for _, n := range ready.Solver.Report() {
		if n.Kind == note.Ignored {
			c.warn(n.Spelled(func(setting string) string { return strings.ReplaceAll(setting, "-", "_") }).Text)
		}
	}
	return nil
}

// problem is the solver's, with the call's own greatest distance.
func (c *call) problem() runner.Problem {
	problem := c.solver.problem
	problem.Options.MaxDistance = c.MaxDistance
	return problem
}

// report tells Python which method ran. Settings that were ignored have been reported by prepare.
func (c *call) report(plan solver.Plan, notes []solver.Note) {
	notes = note.Without(notes, note.Ignored)
	c.reply.Plan = plan
	c.note(note.Remarks(notes)...)
	c.warn(note.Warnings(notes)...)
}

func (c *call) sample() error {
	start, err := c.sources()
	if err != nil {
		return err
	}
	samples, err := c.problem().Samples(c.ctx, c.Count, start, c.AmongVertices)
	c.report(samples.Plan, samples.Notes)
	add(&c.reply, "points", samples.Points)
	add(&c.reply, "vertices", samples.Vertices)
	return err
}
