package export

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
)

// A writer that needs its rows in order asks for so many entries at a time, which bounds its
// memory, but for at least so many rows, which keeps the cores and their lanes busy.
const entriesAtOnce, minRowsAtOnce = 2 << 20, 32

// Rows is some rows of a matrix of distances, which are written as they are computed.
type Rows struct {
	Size       int // of a row
	First, End int // the rows to write
	// Compute emits a range of rows, as [solver.Solver.Rows] does.
	Compute  func(first, end int, emit func(solver.Row) error) error
	Names    []string // of the columns, for CSV; may be nil
	RowNames []string // if they are not the same
	Float32  bool
}

// RowsOf returns all the rows of a matrix that is at hand.
func RowsOf(matrix [][]float64) Rows {
	m := Rows{End: len(matrix), Compute: func(first, end int, emit func(solver.Row) error) error {
		for i := first; i < end; i++ {
			if err := emit(solver.Row{Index: i, Distances: matrix[i]}); err != nil {
				return err
			}
		}
		return nil
	}}
	if len(matrix) > 0 {
		m.Size = len(matrix[0])
	}
	return m
}

var matrixFormats = formats[Rows]{
	".csv": WriteMatrix, ".npy": writeMatrixNPY, ".npz": nil,
	".txt": func(w io.Writer, m Rows) error { return m.writeText(w, ' ') },
}

// CheckMatrix reports whether [Rows.Save] knows the path's extension.
func CheckMatrix(path string) error { return matrixFormats.check(path) }

// IsSparse reports whether a matrix of this name leaves out its infinite entries.
func IsSparse(path string) bool { return extension(path) == ".npz" }

// Matrix writes rows of equal length, as [Rows.Save] does.
func Matrix(path string, rows [][]float64) error {
	return RowsOf(rows).Save(context.Background(), path)
}

// Save writes the rows as CSV, NPY, TXT, or SciPy's sparse NPZ.
func (m Rows) Save(ctx context.Context, path string) error {
	if err := m.CheckRoom(path); err != nil {
		return err
	}
	switch {
	case IsSparse(path):
		return m.saveNPZ(ctx, path)
	case extension(path) == ".npy" && !atomicfile.IsStream(path):
		return m.saveNPY(path)
	}
	return matrixFormats.write(path, m)
}

// CheckRoom reports whether the disk is too small for the rows, as far as their number tells.
func (m Rows) CheckRoom(path string) error {
	const leastText = len("inf,")
	entries := float64(m.End-m.First) * float64(m.Size)
	switch extension(path) {
	case ".npz":
		return nil
	case ".npy":
		return checkRoom(path, entries*float64(m.width()))
	}
	return checkRoom(path, entries*float64(leastText))
}

func checkRoom(path string, bytes float64) error {
	if room, known := atomicfile.Room(path); known && bytes > float64(room) {
		return fmt.Errorf("%s needs at least %.3g GB, and its disk has %.3g GB free: write fewer rows, in float32, or a sparse .npz within a shorter distance",
			path, bytes/1e9, float64(room)/1e9)
	}
	return nil
}

// width is the size of a number, in bytes.
func (m Rows) width() int {
	if m.Float32 {
		return 4
	}
	return 8
}

func (m Rows) numberType() string { return "<f" + strconv.Itoa(m.width()) }

func (m Rows) appendBinary(b []byte, numbers []float64) []byte {
	start, size := len(b), len(numbers)*m.width()
	b = slices.Grow(b, size)[:start+size]
	if m.Float32 {
		for i, x := range numbers {
			binary.LittleEndian.PutUint32(b[start+4*i:start+4*i+4], math.Float32bits(float32(x)))
		}
		return b
	}
	for i, x := range numbers {
		binary.LittleEndian.PutUint64(b[start+8*i:], math.Float64bits(x))
	}
	return b
}

// buffers are what one row is encoded in.
type buffers struct {
	numbers []float64
	bytes   []byte
}

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

// eachDense passes on a range of rows with all their entries, each with a spare buffer. It keeps the one that use returns.
func (m Rows) eachDense(first, end int, use func(index int, row []float64, spare []byte) ([]byte, error)) error {
	return m.Compute(first, end, func(row solver.Row) (err error) {
		b := spareBuffers.Get().(*buffers)
		defer spareBuffers.Put(b)
		if row.Columns != nil {
			b.numbers = row.Dense(b.numbers[:0], m.Size)
			row.Distances = b.numbers
		}
		b.bytes, err = use(row.Index, row.Distances, b.bytes[:0])
		return err
	})
}

func (m Rows) npyHeader() []byte {
	return npyHeader(m.numberType(), fmt.Sprintf("%d, %d", m.End-m.First, m.Size))
}

// saveNPY asks for all the rows at once, which is quickest, and puts each in its place as it comes.
func (m Rows) saveNPY(path string) error {
	header := m.npyHeader()
	offset := func(row int) int64 { return int64(len(header)) + int64(row-m.First)*int64(m.Size*m.width()) }
	return atomicfile.WriteAt(path, offset(m.End), func(w io.WriterAt) error {
		if _, err := w.WriteAt(header, 0); err != nil {
			return err
		}
		return m.eachDense(m.First, m.End, func(index int, row []float64, b []byte) ([]byte, error) {
			b = m.appendBinary(b, row)
			_, err := w.WriteAt(b, offset(index))
			return b, err
		})
	})
}

// writeInOrder writes a header and then the rows, a few at a time.
func (m Rows) writeInOrder(w io.Writer, header []byte, encode func(b []byte, index int, row []float64) []byte) error {
	s := stream{w: w}
	s.text(string(header))
	encoded := make([][]byte, min(max(minRowsAtOnce, entriesAtOnce/max(m.Size, 1)), m.End-m.First))
	for first := m.First; first < m.End && s.err == nil; first += len(encoded) {
		end := min(first+len(encoded), m.End)
		s.err = m.eachDense(first, end, func(index int, row []float64, spare []byte) ([]byte, error) {
			encoded[index-first] = encode(encoded[index-first][:0], index, row)
			return spare, nil
		})
		for _, b := range encoded[:end-first] {
			if s.err == nil {
				_, s.err = w.Write(b)
			}
		}
	}
	return s.err
}

func writeMatrixNPY(w io.Writer, m Rows) error {
	return m.writeInOrder(w, m.npyHeader(), func(b []byte, _ int, row []float64) []byte { return m.appendBinary(b, row) })
}

// WriteMatrix writes CSV. With names it has one before each row, and a header whose first cell is "name".
func WriteMatrix(w io.Writer, m Rows) error { return m.writeText(w, ',') }

func (m Rows) writeText(w io.Writer, separator byte) error {
	var header []byte
	named := m.Names != nil && separator == ','
	if named {
		header = []byte("name")
		for _, name := range m.Names {
			header = AppendName(append(header, ','), name)
		}
		header = append(header, '\n')
	}
	if m.RowNames == nil {
		m.RowNames = m.Names
	}
	return m.writeInOrder(w, header, func(b []byte, index int, row []float64) []byte {
		if named {
			b = append(AppendName(b, m.RowNames[index]), ',')
		}
		if !m.Float32 {
			return appendLine(b, separator, row...)
		}
		for _, x := range row {
			b = append(appendRounded(b, x, 32), separator)
		}
		b[len(b)-1] = '\n'
		return b
	})
}
