package export

import (
	"fmt"
	"io"
	"math"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
)

// Length is a row of a table of tapes.
type Length struct {
	Name, Unit    string
	Length        float64 // NaN if there is none, and then Note says why
	Points        int
	Closed, Tight bool
	Note          string
}

// CheckLengths reports whether Lengths knows the path's extension.
func CheckLengths(path string) error {
	if extension(path) != ".csv" {
		return fmt.Errorf("%s: a table of lengths is written as .csv", path)
	}
	return nil
}

// Lengths writes a table of tapes as CSV.
func Lengths(path string, rows []Length) error {
	if err := CheckLengths(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return WriteLengths(w, rows) })
}

// WriteLengths writes a header, and a row for each tape.
func WriteLengths(w io.Writer, rows []Length) error {
	s := stream{w: w}
	s.text("name,length,unit,points,closed,tight,note\n")
	s.records(len(rows), func(b []byte, i int) []byte {
		row := rows[i]
		if b = append(AppendName(b, row.Name), ','); !math.IsNaN(row.Length) {
			b = appendNumber(b, row.Length)
		}
		return fmt.Appendf(b, ",%s,%d,%t,%t,%s\n", row.Unit, row.Points, row.Closed, row.Tight, row.Note)
	})
	return s.err
}
