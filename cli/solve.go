package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

func solveCommand() *cobra.Command {
	var options export.Options
	return task{
		groups: solverGroups,
		flags: func(set *pflag.FlagSet, j *job) {
			set.StringVar(&j.at, "at", "", "evaluate at the points of this `FILE`, one \"x y z\" a line, each moved to the surface")
			set.BoolVar(&j.names, "names", false, "write CSV, with the names of the points of --at in its first column")
			set.BoolVar(&options.Labels, "labels", false, "add a column with the nearest source, counted from 0; -1 where there is none")
			addFillFlag(set, &options)
			set.Func("structure", "the anatomy that a GIFTI file is of, by a `NAME` such as CortexLeft (default: the surface's)", func(text string) (err error) {
				options.Structure, err = export.ParseStructure(text)
				return err
			})
		},
		formats: ".csv, .npy, .txt, .ply, .vtk, .vtp, .func.gii, .shape.gii, .curv, .mgh, .mgz, .glb, .obj with --polar, or .stl for the bare surface",
		check: func(j *job) error {
			if (j.at != "" || options.Labels) && (j.wantsSurface() || hasExtension(j.output, ".glb")) {
				return errors.New("a .glb or a .stl holds the surface, with no room for --at or --labels")
			}
			return cmp.Or(j.checkNames(), j.checkSolveOutput())
		},
		needsSource: true,
		run:         func(ctx context.Context, j *job) error { return runSolve(ctx, j, options) },
	}.command(&cobra.Command{
		Use:   "solve INPUT",
		Short: "Print the distance from the sources",
		Long: "Prints one distance a line: for each point of --at, or else for each of the file's\n" +
			"vertices in the file's order. It is inf where there is no path.",
		Example: `  cphm solve bunny.ply --source-vertex 0 > distances.txt
  cphm solve part.stl --source 10,0,-2.5 --source 0,0,0 --labels -o part.vtk
  cphm solve --implicit 'x^2+y^2+z^2-1' --source 0,0,1 --at points.txt
  cphm solve disk --source -0.2,-0.3,0 --speed '1+0.5*y' -o time.csv
  cphm solve atrium.vtk --source-vertex 0 --fibres-from fiber --speed 0.9 --speed-across 0.3
  cphm solve bunny.ply --source-vertex 0 --polar 1,0,0 -o textured.obj`,
	})
}

func addFillFlag(set *pflag.FlagSet, options *export.Options) {
	set.Func("fill", "write this `VALUE`, a number or nan, where there is no path (default inf)", func(text string) (err error) {
		options.Fill, err = export.ParseFill(text)
		return err
	})
}

// checkSolveOutput knows the formats of a field, and those of a model and of a bare surface.
func (j *job) checkSolveOutput() error {
	path := j.output
	switch {
	case path == "" || hasExtension(path, ".obj") && scenes.HoldsScene(j.name): // the scene may have a polar direction
		return nil
	case j.flags.HasPolar() && (hasExtension(path, ".curv") || hasExtension(path, ".glb") || hasExtension(path, ".stl")):
		return errors.New("a .curv, a .glb or a .stl has no room for u and v: write a .func.gii for columns, or a .obj for texture coordinates")
	case j.flags.HasPolar():
		return export.CheckPolarField(path)
	case hasExtension(path, ".obj"):
		return fmt.Errorf("%w; a .obj has no room for distances, but give --polar for one with texture coordinates", export.CheckField(path))
	}
	if err := export.CheckField(path); err != nil && !hasExtension(path, ".glb") && !hasExtension(path, ".stl") {
		return fmt.Errorf("%w; or for the surface, in .glb or .stl", err)
	}
	return nil
}

func runSolve(ctx context.Context, j *job, options export.Options) error {
	if j.wantsSurface() {
		return j.writeSurface(ctx)
	}
	result, err := j.solve(ctx)
	if err != nil {
		return err
	}
	if hasExtension(j.output, ".glb") {
		return result.ExportModel(j.output, j.layer(result))
	}
	if err := j.scene.CheckPolar(); err != nil && j.scene.Polar != nil {
		j.note("left out the scene's u and v: " + err.Error())
	}
	if j.output != "" && j.at == "" {
		notes, err := result.Save(j.output, options)
		j.report(notes)
		return err
	}
	var points solver.Points
	if j.at != "" {
		points = j.locate(result.Solver, j.points)
	} else {
		points = result.Solver.Vertices()
	}
	data := export.Data{Vertices: points.Positions(), Names: j.points.Names}
	if data.Distances, err = result.Field.DistancesContext(ctx, points); err != nil {
		return err
	}
	if options.Labels {
		if data.Labels, err = result.Field.LabelsContext(ctx, points); err != nil {
			return err
		}
	}
	j.report(options.Apply(j.output, &data))
	if data.UV, err = result.UV(points); err != nil {
		return err
	}
	switch {
	case j.output == "" && j.names:
		return export.WriteCSV(j.console, data)
	case j.output == "":
		return export.WriteText(j.console, data)
	}
	return export.Field(j.output, data)
}

func (j *job) writeSurface(ctx context.Context) error {
	result, notes, err := inspect(ctx, j.runner, j.scene.Surface)
	if err != nil {
		return err
	}
	j.report(notes)
	return result.ExportSurface(j.output)
}
