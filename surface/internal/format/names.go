package format

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"unicode/utf8"
)

// nameHeadings are those of a column that names the points, the best first.
var nameHeadings = []*regexp.Regexp{regexp.MustCompile(`(?i)name|^(label|landmark)s?$`), identifier}

// nameColumn returns the column that names the points, or −1. It goes by the header, and else takes the first that has text.
func (l layout) nameColumn(first [][]byte) int {
	isFree := func(i int) bool { return !slices.Contains(l.point[:], i) && !slices.Contains(l.normal[:], i) }
	header := l.separator.cells(bytes.TrimLeft(l.header, "#%/ "), nil)
	if len(header) > 0 && bytes.HasPrefix(header[0], []byte("columns = ")) { // 3D Slicer's markups
		header[0] = nil
	}
	isText := func(i int) bool { return i < len(first) && len(first[i]) > 0 && !isNumber(first[i]) }
	headed := func(heading *regexp.Regexp) func(int) bool {
		return func(i int) bool { return len(header) > 2 && i < len(header) && heading.Match(header[i]) }
	}
	for _, suits := range []func(int) bool{headed(nameHeadings[0]), isText, headed(nameHeadings[1])} {
		for i := range max(len(first), len(header)) {
			if isFree(i) && suits(i) {
				return i
			}
		}
	}
	return -1
}

// notWestern matches what other code pages look like when they are taken for Windows-1252.
var notWestern = regexp.MustCompile(`[^\x00-\x7f]{3}|[^\x00-\x7f\pL°]|Ã[^\x00-\x7f]`)

// readNames returns the name of each point, or nil if the table has none.
func (l layout) readNames(text []byte) (names []string, err error) {
	s, column := scanner{text: text, pos: l.start}, -1
	for line, ok := s.row(); ok; line, ok = s.row() {
		row := l.cells(line, nil)
		if !l.isPoint(line, row) {
			continue
		}
		if names == nil {
			if column = l.nameColumn(row); column < 0 {
				return nil, nil
			}
		}
		// Brackets and apostrophes mean nothing round a number, but are part of a name.
		if whole := l.separator.cut(line, nil, unquoteCell); len(whole) == len(row) {
			row = whole
		}
		name := ""
		if column < len(row) {
			if name = toName(row[column]); !utf8.Valid(row[column]) && notWestern.MatchString(name) {
				s.fail(errors.New("the name is in a legacy code page that cannot be told; save the table as UTF-8"))
			}
		}
		names = append(names, name)
	}
	return names, s.err
}

// unquoteCell undoes CSV's quoting.
func unquoteCell(cell []byte) []byte {
	cell = bytes.TrimSpace(cell)
	if n := len(cell); n >= 2 && cell[0] == '"' && cell[n-1] == '"' {
		return bytes.ReplaceAll(cell[1:n-1], []byte(`""`), []byte(`"`))
	}
	return cell
}
