package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

func readPLY(ctx context.Context, f *file) (*Content, error) {
	data := toUTF8(f.data)
	h, err := readPLYHeader(data)
	if err != nil {
		return nil, err
	}
	var content *Content
	if h.binary {
		content, err = readBinaryPLY(ctx, h, data[h.end:])
	} else {
		text := tidy(data)
		if h, err = readPLYHeader(text); err != nil { // tidying may move its end
			return nil, err
		}
		if content, err = readTextPLY(ctx, h, text); err != nil && ctx.Err() == nil {
			if byWords, ok := readPLYByWords(h, text); ok {
				content, err = byWords, nil
			}
		}
	}
	if err != nil {
		return nil, err
	}
	h.keepArrays(content)
	h.paint(f, content)
	return content, nil
}

// newContent makes room for the vertices, whose count has been checked.
func (h *plyHeader) newContent() *Content {
	content := &Content{Vertices: hugepage.Make[r3.Vec](h.vertices)}
	if h.hasNormals {
		content.Normals = make([]r3.Vec, h.vertices)
	}
	return content
}

// makeRoom makes room for an element's arrays, if it has at most this many numbers in all.
func (e plyElement) makeRoom(numbers int) {
	if e.name != "vertex" && e.name != "face" || e.count > numbers/len(e.properties) {
		return
	}
	for i, p := range e.properties {
		if p.role == plyUnused && !p.isList() {
			e.properties[i].values = make([]float64, e.count)
		} else if p.role == plyTexture {
			e.properties[i].values = make([]float64, 6*e.count)
		}
	}
}

// plyRecord gathers the properties of one vertex or face.
type plyRecord struct {
	values  [plyUnused + 1]float64
	indices []int
	corners []int32
	strict  bool // no number may be left out
}

// store puts the record, which is number i of its element, in its place.
func (r *plyRecord) store(e *plyElement, i int, content *Content) error {
	if e.name != "vertex" {
		return nil
	}
	content.Vertices[i] = r3.Vec{X: r.values[plyX], Y: r.values[plyY], Z: r.values[plyZ]}
	if content.Normals != nil {
		content.Normals[i] = r3.Vec{X: r.values[plyNormalX], Y: r.values[plyNormalY], Z: r.values[plyNormalZ]}
	}
	return checkPoint(content.Vertices[i])
}

// addFaces adds the faces of the list just read: a polygon, or triangle strips parted by −1.
func (r *plyRecord) addFaces(role plyRole, vertices int, faces *Faces) error {
	r.corners = r.corners[:0]
	for _, index := range r.indices {
		if role == plyStrips && index == -1 {
			faces.Triangles, r.corners = appendStrip(faces.Triangles, r.corners), r.corners[:0]
			continue
		}
		if err := checkIndex(index, 0, vertices); err != nil {
			return err
		}
		r.corners = append(r.corners, int32(index))
	}
	if role == plyStrips {
		faces.Triangles = appendStrip(faces.Triangles, r.corners)
		return nil
	}
	return faces.add(r.corners)
}

func readTextPLY(ctx context.Context, h *plyHeader, text []byte) (*Content, error) {
	all := split(text, h.end)
	before, err := all.number(ctx, anyLine)
	if err != nil {
		return nil, err
	}
	left := before[len(all)]
	for _, e := range h.elements {
		if err := e.checkRoom(left); err != nil {
			return nil, err
		}
		left -= e.count
		e.makeRoom(len(text))
	}
	content, faces := h.newContent(), make([]Faces, len(all))
	err = all.scan(ctx, func(piece int, s *scanner) {
		var record plyRecord
		found := Faces{room: s.records()}
		i := before[piece]
		for _, e := range h.elements {
			for ; i < e.count && s.nextLine(); i++ {
				record.readText(s, &e, i, h.vertices, &found)
				s.fail(record.store(&e, i, content))
			}
			if i -= e.count; i < 0 {
				break
			}
		}
		faces[piece] = found
	})
	content.setFaces(faces)
	content.noteSurplus(left)
	return content, err
}

