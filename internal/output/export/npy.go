package export

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// npyHeader starts an array, in version 1.0 of NumPy's format.
func npyHeader(numberType, shape string) []byte {
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	header := "{'descr': '" + numberType + "', 'fortran_order': False, 'shape': (" + shape + "), }"
	header += strings.Repeat(" ", alignment-1-(len(magic)+2+len(header))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...)
}

// npyHeader starts an array of float64.
func (s *stream) npyHeader(shape string) { s.text(string(npyHeader("<f8", shape))) }

func writeFieldNPY(w io.Writer, d Data) error {
	s, columns := stream{w: w}, d.columns()
	shape := fmt.Sprintf("%d,", len(d.Distances))
	if len(columns) > 1 {
		shape += fmt.Sprintf(" %d", len(columns))
	}
	s.npyHeader(shape)
	s.records(len(d.Distances), func(b []byte, i int) []byte {
		return appendDoubles(b, binary.LittleEndian, appendRow(make([]float64, 0, 4), columns, i)...)
	})
	return s.err
}

func writePointsNPY(w io.Writer, points []r3.Vec) error {
	s := stream{w: w}
	s.npyHeader(fmt.Sprintf("%d, 3", len(points)))
	s.records(len(points), func(b []byte, i int) []byte { return appendPoint(b, binary.LittleEndian, points[i]) })
	return s.err
}
