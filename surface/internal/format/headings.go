package format

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
)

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
		if len(typical) == len(header)+1 && (!isNumber(typical[0]) || line[0] == '"' && l.separator == ' ') {
			header = slices.Insert(header, 0, nil) // R gives the names of rows no heading
		}
		point := findColumns(header, pointNames)
		switch {
		case point[0] < 0 || point[1] < 0:
		case len(typical) > len(header)+1 && l.separator == ',' && !isComment(line):
			return true, errors.New("the rows have more cells than the header has names; if commas also mark decimals, save the table with semicolons")
		case len(typical) == len(header) || l.separator != ' ' && (len(typical) < len(header) || len(header) > mostColumns):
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

var identifier = regexp.MustCompile(`(?i)^(id|idx|index|no|nr|num|number|name|label|(point|pt|node|vertex)[ _]?(id|no|nr|number|index)?)?\.?$`)

// guessColumns passes over a first column that is headed as an identifier or not at all, or counts the rows from start to end.
func (l *layout) guessColumns(text []byte, typical [][]byte) {
	after := columnsFrom(l.point[1])
	if after.count(typical, isNumber) < 3 {
		return
	}
	row := l.separator.cells(bytes.TrimLeft(l.header, "#%/ "), nil)
	if len(row) == len(typical) && identifier.Match(row[l.point[0]]) {
		l.point = after
		return
	}
	previous, rows := 0, 0
	s := scanner{text: text, pos: l.start}
	for line, ok := s.row(); ok; line, ok = s.row() {
		if row = l.separator.cells(line, row); isComment(line) || isTotal(line) || len(row) <= l.point[0] {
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
