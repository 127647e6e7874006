package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/solver"
)

func bandCommand() *cobra.Command {
	return task{
		groups: solverGroups, flags: func(*pflag.FlagSet, *job) {},
		formats: ".mat", checkOutput: export.CheckBand,
		check: func(j *job) error {
			switch method := j.flags.Settings().Method; {
			case j.output == "":
				return errors.New("no output: give -o FILE.mat")
			case method != "" && method != solver.Paper:
				return errors.New("only the paper's method has one matrix for each operator: leave out --method")
			}
			return nil
		},
		needsSource: true,
		run: func(ctx context.Context, j *job) error {
			j.scene.Settings.Method = solver.Paper
			result, err := j.solve(ctx)
			if err == nil {
				_, err = result.ExportBand(j.output)
			}
			return err
		},
	}.command(&cobra.Command{
		Use:   "band INPUT -o FILE.mat",
		Short: "Write the grid's nodes, stages and matrices, for MATLAB and SciPy",
		Long: "Solves by the paper's method, and writes the nodes of its band, their closest points, the values\n" +
			"of each stage, and the sparse matrices E1, E3 and L, with those of the boundary conditions.",
		Example: `  cphm band hemisphere --dx 0.1 -o band.mat`,
	})
}
