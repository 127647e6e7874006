package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

func sampleCommand() *cobra.Command {
	var count int
	var vertices bool
	return task{
		groups: solverGroups,
		flags: func(set *pflag.FlagSet, _ *job) {
			set.IntVarP(&count, "count", "n", 0, "the number `K` of samples")
			set.BoolVar(&vertices, "vertices", false, "choose among the file's vertices, and print their numbers; with -o, write their positions")
		},
		formats: ".txt, .xyz, .csv, .npy, .ply, .obj or .vtk", checkOutput: export.CheckPoints,
		check: func(*job) error {
			if count < 1 {
				return errors.New("give the number of samples, 1 or more, with -n K")
			}
			return nil
		},
		run: func(ctx context.Context, j *job) error { return runSample(ctx, j, count, vertices) },
	}.command(&cobra.Command{
		Use:   "sample INPUT -n K",
		Short: "Print farthest-point samples",
		Long: "Prints K points of the surface, one \"x y z\" a line, each as far as can be from those\n" +
			"before it, and from any sources given by flags.",
		Example: `  cphm sample bunny.ply -n 100 > landmarks.txt
  cphm sample hemisphere -n 20 --source-boundary -o inner.ply`,
	})
}

func runSample(ctx context.Context, j *job, count int, vertices bool) error {
	problem, err := j.problem(ctx)
	if err != nil {
		return err
	}
	var start []solver.Source
	if j.flags.HasSources() {
		if start, err = j.sources(ctx); err != nil {
			return err
		}
	}
	samples, err := problem.Samples(ctx, count, start, vertices)
	if err != nil {
		return err
	}
	j.record(samples.Report)
	switch {
	case j.output != "":
		return export.Points(j.output, samples.Points)
	case !vertices:
		return export.WritePoints(j.console, samples.Points)
	}
	for _, vertex := range samples.Vertices {
		if _, err := fmt.Fprintln(j.console, vertex); err != nil {
			return err
		}
	}
	return nil
}

func (j *job) sources(ctx context.Context) ([]solver.Source, error) {
	return scenes.NewResult(j.scene, j.surface, nil, nil).WithContext(ctx).SolverSources(j.scene.Sources)
}
