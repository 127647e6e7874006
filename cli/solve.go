package cli

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func solveCommand() *cobra.Command {
	var labels bool
	return task{
		groups: solverGroups,
		flags: func(set *pflag.FlagSet, j *job) {
			set.StringVar(&j.at, "at", "", "evaluate at the points of this `FILE`, one \"x y z\" a line, each moved to the surface")
			set.BoolVar(&labels, "labels", false, "add a column with the nearest source, counted from 0; -1 where there is none")
		},
		formats: ".csv, .npy, .ply, .vtk or .txt", checkOutput: export.CheckField,
		needsSource: true,
		run:         func(ctx context.Context, j *job) error { return runSolve(ctx, j, labels) },
	}.command(&cobra.Command{
		Use:   "solve INPUT",
		Short: "Print the distance from the sources",
		Long: "Prints one distance a line: for each point of --at, or else for each of the file's\n" +
			"vertices in the file's order. It is inf where there is no path.",
		Example: `  cphm solve bunny.ply --source-vertex 0 > distances.txt
  cphm solve part.stl --source 10,0,-2.5 --source 0,0,0 --labels -o part.vtk
  cphm solve --implicit 'x^2+y^2+z^2-1' --source 0,0,1 --at points.txt
  cphm solve disk --source -0.2,-0.3,0 --speed '1+0.5*y' -o time.csv`,
	})
}

func runSolve(ctx context.Context, j *job, labels bool) (err error) {
	var at []r3.Vec
	if j.at != "" {
		if at, err = surface.ReadPoints(j.at); err != nil {
			return err
		}
	}
	result, err := j.solve(ctx, j.scene)
	if err != nil {
		return err
	}
	var data export.Data
	var points solver.Points
	if j.at != "" {
		points = result.Solver.Locate(at...)
		data.Vertices = points.Positions()
	} else {
		points = result.Solver.Vertices()
		data.Vertices = result.Surface.Vertices()
	}
	data.Distances = result.Field.Distances(points)
	if labels {
		data.Labels = result.Field.Labels(points)
	}
	if j.output == "" {
		return export.WriteText(j.console, data)
	}
	if j.at == "" {
		data.Faces = result.Faces()
	}
	return export.Field(j.output, data)
}
