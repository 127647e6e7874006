package export

import (
	"io"
	"strconv"
	"strings"
)

// AppendName appends a user's text as a cell of CSV. It is always quoted, and
// what a spreadsheet would run as a formula gets an apostrophe before it.
func AppendName(b []byte, name string) []byte {
	b = append(b, '"')
	trimmed := strings.TrimLeft(name, " \t\r\n")
	if _, err := strconv.ParseFloat(trimmed, 64); err != nil && trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		b = append(b, '\'')
	}
	return append(append(b, strings.ReplaceAll(name, `"`, `""`)...), '"')
}

// NamedMatrix writes a matrix as CSV, a row at a time, with a name before each row and above each column.
type NamedMatrix struct {
	s    stream
	rows []string
}

// NewNamedMatrix writes the header. Its first cell is "name".
func NewNamedMatrix(w io.Writer, rows, columns []string) *NamedMatrix {
	m, header := &NamedMatrix{stream{w: w}, rows}, []byte("name")
	for _, name := range columns {
		header = AppendName(append(header, ','), name)
	}
	m.s.text(string(header) + "\n")
	return m
}

// WriteRow writes the next row, and returns the first error so far.
func (m *NamedMatrix) WriteRow(row []float64) error {
	m.s.text(string(appendLine(append(AppendName(nil, m.rows[0]), ','), ',', row...)))
	m.rows = m.rows[1:]
	return m.s.err
}