// readPLYByWords reads records that share or span lines. The words must come out even.
func readPLYByWords(h *plyHeader, text []byte) (*Content, bool) {
	s := oneLine(text[h.end:])
	if h.vertices > len(s.text) {
		return nil, false
	}
	content, record := h.newContent(), plyRecord{strict: true}
	var faces Faces
	for _, e := range h.elements {
		e.makeRoom(len(text))
		for i := 0; i < e.count && s.err == nil; i++ {
			record.readText(s, &e, i, h.vertices, &faces)
			s.fail(record.store(&e, i, content))
		}
	}
	content.setFaces([]Faces{faces})
	return content, s.err == nil && !s.more()
}

// readText reads record i of an element.
func (r *plyRecord) readText(s *scanner, e *plyElement, i, vertices int, faces *Faces) {
	for k := range e.properties {
		switch p := &e.properties[k]; {
		case p.role < plyUnused:
			r.values[p.role] = s.number()
		case p.role == plyCorners || p.role == plyStrips:
			r.indices = r.indices[:0]
			for n := s.count(); len(r.indices) < n && s.err == nil; {
				r.indices = append(r.indices, s.whole())
			}
			s.fail(r.addFaces(p.role, vertices, faces))
		case !p.isList():
			if x := r.extra(s); p.values != nil {
				p.values[i] = x
			}
		case r.strict || s.more():
			for n, k := s.count(), 0; k < n && s.err == nil && (r.strict || s.more()); k++ {
				if x := r.extra(s); p.values != nil && n == 6 {
					p.values[6*i+k] = x
				}
			}
		}
	}
}

// extra reads a number that the surface does not depend on. It is NaN if it is missing or damaged.
func (r *plyRecord) extra(s *scanner) float64 {
	word := s.word()
	if x, ok := parseValue(word); ok {
		return x
	}
	if r.strict {
		s.expected("a number", word)
	}
	return math.NaN()
}

var errRecordCut = errors.New("the data ends within a record")

func readBinaryPLY(ctx context.Context, h *plyHeader, data []byte) (*Content, error) {
	for _, e := range h.elements {
		if e.name == "vertex" {
			if err := e.checkRoom(len(data) / e.leastSize()); err != nil {
				return nil, err
			}
		}
	}
	content := h.newContent()
	var record plyRecord
	var faces Faces
	for _, e := range h.elements {
		if e.makeRoom(len(data)); e.has(plyCorners) {
			faces.room = min(e.count, len(data)/(e.leastSize()+3))
		}
		for i := range e.count {
			var err error
			if data, err = record.readBinary(data, &e, i, h.vertices, &faces); errors.Is(err, errRecordCut) {
				return nil, e.checkRoom(i)
			}
			if err = cmp.Or(err, record.store(&e, i, content)); err != nil {
				return nil, fmt.Errorf("%.40s %d: %w", e.name, i, err)
			}
			if i%(1<<16) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
	}
	content.setFaces([]Faces{faces})
	return content, nil
}

// leastSize is the size of a binary record whose lists are empty.
func (e plyElement) leastSize() (size int) {
	for _, p := range e.properties {
		size += cmp.Or(p.length.size, p.value.size)
	}
	return size
}

// readBinary reads a record, and returns the data after it.
func (r *plyRecord) readBinary(data []byte, e *plyElement, i, vertices int, faces *Faces) ([]byte, error) {
	for k := range e.properties {
		p := &e.properties[k]
		if len(data) < cmp.Or(p.length.size, p.value.size) {
			return nil, errRecordCut
		}
		if !p.isList() {
			r.values[p.role], data = p.value.read(data), data[p.value.size:]
			if p.values != nil {
				p.values[i] = r.values[p.role]
			}
			continue
		}
		length, items := p.length.read(data), data[p.length.size:]
		if fits := length >= 0 && length*float64(p.value.size) <= float64(len(items)); !fits {
			return nil, errRecordCut
		}
		data = items[int(length)*p.value.size:]
		if p.role == plyTexture && p.values != nil && length == 6 {
			for k := range 6 {
				p.values[6*i+k] = p.value.read(items[k*p.value.size:])
			}
		}
		if p.role == plyUnused || p.role == plyTexture {
			continue
		}
		r.indices = r.indices[:0]
		for k := range int(length) {
			r.indices = append(r.indices, int(p.value.read(items[k*p.value.size:])))
		}
		if err := r.addFaces(p.role, vertices, faces); err != nil {
			return nil, err
		}
	}
	return data, nil
}
