package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

type plyHeader struct {
	binary, bigEndian bool
	elements          []plyElement
	end               int // where the data starts
	vertices          int
	hasNormals        bool
	textures          []string // as MeshLab names them
}

type plyElement struct {
	name       string
	count      int
	properties []plyProperty
}

type plyProperty struct {
	value  scalar
	length scalar // of a list; otherwise zero
	role   plyRole
	name   string
	values []float64 // of a number that is kept as an array
}

func (p plyProperty) isList() bool { return p.length.size > 0 }

// plyRole is what a property is for. The first six index a plyRecord's values.
type plyRole int

const (
	plyX plyRole = iota
	plyY
	plyZ
	plyNormalX
	plyNormalY
	plyNormalZ
	plyUnused
	plyCorners
	plyStrips
	plyTexture
)

var plyRoles = map[string]plyRole{
	"vertex x": plyX, "vertex y": plyY, "vertex z": plyZ,
	"vertex nx": plyNormalX, "vertex ny": plyNormalY, "vertex nz": plyNormalZ,
	"vertex normal_x": plyNormalX, "vertex normal_y": plyNormalY, "vertex normal_z": plyNormalZ,
}

var (
	// plyIndexNames are the names of the list of a face's corners, or of a strip's.
	plyIndexNames = []string{"vertex_indices", "vertex_index", "vertex_ids", "vertex_list", "vertices", "indices"}
	plyListRoles  = map[string]plyRole{"face": plyCorners, "tristrips": plyStrips}
	plySynonyms   = map[string]string{
		"vertices": "vertex", "faces": "face", "polygon": "face", "polygons": "face", "triangle": "face", "triangles": "face",
		"tristrip": "tristrips", "triangle_strips": "tristrips", "strips": "tristrips",
	}
)

var plyHeaderEnd = regexp.MustCompile(`(?i)[\r\n][ \t]*end_header[ \t]*(\r\n?|\n|\z)`)

func readPLYHeader(data []byte) (*plyHeader, error) {
	at := plyHeaderEnd.FindIndex(data[:min(len(data), 16*headSize)])
	if at == nil {
		return nil, errors.New("the PLY header has no end_header line; the file is cut short or damaged, so copy or export it again")
	}
	h := &plyHeader{end: at[1]}
	if bytes.HasSuffix(data[:h.end], []byte("\r\n")) && !bytes.Contains(data[:h.end-1], []byte("\n")) {
		h.end-- // lines end in CR alone, so that LF is data
	}
	s := scanner{text: tidy(bytes.Clone(data[:h.end]))}
	for s.nextLine() {
		h.readLine(&s)
	}
	if s.err != nil {
		return nil, s.err
	}
	return h, h.check()
}

func (h *plyHeader) readLine(s *scanner) {
	switch keyword := s.word(); {
	case is(keyword, "format"):
		word := s.word()
		h.bigEndian = is(word, "binary_big_endian")
		h.binary = h.bigEndian || is(word, "binary_little_endian")
		if !h.binary && !is(word, "ascii") {
			s.expected("ascii, binary_little_endian or binary_big_endian", word)
		}
	case is(keyword, "element"):
		name := strings.ToLower(string(s.word()))
		h.elements = append(h.elements, plyElement{name: cmp.Or(plySynonyms[name], name), count: s.count()})
	case is(keyword, "comment") && is(s.word(), "texturefile"):
		h.textures = append(h.textures, s.rest())
	case is(keyword, "property") && len(h.elements) == 0:
		s.expected("an element", keyword)
	case is(keyword, "property"):
		e := &h.elements[len(h.elements)-1]
		e.properties = append(e.properties, h.readProperty(s, e.name))
	}
}

func (h *plyHeader) readProperty(s *scanner, element string) plyProperty {
	typeNamed := func(name []byte) scalar {
		t, ok := scalarNames[strings.ToLower(string(name))]
		if !ok {
			s.expected("a type such as float or int", name)
		}
		t.bigEndian = h.bigEndian
		return t
	}
	p := plyProperty{role: plyUnused}
	word := s.word()
	if is(word, "list") {
		p.length = typeNamed(s.word())
		word = s.word()
	}
	p.value = typeNamed(word)
	p.name = toName(s.word())
	name := strings.ToLower(p.name)
	if role, ok := plyRoles[element+" "+name]; ok && !p.isList() {
		p.role = role
	} else if role, ok := plyListRoles[element]; ok && p.isList() && slices.Contains(plyIndexNames, name) {
		p.role = role
	} else if element == "face" && p.isList() && name == "texcoord" {
		p.role = plyTexture
	}
	return p
}

// check vets the elements, and drops those that take no room.
func (h *plyHeader) check() error {
	h.elements = slices.DeleteFunc(h.elements, func(e plyElement) bool { return e.count == 0 || len(e.properties) == 0 })
	hasFaces := false
	for _, e := range h.elements {
		switch isFaces := e.has(plyCorners) || e.has(plyStrips); {
		case e.name == "vertex" && h.vertices > 0:
			return errors.New("the header has two vertex elements; export the file again")
		case e.name == "vertex" && (!e.has(plyX) || !e.has(plyY) || !e.has(plyZ)):
			return errors.New("the vertex element lacks the properties x, y and z; name them so in the header")
		case e.name == "vertex":
			h.vertices, h.hasNormals = e.count, e.has(plyNormalX) && e.has(plyNormalY) && e.has(plyNormalZ)
		case plyListRoles[e.name] != 0 && !isFaces:
			return fmt.Errorf("the %s element lacks the list vertex_indices; name it so in the header", e.name)
		default:
			hasFaces = hasFaces || isFaces
		}
	}
	h.hasNormals = h.hasNormals && !hasFaces
	return nil
}

func (e plyElement) has(role plyRole) bool {
	return slices.ContainsFunc(e.properties, func(p plyProperty) bool { return p.role == role })
}

// checkRoom holds the element's count against the number of records that the file has room for.
func (e plyElement) checkRoom(room int) error {
	things := cmp.Or(map[string]string{"vertex": "vertices", "face": "faces"}[e.name], fmt.Sprintf("%.40q elements", e.name))
	if e.count > room {
		return cutShort(e.count, room, things)
	}
	return checkCount(e.count, maxVertices, things)
}
