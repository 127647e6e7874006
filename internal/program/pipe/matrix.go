package pipe

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/regions"
	"github.com/cphm-go/cphm/internal/program/workload"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// setUpMatrix returns the solver for a matrix that takes so many solves.
func (c *call) setUpMatrix(solves int) (*solver.Solver, scenes.Settings, error) {
	settings := workload.ForMatrix(c.surface.Surface, c.settings(), solves)
	s, err := c.setUp(scenes.Scene{Settings: settings})
	return s, settings, err
}

func (c *call) warnOfGrid(s *solver.Solver, settings scenes.Settings, from r3.Vec) error {
	warnings, err := workload.GridWarnings(c.ctx, s, settings, from)
	c.warn(warnings...)
	return err
}

// matrix sends rows First to End of the matrix of Count points, as they are computed.
func (c *call) matrix() error {
	if err := c.checkRoom(); err != nil {
		return err
	}
	s, settings, err := c.setUpMatrix(c.Count)
	if err != nil {
		return err
	}
	points, err := c.locate(s, c.At)
	if err != nil {
		return err
	}
	if err := c.warnOfGrid(s, settings, points.Positions()[0]); err != nil {
		return err
	}
	out := &batch{call: c}
	if c.At != nil && c.End-c.First == c.Count && workload.IsHeld(s, settings, c.Count) {
		var held [][]float64
		if held, err = s.MatrixOf(c.ctx, points); err == nil {
			err = export.RowsOf(held).Compute(0, c.Count, out.add)
		}
	} else {
		err = s.Rows(c.ctx, points, c.First, c.End, out.add)
	}
	if err != nil {
		return err
	}
	if _, parts := c.surface.shape().Base().Mesh.Parts(); c.At == nil && parts > 1 || c.At != nil && c.MaxDistance == 0 && out.unjoined {
		c.warn(workload.Unjoined)
	}
	return out.flush()
}

func (c *call) checkRoom() error {
	if c.Sparse {
		return nil
	}
	size := sizeOf[float64]()
	if c.Single {
		size = sizeOf[float32]()
	}
	if err := memory.Check(c.End-c.First, c.Count*size, "rows"); err != nil {
		return fmt.Errorf("%w: take some rows at a time, or a sparse matrix within a greatest distance", err)
	}
	return nil
}

// batch gathers rows into messages of about a megabyte.
type batch struct {
	call     *call
	mutex    sync.Mutex
	unjoined bool // the first row has a point with no path to it

	rows, counts, columns []int32
	distances             []float64
}

func (b *batch) add(row solver.Row) error {
	const full = 1 << 17
	b.mutex.Lock()
	defer b.mutex.Unlock()
	c, before := b.call, len(b.distances)
	if row.Index == c.First {
		b.unjoined = slices.Contains(row.Distances, math.Inf(1))
	}
	switch {
	case !c.Sparse:
		b.distances = row.Dense(b.distances, c.Count)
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
	set, err := regions.Of(c.ctx, c.surface.Surface, labels)
	if err != nil {
		return err
	}
	s, settings, err := c.setUpMatrix(set.Solves(c.By))
	if err != nil {
		return err
	}
	if err := c.warnOfGrid(s, settings, c.surface.Surface.Vertices()[0]); err != nil {
		return err
	}
	matrix, err := set.Matrix(c.ctx, s, c.By, c.part)
	if err != nil {
		return err
	}
	if c.MaxDistance == 0 && slices.Contains(matrix[0], math.Inf(1)) {
		c.warn(workload.Unjoined)
	}
	c.reply.Names = set.Names
	c.note(set.Notes()...)
	add(&c.reply, "values", slices.Concat(matrix...))
	return nil
}
