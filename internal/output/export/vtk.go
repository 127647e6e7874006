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
		s.vtkPointData("distance", d.Distances, "label", d.Labels)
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
	s.vtkPointData("level", levels, "line", numbers)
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

// vtkPointData writes a value for each point, and a tag if there are any.
// The tags are a FIELD, since VTK's readers keep only the first SCALARS.
func (s *stream) vtkPointData(name string, values []float64, tagName string, tags []int) {
	s.text(fmt.Sprintf("POINT_DATA %d\n", len(values)))
	s.vtkSection("SCALARS "+name+" double 1\nLOOKUP_TABLE default", len(values), func(b []byte, i int) []byte {
		return appendDoubles(b, binary.BigEndian, values[i])
	})
	if tags != nil {
		s.vtkSection(fmt.Sprintf("FIELD FieldData 1\n%s 1 %d int", tagName, len(tags)), len(tags), func(b []byte, i int) []byte {
			return appendInts(b, binary.BigEndian, int32(tags[i]))
		})
	}
}

func (s *stream) vtkSection(heading string, n int, encode func(b []byte, i int) []byte) {
	s.text(heading + "\n")
	s.records(n, encode)
	s.text("\n")
}
