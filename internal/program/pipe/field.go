package pipe

import (
	"errors"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/program/isolines"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// heldField is a solve. Its scene has no sources.
type heldField struct {
	*scenes.Result
	held    *heldSolver
	request *request // that made it
}

func (c *call) solveField() (*scenes.Result, error) {
	sources, err := c.sources()
	if err != nil {
		return nil, err
	}
	ready, field, err := c.problem().Field(c.ctx, runner.FieldJob{Sources: sources, Starts: view[float64](c.request, c.StartTimes), Signed: c.Signed})
	if err != nil {
		return nil, err
	}
	if field == nil {
		return nil, errors.New("there is no source: give at least one")
	}
	notes, err := field.Report(c.ctx)
	c.report(field.Plan(), notes)
	scene := scenes.New(scenes.Surface{})
	scene.Settings, scene.Signed = c.solver.settings, c.Signed
	scene.Settings.MaxDistance = c.MaxDistance
	return scenes.NewResult(scene, c.surface.Surface, ready.Solver, field), err
}

// solve keeps the field, or else reads it at once, which spares a second call.
func (c *call) solve() error {
	result, err := c.solveField()
	if err != nil {
		return err
	}
	if c.field = (&heldField{result, c.solver, c.request}); c.Makes == 0 {
		return c.read()
	}
	return keep(c, c.server.fields, c.field)
}

func (c *call) read() error {
	field := c.field.Field
	points, err := c.locate(c.field.Solver, c.At)
	if err != nil {
		return err
	}
	switch c.What {
	case "labels":
		labels, err := field.LabelsContext(c.ctx, points)
		add(&c.reply, "values", labels)
		return err
	case "directions":
		add(&c.reply, "values", field.Directions(points))
	default:
		add(&c.reply, "values", field.Distances(points))
	}
	return nil
}

func (c *call) path() error {
	points, err := c.locate(c.field.Solver, c.At)
	if err != nil {
		return err
	}
	path, err := c.field.Field.PathFrom(c.ctx, points, 0)
	c.addPath(path)
	return err
}

func (c *call) addPath(path solver.Path) {
	add(&c.reply, "points", path.Points)
	add(&c.reply, "length", []float64{path.Length})
}

func (c *call) isolines() error {
	lines, warnings, err := isolines.Trace(c.field.WithContext(c.ctx), view[float64](c.request, c.Levels), c.Spacing)
	var points []r3.Vec
	var levels []float64
	var ends []int
	for _, line := range lines {
		points = append(points, line.Points...)
		levels, ends = append(levels, line.Level), append(ends, len(points))
	}
	add(&c.reply, "points", points)
	add(&c.reply, "levels", levels)
	add(&c.reply, "ends", ends)
	c.warn(warnings...)
	return err
}

// polar gives the coordinates round the one source, or carries a vector from it.
func (c *call) polar() error {
	result, err := c.solveField()
	if err != nil {
		return err
	}
	warnings := c.reply.Warnings // which already tell of a source that is far from the surface
	source, err := c.locate(result.Solver, &c.Sources[0])
	if c.reply.Warnings = warnings; err != nil {
		return err
	}
	result.Scene.Polar, result.Scene.Sources = c.Direction, []scenes.Source{scenes.PointSource(source.Positions()[0])}
	polar, err := result.WithContext(c.ctx).Polar()
	if err != nil {
		return err
	}
	points, err := c.locate(result.Solver, c.At)
	switch {
	case err != nil:
		return err
	case c.Vector != nil:
		add(&c.reply, "values", polar.Transport(r3.Vec(*c.Vector), points))
	default:
		add(&c.reply, "values", polar.Coordinates(points))
	}
	return nil
}
