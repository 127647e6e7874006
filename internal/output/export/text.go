package export

import (
	"io"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
)

// WriteText writes a line for each distance, with its label and polar coordinates if there are any.
func WriteText(w io.Writer, d Data) error {
	s, columns := stream{w: w}, d.columns()
	s.records(len(d.Distances), func(b []byte, i int) []byte {
		return appendLine(b, ' ', appendRow(make([]float64, 0, 4), columns, i)...)
	})
	return s.err
}

// WriteCSV writes a header, and a row for each point that starts with its name if there are names.
func WriteCSV(w io.Writer, d Data) error {
	s, columns := stream{w: w}, d.columns()
	if d.Names != nil {
		s.text("name,")
	}
	s.text("x,y,z")
	for _, c := range columns {
		s.text("," + c.name)
	}
	s.text("\n")
	s.records(len(d.Vertices), func(b []byte, i int) []byte {
		if d.Names != nil {
			b = append(AppendName(b, d.Names[i]), ',')
		}
		p := d.Vertices[i]
		return appendLine(b, ',', appendRow(append(make([]float64, 0, 7), p.X, p.Y, p.Z), columns, i)...)
	})
	return s.err
}

// WritePoints writes a line "x y z" for each point.
func WritePoints(w io.Writer, points []r3.Vec) error {
	s := stream{w: w}
	s.points("", points)
	return s.err
}

func writePointsOBJ(w io.Writer, points []r3.Vec) error {
	s := stream{w: w}
	s.points("v ", points)
	return s.err
}

func (s *stream) points(prefix string, points []r3.Vec) {
	s.records(len(points), func(b []byte, i int) []byte {
		return appendLine(append(b, prefix...), ' ', points[i].X, points[i].Y, points[i].Z)
	})
}

func writePolylinesCSV(w io.Writer, lines []Polyline) error {
	s := stream{w: w}
	s.text("x,y,z,line,level\n")
	for number, line := range lines {
		s.records(len(line.Points), func(b []byte, i int) []byte {
			p := line.Points[i]
			return appendLine(b, ',', p.X, p.Y, p.Z, float64(number), line.Level)
		})
	}
	return s.err
}

func writePolylinesOBJ(w io.Writer, lines []Polyline) error {
	s := stream{w: w}
	first := 1
	for number, line := range lines {
		points := line.distinct()
		s.text("o line_" + strconv.Itoa(number) + "_level_" + string(appendLine(nil, ' ', line.Level)))
		s.points("v ", points)
		if len(points) > 1 {
			s.text("l")
			s.records(len(line.Points), func(b []byte, i int) []byte {
				return strconv.AppendInt(append(b, ' '), int64(first+i%len(points)), 10)
			})
			s.text("\n")
		}
		first += len(points)
	}
	return s.err
}
