//go:build cgo && !nogl

package render

import (
	"errors"
	"fmt"
	"image"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/cphm-go/cphm/assets"
)

// device is what a renderer keeps in OpenGL. It all goes with the context.
type device struct {
	surface, splats, stroke       program
	coloredSurface, coloredSplats program // which read the colour pass
	colors                        colorPass
	full, draft                   [2]mesh // the second of each is for what a model is compared with
	segments                      vertexArray
	smooth, plain                 framebuffer
	samples                       image.RGBA
}

var errNoContext = errors.New("the driver gives no such context")

// noOpenGL says what the user can do about a missing context.
func noOpenGL(cause error) error {
	return fmt.Errorf("drawing needs OpenGL 3.3, which is missing here (%w): "+
		"update the graphics driver, or install Mesa (on Debian: libgl1-mesa-dri libglx-mesa0 libegl1 libegl-mesa0)", cause)
}

func newDevice(c glContext) (*device, error) {
	if err := c.acquire(); err != nil {
		return nil, noOpenGL(err)
	}
	d := &device{full: [2]mesh{newMesh(), newMesh()}, draft: [2]mesh{newMesh(), newMesh()}, segments: newVertexArray(1, 3, 3)}
	d.smooth, d.plain = newFramebuffer(4), newFramebuffer(0)
	var errs [6]error
	d.surface, errs[0] = newProgram("", assets.SurfaceVertex, assets.SurfaceFragment)
	d.splats, errs[1] = newProgram("#define SPLATS\n", assets.SurfaceVertex, assets.SurfaceFragment)
	d.stroke, errs[2] = newProgram("", assets.StrokeVertex, assets.StrokeFragment)
	d.coloredSurface, errs[3] = newProgram("#define OWN_COLORS\n", assets.SurfaceVertex, assets.SurfaceFragment)
	d.coloredSplats, errs[4] = newProgram("#define OWN_COLORS\n#define SPLATS\n", assets.SurfaceVertex, assets.SurfaceFragment)
	d.colors, errs[5] = newColorPass()

	var texture uint32
	gl.GenTextures(1, &texture)
	gl.BindTexture(gl.TEXTURE_2D, texture)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE)
	gl.Enable(gl.DEPTH_TEST)
	gl.DepthFunc(gl.LEQUAL)
	gl.FrontFace(gl.CW)                          // the projection is upside down
	gl.BlendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA) // colours are premultiplied, as in image.RGBA
	return d, errors.Join(errs[:]...)
}

// drawTile fills one tile of the image.
func (d *device) drawTile(p Picture, img *image.RGBA, tile image.Rectangle) error {
	n := p.supersampling()
	p.Width, p.Height = n*p.Width, n*p.Height
	p.panePoint, p.side = float64(n)*p.panePoint, float64(n)*p.side
	area := image.Rectangle{Min: tile.Min.Mul(n), Max: tile.Max.Mul(n)}
	size := area.Size()

	target := &d.plain
	if p.Quality == Screen {
		target = &d.smooth
	}
	if p.Model.Geometry != nil && p.Model.Colors != nil {
		d.drawColors(p, area, target)
	}
	begin(target, size, rgba(p.Look.Background.fill()))
	if p.Model.Geometry != nil {
		d.drawStrokes(p, area, d.drawSurface(p, area))
	}
	d.read(target, size)
	if code := gl.GetError(); code != gl.NO_ERROR {
		d.forget(0) // they may not have been uploaded
		d.forget(1)
		d.colors.full.geometry, d.colors.draft.geometry = nil, nil
		return fmt.Errorf("OpenGL failed with error %#x: try a smaller picture or a coarser Δx", code)
	}
	shrink(img, tile, &d.samples, n)
	return nil
}

// forget lets go of the first or second meshes, and so of the results that they came from.
func (d *device) forget(i int) {
	d.full[i].geometry, d.full[i].field, d.draft[i].geometry, d.draft[i].field = nil, nil, nil, nil
}

// begin clears a framebuffer, and has drawing go to it.
func begin(target *framebuffer, size image.Point, fill [4]float32) {
	target.bind(gl.FRAMEBUFFER, size)
	gl.Viewport(0, 0, int32(size.X), int32(size.Y))
	gl.ClearColor(fill[0], fill[1], fill[2], fill[3])
	gl.DepthMask(true)
	gl.Clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT)
}

// resolve makes what was drawn ready to be read, with one sample a pixel.
func (d *device) resolve(from *framebuffer, size image.Point) {
	if from == &d.plain {
		return
	}
	w, h := int32(size.X), int32(size.Y)
	d.plain.bind(gl.FRAMEBUFFER, size)
	from.bind(gl.READ_FRAMEBUFFER, size)
	gl.BlitFramebuffer(0, 0, w, h, 0, 0, w, h, gl.COLOR_BUFFER_BIT, gl.NEAREST)
	d.plain.bind(gl.FRAMEBUFFER, size)
}

// read fetches what was drawn into d.samples.
func (d *device) read(from *framebuffer, size image.Point) {
	d.resolve(from, size)
	if d.samples.Rect.Size() != size {
		d.samples = *image.NewRGBA(image.Rectangle{Max: size})
	}
	gl.ReadPixels(0, 0, int32(size.X), int32(size.Y), gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&d.samples.Pix[0]))
}
