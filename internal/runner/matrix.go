package runner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver"
)

// MatrixJob asks for some rows of the distances between all pairs of points.
type MatrixJob struct {
	Size       int
	First, End int
	Locate     Locator // of the points; nil for the vertices
	// The columns are the same points, unless Targets gives others, or they are all the vertices.
	Targets    Locator
	ToVertices bool
}

// Locator finds some points on a solver's surface.
type Locator func(*solver.Solver) (solver.Points, error)

func vertices(s *solver.Solver) (solver.Points, error) { return s.Vertices(), nil }

// Matrix is a matrix whose rows can be asked for, since all of them may not fit in memory.
type Matrix struct {
	// Compute calls emit with each row from first up to end, in any order and from several goroutines.
	Compute func(first, end int, emit func(solver.Row) error) error

	report        Report
	rows, rescued atomic.Int64
	isUnjoined    atomic.Bool
}

// Matrix sets a matrix up. The context also holds for its rows.
func (p Problem) Matrix(ctx context.Context, job MatrixJob) (*Matrix, error) {
	// The plan is that of the whole matrix, so that rows from separate runs fit together.
	m, err := p.newMatrix(ctx, job.Size)
	if err != nil {
		return nil, err
	}
	s := m.report.Solver
	if job.Locate == nil || job.ToVertices { // a vertex that is in no face has no path either, but needs no warning
		_, parts := p.Surface.Shape().Base().Mesh.Parts()
		m.isUnjoined.Store(parts > 1)
	}
	locate := job.Locate
	if locate == nil {
		locate = vertices
	}
	if job.ToVertices {
		job.Targets = vertices
	}
	points, err := locate(s)
	if err != nil {
		return nil, err
	}
	from, columns := points.Positions()[0], 0
	if job.Targets != nil { // they go before the sources, in a square matrix of which one block is kept
		targets, err := job.Targets(s)
		if err != nil {
			return nil, err
		}
		points, columns = targets.Concat(points), len(targets.Positions())
	}
	m.Compute = func(first, end int, emit func(solver.Row) error) error {
		all := float64(job.End - job.First)
		part := progress.Part(ctx, float64(first-job.First)/all, float64(end-first)/all)
		return s.Rows(part, points, columns+first, columns+end, func(row solver.Row) error {
			if job.Targets != nil {
				row = toTargets(row, columns)
			}
			if m.count(row.Method); row.Index == job.First && !job.ToVertices && job.Locate != nil {
				m.checkJoined(row.Distances)
			}
			return emit(row)
		})
	}
	if job.Locate != nil && job.Targets == nil && job.End-job.First == job.Size && p.isWorthHolding(s, job.Size) {
		err = m.hold(job.Size)
	}
	return m, cmp.Or(err, m.checkGrid(ctx, from))
}

// toTargets keeps a row's first columns, which are those of the targets, and counts the row from the first source.
func toTargets(row solver.Row, targets int) solver.Row {
	kept := targets
	if row.Columns != nil {
		kept, _ = slices.BinarySearch(row.Columns, int32(targets))
		row.Columns = row.Columns[:kept]
	}
	row.Index, row.Distances = row.Index-targets, row.Distances[:kept]
	return row
}

func (p Problem) newMatrix(ctx context.Context, solves int) (*Matrix, error) {
	ready, err := p.SetUp(ctx, solver.Job{Solves: solves})
	if err != nil {
		return nil, err
	}
	return &Matrix{report: reportOf(ready.Solver)}, nil
}

// isWorthHolding reports whether a whole matrix of n points is held in memory, to be made exactly symmetric.
// On a grid or with a speed the two directions differ by more than rounding, so there it may be larger.
func (p Problem) isWorthHolding(s *solver.Solver, n int) bool {
	const maxPoints, share = 2000, 0.25
	traits := s.Method().Traits()
	return n <= maxPoints || (traits.HasGrid() || traits.HasMedium) && 8*float64(n)*float64(n) <= share*float64(memory.Total())
}

// hold computes all the rows now, and makes each entry the mean of the two directions.
func (m *Matrix) hold(n int) error {
	held := make([][]float64, n)
	err := m.Compute(0, n, func(row solver.Row) error {
		held[row.Index] = row.Dense(nil, n)
		return nil
	})
	if err == nil {
		m.keep(held, mean)
	}
	return err
}

func mean(a, b float64) float64 { return (a + b) / 2 }

// keep makes a whole matrix symmetric, and serves the rows from it.
func (m *Matrix) keep(held [][]float64, join func(a, b float64) float64) {
	for i := range held {
		for j := range i {
			held[i][j] = join(held[i][j], held[j][i])
			held[j][i] = held[i][j]
		}
	}
	m.Compute = export.RowsOf(held).Compute
}

// checkGrid takes the warnings of one solve on a grid, which stand for those of every row.
func (m *Matrix) checkGrid(ctx context.Context, from r3.Vec) error {
	if !m.report.Plan.Method.Traits().HasGrid() {
		return nil
	}
	field, err := m.report.Solver.Solve(progress.To(ctx, nil), solver.Point(from))
	if err != nil {
		return err
	}
	notes, err := field.Report(ctx)
	for _, n := range notes {
		if n.IsWarning && n.Kind != note.Unreached { // the other points may lie on the other parts
			m.report.Notes = append(m.report.Notes, n)
		}
	}
	return err
}

func (m *Matrix) checkJoined(row []float64) {
	if m.report.Plan.MaxDistance == 0 && slices.Contains(row, math.Inf(1)) {
		m.isUnjoined.Store(true)
	}
}

// count records the method of one solve.
func (m *Matrix) count(method solver.Method) {
	if m.rows.Add(1); method != m.report.Plan.Method {
		m.rescued.Add(1)
	}
}

// Report describes the rows that have been computed.
func (m *Matrix) Report() Report {
	r := m.report
	r.Notes = slices.Clip(r.Notes)
	if rescued, rows := m.rescued.Load(), m.rows.Load(); rescued > 0 {
		reason := fmt.Sprintf("the mesh has detail finer than Δx = %.3g", r.Plan.Dx)
		r.Notes = append(r.Notes, note.Newf(note.Method, "%s, so the exact method took over in %d of the %d solves", reason, rescued, rows))
		if rescued == rows {
			r.Plan = solver.Plan{Method: solver.Exact, Reason: reason, MaxDistance: r.Plan.MaxDistance}
		}
	}
	if m.isUnjoined.Load() {
		r.Notes = append(r.Notes, note.Warningf(note.Unreached,
			"some points lie on parts of the surface that are not joined, or in obstacles: there is no path between them, and their distance is inf"))
	}
	return r
}
