package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

type matrixFlags struct {
	vertices, float32 bool
	by                runner.Measure
	rows              rowRange
	options           export.Options
}

func matrixCommand() *cobra.Command {
	var m matrixFlags
	return task{
		groups: []cmdline.Group{cmdline.Surface, cmdline.Solver},
		flags: func(set *pflag.FlagSet, j *job) {
			set.StringVar(&j.at, "at", "", "the `FILE` of points, one \"x y z\" a line, each moved to the surface")
			set.StringVar(&j.to, "to", "", "give the columns other points: those of this `FILE`, or all the \"vertices\"")
			addFillFlag(set, &m.options)
			set.BoolVar(&j.names, "names", false, "head the rows and columns of CSV with the names of the points of --at")
			set.BoolVar(&m.vertices, "vertices", false, "take all of the file's vertices as the points")
			set.StringVar(&j.regions, "regions", "", "measure between the labelled regions of this `FILE` or array")
			set.Var(cmdline.Choice(&m.by, runner.Min, runner.Mean, runner.Centre), "by", "the distance between two regions: min, mean or centre (default min)")
			set.Var(&m.rows, "rows", "only rows A to B-1, counted from 0; either end may be left out")
			set.BoolVar(&m.float32, "float32", false, "write single precision, which halves a .npy")
		},
		formats: ".csv, .npy, .txt, or with --max-distance a sparse .npz", checkOutput: export.CheckMatrix,
		check: m.check,
		run:   m.run,
	}.command(&cobra.Command{
		Use:   "matrix INPUT --at FILE",
		Short: "Print the distances between all pairs of points",
		Long: "Prints the distances between all pairs of points, vertices or regions, as CSV. Only names give\n" +
			"it a header. Unless a method is named, a large job takes the graph, and says so.",
		Example: `  cphm matrix bunny.ply --at landmarks.txt > distances.csv
  cphm matrix skull.obj --at landmarks.txt -o distances.npy
  cphm matrix bunny.ply --at landmarks.txt --to vertices -o features.npy
  cphm matrix bunny.ply --vertices --float32 --rows 0:4 -o part.npy
  cphm matrix bunny.ply --vertices --max-distance 0.1 -o near.npz`,
	})
}

func (m *matrixFlags) check(j *job) error {
	switch chosen := slices.DeleteFunc([]bool{j.at != "", m.vertices, j.regions != ""}, func(given bool) bool { return !given }); {
	case len(chosen) == 0:
		return errors.New("no points: give --at FILE, --vertices or --regions DATA")
	case len(chosen) > 1:
		return errors.New("give only one of --at, --vertices and --regions")
	case j.to != "" && j.regions != "":
		return errors.New("--to goes only with --at or --vertices")
	case m.options.Fill != nil && export.IsSparse(j.output):
		return errors.New("a .npz leaves out the pairs with no path, so it takes no --fill")
	case m.by != "" && j.regions == "":
		return errors.New("--by goes only with --regions")
	case export.IsSparse(j.output) && j.flags.Settings().MaxDistance == 0 && !scenes.HoldsScene(j.name):
		return errDenseNPZ
	}
	return j.checkNames()
}

var errDenseNPZ = errors.New("a .npz is a sparse matrix: give --max-distance D, or write a .npy")

func (m *matrixFlags) run(ctx context.Context, j *job) (err error) {
	if export.IsSparse(j.output) && j.scene.Settings.MaxDistance == 0 {
		return errDenseNPZ
	}
	problem, err := j.problem(ctx)
	if err != nil {
		return err
	}
	compute := m.betweenPoints
	if j.regions != "" {
		compute = m.betweenRegions
	}
	rows, matrix, err := compute(ctx, j, problem)
	if err != nil {
		return err
	}
	if rows.Compute = matrix.Compute; m.options.Fill != nil {
		rows.Compute = func(first, end int, emit func(solver.Row) error) error {
			return matrix.Compute(first, end, func(row solver.Row) error {
				return emit(solver.Row{Index: row.Index, Distances: m.options.Filled(row.Dense(nil, rows.Size))})
			})
		}
	}
	if j.output == "" {
		err = export.WriteMatrix(j.console, rows)
	} else {
		err = rows.Save(ctx, j.output)
	}
	j.record(matrix.Report())
	return err
}

