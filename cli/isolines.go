package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/program/isolines"
)

func isolinesCommand() *cobra.Command {
	var s isolineFlags
	return task{
		groups: solverGroups,
		flags: func(set *pflag.FlagSet, _ *job) {
			set.Var(cmdline.Numbers(&s.levels), "levels", "the distances to trace, as in 0.5,1,1.5; with --signed also below 0")
			set.Var(cmdline.Positive("D", &s.spacing), "spacing", "trace every multiple of D (default: the isolines that cphm render draws)")
		},
		formats: ".obj, .vtk or .csv", checkOutput: export.CheckPolylines,
		check: func(j *job) error {
			if len(s.levels) > 0 && slices.Min(s.levels) <= 0 && !j.flags.Has("signed") && !j.flags.HasStartTimes() && j.isBareSurface() {
				return errors.New("--levels: each number must be above 0, unless the distance is --signed")
			}
			if len(s.levels) > 0 && s.spacing > 0 {
				return errors.New("give --levels or --spacing, not both")
			}
			return nil
		},
		needsSource: true,
		run:         s.run,
	}.command(&cobra.Command{
		Use:   "isolines INPUT",
		Short: "Trace isolines as connected polylines",
		Long: "Prints each isoline, one \"x y z\" a line, with a blank line between them.\n" +
			"A closed one ends with its first point.",
		Example: `  cphm isolines bunny.ply --source-vertex 0 --spacing 0.1 -o rings.obj
  cphm isolines plate.stl --source-boundary --levels 2,5 -o offsets.vtk
  cphm isolines scan.ply --source-curve outline.txt --signed --levels -2,2`,
	})
}

type isolineFlags struct {
	levels  []float64
	spacing float64
}

func (s *isolineFlags) run(ctx context.Context, j *job) error {
	result, err := j.solve(ctx)
	if err != nil {
		return err
	}
	lines, warnings, err := isolines.Trace(result, s.levels, s.spacing)
	if err != nil {
		return err
	}
	j.warn(warnings...)
	return j.writeLines(lines)
}
