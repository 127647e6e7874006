package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

var errNoTape = errors.New("no tape: give --via X,Y,Z for each of two or more points")

func tapeCommand() *cobra.Command {
	var f tapeFlags
	return task{
		groups: []cmdline.Group{cmdline.Surface, cmdline.Measure},
		flags: func(set *pflag.FlagSet, _ *job) {
			set.Var(cmdline.Points(&f.tape.Via), "via", "a point of the tape, moved to the closest surface point; give two or more, in order")
			set.Var(cmdline.Direction(&f.tape.Plane), "plane", "measure a girth: the section through the one --via by the plane with this normal; with --tighten, a tape pulled round it")
			set.Var(cmdline.Direction(&f.tape.Direction), "direction", "lay a straight line: the geodesic that leaves the one --via this way, and runs for --length")
			set.Var(cmdline.Positive("L", &f.tape.Length), "length", "the length of that line; it ends sooner if it meets the boundary")
			set.BoolVar(&f.tape.Closed, "closed", false, "return to the first point")
			set.BoolVar(&f.tape.Tighten, "tighten", false, "let the inner points slip, or all if it is closed, until it is locally shortest")
			set.BoolVar(&f.lengths, "lengths", false, "write a table of the lengths, as CSV, in place of the points")
		},
		formats: ".obj, .vtk or .csv", checkOutput: f.checkOutput,
		check: func(j *job) error {
			if len(f.tape.Via) == 1 && f.tape.Plane == nil && f.tape.Direction == nil && f.tape.Length == 0 || len(f.tape.Via) == 0 && !j.flags.HasTapes() && !scenes.HoldsScene(j.name) {
				return errNoTape
			}
			return nil
		},
		run: f.run,
	}.command(&cobra.Command{
		Use:   "tape INPUT --via X,Y,Z --via X,Y,Z",
		Short: "Measure along the surface through some points, or round a girth",
		Long: "Prints the shortest way through the points in order, one \"x y z\" a line, and notes its length.\n" +
			"Without --via it takes the scene's tapes, with a blank line between them.",
		Example: `  cphm tape sphere --via 0,0,1 --via 1,0,0 --via 0,1,0
  cphm tape torus --via 1.4,0,0 --via 1,0.2,0.4 --via 0.6,0,0 --via 1,0,-0.4 --closed --tighten -o girth.obj
  cphm tape torus --via 1.4,0,0 --plane 0,1,0 --lengths
  cphm tape ellipsoid --via 1.4,0,0 --direction 0,1,1 --length 30 -o geodesic.obj
  cphm tape scene.json --lengths --unit m --show-unit mm`,
	})
}

type tapeFlags struct {
	tape    scenes.Tape
	lengths bool
}

func (f *tapeFlags) checkOutput(path string) error {
	if f.lengths {
		return export.CheckLengths(path)
	}
	return export.CheckPolylines(path)
}

// apply puts the flags in the scene. A tape of the flags replaces the scene's own.
func (f *tapeFlags) apply(j *job) {
	if len(f.tape.Via) > 0 {
		if !j.flags.HasTapes() {
			j.scene.Tapes = nil
		}
		j.scene.Tapes = append(j.scene.Tapes, f.tape)
	}
	for i := range j.scene.Tapes {
		tape := &j.scene.Tapes[i]
		tape.Closed, tape.Tighten = tape.Closed || f.tape.Closed, tape.Tighten || f.tape.Tighten
	}
}

func (f *tapeFlags) run(ctx context.Context, j *job) error {
	if f.apply(j); len(j.scene.Tapes) == 0 {
		return errNoTape
	}
	if err := j.scene.Validate(); err != nil {
		return err
	}
	result, notes, err := inspect(ctx, j.runner, j.scene.Surface)
	if err != nil {
		return err
	}
	j.stats.record(solver.Plan{Method: result.Plan().Method}, result.Solver, nil)
	j.report(notes)
	ruler, err := j.ruler(result)
	if err != nil {
		return err
	}
	tapes, err := result.LayAll(j.scene.Tapes)
	if err != nil {
		return err
	}
	lines, err := scenes.TapeLines(tapes)
	if err != nil {
		return err
	}
	for _, tape := range tapes {
		j.stats.Lengths = append(j.stats.Lengths, tape.Path.Length)
		if j.report(tape.Notes); !f.lengths {
			j.note(strings.TrimPrefix(fmt.Sprintf("%s: the length is %s", tape.Name, tape.Reading(ruler)), ": "))
		}
	}
	switch {
	case !f.lengths:
		return j.writeLines(lines)
	case j.output != "":
		return export.Lengths(j.output, scenes.TapeTable(tapes, ruler))
	}
	return export.WriteLengths(j.console, scenes.TapeTable(tapes, ruler))
}

// ruler refuses to show a unit that the surface's cannot be turned into.
func (j *job) ruler(result *scenes.Result) (scenes.Ruler, error) {
	ruler := result.Ruler(j.scene.Units)
	if j.flags.Has("show-unit") && ruler.Unit == "" {
		return ruler, errors.New("the surface does not say what its unit is: name it with --unit")
	}
	return ruler, nil
}

// checkTapes warns of the tapes that a picture shows with no length.
func (j *job) checkTapes(result *scenes.Result) error {
	if _, err := j.ruler(result); err != nil {
		return err
	}
	tapes, err := result.LayAll(j.scene.Tapes)
	for _, err := range scenes.TapeErrors(tapes) {
		j.warn(err.Error())
	}
	for _, tape := range tapes {
		j.report(tape.Notes)
	}
	return err
}
