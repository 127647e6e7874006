package cli

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/surface"
)

func matrixCommand() *cobra.Command {
	return task{
		groups: []cmdline.Group{cmdline.Surface, cmdline.Solver},
		flags: func(set *pflag.FlagSet, j *job) {
			set.StringVar(&j.at, "at", "", "the `FILE` of points, one \"x y z\" a line, each moved to the surface")
		},
		formats: ".csv, .npy or .txt", checkOutput: export.CheckMatrix,
		check: func(j *job) error {
			if j.at == "" {
				return errors.New("no points: give --at FILE")
			}
			return nil
		},
		run: runMatrix,
	}.command(&cobra.Command{
		Use:   "matrix INPUT --at FILE",
		Short: "Print the distances between all pairs of points",
		Long:  "Prints the distances between all pairs of points, as CSV with no header.",
		Example: `  cphm matrix bunny.ply --at landmarks.txt > distances.csv
  cphm matrix skull.obj --at landmarks.txt -o distances.npy`,
	})
}

func runMatrix(ctx context.Context, j *job) error {
	points, err := surface.ReadPoints(j.at)
	if err != nil {
		return err
	}
	result, err := j.setUp(ctx)
	if err != nil {
		return err
	}
	matrix, err := result.Solver.Matrix(ctx, points)
	if err != nil {
		return err
	}
	if len(matrix) > 0 && slices.Contains(matrix[0], math.Inf(1)) {
		j.stats.Warnings = append(j.stats.Warnings, "some points lie on parts of the surface that are not joined: there is no path between them, and their distance is inf")
	}
	if j.output == "" {
		return export.WriteMatrix(j.console, matrix)
	}
	return export.Matrix(j.output, matrix)
}
