package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

func readPLY(ctx context.Context, data []byte) (*Content, error) {
	h, err := readPLYHeader(data)
	if err != nil {
		return nil, err
	}
	if h.binary {
		return readBinaryPLY(ctx, h, data[h.end:])
	}
	text := tidy(data)
	if h, err = readPLYHeader(text); err != nil { // tidying may move its end
		return nil, err
	}
	return readTextPLY(ctx, h, text)
}

// newContent makes room for the vertices, whose count has been checked.
func (h *plyHeader) newContent() *Content {
	content := &Content{Vertices: hugepage.Make[r3.Vec](h.vertices)}
	if h.hasNormals {
		content.Normals = make([]r3.Vec, h.vertices)
	}
	return content
}

// plyRecord gathers the properties of one vertex or face.
type plyRecord struct {
	values  [plyUnused + 1]float64
	indices []int
	corners []int32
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
			r.corners = r.corners[:0]
			continue
		}
		if err := checkIndex(index, 0, vertices); err != nil {
			return err
		}
		r.corners = append(r.corners, int32(index))
		if n := len(r.corners); role == plyStrips && n >= 3 {
			t := [3]int32(r.corners[n-3:])
			t[n%2], t[1-n%2] = t[1], t[0] // every other triangle of a strip is wound backwards
			faces.Triangles = append(faces.Triangles, t)
		}
	}
	if role == plyStrips {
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
	}
	content, faces := h.newContent(), make([]Faces, len(all))
	err = all.scan(ctx, func(piece int, s *scanner) {
		var record plyRecord
		found := Faces{room: s.records()}
		i := before[piece]
		for _, e := range h.elements {
			for ; i < e.count && s.nextLine(); i++ {
				record.readText(s, &e, h.vertices, &found)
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

func (r *plyRecord) readText(s *scanner, e *plyElement, vertices int, faces *Faces) {
	for _, p := range e.properties {
		switch {
		case p.role < plyUnused:
			r.values[p.role] = s.number()
		case p.role > plyUnused:
			r.indices = r.indices[:0]
			for n := s.count(); len(r.indices) < n && s.err == nil; {
				r.indices = append(r.indices, s.whole())
			}
			s.fail(r.addFaces(p.role, vertices, faces))
		case p.isList() && s.more():
			for n := s.count(); n > 0 && s.more(); n-- {
				s.word()
			}
		default:
			s.word()
		}
	}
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
		if e.has(plyCorners) {
			faces.room = min(e.count, len(data)/(e.leastSize()+3))
		}
		for i := range e.count {
			var err error
			if data, err = record.readBinary(data, &e, h.vertices, &faces); errors.Is(err, errRecordCut) {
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
func (r *plyRecord) readBinary(data []byte, e *plyElement, vertices int, faces *Faces) ([]byte, error) {
	for i := range e.properties {
		p := &e.properties[i]
		if len(data) < cmp.Or(p.length.size, p.value.size) {
			return nil, errRecordCut
		}
		if !p.isList() {
			r.values[p.role], data = p.value.read(data), data[p.value.size:]
			continue
		}
		length, items := p.length.read(data), data[p.length.size:]
		if fits := length >= 0 && length*float64(p.value.size) <= float64(len(items)); !fits {
			return nil, errRecordCut
		}
		data = items[int(length)*p.value.size:]
		if p.role == plyUnused {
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
