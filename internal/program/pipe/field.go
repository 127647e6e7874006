package pipe

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/program/isolines"
	"github.com/cphm-go/cphm/internal/program/workload"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// heldField is a solve. Its scene has no sources.
type heldField struct {
	*scenes.Result
	held *heldSolver
}

// scene returns what decides the method of a solve. Of the sources, it has only the start times.
func (c *call) scene() scenes.Scene {
	scene := scenes.New(scenes.Surface{})
	scene.Settings, scene.Signed = workload.ForDistances(c.surface.Surface, c.settings()), c.Signed
	for _, time := range view[float64](c.request, c.StartTimes) {
		scene.Sources = append(scene.Sources, scenes.Source{Start: time})
	}
	return scene
}

func (c *call) solveScene(scene scenes.Scene) (*scenes.Result, error) {
	sources, err := c.sources()
	if err != nil {
		return nil, err
	}
	scene.Settings = workload.ForScene(c.surface.Surface, scene)
	s, err := c.setUp(scene)
	if err != nil {
		return nil, err
	}
	solve := s.Solve
	if scene.Signed {
		solve = s.Signed
	}
	field, err := solve(c.ctx, sources...)
	if err != nil {
		return nil, err
	}
	c.reply.Method, c.reply.FieldNotes = string(s.Method()), slices.Concat(s.Notes(), field.Notes())
	c.note(field.Notes()...)
	c.warn(field.Warnings()...)
	scene.Sources = nil
	return scenes.NewResult(scene, c.surface.Surface, s, field), nil
}

// solve keeps the field, or else reads it at once, which spares a second call.
func (c *call) solve() error {
	result, err := c.solveScene(c.scene())
	if err != nil {
		return err
	}
	if c.field = (&heldField{result, c.solver}); c.Makes == 0 {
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
	scene := c.scene()
	scene.Polar = new(scenes.Point) // for the choice of method
	result, err := c.solveScene(scene)
	if err != nil {
		return err
	}
	source, err := c.locate(result.Solver, &c.Sources[0])
	if err != nil {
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
