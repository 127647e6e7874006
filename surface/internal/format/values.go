package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// valueRows are the lines of a text file of data, with one for each vertex or face.
type valueRows struct {
	lines     [][]byte
	starts    []int
	text      []byte
	separator separator
}

var errNoValues = errors.New("the file holds no values, and is in no known format; give one a line, for each vertex or face")

// readValues reads a row of numbers for each vertex or face, or a label's name for each.
// Under a header each column is an array; with none, the columns are the components of one.
func readValues(ctx context.Context, text []byte) (*Content, error) {
	rows := valueRows{text: text}
	for s := (scanner{text: text}); ; {
		line, ok := s.row()
		if !ok {
			break
		}
		if !isComment(line) {
			rows.lines, rows.starts = append(rows.lines, line), append(rows.starts, s.pos)
		}
	}
	if len(rows.lines) == 0 {
		return nil, errNoValues
	}
	last := bytes.TrimSpace(rows.lines[len(rows.lines)-1])
	rows.separator = ' '
	if i := slices.IndexFunc(separators, func(sep separator) bool { return bytes.IndexByte(last, byte(sep)) >= 0 }); i >= 0 {
		rows.separator = separators[i]
	}
	c := &Content{}
	if cells := rows.separator.cells(last, nil); !slices.ContainsFunc(cells, isDatum) || rows.separator == ' ' && !isDatum(cells[0]) {
		if len(rows.lines) == 1 {
			return nil, errNoValues
		}
		c.File.Arrays = []shape.Array{rows.names()}
		return c, nil
	}
	var err error
	c.File.Arrays, err = rows.arrays(ctx)
	return c, err
}

// names numbers the labels from 1, as they first appear.
func (r valueRows) names() shape.Array {
	a, numbers := shape.Array{Integer: true, Components: 1}, map[string]int{}
	for _, line := range r.lines {
		name := toName(unquoteCell(line))
		if numbers[name] == 0 {
			numbers[name] = len(numbers) + 1
			a.Labels = append(a.Labels, shape.Label{Value: numbers[name], Name: name})
		}
		a.Values = append(a.Values, float64(numbers[name]))
	}
	return a
}

func (r valueRows) arrays(ctx context.Context) ([]shape.Array, error) {
	columns := len(r.separator.cells(r.lines[len(r.lines)-1], nil))
	var header [][]byte
	// A header, a title, or the count that starts openCARP's fibres.
	for len(r.lines) > 1 {
		cells := r.separator.cells(r.lines[0], nil)
		if len(cells) > 0 && !slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) > 0 && !isDatum(cell) }) &&
			(columns < 3 || rowCount(cells) == 0) || columns > 1 && len(cells) == columns && numbersIn(cells) > 0 {
			break
		}
		if header = cells; columns == 1 {
			header = [][]byte{unquoteCell(r.lines[0])}
		}
		r.lines, r.starts = r.lines[1:], r.starts[1:]
	}
	values, err := r.numbers(ctx, columns, len(header) == columns)
	switch {
	case err != nil:
		return nil, err
	case len(r.lines) == 1:
		return []shape.Array{{Components: 1, Values: values}}, nil
	case len(header) != columns:
		return []shape.Array{{Components: columns, Values: values}}, nil
	}
	arrays, byColumn := make([]shape.Array, columns), transpose(values, len(r.lines))
	for k := range arrays {
		arrays[k] = shape.Array{Name: toName(header[k]), Components: 1, Values: byColumn[k*len(r.lines):][:len(r.lines)]}
	}
	return arrays, nil
}

// numbers reads all rows. A named column may hold text, such as the names of points, which has no value.
func (r valueRows) numbers(ctx context.Context, columns int, named bool) ([]float64, error) {
	var values []float64
	var cells [][]byte
	last := r.separator.cells(r.lines[len(r.lines)-1], nil)
	s := scanner{text: r.text}
	for i, line := range r.lines {
		s.pos = r.starts[i]
		if cells = r.separator.cells(line, cells); len(cells) != columns {
			s.fail(fmt.Errorf("it has %d values, and the last line has %d; give as many on each line, and write decimals with a point", len(cells), columns))
		}
		if s.err != nil {
			return nil, s.err
		}
		for k, cell := range cells {
			x, ok := parseTruth(cell)
			if !ok && (!named || isDatum(last[k])) {
				s.expected("a number", cell)
			}
			values = append(values, x)
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	return values, ctx.Err()
}

// isDatum reports whether a cell is meant as a value, and not as a name.
func isDatum(cell []byte) bool {
	_, ok := parseTruth(cell)
	return ok || isValue(cell)
}

// parseTruth is parseValue, with the words in which Python, R and spreadsheets save a mask and what is unknown.
func parseTruth(cell []byte) (float64, bool) {
	switch {
	case is(cell, "true"):
		return 1, true
	case is(cell, "false"):
		return 0, true
	}
	if x, ok := parseValue(cell); ok {
		return x, true
	}
	return math.NaN(), is(cell, "na")
}
