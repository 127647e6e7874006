package format

import (
	"bytes"
	"errors"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// vtkScanner reads words, which may stand on any line, and arrays of text or big-endian binary.
type vtkScanner struct {
	scanner
	binary     bool
	components int    // of the last array
	warning    string // of a doubt that is no error
}

// newVTKScanner passes over the version, the title and the encoding.
func newVTKScanner(f *file) vtkScanner {
	data := toUTF8(f.data)
	s := vtkScanner{scanner: scanner{text: data}}
	if s.binary = vtkSaysBinary(&head{text: data[:min(len(data), headSize)]}); !s.binary {
		s.text = tidy(data)
	}
	s.pos = lineEnd(s.text, bytes.IndexByte(s.text, '#')+1)
	if title := s.pos; !s.accept("ascii") || !s.accept("dataset") { // some writers leave the title out
		s.pos = lineEnd(s.text, title)
		if !s.accept("ascii") && !s.accept("binary") {
			s.expected("ASCII or BINARY", s.token())
		}
	} else {
		s.pos -= len("dataset")
	}
	return s
}

var vtkSaysBinary = opensWith(`#[^\n]*\n[^\n]*\n\s*binary\b`)

// token returns the next run of characters between blanks, on this line or a later one.
func (s *vtkScanner) token() []byte {
	text, start := s.text, s.pos
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	for s.pos = start; s.pos < len(text) && text[s.pos] > ' '; {
		s.pos++
	}
	return text[start:s.pos]
}

func (s *vtkScanner) keyword() string { return strings.ToLower(string(s.token())) }

// accept moves past the next word if it is the keyword.
func (s *vtkScanner) accept(keyword string) bool {
	start := s.pos
	if is(s.token(), keyword) {
		return true
	}
	s.pos = start
	return false
}

// required returns the next word, where the file cannot end.
func (s *vtkScanner) required() []byte {
	word := s.token()
	if len(word) == 0 {
		s.fail(endsWithin("the heading of a section"))
	}
	return word
}

func (s *vtkScanner) name() string { return toName([]byte(unescapeURI(string(s.required())))) }

func (s *vtkScanner) kind() string { return strings.ToLower(string(s.required())) }

func (s *vtkScanner) size() int { return s.toCount(s.required()) }

// skipMetadata moves past the empty line that ends a METADATA block. A component's name may be empty too.
func (s *vtkScanner) skipMetadata() {
	s.pos = lineEnd(s.text, s.pos)
	for names := 0; s.pos < len(s.text); names-- {
		line := bytes.TrimSpace(s.text[s.pos:lineEnd(s.text, s.pos)])
		if s.pos = lineEnd(s.text, s.pos); is(line, "component_names") {
			names = s.components + 1
		} else if len(line) == 0 && names <= 0 {
			return
		}
	}
}

// vtkLegacyType knows the names of C's types, and those of a fixed width.
func vtkLegacyType(kind string) (scalar, bool) {
	t, ok := map[string]scalar{"long": int64Type, "unsigned_long": uint64Type, "vtkidtype": int32Type, "bit": uint8Type}[kind]
	if !ok {
		t, ok = scalarNames[strings.ReplaceAll(strings.TrimPrefix(kind, "vtktype"), "_", " ")]
	}
	t.bigEndian = true
	return t, ok
}

// values reads an array. One of text has no values.
func (s *vtkScanner) values(kind string, tuples, components int, things string) shape.Array {
	t, known := vtkLegacyType(kind)
	a, count := shape.Array{Integer: t.class != 'f', Components: components}, toInt(float64(tuples)*float64(components))
	s.components = components
	switch {
	case s.err != nil:
	case tuples < 0 || components < 1 || components > maxVertices:
		s.fail(errors.New("an array has no components, or stands before POINT_DATA and CELL_DATA; export the file again"))
	case kind == "string" || kind == "utf8_string":
		s.skipStrings(count)
	case !known:
		s.expected("a type such as float or int", []byte(kind))
	case s.binary:
		in := cursor{data: s.text[lineEnd(s.text, s.pos):], bigEndian: true}
		if kind == "bit" {
			a.Values = unpackBits(in.take((count+7)/8, 1, "bytes of bits"), count)
		} else {
			a.Values = in.tuples(t, tuples, components, things)
		}
		s.fail(in.err)
		s.pos = len(s.text) - len(in.data)
	default:
		a.Values = s.textValues(count, components, things)
	}
	if s.err != nil {
		return shape.Array{}
	}
	return a
}

func (s *vtkScanner) textValues(count, components int, things string) []float64 {
	values := make([]float64, 0, min(count, (len(s.text)-s.pos)/2))
	for len(values) < count && s.err == nil {
		word := s.token()
		x, ok := parseValue(word)
		if len(word) == 0 {
			s.fail(cutShort(count/components, len(values)/components, things))
		} else if !ok {
			s.expected("a number", word)
		}
		values = append(values, x)
	}
	if s.pos == len(s.text) {
		s.warning = "the file ends with no line break, so its last number may be cut short"
	}
	return values
}

// skipStrings passes over a line for each or, in binary, a length and as many bytes.
func (s *vtkScanner) skipStrings(count int) {
	for s.pos = lineEnd(s.text, s.pos); count > 0 && s.err == nil; count-- {
		switch {
		case s.pos == len(s.text):
			s.fail(endsWithin("an array of text"))
		case s.binary:
			// The top two bits of the length say how long it is itself.
			in := cursor{data: s.text[s.pos:]}
			first := in.whole(uint8Type)
			length := first & 0x3f
			for range 8>>(first>>6) - 1 {
				length = length<<8 | in.whole(uint8Type)
			}
			in.take(length, 1, "characters")
			s.fail(in.err)
			s.pos = len(s.text) - len(in.data)
		default:
			s.pos = lineEnd(s.text, s.pos)
		}
	}
}

// unpackBits returns up to count bits, the highest of each byte first.
func unpackBits(data []byte, count int) []float64 {
	values := make([]float64, min(count, 8*len(data)))
	for i := range values {
		values[i] = float64(data[i/8] >> (7 - i%8) & 1)
	}
	return values
}
