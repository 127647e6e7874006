package export

import (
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
