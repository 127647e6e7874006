package pipe

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// matrix sends rows First to End of the matrix of Count points, as they are computed.
func (c *call) matrix() error {
	if err := c.checkRoom(); err != nil {
		return err
	}
	matrix, err := c.newMatrix()
	if err != nil {
		return err
	}
	out := &batch{call: c}
	if err := matrix.Compute(c.First, c.End, out.add); err != nil {
		return err
	}
	report := matrix.Report()
	c.report(report.Plan, report.Notes)
	return out.flush()
}

func (c *call) newMatrix() (*runner.Matrix, error) {
	locator := func(p *places) runner.Locator {
		if p == nil {
			return nil
		}
		return func(s *solver.Solver) (solver.Points, error) { return c.locate(s, p) }
	}
	return c.problem().Matrix(c.ctx, runner.MatrixJob{Size: c.Count, First: c.First, End: c.End, Locate: locator(c.At), Targets: locator(c.Targets), ToVertices: c.ToVertices})
}

// pairs picks some entries out of a matrix's rows, so that the rows need not be sent.
func (c *call) pairs() error {
	matrix, err := c.newMatrix()
	if err != nil {
		return err
	}
	pairs, bySource := view[[2]int](c.request, c.Pairs), make([][]int, c.Count)
	for i, pair := range pairs {
		bySource[pair[0]] = append(bySource[pair[0]], i)
	}
	values := make([]float64, len(pairs))
	add(&c.reply, "values", values)
	err = matrix.Compute(0, c.Count, func(row solver.Row) error {
		for _, i := range bySource[row.Index] {
			k, found := pairs[i][1], true
			if row.Columns != nil {
				k, found = slices.BinarySearch(row.Columns, int32(k))
			}
			if values[i] = math.Inf(1); found {
				values[i] = row.Distances[k]
			}
		}
		return nil
	})
	report := matrix.Report()
	if !slices.Contains(values, math.Inf(1)) { // other pairs of these points were not asked for
		report.Notes = note.Without(report.Notes, note.Unreached)
	}
	c.report(report.Plan, report.Notes)
	return err
}

func (c *call) checkRoom() error {
	if c.Sparse {
		return nil
	}
	size := sizeOf[float64]()
	if c.Single {
		size = sizeOf[float32]()
	}
	if err := memory.Check(c.End-c.First, c.Columns*size, "rows"); err != nil {
		return fmt.Errorf("%w: take some rows at a time, or a sparse matrix within a greatest distance", err)
	}
	return nil
}

// batch gathers rows into messages of about a megabyte.
type batch struct {
	call  *call
	mutex sync.Mutex

	rows, counts, columns []int32
	distances             []float64
}

func (b *batch) add(row solver.Row) error {
	const full = 1 << 17
	b.mutex.Lock()
	defer b.mutex.Unlock()
	c, before := b.call, len(b.distances)
	switch {
	case !c.Sparse:
		b.distances = row.Dense(b.distances, c.Columns)
	case row.Columns != nil:
		b.columns, b.distances = append(b.columns, row.Columns...), append(b.distances, row.Distances...)
	default:
		for column, d := range row.Distances {
			if !math.IsInf(d, 1) {
				b.columns, b.distances = append(b.columns, int32(column)), append(b.distances, d)
			}
		}
	}
	b.rows, b.counts = append(b.rows, int32(row.Index-c.First)), append(b.counts, int32(len(b.distances)-before))
	if len(b.distances) < full {
		return nil
	}
	return b.flush()
}

func (b *batch) flush() error {
	if err := b.call.ctx.Err(); err != nil {
		return err
	}
	var r reply
	add(&r, "rows", b.rows)
	add(&r, "counts", b.counts)
	add(&r, "columns", b.columns)
	if b.call.Single {
		singles := make([]float32, len(b.distances))
		for i, d := range b.distances {
			singles[i] = float32(d)
		}
		add(&r, "distances", singles)
	} else {
		add(&r, "distances", b.distances)
	}
	b.rows, b.counts, b.columns, b.distances = b.rows[:0], b.counts[:0], b.columns[:0], b.distances[:0]
	return b.call.send(&r)
}

func (c *call) regionMatrix() (err error) {
	var labels surface.Data
	if c.Labels != nil {
		labels = *c.onSurface(c.Labels)
	} else if labels, err = c.surface.Surface.Data(c.ctx, c.name()); err != nil {
		return err
	}
	set, err := runner.RegionsOf(c.ctx, c.surface.Surface, labels)
	if err != nil {
		return err
	}
	matrix, err := c.problem().RegionMatrix(c.ctx, set, c.By)
	if err != nil {
		return err
	}
	report, n := matrix.Report(), len(set.Names)
	c.report(report.Plan, report.Notes)
	c.reply.Names = set.Names
	values := make([]float64, n*n)
	add(&c.reply, "values", values)
	return matrix.Compute(0, n, func(row solver.Row) error {
		copy(values[row.Index*n:], row.Distances)
		return nil
	})
}
