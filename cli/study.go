package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/program/study"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

const neumann = "neumann"

// paperCases has the paper's Δx for each of its cases, and that of the case's figure.
// The built-in scenes of the same names have the paper's sources.
var paperCases = map[string]struct {
	spacings []float64
	figure   float64
}{
	"sphere":       {[]float64{0.1, 0.05, 0.025, 0.0125}, 0.05},
	"five-sources": {[]float64{0.1, 0.05, 0.025}, 0.025},
	"hemisphere":   {[]float64{0.1, 0.05, 0.025}, 0.025},
	"disk":         {[]float64{0.04, 0.02, 0.01}, 0.01},
	neumann:        {spacings: []float64{0.1, 0.05, 0.025, 0.0125}},
}

type studyFlags struct {
	input
	spacings, widths, steps []float64
	shifts, seed            int
	outputs                 []string
}

func studyCommand() *cobra.Command {
	var s studyFlags
	cmd := &cobra.Command{
		Use:   "study CASE",
		Short: "Measure convergence, as a table and a plot",
		Long: `Solves a case at each Δx, and prints the unknowns, the errors relative to the largest
distance, the observed order of the max error, and the seconds of each stage.

CASE is one of the paper's, with its sources and its Δx:
  sphere five-sources disk hemisphere neumann
The method is refined, as everywhere: add --method paper for the paper's own figures.
neumann, the shifted Poisson problem of its appendix, has only that method.

CASE can also be any INPUT of cphm solve. Where the exact distance is not known,
as it is on a mesh, the errors are taken against a refined solve on a finer grid.`,
		Example: `  cphm study sphere --method paper
  cphm study hemisphere --dx 0.1,0.05,0.025 -o errors.csv -o errors.pdf
  cphm study sphere --method paper --source-width 1,1.5,2,3,4
  cphm study sphere --dx 0.2,0.14,0.1,0.07 --shifts 12
  cphm study bunny.ply --source-vertex 0`,
		Args:              s.checkUsage,
		ValidArgsFunction: cobra.FixedCompletions(slices.Sorted(maps.Keys(paperCases)), cobra.ShellCompDirectiveDefault),
		RunE:              action(s.run),
	}
	own := new(pflag.FlagSet)
	own.Var(cmdline.Positives(&s.spacings), "dx", "the grid spacings, as in 0.1,0.05 (default: the paper's)")
	own.Var(cmdline.Positives(&s.widths), "source-width", "two or more widths H, in cells, to sweep in place of dx; or one, to keep")
	own.Var(cmdline.Positives(&s.steps), "time-step", "two or more time steps, as multiples of dx², to sweep in place of dx; or one, to keep")
	own.IntVar(&s.shifts, "shifts", 0, "solve on `N` grids for each value, each shifted at random, and give the errors' geometric mean and spread")
	own.IntVar(&s.seed, "seed", 0, "the number `S` that chooses the shifts")
	own.StringArrayVarP(&s.outputs, "output", "o", nil, "also write a .csv table, or a .png, .svg or .pdf plot, to this `FILE`; repeatable")
	addSection(cmd, "Study", own)
	for _, group := range solverGroups {
		addSection(cmd, string(group), s.section(group))
	}
	return cmd
}

func (s *studyFlags) checkUsage(cmd *cobra.Command, args []string) error {
	if !s.flags.HasFormula() && (len(args) == 0 || args[0] != neumann && isBareWord(args[0]) && !isInput(args[0])) {
		return errors.New("give a CASE: sphere, five-sources, disk, hemisphere, neumann, or any INPUT of cphm solve")
	}
	if err := s.take(cmd, args); err != nil {
		return err
	}
	for _, path := range s.outputs {
		if err := study.CheckName(path); err != nil {
			return err
		}
	}
	for _, v := range []study.Variable{study.SourceWidth, study.TimeStep} {
		for _, value := range s.values(v) {
			var settings scenes.Settings
			if *v.In(&settings) = value; settings.Validate() != nil {
				return settings.Validate()
			}
		}
	}
	switch {
	case s.name == neumann:
		return checkNeumannFlags(cmd.Flags())
	case min(len(s.spacings), 2)/2+min(len(s.widths), 2)/2+min(len(s.steps), 2)/2 > 1:
		return errors.New("sweep --dx or --source-width or --time-step, and give the others at most one value")
	case s.shifts < 0 || s.shifts > study.MaxShifts:
		return fmt.Errorf("--shifts must be from 0 to %d", study.MaxShifts)
	case !s.flags.HasSources() && s.isBareSurface():
		return errNoSource
	}
	return nil
}

