// Package sparse is the little sparse algebra that the coarse levels of the Poisson solver need.
package sparse

import (
	"slices"

	"github.com/cphm-go/cphm/internal/parallel"
)

const chunk = 1 << 12

// Matrix is stored by rows. The columns of a row are in no particular order.
type Matrix struct {
	Columns int
	start   []int32
	column  []int32
	value   []float64
}

// Rows returns the number of rows.
func (m *Matrix) Rows() int { return len(m.start) - 1 }

// Row returns the entries of a row. Their values may be changed.
func (m *Matrix) Row(i int) (columns []int32, values []float64) {
	lo, hi := m.start[i], m.start[i+1]
	return m.column[lo:hi], m.value[lo:hi]
}

// Any reports whether the rows from lo up to hi have any entry.
func (m *Matrix) Any(lo, hi int32) bool { return m.start[lo] < m.start[hi] }

// Dot returns row i times x.
func (m *Matrix) Dot(i int, x []float64) (sum float64) {
	columns, values := m.Row(i)
	for k, j := range columns {
		sum += values[k] * x[j]
	}
	return sum
}

// Apply sets y to m·x.
func (m *Matrix) Apply(x, y []float64) {
	parallel.For(m.Rows(), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			y[i] = m.Dot(i, x)
		}
	})
}

// Accumulator sums the entries of one row.
type Accumulator struct {
	sum     []float64
	present []bool
	columns []int32
}

// Add adds a value to a column.
func (a *Accumulator) Add(column int32, value float64) {
	if !a.present[column] {
		a.present[column] = true
		a.columns = append(a.columns, column)
	}
	a.sum[column] += value
}

// AddRow adds a multiple of a row of m.
func (a *Accumulator) AddRow(scale float64, m *Matrix, i int32) {
	columns, values := m.Row(int(i))
	for k, j := range columns {
		a.Add(j, scale*values[k])
	}
}

// Build makes a matrix on all cores, calling fill once for each row.
func Build(rows, columns int, fill func(i int, row *Accumulator)) *Matrix {
	const pieces = 16
	size := rows/pieces + 1
	m := &Matrix{Columns: columns, start: make([]int32, rows+1)}
	column, value := make([][]int32, pieces), make([][]float64, pieces)
	parallel.For(rows, size, func(lo, hi int) {
		row := Accumulator{sum: make([]float64, columns), present: make([]bool, columns)}
		var js []int32
		var values []float64
		for i := lo; i < hi; i++ {
			fill(i, &row)
			if i == lo+size/16 { // by now the piece's size can be guessed
				js, values = slices.Grow(js, 16*len(js)), slices.Grow(values, 16*len(values))
			}
			for _, j := range row.columns {
				js, values = append(js, j), append(values, row.sum[j])
				row.sum[j], row.present[j] = 0, false
			}
			m.start[i+1], row.columns = int32(len(row.columns)), row.columns[:0]
		}
		column[lo/size], value[lo/size] = js, values
	})
	for i := range rows {
		m.start[i+1] += m.start[i]
	}
	m.column, m.value = slices.Concat(column...), slices.Concat(value...)
	return m
}

// Product returns a·b.
func Product(a, b *Matrix) *Matrix {
	return Build(a.Rows(), b.Columns, func(i int, row *Accumulator) {
		columns, values := a.Row(i)
		for k, j := range columns {
			row.AddRow(values[k], b, j)
		}
	})
}

// Transpose returns (diag(weights)·m)ᵀ, without the rows of weight zero. Nil weights are all one.
func (m *Matrix) Transpose(weights []float64) *Matrix {
	each := func(visit func(i int, j int32, value float64)) {
		for i := range m.Rows() {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			columns, values := m.Row(i)
			for k := 0; weight != 0 && k < len(columns); k++ {
				visit(i, columns[k], weight*values[k])
			}
		}
	}
	start := make([]int32, m.Columns+2)
	each(func(_ int, j int32, _ float64) { start[j+2]++ })
	for j := range m.Columns {
		start[j+2] += start[j+1]
	}
	entries := start[m.Columns+1]
	t := &Matrix{Columns: m.Rows(), start: start[:m.Columns+1], column: make([]int32, entries), value: make([]float64, entries)}
	each(func(i int, j int32, value float64) {
		t.column[start[j+1]], t.value[start[j+1]] = int32(i), value
		start[j+1]++
	})
	return t
}
