package format

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// columns are those of x, y and z. One that is absent is −1.
type columns [3]int

var absent = columns{-1, -1, -1}

func columnsFrom(first int) columns { return columns{first, first + 1, first + 2} }

// numbersIn counts the columns that hold a number in a row.
func (c columns) numbersIn(row [][]byte) (count int) {
	for _, i := range c {
		if i >= 0 && i < len(row) && isNumber(row[i]) {
			count++
		}
	}
	return count
}

// read returns a row's vector. It fails through s.
func (c columns) read(row [][]byte, s *scanner) r3.Vec {
	var v [3]float64
	for k, i := range c {
		if i < 0 {
			continue
		}
		var cell []byte
		if i < len(row) {
			cell = row[i]
		}
		var ok bool
		if v[k], ok = parseNumber(cell); !ok {
			s.expected("the number for "+"xyz"[k:k+1], cell)
		}
	}
	return r3.Vec{X: v[0], Y: v[1], Z: v[2]}
}

// layout is how a table is written.
type layout struct {
	separator     separator
	point, normal columns
	start         int    // of the first row of data
	header        []byte // the line before it
	count         int    // of the rows, if that line gives it as in PTS
	numbered      bool   // the first column counts the rows
}

// sample is the first lines of a table.
type sample struct {
	lines  [][]byte
	starts []int
}

var errNoPoints = errors.New("found no rows of x, y and z, and no other known format; give one point a line, or a file in " + supported)

func findLayout(text []byte) (layout, error) {
	const sampleSize = 256
	var head sample
	for s, rows := (scanner{text: text}), 0; rows < sampleSize && len(head.lines) < 64*sampleSize; {
		line, ok := s.row()
		if !ok {
			break
		}
		head.lines, head.starts = append(head.lines, line), append(head.starts, s.pos)
		if !isComment(line) {
			rows++
		}
	}
	for _, least := range []int{3, 2} {
		if sep, rows := head.bestSeparator(least); len(rows) > 0 {
			return head.layout(sep, rows, text)
		}
	}
	return layout{}, errNoPoints
}

// bestSeparator returns the separator under which the most rows have enough numbers, and those rows.
func (h sample) bestSeparator(enough int) (best separator, most [][][]byte) {
	for _, sep := range separators {
		var rows [][][]byte
		for _, line := range h.lines {
			if row := sep.cells(line, nil); !isComment(line) && numbersIn(row) >= enough {
				rows = append(rows, row)
			}
		}
		if len(rows) > len(most) {
			best, most = sep, rows
		}
	}
	return best, most
}

func (h sample) layout(sep separator, rows [][][]byte, text []byte) (layout, error) {
	typical := slices.MaxFunc(rows[len(rows)/2:], func(a, b [][]byte) int { return numbersIn(a) - numbersIn(b) })
	l := layout{separator: sep, point: columnsFrom(slices.IndexFunc(typical, isNumber)), normal: absent}
	// Whatever stands before the first row with two coordinates is a title or a header.
	first := max(0, slices.IndexFunc(h.lines, func(line []byte) bool {
		row := sep.cells(line, nil)
		return !isComment(line) && l.point.numbersIn(row) >= 2 && !isPandasHeader(row)
	}))
	l.start = h.starts[first]
	if first > 0 {
		l.header, l.count = trim(h.lines[first-1]), rowCount(sep.cells(h.lines[first-1], nil))
	}
	named, err := l.readHeader(h.lines[:first], typical)
	if !named {
		l.guessColumns(text, typical)
	}
	if l.normal == absent {
		l.normal = findNormals(rows, slices.Max(l.point[:])+1)
	}
	if err == nil && l.mixesDecimalMarks(rows) {
		err = errors.New("some numbers have a comma and others a point, so either may mark thousands; save the table with one decimal mark and no digit groups")
	}
	return l, err
}

// isPandasHeader knows the header of a data frame with an index and no names.
func isPandasHeader(row [][]byte) bool {
	return len(row) > 3 && string(bytes.Join(row[:4], []byte(","))) == ",0,1,2"
}

// rowCount returns the whole number that is all a row holds, or 0.
func rowCount(row [][]byte) (count int) {
	if len(row) == 1 {
		count, _ = parseInteger(row[0])
	}
	return count
}

var (
	unit = regexp.MustCompile(`\s*(\(\pL*\)|\[\pL*\])`)
	// Names are matched in lower case, with letters and digits alone.
	nameNoise   = regexp.MustCompile(`[^a-z0-9]`)
	pointNames  = axisNames(`^(p|v|pos|position|points?|coords?|coordinates?|location|vertex)?AXIS(coord|coordinate|pos|position|[cmu]?m|in)?$|^pointsINDEX$|^(SURVEY)$`)
	normalNames = axisNames(`^(n|norm|normals?)AXIS$|^AXIS(n|normal)$|^normalsINDEX$`)
)