func (s *studyFlags) values(v study.Variable) []float64 {
	return [...][]float64{s.spacings, s.widths, s.steps}[v]
}

// varied is the setting that was given several values.
func (s *studyFlags) varied() study.Variable {
	switch {
	case len(s.widths) > 1:
		return study.SourceWidth
	case len(s.steps) > 1:
		return study.TimeStep
	}
	return study.Dx
}

func checkNeumannFlags(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(flag *pflag.Flag) {
		if flag.Name != "dx" && flag.Name != "output" && (flag.Name != "method" || flag.Value.String() != string(solver.Paper)) {
			err = fmt.Errorf("neumann is a fixed problem, solved by the paper's method: leave out --%s", flag.Name)
		}
	})
	return err
}

func (s *studyFlags) run(ctx context.Context, c *console) (err error) {
	var scene scenes.Scene
	if s.name != neumann {
		if scene, err = s.scene(); err != nil {
			return err
		}
	}
	if err := checkOutputs(s.files(scene), s.outputs...); err != nil {
		return err
	}
	runner := scenes.NewRunner(c.progress)
	if s.name != neumann {
		files, err := runner.Files(ctx, scene)
		if err = cmp.Or(err, checkOutputs(files, s.outputs...)); err != nil {
			return err
		}
		if scene.Settings.Tolerance != 0 {
			c.say("note", "ignored --tolerance, which a method with a grid has no use for")
		}
	}
	printer := rowPrinter{console: c, varied: s.varied()}
	table, err := s.measure(ctx, scene, runner, printer.print)
	if err != nil {
		return err
	}
	for _, path := range s.outputs {
		if err := table.Save(path); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(c, "\n%s. Errors are relative to the largest value; times are in seconds.\n", table.Title)
	c.say("note", table.Orders()...)
	return err
}

func (s *studyFlags) measure(ctx context.Context, scene scenes.Scene, runner *scenes.Runner, each func(study.Row)) (study.Table, error) {
	paperCase := paperCases[strings.TrimPrefix(s.name, "paper-")]
	spacings := s.spacings
	if len(spacings) == 0 {
		spacings = paperCase.spacings
	}
	if s.name == neumann {
		return study.Neumann(ctx, spacings, each)
	}
	sweep := study.Sweep{Scene: scene, Vary: s.varied(), Values: spacings, Shifts: s.shifts, Seed: s.seed, Runner: runner}
	for _, v := range []study.Variable{study.SourceWidth, study.TimeStep} {
		if values := s.values(v); len(values) == 1 {
			*v.In(&sweep.Scene.Settings) = values[0]
		}
	}
	if sweep.Vary != study.Dx {
		sweep.Values = s.values(sweep.Vary)
		sweep.Scene.Settings.Dx = cmp.Or(append(s.spacings, scene.Settings.Dx, paperCase.figure)...)
	}
	return sweep.Run(ctx, each)
}

// rowPrinter prints a table as its rows are measured.
type rowPrinter struct {
	console *console
	varied  study.Variable
	started bool
}

func (p *rowPrinter) print(row study.Row) {
	var header, line strings.Builder
	column := func(name string, width int, format string, value float64) {
		text := fmt.Sprintf(format, value)
		if math.IsNaN(value) {
			text = "-"
		}
		width = max(width, len(name))
		fmt.Fprintf(&header, "%*s  ", width, name)
		fmt.Fprintf(&line, "%*s  ", width, text)
	}
	column("dx", 8, "%.4g", row.Dx)
	if p.varied != study.Dx {
		column([...]string{study.SourceWidth: "H", study.TimeStep: "dt"}[p.varied], 4, "%g", p.varied.Of(row))
	}
	column("unknowns", 8, "%.0f", float64(row.Unknowns))
	column("max_error", 9, "%.3e", row.MaxError)
	column("mean_error", 9, "%.3e", row.MeanError)
	if least, most := row.Spread(study.Max); row.Trials != nil {
		column("max_least", 9, "%.3e", least)
		column("max_most", 9, "%.3e", most)
	}
	column("order", 5, "%.2f", row.Order)
	column("seconds", 7, "%.3f", row.Elapsed.Seconds())
	for _, timing := range row.Timings {
		column(timing.Stage, 6, "%.3f", timing.Duration.Seconds())
	}
	if !p.started {
		fmt.Fprintln(p.console, strings.TrimRight(header.String(), " "))
		p.started = true
	}
	fmt.Fprintln(p.console, strings.TrimRight(line.String(), " "))
	p.console.say("warning", row.Warnings...)
}
