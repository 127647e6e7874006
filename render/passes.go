//go:build cgo && !nogl

package render

import (
	"image"
	"image/color"
	"math"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"
)

var (
	bareColor        = color.RGBA{0xd9, 0xde, 0xe8, 255}
	unreachableColor = color.RGBA{0xb4, 0xb4, 0xb4, 255}
)

// unreachedFading is how far a surface's own colours fade where the field has no value.
const unreachedFading = 0.7

// drawSurface returns the borders between the labels of what it drew.
func (d *device) drawSurface(p Picture, tile image.Rectangle) []segment {
	if p.Model.Over == nil && p.panePoint == 0 {
		d.forget(1)
	}
	gl.Disable(gl.BLEND)
	borders := d.drawField(p, tile)
	if p.Model.Over == nil {
		return borders
	}
	// The second set of isolines is multiplied into the first, at the first's levels.
	p.Look.IsolineSpacing, p.Model.Field, p.second = p.Model.Field.Spacing(p.Look), p.Model.Over.Field, true
	gl.Enable(gl.BLEND)
	gl.BlendFunc(gl.ZERO, gl.SRC_COLOR)
	if !p.Model.Geometry.splats { // the faces are cut at other ridges, and so differ in depth by rounding
		gl.Enable(gl.POLYGON_OFFSET_FILL)
		gl.PolygonOffset(-1, -4)
	}
	gl.DepthMask(false)
	d.drawField(p, tile)
	gl.Disable(gl.POLYGON_OFFSET_FILL)
	gl.BlendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
	return borders
}

func (d *device) drawField(p Picture, tile image.Rectangle) []segment {
	i := 0
	if p.second {
		i = 1
	}
	g, m, shader := p.Model.Geometry, &d.full[i], d.surface
	if p.Quality == Draft && g.draft() != g {
		g, m = g.draft(), &d.draft[i]
	} else if m.geometry != g {
		d.forget(i)
	}
	switch colored := p.Model.Colors != nil; {
	case colored && g.splats:
		shader = d.coloredSplats
	case colored:
		shader = d.coloredSurface
	case g.splats:
		shader = d.splats
	}
	m.load(g, p.Model.Field)
	shader.use(p, tile)
	shader.setField(p)
	if g.splats {
		shader.setFloat("sag", g.meanSplatRadius()/2)
	}
	gl.DrawElementsWithOffset(gl.TRIANGLES, int32(3*m.faces), gl.UNSIGNED_INT, 0)
	return m.borders
}

func (s program) setField(p Picture) {
	f, look := p.Model.Field, p.fieldLook()
	bare := rgba(unreachableColor)
	if f == nil || p.Front != 0 {
		bare = rgba(bareColor)
	}
	gl.Uniform3fv(s.at("bare"), 1, &bare[0])
	gl.Uniform1i(s.at("ownColors"), colorsUnit)
	var ink [4]float32
	if p.Model.Over != nil {
		ink = rgba(map[bool]color.RGBA{false: ownInk, true: overInk}[p.second])
		look.Isolines, look.IsolineWidth = true, 1.3*look.IsolineWidth
	}
	gl.Uniform4fv(s.at("ink"), 1, &ink[0])
	s.setBool("inkAlone", p.Model.Over != nil && p.second)
	if f == nil {
		s.setFloat("fading", 0)
		return
	}
	s.setFloat("fading", unreachedFading)
	colors := look.palette(f)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(len(colors)), 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&colors[0]))

	spacing, width, front := f.Spacing(look), 0.0, math.MaxInt16*1.0
	if look.Isolines && !f.Plain && !p.lifted.isolines {
		width = look.IsolineWidth
	}
	if p.Front != 0 {
		front = p.Front
	}
	gl.Uniform2f(s.at("levels"), float32(f.span().length()/spacing), float32(f.span().lo/spacing))
	shaded := f.shaded(look)
	gl.Uniform2f(s.at("shades"), float32(f.span().length()/shaded.length()), float32(shaded.fraction(f.span().lo)))
	s.setFloat("lineWidth", width*p.point())
	s.setFloat("front", front)
	s.setFloat("frontWidth", 3*p.point())
	s.setBool("bands", look.Bands && !f.Plain)
	s.setBool("regions", f.Regions)
}

func (d *device) drawStrokes(p Picture, tile image.Rectangle, borders []segment) {
	d.drawEach(p, tile, p.patterns(borders))
	if !p.lifted.marks {
		d.drawEach(p.uncut(), tile, p.slice())
		d.drawEach(p, tile, p.marks())
	}
}

func (d *device) drawEach(p Picture, tile image.Rectangle, strokes []stroke) {
	shader := d.stroke
	shader.use(p, tile)
	gl.Uniform2f(shader.at("halfTile"), float32(tile.Dx())/2, float32(tile.Dy())/2)
	shader.setFloat("perspective", p.lens().perspective)
	gl.Enable(gl.BLEND)
	d.segments.bind()
	for _, s := range strokes {
		if len(s.segments) == 0 {
			continue
		}
		c := rgba(color.RGBA(s.color))
		gl.Uniform4fv(shader.at("color"), 1, &c[0])
		gl.Uniform1i(shader.at("shape"), int32(s.shape))
		shader.setFloat("radius", s.radius*p.point())
		shader.setFloat("lift", s.lift*p.point())
		gl.DepthMask(s.lift == 0) // what floats in space must hide what is behind it
		if s.lift == behind {
			gl.DepthFunc(gl.GREATER)
		}
		upload(gl.ARRAY_BUFFER, s.segments)
		gl.DrawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, int32(len(s.segments)))
		gl.DepthFunc(gl.LEQUAL)
	}
}

// use sets what common.glsl declares.
func (s program) use(p Picture, tile image.Rectangle) {
	gl.UseProgram(uint32(s))
	l := p.lens()
	view, projection := l.view(), l.projection(tile)
	gl.UniformMatrix4fv(s.at("view"), 1, true, &view[0][0])
	gl.UniformMatrix4fv(s.at("projection"), 1, true, &projection[0][0])
	half := p.Look.Cut.kept(p.Model.Geometry.frame.bounds)
	kept := row(half.normal, half.offset)
	gl.Uniform4fv(s.at("kept"), 1, &kept[0])
	gl.Enable(gl.CLIP_DISTANCE0)
}

func rgba(c color.RGBA) [4]float32 {
	return [4]float32{float32(c.R) / 255, float32(c.G) / 255, float32(c.B) / 255, float32(c.A) / 255}
}
