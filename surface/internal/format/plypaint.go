package format

import (
	"slices"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// keepArrays keeps the further numbers of the vertices, and of the faces if they are all of one element.
func (h *plyHeader) keepArrays(c *Content) {
	for _, e := range h.elements {
		for _, p := range e.properties {
			if p.role == plyUnused && p.values != nil && (e.name == "vertex" || e.count == c.count()) {
				c.File.Arrays = append(c.File.Arrays,
					shape.Array{Name: p.name, OnCells: e.name == "face", Integer: p.value.class != 'f', Components: 1, Values: p.values})
			}
		}
	}
}

// property returns the first of an element that was kept under one of the names, or else one with no values.
func (h *plyHeader) property(element string, count int, names ...string) plyProperty {
	for _, e := range h.elements {
		for _, p := range e.properties {
			if e.name == element && e.count == count && slices.Contains(names, strings.ToLower(p.name)) {
				return p
			}
		}
	}
	return plyProperty{}
}

// paint takes the vertices' colours, and textures with coordinates at the vertices or at the corners of triangles.
func (h *plyHeader) paint(f *file, c *Content) {
	paint := &shape.Paint{}
	c.File.Paint = paint
	atVertices := func(names ...string) plyProperty { return h.property("vertex", h.vertices, names...) }
	red, green, blue := atVertices("red", "r", "diffuse_red"), atVertices("green", "g", "diffuse_green"), atVertices("blue", "b", "diffuse_blue")
	if red.values != nil && green.values != nil && blue.values != nil {
		paint.Colors = toColors(red.value.class != 'f', red.values, green.values, blue.values)
	}
	u, v := atVertices("s", "u", "texture_u").values, atVertices("t", "v", "texture_v").values
	switch corners := h.property("face", c.count(), "texcoord"); {
	case len(h.textures) == 0:
	case corners.role == plyTexture && corners.values != nil && c.count() == len(c.Triangles):
		for uv := range slices.Chunk(corners.values, 2) {
			paint.UV = append(paint.UV, [2]float32{float32(uv[0]), float32(1 - uv[1])})
		}
		paint.UVFaces.Triangles = separateTriangles(len(c.Triangles))
	case u != nil && v != nil:
		for i := range u {
			paint.UV = append(paint.UV, [2]float32{float32(u[i]), float32(1 - v[i])})
		}
	}
	if paint.UV != nil {
		for _, name := range h.textures {
			paint.Materials = append(paint.Materials, shape.Material{Color: white, Image: f.addTexture(c, name)})
		}
		paint.Material = make([]int32, c.count())
		if numbers := h.property("face", c.count(), "texnumber"); !numbers.isList() {
			for i, x := range numbers.values {
				paint.Material[i] = int32(min(max(toInt(x), 0), len(h.textures)-1))
			}
		}
	}
	if paint.Colors == nil && paint.Images == nil {
		c.File.Paint = nil
	}
}