// rowsOf returns the rows that are asked for of a matrix of so many rows and columns, if there is room for them.
func (m *matrixFlags) rowsOf(j *job, size, columns int, names []string) (export.Rows, error) {
	rows := export.Rows{Size: columns, First: m.rows.first, End: size, Names: names, Float32: m.float32}
	if m.rows.end > 0 {
		rows.End = min(m.rows.end, size) // so that the last job of an array need not be told apart
	}
	if rows.First >= size {
		return rows, fmt.Errorf("there is no row %d: the matrix has %d, counted from 0", rows.First, size)
	}
	if j.output == "" {
		return rows, nil
	}
	return rows, rows.CheckRoom(j.output)
}

func (m *matrixFlags) betweenPoints(ctx context.Context, j *job, problem runner.Problem) (export.Rows, *runner.Matrix, error) {
	job := runner.MatrixJob{Size: len(j.points.Points), Locate: j.locator(j.points), ToVertices: j.to == "vertices"}
	if m.vertices {
		job.Size, job.Locate = len(j.surface.Vertices()), nil
	}
	targets, err := j.targets()
	if err != nil {
		return export.Rows{}, nil, err
	}
	if j.to != "" && !job.ToVertices {
		job.Targets = j.locator(targets)
	}
	rows, err := m.rowsOf(j, job.Size, cmp.Or(len(targets.Points), job.Size), targets.Names)
	if err != nil {
		return rows, nil, err
	}
	job.First, job.End, rows.RowNames = rows.First, rows.End, j.points.Names
	matrix, err := problem.Matrix(ctx, job)
	return rows, matrix, err
}

// targets returns the points of a matrix's columns. Under --names, those that have no names are numbered.
func (j *job) targets() (targets surface.PointList, err error) {
	switch j.to {
	case "":
		return j.points, nil
	case "vertices":
		targets.Points = j.surface.Vertices()
	default:
		if targets, err = surface.ReadPointList(j.to, j.names); err != nil {
			return targets, err
		}
		targets = targets.On(j.surface)
		j.note(targets.Notes...)
	}
	for i := len(targets.Names); j.names && i < len(targets.Points); i++ {
		targets.Names = append(targets.Names, strconv.Itoa(i))
	}
	return targets, nil
}

func (j *job) locator(list surface.PointList) runner.Locator {
	return func(s *solver.Solver) (solver.Points, error) { return j.locate(s, list), nil }
}

func (m *matrixFlags) betweenRegions(ctx context.Context, j *job, problem runner.Problem) (rows export.Rows, _ *runner.Matrix, err error) {
	by := cmp.Or(m.by, runner.Min)
	if by != runner.Min && problem.Options.MaxDistance != 0 {
		return rows, nil, fmt.Errorf("--by %s needs all the distances: leave out --max-distance", by)
	}
	set, err := runner.RegionsOf(ctx, j.surface, j.regionData)
	if err != nil {
		return rows, nil, err
	}
	if rows, err = m.rowsOf(j, len(set.Names), len(set.Names), set.Names); err != nil {
		return rows, nil, err
	}
	j.stats.Regions = set.Names
	matrix, err := problem.RegionMatrix(ctx, set, by)
	return rows, matrix, err
}

// rowRange is the flag --rows. Its end is 0 if it is left out.
type rowRange struct{ first, end int }

func (r *rowRange) Type() string   { return "A:B" }
func (r *rowRange) String() string { return "" }

func (r *rowRange) Set(text string) error {
	*r = rowRange{}
	first, end, isRange := strings.Cut(text, ":")
	var errFirst, errEnd error
	if first != "" {
		r.first, errFirst = strconv.Atoi(first)
	}
	if end != "" {
		r.end, errEnd = strconv.Atoi(end)
	}
	if !isRange || errFirst != nil || errEnd != nil || r.first < 0 || end != "" && r.end <= r.first {
		return errors.New("give the first row and the one after the last, counted from 0, as in 0:1000")
	}
	return nil
}
