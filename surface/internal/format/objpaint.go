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

// hasPaint spares the second reading of most files.
func hasPaint(text []byte) bool {
	for s := (scanner{text: text}); s.nextLine(); {
		if is(s.word(), "v") {
			for range 5 {
				s.word()
			}
			return s.more() || bytes.Contains(text, []byte("mtllib"))
		}
	}
	return false
}

func paintOBJ(ctx context.Context, f *file, text []byte, c *Content) {
	p := objPainter{file: f, content: c, paint: &shape.Paint{}, named: map[string]int32{}, current: -1}
	c.File.Paint = p.paint
	s := scanner{text: text}
	for s.nextLine() {
		p.readStatement(ctx, &s)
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
	if p.paint.Colors == nil && !slices.ContainsFunc(p.paint.Materials, func(m shape.Material) bool { return m.Color != white || m.Image >= 0 }) {
		c.File.Paint = nil
	}
}

func (p *objPainter) readStatement(ctx context.Context, s *scanner) {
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
	case is(keyword, "mtllib"):
		p.readLibraries(ctx, s.rest())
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

func (p *objPainter) readLibraries(ctx context.Context, names string) {
	for _, name := range libraryName.FindAllString(names, -1) {
		data, err := p.file.loadOther(ctx, "material file", strings.Trim(name, "\" \t"))
		if err != nil {
			p.content.note("ignored %v", err)
			continue
		}
		p.readLibrary(tidy(toUTF8(data)))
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
