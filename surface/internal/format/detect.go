package format

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
)

type kind int

const (
	unknown kind = iota
	empty
	binarySTL
	textSTL
	obj
	ply
	off
	table
	nrrd
	npy
)

const supported = "STL, OBJ, PLY, OFF, XYZ, CSV, PTS, NRRD or NPY"

var errUnknown = errors.New("the content is in no known format; export it as " + supported)

// signatures tell formats by their content, the most certain first.
var signatures = []struct {
	kind    kind
	pattern *regexp.Regexp
}{
	{nrrd, regexp.MustCompile(`\A\s*(?i:NRRD)\d`)},
	{ply, regexp.MustCompile(`(?i)\A\s*ply[ \t]*[\r\n]|[\r\n]format[ \t]+(ascii|binary_\w+)[ \t]+1`)},
	{off, regexp.MustCompile(`(?i)(\A|[\r\n])[ \t]*(ST)?C?N?4?n?OFF([ \t]*[\r\n#\d]|[ \t]+BINARY|\s*\z)`)},
	{textSTL, regexp.MustCompile(`(?i)\bfacet\s+normal\b|\bouter\s*loop\s+vertex\b|\bend ?solid\b`)},
	{obj, regexp.MustCompile(`(?i)(\A|[\r\n])[ \t]*(v[nt]?[ \t;]+[-+.\d]|mtllib\s)`)},
}

// byExtension decides for text whose head shows no signature.
var byExtension = map[string]kind{".obj": obj, ".off": off}

var (
	rowOfNumbers = regexp.MustCompile(`(\A|[\r\n])[ \t]*([-+]?[.\d][-+.\deE]*[ \t,;]+){2}[-+.\d]`)
	stlLoop      = regexp.MustCompile(`(?i)\bouter\s*loop\s+vertex\b`)
)

// detect tells the format of data, which is not UTF-16 or UTF-32.
func detect(data []byte, extension string) kind {
	head := data[:min(len(data), headSize)]
	extension = strings.ToLower(extension)
	if bytes.HasPrefix(head, []byte(npyMagic)) {
		return npy
	}
	text, binary := textPrefix(head)
	if !binary && len(bytes.TrimSpace(data)) == 0 {
		return empty
	}
	found := findSignature(text)
	switch {
	case found == nrrd || found == ply || found == off:
		return found
	case binary && startsAsBinarySTL(head):
		return binarySTL
	case binary && stlLoop.Match(head): // zero bytes may pad a name, or the file
		return textSTL
	case binary && extension == ".stl":
		return binarySTL
	case found != unknown:
		return found
	case binary:
		return unknown
	case extension == ".obj" && rowOfNumbers.Match(text):
		return table
	case byExtension[extension] != unknown:
		return byExtension[extension]
	}
	return table
}

func findSignature(text []byte) kind {
	// Nearly every file shows what it is at once, and patterns are slow.
	for _, size := range []int{1 << 10, headSize} {
		for _, s := range signatures {
			if s.pattern.Match(text[:min(len(text), size)]) {
				return s.kind
			}
		}
		if rowOfNumbers.Match(text[:min(len(text), size)]) {
			break
		}
	}
	return unknown
}

// textPrefix returns head up to its first control character, and whether binary data follows.
func textPrefix(head []byte) (text []byte, binary bool) {
	if text = bytes.TrimRight(head, "\x00\x1a"); bytes.HasSuffix(text, []byte("\n")) || !bytes.HasSuffix(head, []byte{0}) {
		head = text
	}
	for i, c := range head {
		if c < '\t' || c > '\r' && c < ' ' {
			return head[:i], true
		}
	}
	return head, false
}
