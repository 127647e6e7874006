package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// The modes of a primitive. Those between points and triangles are lines.
const (
	gltfPoints    = 0
	gltfTriangles = 4
	gltfStrip     = 5
	gltfFan       = 6
)

// gltfMesh is all the primitives of a mesh. Colours and texture coordinates stop at the last vertex that has them.
type gltfMesh struct {
	vertices  []r3.Vec
	triangles [][3]int32
	materials []int32
	colors    []color.NRGBA
	uv        [][2]float32

	influences []gltfInfluence
}

func (d *gltfDocument) mesh(ctx context.Context, c *Content, index int) (*gltfMesh, error) {
	m := &gltfMesh{}
	var previous map[string]int
	first := 0
	for _, p := range d.Meshes[index].Primitives {
		mode, material := *cmp.Or(p.Mode, new(gltfTriangles)), *cmp.Or(p.Material, new(-1))
		if _, ok := p.Attributes["POSITION"]; !ok || mode != gltfPoints && (mode < gltfTriangles || mode > gltfFan) {
			c.note("ignored lines")
			continue
		}
		var texture *gltfTexture
		if p.Material != nil {
			if err := checkReference(material, len(d.Materials), "material"); err != nil {
				return nil, err
			}
			texture = d.Materials[material].texture()
		}
		if !maps.Equal(p.Attributes, previous) { // else it is another material on the same vertices
			first, previous = len(m.vertices), p.Attributes
			if err := m.addVertices(ctx, d, p); err != nil {
				return nil, err
			}
		}
		if texture != nil && len(m.uv) < len(m.vertices) {
			if err := m.addUV(ctx, d, p, texture, first); err != nil {
				return nil, err
			}
		}
		if err := m.addTriangles(ctx, d, p, mode, first); err != nil {
			return nil, err
		}
		m.materials = padded(m.materials, len(m.triangles), int32(material))
	}
	return m, nil
}

// padded lengthens a list to n.
func padded[T int32 | color.NRGBA | [2]float32](list []T, n int, filler T) []T {
	for list = slices.Grow(list, max(0, n-len(list))); len(list) < n; {
		list = append(list, filler)
	}
	return list
}

// attribute reads an accessor that has a tuple for each of count vertices.
func (d *gltfDocument) attribute(ctx context.Context, index, least, most, count int) ([]float64, int, error) {
	values, components, err := d.accessor(ctx, index, least, most)
	if err == nil && len(values) != count*components {
		err = fmt.Errorf("accessor %d has %d elements for %d vertices; export the file again", index, len(values)/components, count)
	}
	return values, components, err
}

func (m *gltfMesh) addVertices(ctx context.Context, d *gltfDocument, p gltfPrimitive) error {
	coordinates, _, err := d.accessor(ctx, p.Attributes["POSITION"], 3, 3)
	if err != nil {
		return err
	}
	points, err := toPoints(coordinates)
	if err != nil {
		return err
	}
	if index, ok := p.Attributes["COLOR_0"]; ok {
		channels, components, err := d.attribute(ctx, index, 3, 4, len(points))
		if err != nil {
			return err
		}
		m.colors = padded(m.colors, len(m.vertices), white)
		for linear := range slices.Chunk(channels, components) {
			m.colors = append(m.colors, fromLinear(linear))
		}
	}
	if err := m.addInfluences(ctx, d, p, len(points)); err != nil {
		return err
	}
	m.vertices = append(m.vertices, points...)
	return checkVertices(len(m.vertices))
}

// fromLinear encodes glTF's linear red, green and blue as sRGB, in which images and other formats have them.
func fromLinear(channels []float64) color.NRGBA {
	if len(channels) < 3 {
		return white
	}
	encode := func(x float64) float64 {
		if x <= 0.0031308 {
			return 12.92 * x
		}
		return 1.055*math.Pow(x, 1/2.4) - 0.055
	}
	return toColor(1, encode(channels[0]), encode(channels[1]), encode(channels[2]))
}

func (m *gltfMesh) addUV(ctx context.Context, d *gltfDocument, p gltfPrimitive, texture *gltfTexture, first int) error {
	index, ok := p.Attributes[fmt.Sprint("TEXCOORD_", texture.TexCoord)]
	if !ok {
		return nil
	}
	values, _, err := d.attribute(ctx, index, 2, 2, len(m.vertices)-first)
	if err != nil {
		return err
	}
	t := texture.Extensions.Transform
	scale := cmp.Or(t.Scale, &[2]float64{1, 1})
	sin, cos := math.Sincos(t.Rotation)
	m.uv = padded(m.uv, first, [2]float32{})
	for uv := range slices.Chunk(values, 2) {
		u, v := scale[0]*uv[0], scale[1]*uv[1]
		m.uv = append(m.uv, [2]float32{float32(t.Offset[0] + cos*u + sin*v), float32(t.Offset[1] - sin*u + cos*v)})
	}
	return nil
}

