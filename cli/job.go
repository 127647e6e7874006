package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/scenes"
)

// task is what sets a command apart from the others that solve one scene.
type task struct {
	groups      []cmdline.Group
	flags       func(set *pflag.FlagSet, j *job) // adds the command's own flags
	formats     string                           // of -o, for the help
	checkOutput func(path string) error          // knows the extensions of -o
	check       func(j *job) error               // finds bad usage; may be nil
	needsSource bool
	run         func(ctx context.Context, j *job) error
}

var solverGroups = []cmdline.Group{cmdline.Surface, cmdline.Sources, cmdline.Solver}

// job is one run of a task.
type job struct {
	input
	at                           string
	output, statsFile, sceneFile string

	console *console
	scene   scenes.Scene
	stats   stats
}

// command completes cmd, so that it carries out the task.
func (t task) command(cmd *cobra.Command) *cobra.Command {
	j := new(job)
	own := new(pflag.FlagSet)
	t.flags(own, j)
	own.StringVarP(&j.output, "output", "o", "", "write to this `FILE`: "+t.formats)
	own.StringVar(&j.statsFile, "stats", "", "write dx, unknowns, warnings and the time of each stage to a JSON `FILE`")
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
		return t.carryOut(ctx, j)
	})
	return cmd
}

func (t task) checkUsage(j *job) error {
	if t.check != nil {
		if err := t.check(j); err != nil {
			return err
		}
	}
	if j.output != "" {
		if err := t.checkOutput(j.output); err != nil {
			return err
		}
	}
	switch {
	case j.statsFile == "-":
		return errors.New("--stats needs a file's name: standard output holds the results alone")
	case j.sceneFile != "" && !scenes.IsSceneFile(j.sceneFile):
		return fmt.Errorf("%s: a scene is saved as .json", j.sceneFile)
	case t.needsSource && !j.flags.HasSources() && j.isBareSurface():
		return errNoSource
	}
	return nil
}

func (t task) carryOut(ctx context.Context, j *job) (err error) {
	start := time.Now()
	if j.scene, err = j.input.scene(); err != nil {
		return err
	}
	if t.needsSource && len(j.scene.Sources) == 0 {
		return errNoSource
	}
	if err := j.checkOutputs(); err != nil {
		return err
	}
	if err := t.run(ctx, j); err != nil {
		return err
	}
	// These come last, so that they are seen below the results, and a failure is one line.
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

func (j *job) checkOutputs() error {
	inputs := append(j.files(j.scene), j.at)
	if scenes.IsSceneFile(j.name) && atomicfile.Same(j.name, j.sceneFile) && !j.readNewer {
		// A scene may be saved over itself, unless part of it went unread.
		return checkOutputs(inputs, j.output, j.statsFile)
	}
	return checkOutputs(inputs, j.output, j.statsFile, j.sceneFile)
}

// solve runs a scene, and records its stats.
func (j *job) solve(ctx context.Context, scene scenes.Scene) (*scenes.Result, error) {
	runner := scenes.NewRunner(j.console.progress)
	start := time.Now()
	if _, err := runner.Surface(ctx, scene.Surface); err != nil {
		return nil, err
	}
	reading := time.Since(start)
	result, err := runner.Solve(ctx, scene)
	if err != nil {
		return nil, err
	}
	j.stats = statsOf(result, reading)
	return result, nil
}

// setUp is solve for the commands that choose their own sources.
func (j *job) setUp(ctx context.Context) (*scenes.Result, error) {
	scene := j.scene
	scene.Sources = nil
	return j.solve(ctx, scene)
}
