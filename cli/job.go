package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// task is what sets a command apart from the others that solve one scene.
type task struct {
	groups      []cmdline.Group
	flags       func(set *pflag.FlagSet, j *job) // adds the command's own flags
	formats     string                           // of -o, for the help
	checkOutput func(path string) error          // knows the extensions of -o; nil if check does
	check       func(j *job) error               // finds bad usage; may be nil
	needsSource bool                             // unless the output is the bare surface
	run         func(ctx context.Context, j *job) error
}

var solverGroups = []cmdline.Group{cmdline.Surface, cmdline.Sources, cmdline.Solver}

// job is one run of a task.
type job struct {
	input
	at, to, regions              string
	names                        bool
	output, statsFile, sceneFile string

	console    *console
	runner     *scenes.Runner
	scene      scenes.Scene
	result     *scenes.Result
	surface    *surface.Surface
	points     surface.PointList // of --at
	regionData surface.Data
	stats      stats
}

// command completes cmd, so that it carries out the task.
func (t task) command(cmd *cobra.Command) *cobra.Command {
	j := new(job)
	own := new(pflag.FlagSet)
	t.flags(own, j)
	own.StringVarP(&j.output, "output", "o", "", "write to this `FILE`: "+t.formats)
	own.StringVar(&j.statsFile, "stats", "", "write the method, dx, unknowns, warnings and the time of each stage to a JSON `FILE`")
	own.StringVar(&j.sceneFile, "save-scene", "", "save the scene, with the flags applied, as a .json `FILE`")
	addSection(cmd, "Output", own)
	for _, group := range t.groups {
		addSection(cmd, string(group), j.section(group))
	}
	cmd.Long += "\n\n" + inputHelp()
	cmd.ValidArgsFunction = completeInput
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if err := j.take(cmd, args); err != nil {
			return err
		}
		return t.checkUsage(j)
	}
	cmd.RunE = action(func(ctx context.Context, c *console) error {
		j.console = c
		return t.carryOut(progress.To(ctx, c.progress), j)
	})
	return cmd
}

func (t task) checkUsage(j *job) error {
	if t.check != nil {
		if err := t.check(j); err != nil {
			return err
		}
	}
	if j.output != "" && t.checkOutput != nil {
		if err := t.checkOutput(j.output); err != nil {
			return err
		}
	}
	switch {
	case j.statsFile == "-":
		return errors.New("--stats needs a file's name: standard output holds the results alone")
	case j.sceneFile != "" && !scenes.IsSceneFile(j.sceneFile):
		return fmt.Errorf("%s: a scene is saved as .json", j.sceneFile)
	case t.needsSource && !j.wantsSurface() && !j.flags.HasSources() && j.isBareSurface():
		return errNoSource
	}
	return nil
}

func (t task) carryOut(ctx context.Context, j *job) (err error) {
	start := time.Now()
	if j.scene, err = j.input.scene(); err != nil {
		return err
	}
	if t.needsSource && !j.wantsSurface() && len(j.scene.Sources) == 0 {
		return errNoSource
	}
	if err := j.scene.CheckPolar(); err != nil && j.flags.HasPolar() {
		return err
	}
	if err := j.read(ctx); err != nil {
		return err
	}
	if err := t.run(ctx, j); err != nil {
		return err
	}
	if j.result != nil { // reading a field may add to its notes
		notes, _ := j.result.Report() // it has not failed before
		j.report(notes)
	}
	// These come last, so that they are seen below the results, and a failure is one line.
	if plan := j.stats.Plan; j.console.terminal && plan.Reason != "" {
		j.console.say("method", fmt.Sprintf("%v, because %s", plan, plan.Reason))
	}
	j.console.say("note", j.stats.Notes...)
	j.console.say("warning", j.stats.Warnings...)
	if j.sceneFile != "" {
		if err := j.scene.Save(j.sceneFile); err != nil {
			return err
		}
	}
	if j.statsFile != "" {
		return j.stats.save(j.statsFile, time.Since(start))
	}
	return nil
}

// wantsSurface reports whether the output holds triangles alone.
func (j *job) wantsSurface() bool { return hasExtension(j.output, ".stl") }

// read reads the inputs. It checks the outputs before that, and again once it knows which other files the inputs refer to.
func (j *job) read(ctx context.Context) (err error) {
	if err := j.checkOutputs(nil); err != nil {
		return err
	}
	if err := j.readPoints(); err != nil {
		return err
	}
	start := time.Now()
	j.runner = scenes.NewRunner(nil)
	if j.surface, err = j.runner.Surface(ctx, j.scene.Surface); err != nil {
		return err
	}
	files, err := j.runner.Files(ctx, j.scene)
	if err != nil {
		return err
	}
	if j.regions != "" {
		if j.regionData, err = j.surface.Data(ctx, j.regions); err != nil {
			return err
		}
	}
	j.stats, j.points = newStats(j.surface, time.Since(start)), j.points.On(j.surface)
	j.note(slices.Concat(j.points.Notes, j.flags.AlignCurves(&j.scene, j.surface))...)
	return j.checkOutputs(append(files, j.regionData.Files...))
}

func (j *job) checkOutputs(others []string) error {
	inputs := slices.Concat(j.files(j.scene), others, []string{j.at, j.to})
	if scenes.IsSceneFile(j.name) && atomicfile.Same(j.name, j.sceneFile) && !j.readNewer {
		// A scene may be saved over itself, unless part of it went unread.
		return checkOutputs(inputs, j.output, j.statsFile)
	}
	return checkOutputs(inputs, j.output, j.statsFile, j.sceneFile)
}

func (j *job) note(notes ...string)    { j.stats.Notes = append(j.stats.Notes, notes...) }
func (j *job) warn(warnings ...string) { j.stats.Warnings = append(j.stats.Warnings, warnings...) }

// report keeps the notes that the job does not have yet, with settings named by their flags.
func (j *job) report(notes []solver.Note) {
	for _, n := range notes {
		list, text := &j.stats.Notes, n.Spelled(asFlag).Text
		if n.IsWarning {
			list = &j.stats.Warnings
		}
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
}

func asFlag(setting string) string { return "--" + setting }

// solve runs the scene, and records its stats.
func (j *job) solve(ctx context.Context) (*scenes.Result, error) {
	result, err := j.runner.Solve(ctx, j.scene)
	if err != nil {
		return nil, err
	}
	result = result.WithContext(ctx)
	j.result = result
	j.stats.record(result.Plan(), result.Solver, result.Field)
	notes, err := result.Report()
	j.report(notes)
	return result, err
}

// problem returns the scene's surface and settings, for the commands that choose their own sources.
func (j *job) problem(ctx context.Context) (runner.Problem, error) {
	j.report((*shape.Shape)(j.surface).Origin().Notes)
	return j.runner.Problem(ctx, j.scene)
}

func (j *job) record(report runner.Report) {
	j.stats.record(report.Plan, report.Solver, nil)
	j.report(report.Notes)
}

// inspect returns a result with no field, and the notes on its surface alone. It takes the method that has least to set up.
func inspect(ctx context.Context, r *scenes.Runner, spec scenes.Surface) (*scenes.Result, []solver.Note, error) {
	scene := scenes.New(spec)
	scene.Settings.Method = solver.Exact
	result, err := r.Solve(ctx, scene)
	if err != nil {
		return nil, nil, err
	}
	notes, err := result.Report()
	return result.WithContext(ctx), note.Without(notes, note.Method), err
}
