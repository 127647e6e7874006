package export

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
)

// The types of an element and the classes of an array, in MATLAB's level 5 format.
const (
	matInt8, matInt32, matUint32, matDouble, matMatrix = 1, 5, 6, 9, 14
	matSparseClass, matDoubleClass                     = 5, 6
)

// CheckBand reports whether Band knows the extension.
func CheckBand(path string) error {
	if !strings.EqualFold(filepath.Ext(path), ".mat") {
		return fmt.Errorf("%s: a band is written as .mat, which MATLAB, Octave and SciPy read", path)
	}
	return nil
}

// Band writes the nodes, stages and matrices of a solve by the paper's method.
func Band(path string, b *gridband.Band) error {
	if err := CheckBand(path); err != nil {
		return err
	}
	n := len(b.Nodes)
	mirrors, ghosts, heat := slices.Clone(b.Closest), make([]float64, n), make([]float64, n)
	for i, mirror := range b.Mirrors {
		mirrors[i], ghosts[i] = mirror, 1
	}
	for i, log := range b.LogHeat {
		heat[i] = math.Exp(log)
	}
	system := b.System()
	dense := map[string][][]float64{
		"nodes": columnsOf(b.Nodes), "cp": columnsOf(b.Closest), "mirror": columnsOf(mirrors), "ghost": {ghosts},
		"u0": {b.Delta}, "u": {heat}, "log_u": {b.LogHeat}, "f": {b.Divergence}, "phi": {b.Distance},
	}
	for name, number := range system.Numbers {
		dense[name] = [][]float64{{number}}
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%-116s%s", "MATLAB 5.0 MAT-file, written by CPHM", "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01IM")
		for _, name := range slices.Sorted(maps.Keys(dense)) {
			columns := dense[name]
			err = cmp.Or(err, writeMatArray(w, name, matDoubleClass, len(columns[0]), len(columns), 0, matElement(matDouble, slices.Concat(columns...))))
		}
		for _, name := range slices.Sorted(maps.Keys(system.Matrices)) {
			err = cmp.Or(err, writeMatSparse(w, name, system.Matrices[name]))
		}
		return err
	})
}

func columnsOf(points []r3.Vec) [][]float64 {
	columns := make([][]float64, 3)
	for _, p := range points {
		columns[0], columns[1], columns[2] = append(columns[0], p.X), append(columns[1], p.Y), append(columns[2], p.Z)
	}
	return columns
}

// writeMatSparse stores a matrix by columns, with no zeros.
func writeMatSparse(w io.Writer, name string, m *csr.Matrix) error {
	byColumn, starts := m.Transpose(), []int32{0}
	var rows []int32
	var values []float64
	for column := range byColumn.Rows() {
		at, entries := byColumn.Row(column)
		for k, value := range entries {
			if value != 0 {
				rows, values = append(rows, at[k]), append(values, value)
			}
		}
		starts = append(starts, int32(len(rows)))
	}
	if len(rows) == 0 { // the format keeps room for one entry
		rows, values = []int32{0}, []float64{0}
	}
	return writeMatArray(w, name, matSparseClass, m.Rows(), m.Columns, len(rows), matElement(matInt32, rows), matElement(matInt32, starts), matElement(matDouble, values))
}

func writeMatArray(w io.Writer, name string, class, rows, columns, entries int, data ...[]byte) error {
	head := slices.Concat(matElement(matUint32, []int32{int32(class), int32(entries)}), matElement(matInt32, []int32{int32(rows), int32(columns)}), matElement(matInt8, []byte(name)))
	size := len(head)
	for _, element := range data {
		size += len(element)
	}
	if size > math.MaxInt32 {
		return fmt.Errorf("the matrix %s is larger than the 2 GB that a .mat file allows: use a coarser Δx", name)
	}
	err := binary.Write(w, binary.LittleEndian, [2]int32{matMatrix, int32(size)})
	for _, element := range append([][]byte{head}, data...) {
		if err == nil {
			_, err = w.Write(element)
		}
	}
	return err
}

// matElement is a tag and some numbers, padded to a multiple of eight bytes.
func matElement[T byte | int32 | float64](kind uint32, numbers []T) []byte {
	element := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, kind), uint32(binary.Size(numbers)))
	element, _ = binary.Append(element, binary.LittleEndian, numbers) // they are of a fixed size
	return append(element, make([]byte, -len(element)&7)...)
}
