package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

// objPiece reads a run of lines of a Wavefront OBJ file.
type objPiece struct {
	vertices []r3.Vec // of the whole file
	seen     int      // how many of them stand before the current line
	faces    Faces
	corners  []int32
	lines    int // polylines, which are no part of a surface
}

// isOBJ takes the extension's word for text whose head shows nothing either way.
func isOBJ(h *head) bool {
	return h.signature() == objSignature || h.extension == ".obj" && h.isPlainText() && !rowOfNumbers.Match(h.text)
}

func readOBJ(ctx context.Context, f *file) (*Content, error) {
	text := f.text()
	all := split(text, 0)
	before, err := all.number(ctx, func(s *scanner) bool { return is(s.word(), "v") })
	if err != nil {
		return nil, err
	}
	if err := checkCount(before[len(all)], maxVertices, "vertices"); err != nil {
		return nil, err
	}
	content := &Content{Vertices: hugepage.Make[r3.Vec](before[len(all)])}
	faces, lines := make([]Faces, len(all)), make([]int, len(all))
	err = all.scan(ctx, func(i int, s *scanner) {
		piece := objPiece{vertices: content.Vertices, seen: before[i], faces: Faces{room: s.records()}}
		for s.nextLine() {
			piece.readStatement(s)
		}
		faces[i], lines[i] = piece.faces, piece.lines
	})
	if err != nil {
		return nil, err
	}
	content.setFaces(faces)
	if n := sum(lines); n > 0 {
		content.Notes = append(content.Notes, fmt.Sprintf("ignored lines and curves (%d)", n))
	}
	if content.IsEmpty() {
		content.Normals = objNormals(text, len(content.Vertices))
	}
	paintOBJ(ctx, f, text, content)
	return content, nil
}

func (p *objPiece) readStatement(s *scanner) {
	switch keyword := s.word(); {
	case is(keyword, "v"):
		p.vertices[p.seen] = s.point()
		p.seen++
	case is(keyword, "f") || is(keyword, "fo"):
		p.readFace(s)
	case is(keyword, "l") || is(keyword, "curv"):
		p.lines++
	case is(keyword, "surf"):
		s.fail(errors.New("free-form (NURBS) surfaces are not read; export the model as polygons"))
	}
}

func (p *objPiece) readFace(s *scanner) {
	p.corners = p.corners[:0]
	for s.err == nil && s.more() {
		word := s.word()
		vertex := word // of vertex/texture/normal
		if i := bytes.IndexByte(word, '/'); i >= 0 {
			vertex = word[:i]
		}
		index, ok := parseWhole(vertex)
		switch {
		case !ok:
			s.expected("a vertex number", word)
		case index < 0 && -index <= p.seen:
			index += p.seen + 1
		default:
			s.fail(checkIndex(index, 1, len(p.vertices)))
		}
		p.corners = append(p.corners, int32(index-1))
	}
	if len(p.corners) < 3 && s.pos == len(s.text) {
		s.fail(errors.New("the file ends in the middle of a face; it is cut short, so copy or export it again"))
	}
	s.fail(p.faces.add(p.corners))
}

// objNormals returns the normals of a cloud, if it has one for each of its points.
func objNormals(text []byte, points int) []r3.Vec {
	var normals []r3.Vec
	s := scanner{text: text}
	for s.nextLine() {
		if is(s.word(), "vn") {
			normals = append(normals, s.point())
		}
	}
	if s.err != nil || len(normals) != points {
		return nil
	}
	return normals
}

func sum(counts []int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}
