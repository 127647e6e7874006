package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/scenes"
)

var errNoTarget = errors.New("no target: give --to X,Y,Z")

func pathCommand() *cobra.Command {
	var to *pflag.Flag
	return task{
		groups: solverGroups,
		flags: func(set *pflag.FlagSet, j *job) {
			to = set.VarPF(j.flags.Targets(), "to", "", "the target, moved to the closest surface point; repeatable")
		},
		formats: ".obj, .vtk or .csv", checkOutput: export.CheckPolylines,
		check: func(j *job) error {
			if builtin, _ := scenes.FindBuiltin(j.name); to.Changed || scenes.HoldsScene(j.name) || len(builtin.Paths) > 0 {
				return nil
			}
			return errNoTarget
		},
		needsSource: true,
		run:         runPath,
	}.command(&cobra.Command{
		Use:   "path INPUT --to X,Y,Z",
		Short: "Print the shortest path to the nearest source",
		Long: "Prints the shortest path, one \"x y z\" a line, from the target to the nearest source.\n" +
			"A blank line parts the paths of several targets. --stats has their lengths.",
		Example: `  cphm path sphere --source 0,0,1 --to 1,0,0
  cphm path bunny.ply --source-vertex 0 --to -0.3,0.8,0.1 -o path.obj`,
	})
}

func runPath(ctx context.Context, j *job) error {
	if len(j.scene.Paths) == 0 {
		return errNoTarget
	}
	result, err := j.solve(ctx)
	if err != nil {
		return err
	}
	paths, err := result.Paths(j.scene.Paths)
	if err != nil {
		return err
	}
	for _, path := range paths {
		j.stats.Lengths = append(j.stats.Lengths, path.Level)
	}
	return j.writeLines(paths)
}

// writeLines writes to the file of -o, or else prints the points with a blank line between polylines.
func (j *job) writeLines(lines []export.Polyline) error {
	if j.output != "" {
		return export.Polylines(j.output, lines)
	}
	for i, line := range lines {
		if i > 0 {
			if _, err := io.WriteString(j.console, "\n"); err != nil {
				return err
			}
		}
		if err := export.WritePoints(j.console, line.Points); err != nil {
			return err
		}
	}
	return nil
}
