package csr

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/sys/parallel"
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

// EachRow calls do with each row and its product with x, on all cores.
func (m *Matrix) EachRow(x []float64, do func(i int, product float64)) {
	parallel.For(m.Rows(), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			do(i, m.Dot(i, x))
		}
	})
}

// Gather returns mᵀx in the first of the buffers. Each buffer lets one more core work.
func (m *Matrix) Gather(x []float64, buffers [][]float64) []float64 {
	parallel.Each(len(buffers), func(lane int) {
		sum := buffers[lane]
		clear(sum)
		for i, hi := lane*len(x)/len(buffers), (lane+1)*len(x)/len(buffers); i < hi; i++ {
			columns, values := m.Row(i)
			for k, j := range columns {
				sum[j] += values[k] * x[i]
			}
		}
	})
	for _, more := range buffers[1:] {
		floats.Add(buffers[0], more)
	}
	return buffers[0]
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

// Has reports whether a column has been added to.
func (a *Accumulator) Has(column int32) bool { return a.present[column] }

// Scale multiplies the row so far.
func (a *Accumulator) Scale(factor float64) {
	for _, j := range a.columns {
		a.sum[j] *= factor
	}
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
	const pieces = 16 // more suit more cores, and each needs an accumulator as wide as the matrix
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

// Transpose returns mᵀ.
func (m *Matrix) Transpose() *Matrix {
	sorter := NewSorter(m.Columns)
	for _, j := range m.column {
		sorter.Count(j)
	}
	n := sorter.Allot()
	t := &Matrix{m.Rows(), sorter.Starts(), make([]int32, n), make([]float64, n)}
	for i := range m.Rows() {
		columns, values := m.Row(i)
		for k, j := range columns {
			at := sorter.Place(j)
			t.column[at], t.value[at] = int32(i), values[k]
		}
	}
	return t
}
