package export

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// npyHeader starts an array of float64, in version 1.0 of NumPy's format.
func (s *stream) npyHeader(shape string) {
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }"
	header += strings.Repeat(" ", alignment-1-(len(magic)+2+len(header))%alignment) + "\n"
	s.text(string(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header)))) + header)
}

func writeFieldNPY(w io.Writer, d Data) error {
	s := stream{w: w}
	shape := fmt.Sprintf("%d,", len(d.Distances))
	if d.Labels != nil {
		shape += " 2"
	}
	s.npyHeader(shape)
	s.records(len(d.Distances), func(b []byte, i int) []byte {
		return appendDoubles(b, binary.LittleEndian, d.appendValues(make([]float64, 0, 2), i)...)
	})
	return s.err
}

func writePointsNPY(w io.Writer, points []r3.Vec) error {
	s := stream{w: w}
	s.npyHeader(fmt.Sprintf("%d, 3", len(points)))
	s.records(len(points), func(b []byte, i int) []byte { return appendPoint(b, binary.LittleEndian, points[i]) })
	return s.err
}

func writeMatrixNPY(w io.Writer, rows [][]float64) error {
	s, columns := stream{w: w}, 0
	if len(rows) > 0 {
		columns = len(rows[0])
	}
	s.npyHeader(fmt.Sprintf("%d, %d", len(rows), columns))
	s.records(len(rows)*columns, func(b []byte, i int) []byte {
		return appendDoubles(b, binary.LittleEndian, rows[i/columns][i%columns])
	})
	return s.err
}