func axisNames(pattern string) (names [3]*regexp.Regexp) {
	for k, survey := range []string{"east|easting", "north|northing", "elevation|elev|height|altitude"} {
		names[k] = regexp.MustCompile(strings.NewReplacer("AXIS", "xyz"[k:k+1], "INDEX", "012"[k:k+1], "SURVEY", survey).Replace(pattern))
	}
	return names
}

func findColumns(header [][]byte, names [3]*regexp.Regexp) (found columns) {
	for k, name := range names {
		// A column called just z goes before one called height.
		found[k] = -1
		for i, cell := range header {
			if name.Match(cell) && (found[k] < 0 || len(cell) < len(header[found[k]])) {
				found[k] = i
			}
		}
	}
	return found
}

// readHeader takes the columns from the last of the lines that names x and y, if any does.
func (l *layout) readHeader(lines [][]byte, typical [][]byte) (named bool, err error) {
	for _, line := range slices.Backward(lines) {
		header := l.separator.cells(unit.ReplaceAll(bytes.TrimLeft(line, "#%/ "), nil), nil)
		for i, cell := range header {
			header[i] = nameNoise.ReplaceAll(bytes.ToLower(cell), nil)
		}
		if len(typical) == len(header)+1 && !isNumber(typical[0]) {
			header = slices.Insert(header, 0, nil) // R gives the names of rows no heading
		}
		point := findColumns(header, pointNames)
		switch {
		case point[0] < 0 || point[1] < 0:
		case len(typical) > len(header)+1 && l.separator == ',' && !isComment(line):
			return true, errors.New("the rows have more cells than the header has names; if commas also mark decimals, save the table with semicolons")
		case len(typical) == len(header) || l.separator != ' ' && len(typical) < len(header):
			if l.point = point; point[2] < 0 && len(header) > 2 {
				return true, errors.New("the header names x and y, but no z; name that column z, or add one")
			}
			if normal := findColumns(header, normalNames); slices.Min(normal[:]) >= 0 {
				l.normal = normal
			}
			return true, nil
		}
	}
	return false, nil
}

// guessColumns passes over a first column that counts the rows from start to end.
func (l *layout) guessColumns(text []byte, typical [][]byte) {
	after := columnsFrom(l.point[1])
	if after.numbersIn(typical) < 3 {
		return
	}
	var row [][]byte
	previous, rows := 0, 0
	s := scanner{text: text, pos: l.start}
	for line, ok := s.row(); ok; line, ok = s.row() {
		if row = l.separator.cells(line, row); isComment(line) || len(row) <= l.point[0] {
			continue
		}
		number, ok := parseInteger(row[l.point[0]])
		if !ok || rows > 0 && number != previous+1 {
			return
		}
		previous = number
		rows++
	}
	if l.numbered = rows > 1; l.numbered {
		l.point = after
	}
}

// findNormals returns the first three columns that look like normals.
func findNormals(rows [][][]byte, from int) columns {
	vectors := make([]r3.Vec, len(rows))
	for first := from; first+3 <= min(len(rows[len(rows)-1]), from+16); first++ {
		for i, row := range rows {
			vectors[i] = columnsFrom(first).read(row, &scanner{})
		}
		if areNormals(vectors) {
			return columnsFrom(first)
		}
	}
	return absent
}

// areNormals tells normals from colours: nearly all have length 1, and not all are pure red, green or blue.
func areNormals(vectors []r3.Vec) bool {
	units, pure := 0, 0
	for _, v := range vectors {
		if math.Abs(r3.Norm2(v)-1) < 0.02 {
			if units++; max(v.X, v.Y, v.Z) == 1 {
				pure++
			}
		}
	}
	return 10*units >= 9*len(vectors) && pure < units
}

// mixesDecimalMarks reports whether the coordinates have both points and commas, one of which may group thousands.
func (l *layout) mixesDecimalMarks(rows [][][]byte) bool {
	var commas, points, grouped bool
	for _, row := range rows {
		for _, i := range l.point {
			if i >= 0 && i < len(row) {
				cell := bytes.TrimSuffix(row[i], []byte(","))
				commas, points = commas || bytes.Contains(cell, []byte(",")), points || bytes.Contains(cell, []byte("."))
				grouped = grouped || thousands.Match(cell)
			}
		}
	}
	return commas && points && grouped
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}([.,]|$)`)
