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

var offKeyword = regexp.MustCompile(`(?im)^[ \t]*(?:ST)?C?(N?)(4?n?)OFF`)

type offHeader struct {
	vertices, faces int
	hasNormals      bool
	end             int
}

func readOFFHeader(text []byte) (offHeader, error) {
	var h offHeader
	s := scanner{text: text}
	// The keyword is optional, and some programs glue the counts to it.
	if at := offKeyword.FindSubmatchIndex(text[:min(len(text), headSize)]); at != nil {
		s.pos, h.hasNormals = at[1], at[3] > at[2]
		if at[5] > at[4] || bytes.HasPrefix(text[s.pos:], []byte(" BINARY")) {
			s.fail(errors.New("only OFF in text and in three dimensions is read; export the mesh as that, or as PLY"))
		}
	}
	s.nextLine()
	h.vertices, h.faces = s.count(), s.count()
	h.end = lineEnd(text, s.pos)
	return h, cmp.Or(s.err, checkCount(h.vertices, maxVertices, "vertices"), checkCount(h.faces, maxTriangles, "faces"))
}

func readOFF(ctx context.Context, text []byte) (*Content, error) {
	h, err := readOFFHeader(text)
	if err != nil {
		return nil, err
	}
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
