package export

import (
	"encoding/binary"
	"fmt"
	"io"

	"gonum.org/v1/gonum/spatial/r3"
)

// These are legacy VTK files. They are binary, since ParaView reads no "inf" in
// text, and unstructured grids, since meshio reads no polygonal data.

// vtkCell is a type of cell.
type vtkCell struct{ code, corners int32 }

var (
	vtkVertex   = vtkCell{code: 1, corners: 1}
	vtkLine     = vtkCell{code: 3, corners: 2}
	vtkTriangle = vtkCell{code: 5, corners: 3}
)

func writeVTK(w io.Writer, d Data) error {
	s := stream{w: w}
	s.vtkPoints(d.Vertices)
	if len(d.Faces) > 0 {
		s.vtkCells(vtkTriangle, len(d.Faces), func(i int) [3]int32 { return d.Faces[i] })
	} else {
		s.vtkCells(vtkVertex, len(d.Vertices), func(i int) [3]int32 { return [3]int32{int32(i)} })
	}
	if d.Distances != nil {
		s.vtkPointData(d.columns()...)
	}
	return s.err
}

func writePolylinesVTK(w io.Writer, lines []Polyline) error {
	var points []r3.Vec
	var segments [][3]int32
	var levels []float64
	var numbers []int
	for number, line := range lines {
		first, count := len(points), len(line.distinct())
		for _, p := range line.distinct() {
			points, levels, numbers = append(points, p), append(levels, line.Level), append(numbers, number)
		}
		for i := range len(line.Points) - 1 {
			segments = append(segments, [3]int32{int32(first + i), int32(first + (i+1)%count)})
		}
	}
	s := stream{w: w}
	s.vtkPoints(points)
	s.vtkCells(vtkLine, len(segments), func(i int) [3]int32 { return segments[i] })
	s.vtkPointData(column{"level", false, levels}, integers("line", numbers))
	return s.err
}

func (s *stream) vtkPoints(points []r3.Vec) {
	s.text("# vtk DataFile Version 4.2\nwritten by cphm\nBINARY\nDATASET UNSTRUCTURED_GRID\n")
	s.vtkSection(fmt.Sprintf("POINTS %d double", len(points)), len(points), func(b []byte, i int) []byte {
		return appendPoint(b, binary.BigEndian, points[i])
	})
}

func (s *stream) vtkCells(cell vtkCell, n int, corners func(i int) [3]int32) {
	s.vtkSection(fmt.Sprintf("CELLS %d %d", n, n*int(1+cell.corners)), n, func(b []byte, i int) []byte {
		all := corners(i)
		return appendInts(appendInts(b, binary.BigEndian, cell.corners), binary.BigEndian, all[:cell.corners]...)
	})
	s.vtkSection(fmt.Sprintf("CELL_TYPES %d", n), n, func(b []byte, _ int) []byte {
		return appendInts(b, binary.BigEndian, cell.code)
	})
}

// vtkPointData writes some columns. All but the first are a FIELD, since VTK's readers keep only the first SCALARS.
func (s *stream) vtkPointData(columns ...column) {
	n := len(columns[0].values)
	s.text(fmt.Sprintf("POINT_DATA %d\n", n))
	for k, c := range columns {
		heading := fmt.Sprintf("%s 1 %d double", c.name, n)
		switch {
		case k == 0:
			heading = "SCALARS " + c.name + " double 1\nLOOKUP_TABLE default"
		case c.integer:
			heading = fmt.Sprintf("%s 1 %d int", c.name, n)
		}
		if k == 1 {
			s.text(fmt.Sprintf("FIELD FieldData %d\n", len(columns)-1))
		}
		s.vtkSection(heading, n, func(b []byte, i int) []byte {
			if c.integer {
				return appendInts(b, binary.BigEndian, int32(c.values[i]))
			}
			return appendDoubles(b, binary.BigEndian, c.values[i])
		})
	}
}

func (s *stream) vtkSection(heading string, n int, encode func(b []byte, i int) []byte) {
	s.text(heading + "\n")
	s.records(n, encode)
	s.text("\n")
}
