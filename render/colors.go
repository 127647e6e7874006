package render

import (
	"errors"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Colors are a surface's own colours. They take the place of the colour map, and the field's isolines are drawn over them.
// They follow the vertices and faces given to [NewMesh] or [NewCloud], and also serve any refinement of that geometry.
// Each kind may be nil, those that are given are multiplied, and alpha is ignored.
type Colors struct {
	Vertices []color.RGBA // blended across each face
	Faces    []color.RGBA

	Images    []image.Image
	FaceImage []int32         // the image on each face, or -1
	UVs       [][3][2]float32 // at each face's corners: from (0, 0) at the image's top left to (1, 1), and repeating

	Scale *Scale // if the colours are the look's colour map of some values; nil for no colour bar
}

// Scale is the values at the ends of a colour map.
type Scale struct {
	Title    string
	Min, Max float64
}

// field has the scale's title and range, or is nil if the range is too narrow to mark with ticks.
func (s *Scale) field() *Field {
	if s == nil || !isRange(s.Min, s.Max) {
		return nil
	}
	return &Field{Title: s.Title, Plain: true, Range: [2]float64{s.Min, s.Max}}
}

func (c *Colors) validate(g *Geometry) error {
	faces := len(g.faces)
	if g.splats {
		faces = 0
	}
	switch {
	case len(c.Vertices) > 0 && len(c.Vertices) != g.inputs:
		return errors.New("the colours do not have one entry for each vertex of the geometry")
	case len(c.Faces) > 0 && len(c.Faces) != faces, len(c.FaceImage) > 0 && (len(c.FaceImage) != faces || len(c.UVs) != faces):
		return errors.New("the colours do not have one entry for each face of the geometry")
	case len(c.FaceImage) > 0 && int(slices.Max(c.FaceImage)) >= len(c.Images),
		slices.ContainsFunc(c.Images, func(img image.Image) bool { return img == nil || img.Bounds().Empty() }):
		return errors.New("a texture's image is missing or empty")
	}
	return nil
}

// coloredCorner is what the colour shader takes.
type coloredCorner struct {
	position, color vec3
	uv              [2]float32 // on a splat, the place in its unit disc
}

// corners returns three for each face of a geometry, sorted by image. The faces with
// no image are from start[0] to start[1], and those of image i from start[i+1] to start[i+2].
func (c *Colors) corners(g *Geometry) (corners []coloredCorner, start []int32) {
	if g != g.base {
		c = c.atVertices(g.base) // a draft has faces of its own
	}
	keys := make([]int32, len(g.faces))
	for f, i := range c.FaceImage {
		keys[f] = max(0, i+1)
	}
	start, order := csr.Group(len(c.Images)+1, keys)
	corners = make([]coloredCorner, 0, 3*len(order))
	for _, f := range order {
		for k, i := range g.faces[f] {
			next := coloredCorner{position: g.corners[i].position, color: c.tint(f, g.corners[i].input)}
			if g.splats {
				next.uv = [2]float32{float32(splatCorners[k][0]), float32(splatCorners[k][1])}
			} else if keys[f] > 0 {
				next.uv = c.UVs[f][k]
			}
			corners = append(corners, next)
		}
	}
	return corners, start
}

// tint is the colour of a face at one of its vertices, before any image.
func (c *Colors) tint(face, vertex int32) vec3 {
	tint := vec3{1, 1, 1}
	if len(c.Vertices) > 0 {
		tint = times(tint, c.Vertices[vertex])
	}
	if len(c.Faces) > 0 {
		tint = times(tint, c.Faces[face])
	}
	return tint
}

func times(tint vec3, c color.RGBA) vec3 {
	return vec3{tint[0] * float32(c.R) / 255, tint[1] * float32(c.G) / 255, tint[2] * float32(c.B) / 255}
}

// atVertices gives each vertex the colour that one of its faces has there.
func (c *Colors) atVertices(g *Geometry) *Colors {
	colors := make([]color.RGBA, g.inputs)
	for f, face := range g.faces {
		for k, i := range face {
			v := g.corners[i].input
			if colors[v].A != 0 {
				continue
			}
			tint := c.tint(int32(f), v)
			if len(c.FaceImage) > 0 && c.FaceImage[f] >= 0 {
				tint = times(tint, texel(c.Images[c.FaceImage[f]], c.UVs[f][k]))
			}
			colors[v] = color.RGBA{uint8(255*tint[0] + 0.5), uint8(255*tint[1] + 0.5), uint8(255*tint[2] + 0.5), 255}
		}
	}
	return &Colors{Vertices: colors}
}

func texel(img image.Image, uv [2]float32) color.RGBA {
	pixel := func(t float32, size int) int {
		return int(vec.Clamp((float64(t)-math.Floor(float64(t)))*float64(size), 0, float64(size-1)))
	}
	box := img.Bounds()
	r, g, b, _ := img.At(box.Min.X+pixel(uv[0], box.Dx()), box.Min.Y+pixel(uv[1], box.Dy())).RGBA()
	return color.RGBA{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8), 255}
}
