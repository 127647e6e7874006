package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A binary STL file is a title, a count, and records of a normal, three corners and two spare bytes.
const (
	stlTitle  = 80
	stlHeader = stlTitle + 4
	stlRecord = 50
)

func stlCount(data []byte) int { return int(binary.LittleEndian.Uint32(data[stlTitle:])) }

// stlSizeMatches is the sure sign of binary STL, whatever its title says.
func stlSizeMatches(head []byte, size int64) bool {
	return len(head) > stlHeader && size == stlHeader+stlRecord*int64(stlCount(head))
}

// areSTLRecords knows the records of binary STL where the count does not vouch for
// them: most of the first few have a normal of length 0 or 1, and three different corners.
func areSTLRecords(data []byte) bool {
	records, sound := min(len(data)/stlRecord, 64), 0
	for i := range records {
		record := data[i*stlRecord:]
		length, a, b, c := r3.Norm(stlVector(record)), stlVector(record[12:]), stlVector(record[24:]), stlVector(record[36:])
		if (length == 0 || math.Abs(length-1) < 0.01) && a != b && b != c && c != a {
			sound++
		}
	}
	return 2*sound > records
}

func hasSTLSize(h *head) bool { return stlSizeMatches(h.raw, h.size) }

func stlExtent(h *head) (int64, error) { return h.size, checkTriangles(stlCount(h.raw)) }

func hasSTLRecords(h *head) bool {
	return h.binary && areSTLRecords(h.raw[min(len(h.raw), stlHeader):]) && refuseForeign(h) == nil
}

func isBinaryNamedSTL(h *head) bool {
	return h.binary && h.extension == ".stl" && refuseForeign(h) == nil
}

var stlLoop = regexp.MustCompile(`(?i)\bouter\s*loop\s+vertex(\s+[-+.\d]\S*){3}`)

// isTextSTL allows for zero bytes, which may pad a name or the file.
func isTextSTL(h *head) bool {
	if h.binary {
		return stlLoop.Match(h.decoded) || h.signature() == stlSignature && h.extension != ".stl"
	}
	return h.signature() == stlSignature
}

func stlVector(data []byte) r3.Vec {
	at := func(i int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(data[i:]))) }
	return r3.Vec{X: at(0), Y: at(4), Z: at(8)}
}

func readBinarySTL(_ context.Context, f *file) (*Content, error) {
	data := f.data
	if len(data) < stlHeader {
		return nil, errors.New("the file ends within its STL header; it is cut short, so copy or export it again")
	}
	// The last record's spare bytes may be missing.
	count, room := stlCount(data), (len(data)-stlHeader+2)/stlRecord
	content := &Content{}
	switch surplus := data[min(len(data), stlHeader+count*stlRecord):]; {
	case count > room && count != math.MaxUint32:
		return nil, cutShort(count, room, "triangles")
	case count == 0 || count > room || areSTLRecords(surplus):
		content.Notes = []string{fmt.Sprintf("read all %d triangles, though the header counts %d", room, count)}
		count = room
	case len(bytes.Trim(surplus, "\x00\x1a \r\n")) > 0:
		content.Notes = []string{fmt.Sprintf("ignored bytes after the last triangle (%d)", len(surplus))}
	}
	if err := checkTriangles(count); err != nil {
		return nil, err
	}
	const batch = 1 << 14
	content.Vertices, content.Triangles = hugepage.Make[r3.Vec](3*count), separateTriangles(count)
	failures := make([]error, parallel.Chunks(3*count, batch))
	parallel.For(3*count, batch, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			content.Vertices[i] = stlVector(data[stlHeader+i/3*stlRecord+12*(1+i%3):])
			if err := checkPoint(content.Vertices[i]); err != nil {
				failures[lo/batch] = fmt.Errorf("triangle %d: %w", i/3+1, err)
				return
			}
		}
	})
	return content, cmp.Or(failures...)
}

func separateTriangles(n int) [][3]int32 {
	triangles := hugepage.Make[[3]int32](n)
	for i := range triangles {
		first := int32(3 * i)
		triangles[i] = [3]int32{first, first + 1, first + 2}
	}
	return triangles
}

// stlPiece is what a run of lines of a text STL file holds.
type stlPiece struct {
	vertices []r3.Vec
	breaks   []stlBreak
}

// stlBreak is a keyword that ends any facet under way.
type stlBreak struct {
	vertices int // before it in the piece
	pos      int
}

// readTextSTL goes by words, not lines, and heeds only the vertices and what parts
// them into facets. So the spelling of the other keywords, and the solids, do not matter.
func readTextSTL(ctx context.Context, f *file) (*Content, error) {
	text := f.text()
	all := split(text, 0)
	parts, vertices := make([]stlPiece, len(all)), make([][]r3.Vec, len(all))
	err := all.scan(ctx, func(i int, s *scanner) {
		facets := s.records()/7 + 2 // of seven lines each, as a rule
		part := stlPiece{make([]r3.Vec, 0, 3*facets), make([]stlBreak, 0, facets)}
		for s.nextLine() {
			part.readLine(s)
		}
		parts[i], vertices[i] = part, part.vertices
	})
	if err != nil {
		return nil, err
	}
	content := &Content{Vertices: concat(vertices)}
	content.Faces, err = stlFacets(text, parts, len(content.Vertices))
	if !bytes.Contains(bytes.ToLower(text[max(0, len(text)-1024):]), []byte("solid")) {
		content.Notes = []string{"the file has no endsolid, and may be cut short"}
	}
	return content, err
}

func (p *stlPiece) readLine(s *scanner) {
	for s.err == nil && s.more() {
		switch word := s.word(); {
		case is(word, "vertex"):
			p.vertices = append(p.vertices, s.point())
		case is(word, "facet") || is(word, "endloop") || is(word, "endfacet"):
			if n := len(p.breaks); n == 0 || p.breaks[n-1].vertices < len(p.vertices) {
				p.breaks = append(p.breaks, stlBreak{len(p.vertices), s.pos})
			}
		case is(word, "solid") || is(word, "endsolid"):
			s.skipSolidName()
		}
	}
}

// skipSolidName moves to the end of the line or, if the file is all one line, to the next loop of vertices.
func (s *scanner) skipSolidName() {
	const longestName = 1 << 12
	name, _, _ := bytes.Cut(s.text[s.pos:min(s.pos+longestName, len(s.text))], []byte("\n"))
	if loop := stlLoop.FindIndex(name); loop != nil {
		name = name[:loop[0]]
	}
	s.pos += len(name)
}

// stlFacets makes a face of the vertices between each two breaks.
func stlFacets(text []byte, parts []stlPiece, vertices int) (Faces, error) {
	faces := Faces{room: vertices / 3}
	var corners []int32
	s := scanner{text: text}
	used, offset := 0, 0
	for _, part := range parts {
		for _, b := range part.breaks {
			for corners = corners[:0]; used < offset+b.vertices; used++ {
				corners = append(corners, int32(used))
			}
			if s.pos = b.pos; len(corners) >= 3 {
				s.fail(faces.add(corners))
			} else if len(corners) > 0 {
				s.fail(errors.New("a facet ends with fewer than three vertices; complete or remove it"))
			}
		}
		offset += len(part.vertices)
	}
	if s.pos = len(bytes.TrimRight(text, " \r\n")); used < offset {
		s.fail(errors.New("the file ends in the middle of a facet; it is cut short, so copy or export it again"))
	}
	return faces, s.err
}
