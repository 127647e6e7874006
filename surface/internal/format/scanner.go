package format

import (
	"bytes"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// scanner reads text by lines and words. Its first failure sticks, and ends the lines.
type scanner struct {
	text    []byte // from the start of the file, so that a failure can count lines
	pos     int
	started bool
	err     error
}

// separates tells the bytes that end a word.
var separates = func() (set [256]bool) {
	for _, c := range []byte(" \t\r\v\f\x00;\n#\\") {
		set[c] = true
	}
	return set
}()

// nextLine moves to the first word of the next line that has any.
func (s *scanner) nextLine() bool {
	if s.started {
		s.pos = lineEnd(s.text, s.pos)
	}
	s.started = true
	for s.err == nil && s.pos < len(s.text) {
		if s.more() {
			return true
		}
		s.pos = lineEnd(s.text, s.pos)
	}
	return false
}

// oneLine returns a scanner to which all the words of some text, without its comments, are on one line.
func oneLine(text []byte) *scanner {
	joined := make([]byte, 0, len(text)+1)
	for line := range bytes.Lines(text) {
		line, _, _ = bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte("#"))
		joined = append(append(joined, line...), ' ')
	}
	return &scanner{text: joined}
}

// lineEnd is the position just after the line that holds pos.
func lineEnd(text []byte, pos int) int {
	if pos < len(text) && text[pos] == '\n' {
		return pos + 1
	}
	if i := bytes.IndexByte(text[pos:], '\n'); i >= 0 {
		return pos + i + 1
	}
	return len(text)
}

// records estimates how many points or faces the remaining lines hold, to size a slice.
func (s *scanner) records() int {
	const shortest = len("0 0 0\n")
	rest := s.text[s.pos:]
	return min(bytes.Count(rest, []byte("\n"))+1, len(rest)/shortest)
}

// more moves to the line's next word, and reports whether there is one.
// A # starts a comment, and a backslash continues the line on the next.
func (s *scanner) more() bool {
	for s.pos < len(s.text) {
		switch c := s.text[s.pos]; {
		case !separates[c]:
			return true
		case c == '\n' || c == '#':
			return false
		case c == '\\':
			s.pos = lineEnd(s.text, s.pos)
		default:
			s.pos++
		}
	}
	return false
}

// word returns the line's next word, or nothing at its end.
func (s *scanner) word() []byte {
	s.more()
	text, start := s.text, s.pos
	end := start
	for end < len(text) && !separates[text[end]] {
		end++
	}
	s.pos = end
	return text[start:end]
}

// is reports whether word is the keyword, which is in lower case.
func is(word []byte, keyword string) bool {
	if len(word) != len(keyword) {
		return false
	}
	for i, c := range word {
		if c|0x20 != keyword[i]|0x20 {
			return false
		}
	}
	return true
}

// number reads any number, be it infinite or NaN.
func (s *scanner) number() float64 {
	word := s.word()
	x, ok := parseNumber(word)
	if !ok {
		s.expected("a number", word)
	}
	return x
}

// point reads three finite coordinates.
func (s *scanner) point() r3.Vec {
	p := r3.Vec{X: s.number(), Y: s.number(), Z: s.number()}
	s.fail(checkPoint(p))
	return p
}

func checkPoint(p r3.Vec) error {
	if vec.Finite(p.X) && vec.Finite(p.Y) && vec.Finite(p.Z) {
		return nil
	}
	return fmt.Errorf("the point (%g, %g, %g) has a coordinate that is not a finite number; correct or remove it", p.X, p.Y, p.Z)
}

// whole reads a whole number.
func (s *scanner) whole() int {
	word := s.word()
	n, ok := parseWhole(word)
	if !ok {
		s.expected("a whole number", word)
	}
	return n
}

// count reads a whole number that is not negative.
func (s *scanner) count() int { return s.toCount(s.word()) }

func (s *scanner) toCount(word []byte) int {
	n, ok := parseWhole(word)
	if !ok || n < 0 {
		s.expected("a whole number from 0 up", word)
		return 0
	}
	return n
}

// parseWhole reads an integer, also as numpy.savetxt writes it: 3.000e+00.
func parseWhole(word []byte) (int, bool) {
	if n, ok := parseInteger(word); ok {
		return n, true
	}
	x, ok := parseNumber(word)
	return int(x), ok && x == math.Trunc(x) && math.Abs(x) < 1e18
}

func (s *scanner) expected(what string, found []byte) {
	if s.err != nil {
		return
	}
	if len(found) == 0 {
		s.fail(fmt.Errorf("%s is missing; complete or remove the line", what))
	} else {
		s.fail(fmt.Errorf("found %.40q where %s should be; correct the line", found, what))
	}
}

// fail records err, if there is one, with the number of the current line.
func (s *scanner) fail(err error) {
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("line %d: %w", 1+bytes.Count(s.text[:s.pos], []byte("\n")), err)
	}
}
