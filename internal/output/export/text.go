package export

import (
	"io"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
)

// appendValues appends the distance and the label of point i, as far as there are any.
func (d Data) appendValues(row []float64, i int) []float64 {
	if d.Distances != nil {
		row = append(row, d.Distances[i])
	}
	if d.Labels != nil {
		row = append(row, float64(d.Labels[i]))
	}
	return row
}

// WriteText writes a line for each distance, with its label if there are labels.
func WriteText(w io.Writer, d Data) error {
	s := stream{w: w}
	s.records(len(d.Distances), func(b []byte, i int) []byte {
		return appendLine(b, ' ', d.appendValues(make([]float64, 0, 2), i)...)
	})
	return s.err
}

// WriteCSV writes a header, and a row for each point that starts with its name if there are names.
func WriteCSV(w io.Writer, d Data) error {
	s := stream{w: w}
	if d.Names != nil {
		s.text("name,")
	}
	s.text("x,y,z")
	if d.Distances != nil {
		s.text(",distance")
	}
	if d.Labels != nil {
		s.text(",label")
	}
	s.text("\n")
	s.records(len(d.Vertices), func(b []byte, i int) []byte {
		if d.Names != nil {
			b = append(AppendName(b, d.Names[i]), ',')
		}
		p := d.Vertices[i]
		return appendLine(b, ',', d.appendValues(append(make([]float64, 0, 5), p.X, p.Y, p.Z), i)...)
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
