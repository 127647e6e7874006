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
	var err error
	switch cells := rows.separator.cells(last, nil); {
	case slices.ContainsFunc(cells, isDatum) && (rows.separator != ' ' || isDatum(cells[0])):
		c.File.Arrays, err = rows.arrays(ctx)
	case len(rows.lines) == 1:
		err = errNoValues
	case rows.separator != ' ' && len(cells) > 1 && rows.allHave(len(cells)):
		c.File.Arrays, err = rows.columns(ctx, rows.separator.cells(rows.lines[0], nil), 1)
	default:
		c.File.Arrays = []shape.Array{labelsOf(rows.lines)}
	}
	return c, err
}

func (r valueRows) allHave(columns int) bool {
	return !slices.ContainsFunc(r.lines, func(line []byte) bool { return len(r.separator.cells(line, nil)) != columns })
}

// labelsOf numbers some names from 1, as they first appear. An empty name is no label.
func labelsOf(cells [][]byte) shape.Array {
	a, numbers := shape.Array{Integer: true, Components: 1}, map[string]float64{"": math.NaN()}
	for _, cell := range cells {
		name := toName(unquoteCell(cell))
		if numbers[name] == 0 {
			a.Labels = append(a.Labels, shape.Label{Value: len(numbers), Name: name})
			numbers[name] = float64(len(numbers))
		}
		a.Values = append(a.Values, numbers[name])
	}
	return a
}

// columns returns an array for each column of a header, from a row on. A column of names is labels.
func (r valueRows) columns(ctx context.Context, header [][]byte, first int) ([]shape.Array, error) {
	r.lines, r.starts = r.lines[first:], r.starts[first:]
	values, err := r.numbers(ctx, len(header), true)
	if err != nil {
		return nil, err
	}
	arrays, byColumn := make([]shape.Array, len(header)), transpose(values, len(r.lines))
	for k, last := range r.separator.cells(r.lines[len(r.lines)-1], nil) {
		arrays[k] = shape.Array{Components: 1, Values: byColumn[k*len(r.lines):][:len(r.lines)]}
		if len(last) > 0 && !isDatum(last) {
			names := make([][]byte, len(r.lines))
			for i, line := range r.lines {
				if cells := r.separator.cut(line, nil, bytes.TrimSpace); k < len(cells) {
					names[i] = cells[k]
				}
			}
			arrays[k] = labelsOf(names)
		}
		arrays[k].Name = toName(header[k])
	}
	return arrays, nil
}

func (r valueRows) arrays(ctx context.Context) ([]shape.Array, error) {
	columns := len(r.separator.cells(r.lines[len(r.lines)-1], nil))
	var header [][]byte
	// A header, a title, or the count that starts openCARP's fibres.
	for len(r.lines) > 1 {
		cells := r.separator.cells(r.lines[0], nil)
		if len(cells) > 0 && !slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) > 0 && !isDatum(cell) }) &&
			(columns < 3 || rowCount(cells) == 0) || columns > 1 && len(cells) == columns && slices.ContainsFunc(cells, isDatum) {
			break
		}
		if header = cells; columns == 1 {
			header = [][]byte{unquoteCell(r.lines[0])}
		}
		r.lines, r.starts = r.lines[1:], r.starts[1:]
	}
	if len(header) == columns && len(r.lines) > 1 {
		return r.columns(ctx, header, 0)
	}
	values, err := r.numbers(ctx, columns, len(header) == columns)
	if len(r.lines) == 1 {
		columns = 1
	}
	return []shape.Array{{Components: columns, Values: values}}, err
}

// numbers reads all rows. A named column may hold text, which is NaN here.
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
