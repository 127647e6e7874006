package format

import (
	"bytes"
	"encoding/xml"
)

// tag is an XML start tag, with no namespaces.
type tag struct {
	name       []byte
	attributes []attribute
}

type attribute struct{ name, value []byte }

func tagOf(element xml.StartElement) tag {
	t := tag{name: []byte(element.Name.Local)}
	for _, a := range element.Attr {
		t.attributes = append(t.attributes, attribute{[]byte(a.Name.Local), []byte(a.Value)})
	}
	return t
}

// readEmpty reads an empty element of the tag's name from the start of text, many times as fast as
// encoding/xml. It returns the element's length, or 0 for all but the plainest form: <name a="1" b="2"/>.
func (t *tag) readEmpty(text []byte) int {
	rest, opened := bytes.CutPrefix(skipXMLSpace(text), []byte("<"))
	rest, named := bytes.CutPrefix(rest, t.name)
	if !opened || !named {
		return 0
	}
	for t.attributes = t.attributes[:0]; ; {
		next := skipXMLSpace(rest)
		if bytes.HasPrefix(next, []byte("/>")) {
			return len(text) - len(next) + len("/>")
		}
		name := plainPrefix(next)
		quoted, assigned := bytes.CutPrefix(next[len(name):], []byte(`="`))
		value := plainPrefix(quoted)
		after, closed := bytes.CutPrefix(quoted[len(value):], []byte(`"`))
		if len(next) == len(rest) || len(name) == 0 || !assigned || !closed {
			return 0
		}
		t.attributes, rest = append(t.attributes, attribute{name, value}), after
	}
}

func skipXMLSpace(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\n' || text[0] == '\t' || text[0] == '\r') {
		text = text[1:]
	}
	return text
}

// plainPrefix returns the letters, digits, signs and points that text starts with.
func plainPrefix(text []byte) []byte {
	for i, c := range text {
		if c-'0' >= 10 && (c|' ')-'a' >= 26 && c != '.' && c != '-' && c != '+' && c != '_' {
			return text[:i]
		}
	}
	return text
}
