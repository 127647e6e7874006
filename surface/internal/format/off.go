package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

var offKeyword = regexp.MustCompile(`(?im)^[ \t]*(?:ST)?C?((?-i:N)?)(4?)((?-i:n)?)OFF`)

type offHeader struct {
	vertices, faces int
	hasNormals      bool
	counted, end    int // where the counts end, and their line
}

func readOFFHeader(text []byte) (offHeader, error) {
	var h offHeader
	s := scanner{text: text}
	// The keyword is optional, and some programs glue the counts to it.
	if at := offKeyword.FindSubmatchIndex(text[:min(len(text), headSize)]); at != nil {
		s.pos, h.hasNormals = at[1], at[3] > at[2]
		if at[5] > at[4] || bytes.HasPrefix(text[s.pos:], []byte(" BINARY")) || at[7] > at[6] && s.nextCount() != 3 {
			s.fail(errors.New("only OFF in text and in three dimensions is read; export the mesh as that, or as PLY"))
		}
	}
	h.vertices, h.faces = s.nextCount(), s.nextCount()
	h.counted, h.end = s.pos, lineEnd(text, s.pos)
	return h, cmp.Or(s.err, checkCount(h.vertices, maxVertices, "vertices"), checkCount(h.faces, maxTriangles, "faces"))
}

// nextCount reads a count from this line or a later one.
func (s *scanner) nextCount() int {
	if !s.more() {
		s.nextLine()
	}
	return s.count()
}

func isTextNamedOFF(h *head) bool { return h.extension == ".off" && h.isPlainText() }

func readOFF(ctx context.Context, f *file) (*Content, error) {
	text := f.text()
	h, err := readOFFHeader(text)
	if err != nil {
		return nil, err
	}
	content, err := h.readByLines(ctx, text)
	if err != nil && ctx.Err() == nil {
		if content, ok := h.readByWords(text); ok {
			return content, nil
		}
	}
	return content, err
}

// readByWords reads records that share or span lines. Then there can be no colours, and the words must come out even.
func (h offHeader) readByWords(text []byte) (*Content, bool) {
	s, content := oneLine(text[h.counted:]), &Content{}
	s.count() // of the edges
	for len(content.Vertices) < h.vertices && s.err == nil {
		if content.Vertices = append(content.Vertices, s.point()); h.hasNormals {
			content.Normals = append(content.Normals, s.point())
		}
	}
	var faces Faces
	var corners []int32
	for faces.count() < h.faces && s.err == nil {
		corners = s.corners(corners, h.vertices)
		s.fail(faces.add(corners))
	}
	if content.setFaces([]Faces{faces}); h.faces > 0 {
		content.Normals = nil
	}
	return content, s.err == nil && !s.more() && len(content.Notes) == 0
}

// readByLines reads a record from each line, on all cores.
func (h offHeader) readByLines(ctx context.Context, text []byte) (*Content, error) {
	all := split(text, h.end)
	before, err := all.number(ctx, anyLine)
	lines := before[len(all)]
	switch {
	case err != nil:
		return nil, err
	case lines < h.vertices:
		return nil, cutShort(h.vertices, lines, "vertices")
	case lines < h.vertices+h.faces:
		return nil, cutShort(h.faces, lines-h.vertices, "faces")
	}
	content := &Content{Vertices: hugepage.Make[r3.Vec](h.vertices)}
	if h.hasNormals && h.faces == 0 {
		content.Normals = make([]r3.Vec, h.vertices)
	}
	faces := make([]Faces, len(all))
	err = all.scan(ctx, func(i int, s *scanner) { faces[i] = h.readLines(s, before[i], content) })
	content.setFaces(faces)
	content.noteSurplus(lines - h.vertices - h.faces)
	return content, err
}

// readLines reads a piece that starts at the given line of the data. Colours that end a line are passed over.
func (h offHeader) readLines(s *scanner, line int, content *Content) Faces {
	faces := Faces{room: s.records()}
	var corners []int32
	for ; line < h.vertices+h.faces && s.nextLine(); line++ {
		if line >= h.vertices {
			corners = s.corners(corners, h.vertices)
			s.fail(faces.add(corners))
			continue
		}
		content.Vertices[line] = s.point()
		if content.Normals != nil {
			content.Normals[line] = r3.Vec{X: s.number(), Y: s.number(), Z: s.number()}
		}
	}
	return faces
}

func (c *Content) noteSurplus(lines int) {
	if lines > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("ignored lines beyond those that the header counts (%d)", lines))
	}
}
