//go:build cgo && !nogl

package render

import (
	"errors"
	"image"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"
	"golang.org/x/image/draw"

	"github.com/cphm-go/cphm/assets"
)

// The texture units. The palette's is the active one between passes.
const (
	paletteUnit = iota
	colorsUnit
)

// colorPass draws a surface's own colours, unlit, on the mesh that they belong to. The surface shader then
// reads them pixel by pixel. So a finer mesh needs no colours or seams of its own, and borders stay crisp.
type colorPass struct {
	faces, splats program
	full, draft   coloredMesh
	result        uint32 // a texture
}

// coloredMesh is the last geometry uploaded with its colours.
type coloredMesh struct {
	vertexArray
	geometry *Geometry
	colors   *Colors
	start    []int32 // as Colors.corners gives it
	textures []uint32
}

func newColorPass() (colorPass, error) {
	var c colorPass
	var errs [2]error
	c.faces, errs[0] = newProgram("", assets.ColorsVertex, assets.ColorsFragment)
	c.splats, errs[1] = newProgram("#define SPLATS\n", assets.ColorsVertex, assets.ColorsFragment)
	c.full.vertexArray, c.draft.vertexArray = newVertexArray(0, 3, 3, 2), newVertexArray(0, 3, 3, 2)
	gl.GenTextures(1, &c.result)
	return c, errors.Join(errs[:]...)
}

// drawColors leaves a tile's colours in the texture of colorsUnit, premultiplied by their coverage.
func (d *device) drawColors(p Picture, tile image.Rectangle, target *framebuffer) {
	gl.ActiveTexture(gl.TEXTURE0 + colorsUnit)
	defer gl.ActiveTexture(gl.TEXTURE0 + paletteUnit)
	g, m, shader := p.Model.Geometry.base, &d.colors.full, d.colors.faces
	if p.Quality == Draft && g.draft() != g {
		g, m = g.draft(), &d.colors.draft
	}
	if g.splats {
		shader = d.colors.splats
	}
	m.load(g, p.Model.Colors)
	shader.use(p, tile)
	gl.Uniform1i(shader.at("image"), colorsUnit)
	if g.splats {
		shader.setFloat("sag", g.meanSplatRadius()/2)
	}
	begin(target, tile.Size(), [4]float32{})
	gl.Disable(gl.BLEND)
	for i := range len(m.start) - 1 {
		if shader.setBool("textured", i > 0); i > 0 {
			gl.BindTexture(gl.TEXTURE_2D, m.textures[i-1])
		}
		gl.DrawArrays(gl.TRIANGLES, 3*m.start[i], 3*(m.start[i+1]-m.start[i]))
	}
	d.resolve(target, tile.Size())
	gl.BindTexture(gl.TEXTURE_2D, d.colors.result)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.CopyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 0, 0, int32(tile.Dx()), int32(tile.Dy()), 0)
}

// load binds the mesh, and uploads it anew if it holds something else.
func (m *coloredMesh) load(g *Geometry, c *Colors) {
	m.bind()
	if m.geometry == g && m.colors == c {
		return
	}
	corners, start := c.corners(g)
	upload(gl.ARRAY_BUFFER, corners)
	gl.DeleteTextures(int32(len(m.textures)), unsafe.SliceData(m.textures))
	m.geometry, m.colors, m.start, m.textures = g, c, start, nil
	for _, img := range c.Images[:len(start)-2] {
		m.textures = append(m.textures, newTexture(img))
	}
}

// newTexture uploads an image, shrunk if the driver takes none so large.
func newTexture(img image.Image) (texture uint32) {
	var largest int32
	gl.GetIntegerv(gl.MAX_TEXTURE_SIZE, &largest)
	from := img.Bounds()
	pixels := image.NewRGBA(image.Rect(0, 0, min(from.Dx(), int(largest)), min(from.Dy(), int(largest))))
	if pixels.Rect.Size() == from.Size() {
		draw.Draw(pixels, pixels.Rect, img, from.Min, draw.Src)
	} else {
		draw.ApproxBiLinear.Scale(pixels, pixels.Rect, img, from, draw.Src, nil)
	}
	gl.GenTextures(1, &texture)
	gl.BindTexture(gl.TEXTURE_2D, texture)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(pixels.Rect.Dx()), int32(pixels.Rect.Dy()), 0, gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&pixels.Pix[0]))
	gl.GenerateMipmap(gl.TEXTURE_2D)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR)
	return texture
}
