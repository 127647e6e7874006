package format

import (
	"bytes"
	"context"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// objPainter reads an OBJ file a second time, for its colours and textures. A fault in them is no fault of the surface.
type objPainter struct {
	file      *file
	content   *Content
	paint     *shape.Paint
	named     map[string]int32 // materials, as they are first used or defined
	current   int32
	channels  [3][]float64
	uvFaces   Faces
	corners   []int32
	highestUV int32
}

// hasVertexColors goes by the first vertex.
func hasVertexColors(text []byte) bool {
	for s := (scanner{text: text}); s.nextLine(); {
		if is(s.word(), "v") {
			for range 5 {
				s.word()
			}
			return s.more()
		}
	}
	return false
}

func paintOBJ(ctx context.Context, f *file, text []byte, c *Content) {
	p := objPainter{file: f, content: c, paint: &shape.Paint{}, named: map[string]int32{}, current: -1}
	c.File.Paint = p.paint
	p.readLibraries(ctx, text)
	// One plain colour says nothing, and is not worth the second reading.
	materials := p.paint.Materials
	if !hasVertexColors(text) && !slices.ContainsFunc(materials, func(m shape.Material) bool { return m != materials[0] || m.Image >= 0 }) {
		c.File.Paint = nil
		return
	}
	s := scanner{text: text}
	for s.nextLine() {
		p.readStatement(&s)
	}
	if len(p.channels[2]) == len(c.Vertices) {
		p.paint.Colors = toColors(false, p.channels[:]...)
	}
	p.paint.UVFaces = shape.Corners{Triangles: p.uvFaces.Triangles, Polygons: p.uvFaces.Polygons}
	if s.err != nil || len(p.paint.Images) > 0 && int(p.highestUV) >= len(p.paint.UV) {
		c.note("ignored the materials, since the texture coordinates are missing or damaged")
		*p.paint = shape.Paint{Colors: p.paint.Colors}
	}
	if len(p.paint.Images) == 0 {
		p.paint.UV, p.paint.UVFaces = nil, shape.Corners{}
	}
	if p.paint.Colors == nil && p.paint.Materials == nil {
		c.File.Paint = nil
	}
}

func (p *objPainter) readStatement(s *scanner) {
	switch keyword := s.word(); {
	case is(keyword, "v"):
		s.word()
		s.word()
		s.word()
		for k := range p.channels {
			if x, ok := parseNumber(s.word()); ok {
				p.channels[k] = append(p.channels[k], x)
			}
		}
	case is(keyword, "vt"):
		u, v := s.number(), 0.0
		if s.more() {
			v = s.number()
		}
		p.paint.UV = append(p.paint.UV, [2]float32{float32(u), float32(1 - v)})
	case is(keyword, "f") || is(keyword, "fo"):
		p.readFace(s)
	case is(keyword, "usemtl"):
		p.current = p.material(s.rest())
	}
}

// rest returns the remainder of the line as it stands, for a name may hold blanks and backslashes.
func (s *scanner) rest() string { return toName(s.text[s.pos:lineEnd(s.text, s.pos)]) }

func (p *objPainter) material(name string) int32 {
	if _, ok := p.named[name]; !ok {
		p.named[name] = int32(len(p.paint.Materials))
		p.paint.Materials = append(p.paint.Materials, shape.Material{Color: white, Image: -1})
	}
	return p.named[name]
}

// readFace takes −1 for a corner with no texture coordinates.
func (p *objPainter) readFace(s *scanner) {
	for p.corners = p.corners[:0]; s.more(); {
		_, after, _ := bytes.Cut(s.word(), []byte("/"))
		word, _, _ := bytes.Cut(after, []byte("/"))
		index, _ := parseInteger(word)
		if index < 0 {
			index += len(p.paint.UV) + 1
		}
		corner := int32(min(max(index, 0), math.MaxInt32) - 1)
		p.corners, p.highestUV = append(p.corners, corner), max(p.highestUV, corner)
	}
	s.fail(p.uvFaces.add(p.corners))
	p.paint.Material = append(p.paint.Material, p.current)
}

var libraryName = regexp.MustCompile(`(?i)\S.*?(\.mtl(\s|$)|$)`)

// readLibraries reads the material files that any line names, each once.
func (p *objPainter) readLibraries(ctx context.Context, text []byte) {
	const keyword = "mtllib"
	read := map[string]bool{}
	for s := (scanner{text: text}); ; s.pos = lineEnd(text, s.pos) {
		before, _, found := bytes.Cut(text[s.pos:], []byte(keyword))
		if !found {
			return
		}
		if s.pos += len(before) + len(keyword); len(bytes.TrimSpace(before[bytes.LastIndexByte(before, '\n')+1:])) > 0 {
			continue
		}
		for _, name := range libraryName.FindAllString(s.rest(), -1) {
			if name = strings.Trim(name, "\" \t"); read[name] {
				continue
			}
			read[name] = true
			if data, err := p.file.loadOther(ctx, "material file", name); err != nil {
				p.content.note("ignored %v", err)
			} else {
				p.readLibrary(tidy(toUTF8(data)))
			}
		}
	}
}

// textureOptions stand before the name of a texture.
var textureOptions = regexp.MustCompile(`^(-(blend[uv]|cc|clamp|imfchan|type)\s+\S+\s+|-(o|s|t|mm|bm|boost|texres)(\s+[-+.\d]+){1,3}\s+)*`)

func (p *objPainter) readLibrary(text []byte) {
	current := int32(-1)
	for s := (scanner{text: text}); s.nextLine(); {
		switch keyword := s.word(); {
		case is(keyword, "newmtl"):
			current = p.material(s.rest())
		case current < 0:
		case is(keyword, "kd") && p.paint.Materials[current].Image < 0:
			if channels, err := wordsToNumbers([]byte(s.rest())); err == nil {
				p.paint.Materials[current].Color = toColor(1, channels...)
			}
		case is(keyword, "map_kd"):
			// The texture stands in for the colour, which exporters leave at grey or black.
			if image := p.file.addTexture(p.content, strings.Trim(textureOptions.ReplaceAllString(s.rest(), ""), `"`)); image >= 0 {
				p.paint.Materials[current] = shape.Material{Color: white, Image: image}
			}
		}
	}
}
