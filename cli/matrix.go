package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/program/regions"
	"github.com/cphm-go/cphm/internal/program/workload"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

type matrixFlags struct {
	vertices, float32 bool
	by                regions.Measure
	rows              rowRange
}

func matrixCommand() *cobra.Command {
	var m matrixFlags
	return task{
		groups: []cmdline.Group{cmdline.Surface, cmdline.Solver},
		flags: func(set *pflag.FlagSet, j *job) {
			set.StringVar(&j.at, "at", "", "the `FILE` of points, one \"x y z\" a line, each moved to the surface")
			set.BoolVar(&j.names, "names", false, "head the rows and columns of CSV with the names of the points of --at")
			set.BoolVar(&m.vertices, "vertices", false, "take all of the file's vertices as the points")
			set.StringVar(&j.regions, "regions", "", "measure between the labelled regions of this `FILE` or array")
			set.Var(cmdline.Choice(&m.by, regions.Min, regions.Mean, regions.Centre), "by", "the distance between two regions: min, mean or centre (default min)")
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
			"it a header. On a mesh it takes the exact method, or the graph for a large job, unless a\n" +
			"method, a grid setting or a speed is named.",
		Example: `  cphm matrix bunny.ply --at landmarks.txt > distances.csv
  cphm matrix skull.obj --at landmarks.txt -o distances.npy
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
	case m.by != "" && j.regions == "":
		return errors.New("--by goes only with --regions")
	case export.IsSparse(j.output) && j.flags.Settings().MaxDistance == 0 && !scenes.IsSceneFile(j.name):
		return errDenseNPZ
	}
	return j.checkNames()
}

var errDenseNPZ = errors.New("a .npz is a sparse matrix: give --max-distance D, or write a .npy")

func (m *matrixFlags) run(ctx context.Context, j *job) (err error) {
	if export.IsSparse(j.output) && j.settings.MaxDistance == 0 {
		return errDenseNPZ
	}
	compute := m.betweenPoints
	if j.regions != "" {
		compute = m.betweenRegions
	}
	rows, err := compute(ctx, j)
	if err != nil {
		return err
	}
	var unjoined atomic.Bool
	if inner := rows.Compute; j.settings.MaxDistance == 0 && !m.vertices {
		rows.Compute = func(first, end int, emit func(solver.Row) error) error {
			return inner(first, end, func(row solver.Row) error {
				if row.Index == rows.First && slices.Contains(row.Distances, math.Inf(1)) {
					unjoined.Store(true)
				}
				return emit(row)
			})
		}
	}
	if j.output == "" {
		err = export.WriteMatrix(j.console, rows)
	} else {
		err = rows.Save(ctx, j.output)
	}
	if _, parts := (*shape.Shape)(j.surface).Base().Mesh.Parts(); unjoined.Load() || m.vertices && parts > 1 {
		j.warn(workload.Unjoined)
	}
	return err
}

// plan returns the rows that are asked for of a matrix of this size, if there is room for them.
func (m *matrixFlags) plan(j *job, size int, names []string) (export.Rows, error) {
	rows := export.Rows{Size: size, First: m.rows.first, End: size, Names: names, Float32: m.float32}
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

func (m *matrixFlags) betweenPoints(ctx context.Context, j *job) (export.Rows, error) {
	positions := j.points
	if m.vertices {
		positions = j.surface.Vertices()
	}
	n := len(positions)
	rows, err := m.plan(j, n, j.pointNames)
	if err != nil {
		return rows, err
	}
	j.settings = workload.ForMatrix(j.surface, j.settings, n)
	result, err := j.setUp(ctx)
	if err != nil {
		return rows, err
	}
	s := result.Solver
	if err := j.warnOfGrid(ctx, s, positions[0]); err != nil {
		return rows, err
	}
	if !m.vertices && rows.End-rows.First == n && workload.IsHeld(s, j.settings, n) {
		matrix, err := s.Matrix(ctx, positions)
		rows.Compute = export.RowsOf(matrix).Compute
		return rows, err
	}
	points := s.Vertices()
	if !m.vertices {
		points = s.Locate(positions...)
	}
	rows.Compute = func(first, end int, emit func(solver.Row) error) error {
		all := float64(rows.End - rows.First)
		j.part(float64(first-rows.First)/all, float64(end-first)/all)
		return s.Rows(ctx, points, first, end, emit)
	}
	return rows, nil
}

func (m *matrixFlags) betweenRegions(ctx context.Context, j *job) (rows export.Rows, err error) {
	by := m.by
	if by == "" {
		by = regions.Min
	}
	if by != regions.Min && j.settings.MaxDistance != 0 {
		return rows, fmt.Errorf("--by %s needs all the distances: leave out --max-distance", by)
	}
	set, err := regions.Of(ctx, j.surface, j.regionData)
	if err != nil {
		return rows, err
	}
	if rows, err = m.plan(j, len(set.Names), set.Names); err != nil {
		return rows, err
	}
	j.settings = workload.ForMatrix(j.surface, j.settings, set.Solves(by))
	result, err := j.setUp(ctx)
	if err != nil {
		return rows, err
	}
	if err := j.warnOfGrid(ctx, result.Solver, j.surface.Vertices()[0]); err != nil {
		return rows, err
	}
	j.stats.Regions = set.Names
	j.note(set.Notes()...)
	matrix, err := set.Matrix(ctx, result.Solver, by, j.part)
	rows.Compute = export.RowsOf(matrix).Compute
	return rows, err
}

func (j *job) warnOfGrid(ctx context.Context, s *solver.Solver, from r3.Vec) error {
	warnings, err := workload.GridWarnings(ctx, s, j.settings, from)
	j.warn(warnings...)
	return err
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