func (m *gltfMesh) addTriangles(ctx context.Context, d *gltfDocument, p gltfPrimitive, mode, first int) error {
	if mode == gltfPoints {
		return nil
	}
	var indices []int32
	if count := len(m.vertices) - first; p.Indices == nil {
		indices = make([]int32, count)
		for i := range indices {
			indices[i] = int32(i)
		}
	} else {
		numbers, _, err := d.accessor(ctx, *p.Indices, 1, 1)
		if err != nil {
			return err
		}
		if indices, err = toIndices(numbers, count); err != nil {
			return err
		}
	}
	for i := range indices {
		indices[i] += int32(first)
	}
	switch {
	case mode == gltfStrip:
		m.triangles = appendStrip(m.triangles, indices)
	case mode == gltfFan:
		for i := 2; i < len(indices); i++ {
			m.triangles = append(m.triangles, [3]int32{indices[0], indices[i-1], indices[i]})
		}
	case len(indices)%3 != 0:
		return fmt.Errorf("its triangles have %d corners, which is no multiple of 3; export the file again", len(indices))
	default:
		m.triangles = slices.Grow(m.triangles, len(indices)/3)
		for t := range slices.Chunk(indices, 3) {
			m.triangles = append(m.triangles, [3]int32(t))
		}
	}
	return checkTriangles(len(m.triangles))
}

func (m *gltfMesh) placeIn(c *Content, a affine) {
	paint := c.File.Paint
	if m.colors != nil {
		paint.Colors = append(padded(paint.Colors, len(c.Vertices), white), m.colors...)
	}
	if m.uv != nil {
		paint.UV = append(padded(paint.UV, len(c.Vertices), [2]float32{}), m.uv...)
	}
	paint.Material = append(paint.Material, m.materials...)
	c.place(m.vertices, m.triangles, a)
}

// paint finishes the colours and materials, once all meshes are placed.
func (d *gltfDocument) paint(ctx context.Context, c *Content) {
	paint := c.File.Paint
	if paint.Colors != nil {
		paint.Colors = padded(paint.Colors, len(c.Vertices), white)
	}
	if paint.UV != nil {
		paint.UV = padded(paint.UV, len(c.Vertices), [2]float32{})
	}
	images, plain := map[int]int32{}, paint.Colors == nil
	for _, m := range d.Materials {
		material := shape.Material{Color: fromLinear(m.PBR.BaseColorFactor), Image: -1}
		if texture := m.texture(); texture != nil && paint.UV != nil {
			source := d.source(texture.Index)
			if _, ok := images[source]; !ok {
				images[source] = d.addImage(ctx, c, source)
			}
			material.Image = images[source]
		}
		paint.Materials, plain = append(paint.Materials, material), plain && material == shape.Material{Color: white, Image: -1}
	}
	if plain {
		c.File.Paint = nil
	}
}

// source returns the image of a texture, or −1.
func (d *gltfDocument) source(texture int) int {
	if texture < 0 || texture >= len(d.Textures) {
		return -1
	}
	t := d.Textures[texture]
	return *cmp.Or(t.Source, t.Extensions["EXT_texture_webp"].Source, new(-1))
}

func (d *gltfDocument) addImage(ctx context.Context, c *Content, index int) int32 {
	if index < 0 || index >= len(d.Images) {
		c.note("ignored a texture that has no PNG, JPEG or WebP image")
		return -1
	}
	image := d.Images[index]
	data, inline, err := fromDataURI(image.URI)
	switch {
	case image.BufferView != nil:
		if data, _, err = d.view(ctx, *image.BufferView); err == nil {
			err = d.file.expand(len(data), 1)
		}
	case image.URI == "":
		err = errors.New("it has no data")
	case !inline:
		return d.file.addTexture(c, unescapeURI(image.URI))
	}
	if err != nil {
		c.note("ignored a texture: %v", err)
		return -1
	}
	paint := c.File.Paint
	paint.Images = append(paint.Images, shape.Image{Name: fmt.Sprint("image ", index), Data: bytes.Clone(data)}) // lets go of the file
	return int32(len(paint.Images) - 1)
}
