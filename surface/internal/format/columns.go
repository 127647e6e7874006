package format

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// columns are those of x, y and z. One that is absent is −1.
type columns [3]int

// mostColumns is what a list of points has as a rule: room for intensity, colour and normal.
const mostColumns = 10

var absent = columns{-1, -1, -1}

func columnsFrom(first int) columns { return columns{first, first + 1, first + 2} }

// count counts the columns whose cell in a row matches.
func (c columns) count(row [][]byte, match func(cell []byte) bool) (count int) {
	for _, i := range c {
		if i >= 0 && i < len(row) && match(row[i]) {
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
	numbers       int    // in a complete row
	start         int    // of the first row of data
	header        []byte // the line before it
	count         int    // of the rows, if that line gives it as in PTS
	numbered      bool   // the first column counts the rows
	hashNames     bool   // the first column has names, so a full row that starts like "#1" is a point
	allowsHoles   bool   // a z may be NaN
}

// sample is the first lines of a table.
type sample struct {
	lines  [][]byte
	starts []int
	// allNumbered is set if the only rows are those that start like "#1".
	allNumbered bool
}

var hashNumber = regexp.MustCompile(`^"?#\d+\pL?"?[\t ,;|]`)

func (h sample) isComment(line []byte) bool {
	return isComment(line) && (!h.allNumbered || !hashNumber.Match(line))
}

// isComment tells a comment from a point whose name is such as "#1".
func (l layout) isComment(line []byte) bool {
	return isComment(line) && (!l.hashNames || !hashNumber.Match(line) || l.point.count(l.separator.cells(line, nil), isNumber) < 2)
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
		if isTotal(line) {
			continue
		}
		head.lines, head.starts = append(head.lines, line), append(head.starts, s.pos)
		if !isComment(line) {
			rows++
		}
	}
	for _, least := range []int{3, 2} {
		for _, head.allNumbered = range []bool{false, true} {
			if sep, rows := head.bestSeparator(least); len(rows) > 0 && (least == 3 || !head.allNumbered) {
				return head.layout(sep, rows, text)
			}
		}
	}
	return layout{}, errNoPoints
}

// bestSeparator returns the separator under which the most rows have enough numbers, and those rows.
func (h sample) bestSeparator(enough int) (best separator, most [][][]byte) {
	for _, sep := range separators {
		var rows [][][]byte
		for _, line := range h.lines {
			if row := sep.cells(line, nil); !h.isComment(line) && numbersIn(row) >= enough {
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
	l.hashNames = l.point[0] > 0
	for _, row := range rows {
		l.numbers = max(l.numbers, numbersIn(row))
	}
	first := max(0, slices.IndexFunc(h.lines, l.isData)) // what stands before it is a title or a header
	l.start = h.starts[first]
	if first > 0 {
		l.header, l.count = trim(h.lines[first-1]), rowCount(sep.cells(h.lines[first-1], nil))
	}
	named, err := l.readHeader(h.lines[:first], typical)
	if !named {
		l.guessColumns(text, typical)
	}
	l.hashNames = l.hashNames || named && l.nameColumn(nil) == 0 && nameHeadings[0].Match(l.separator.cells(l.header, nil)[0])
	if !named && len(rows) <= 3 && numbersIn(typical) > mostColumns && numbersIn(typical) == len(typical) {
		err = errors.New("the table has a few long rows, as if its points were columns; transpose it, so that each line has one point")
	}
	if l.normal == absent {
		l.normal = findNormals(l.spreadRows(text), slices.Max(l.point[:])+1)
	}
	if hasBrokenCell(h.lines[:first]) {
		err = errors.New("a quoted cell has a line break in it; remove that, so that each point has one line")
	}
	if err == nil && l.mixesDecimalMarks(rows) {
		err = errors.New("some numbers have a comma and others a point, so either may mark thousands; save the table with one decimal mark and no digit groups")
	}
	return l, err
}

// cells cuts a line, in the room of buffer. A line typed with another separator than the
// rest, or lined up with several tabs, is cut by that if it then holds just the usual numbers.
func (l layout) cells(line []byte, buffer [][]byte) [][]byte {
	row := l.separator.cells(line, buffer)
	if l.point != columnsFrom(0) || len(row) == 0 || len(row) > 2 && len(row[1]) > 0 && len(row[2]) > 0 {
		return row
	}
	for _, sep := range separators {
		if other := sep.cells(line, nil); len(other) == l.numbers && numbersIn(other) == l.numbers {
			return other
		}
	}
	return row
}

var titleStart = regexp.MustCompile(`^\pL{3}`)

// isData reports whether a line is meant as a point, even if it is damaged.
func (l layout) isData(line []byte) bool {
	row := l.cells(line, nil)
	if l.isComment(line) || isPandasHeader(row) || l.point[0] == 0 && titleStart.Match(line) && !isValue(row[0]) {
		return false
	}
	return l.point.count(row, isNumber) >= 2 || l.point.count(row, isValue) == 3
}

// hasBrokenCell reports whether a quote opens in one line and closes in another, so that a row could pass for titles.
func hasBrokenCell(lines [][]byte) bool {
	odd := 0
	for _, line := range lines {
		if !isComment(line) {
			odd += bytes.Count(line, []byte(`"`)) % 2
		}
	}
	return odd >= 2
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

// spreadRows returns points' rows from all through the table, whose first rows may all lie on one flat face.
func (l layout) spreadRows(text []byte) (rows [][][]byte) {
	const places, rowsAtEach = 512, 4 // a run of rows, in case two sheets take turns
	s := scanner{text: text, pos: l.start}
	for place := range places {
		s.pos = max(s.pos, l.start+(len(text)-l.start)/places*place)
		for range rowsAtEach {
			line, ok := s.row()
			if row := l.cells(line, nil); ok && l.isPoint(line, row) {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// findNormals returns the first three columns that look like normals.
func findNormals(rows [][][]byte, from int) columns {
	const mostColumnsAfterPoint = 16
	vectors := make([]r3.Vec, len(rows))
	for first := from; first+3 <= from+mostColumnsAfterPoint; first++ {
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
