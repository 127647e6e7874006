package format

import (
	"bytes"
	"regexp"
)

// separator parts the cells of a table. A space stands for any run of blanks.
type separator byte

// separators are in order of preference. Those that allow a decimal comma come before the comma.
var separators = []separator{';', '\t', '|', ',', ' '}

// padding tells the bytes around a cell that mean nothing.
var padding = func() (set [256]bool) {
	for _, c := range []byte(" \t\r\n\v\f\"'()[]{}") {
		set[c] = true
	}
	return set
}()

func trim(cell []byte) []byte {
	for len(cell) > 0 && padding[cell[0]] {
		cell = cell[1:]
	}
	for len(cell) > 0 && padding[cell[len(cell)-1]] {
		cell = cell[:len(cell)-1]
	}
	return cell
}

// trimCell leaves on the brackets of (1.5), which to a spreadsheet is negative.
func trimCell(cell []byte) []byte {
	trimmed := trim(cell)
	if len(trimmed) < len(cell) && bytes.IndexByte(cell, '(') >= 0 && bytes.IndexByte(cell, ')') >= 0 {
		return bytes.TrimSpace(cell)
	}
	return trimmed
}

// cells cuts a line, in the room of buffer. Empty cells at its end are left out, so a blank row has none.
func (sep separator) cells(line []byte, buffer [][]byte) [][]byte {
	return sep.cut(line, buffer, trimCell)
}

// cut is cells, with another way to trim them.
func (sep separator) cut(line []byte, buffer [][]byte, trimCell func([]byte) []byte) [][]byte {
	cells, start, quoted := buffer[:0], 0, false
	for i := 0; i <= len(line); i++ {
		if i < len(line) {
			c := line[i]
			if c == '"' {
				quoted = !quoted
			}
			if c != byte(sep) && (sep != ' ' || c != '\t') || quoted {
				continue
			}
		}
		if cell := trimCell(line[start:i]); len(cell) > 0 || sep != ' ' {
			cells = append(cells, cell)
		}
		start = i + 1
	}
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// row moves to the next line of a table that is not blank, and returns it without a comment after its last number.
func (s *scanner) row() (line []byte, ok bool) {
	for s.err == nil && s.pos < len(s.text) {
		if s.started {
			s.pos = lineEnd(s.text, s.pos)
		}
		s.started = true
		line = s.text[s.pos:lineEnd(s.text, s.pos)]
		if i := bytes.IndexByte(line, '#'); i > 0 && !failedFormula.Match(line[i:]) {
			if before := trim(line[:i]); len(before) > 0 && before[len(before)-1]-'0' < 10 {
				line = line[:i]
			}
		}
		if !isBlank(line) {
			return unquote(line), true
		}
	}
	return nil, false
}

// unquote undoes what a spreadsheet does to a whole row that was pasted into one cell.
func unquote(line []byte) []byte {
	if line[0] == '"' && bytes.Count(line, line[:1]) == 2 && bytes.HasSuffix(bytes.TrimSpace(line), line[:1]) {
		return trim(line)
	}
	return line
}

func isBlank(line []byte) bool {
	for _, c := range line {
		if !padding[c] && c != ',' && c != ';' {
			return false
		}
	}
	return true
}

// failedFormula is what a spreadsheet writes for a value that it lacks. It starts no comment.
var failedFormula = regexp.MustCompile(`^#(N/A|DIV/0!|[A-Z]+[!?])`)

func isComment(line []byte) bool {
	line = trim(line)
	return len(line) > 0 && (line[0] == '#' && !failedFormula.Match(line) || line[0] == '%' || line[0] == '/')
}

var totalCell = regexp.MustCompile(`(?i)(^|[\t,;|]|\d )[ "]*((grand |sub-?)?totals?|sum|summe|gesamt|totale|average)[ ":]*([\t,;|]|\s*$| [-+.\d]\S*( |$))`)

// isTotal reports whether a line sums up the others.
func isTotal(line []byte) bool {
	// Each of those words has one of these letters, and no number has. Patterns are slow.
	return bytes.ContainsAny(line, "tTmMvV") && totalCell.Match(line) && bytes.ContainsAny(line, "0123456789")
}

func isNumber(cell []byte) bool {
	_, ok := parseNumber(cell)
	return ok
}

var damagedNumber = regexp.MustCompile(`^[^\pL]*\d[^\pL]*$|^(?i:n/?a|null|none)$`)

// isValue reports whether a cell is meant as a number, even if it cannot be read as one.
func isValue(cell []byte) bool {
	return isNumber(cell) || damagedNumber.Match(cell) || failedFormula.Match(cell)
}

// numbersIn counts the cells that are numbers.
func numbersIn(cells [][]byte) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}
