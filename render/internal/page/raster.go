package page

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Raster is a page of pixels.
type Raster struct{ *image.RGBA }

// Part returns a part of the same pixels, counted from its own corner.
func (r Raster) Part(box image.Rectangle) Raster {
	box = box.Intersect(r.Bounds())
	return Raster{&image.RGBA{Pix: r.Pix[r.PixOffset(box.Min.X, box.Min.Y):], Stride: r.Stride, Rect: image.Rectangle{Max: box.Size()}}}
}

// Within implements [Page].
func (r Raster) Within(box image.Rectangle, draw func(Page)) { draw(r.Part(box)) }

// Rect implements [Page].
func (r Raster) Rect(box image.Rectangle, c color.Color) {
	draw.Draw(r.RGBA, box, image.NewUniform(c), image.Point{}, draw.Over)
}

// Polygon implements [Page].
func (r Raster) Polygon(corners []r2.Vec, c color.Color) {
	box := around(corners, 0)
	shape := vector.NewRasterizer(box.Dx(), box.Dy())
	for i, p := range corners {
		if x, y := float32(p.X)-float32(box.Min.X), float32(p.Y)-float32(box.Min.Y); i == 0 {
			shape.MoveTo(x, y)
		} else {
			shape.LineTo(x, y)
		}
	}
	mask := image.NewAlpha(shape.Bounds())
	shape.ClosePath()
	shape.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	draw.DrawMask(r.RGBA, box, image.NewUniform(c), image.Point{}, mask, image.Point{}, draw.Over)
}

// Lines implements [Page].
func (r Raster) Lines(lines [][]r2.Vec, radius float64, c color.Color) {
	for _, line := range lines {
		box := around(line, radius).Intersect(r.Bounds())
		mask := image.NewAlpha(box)
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				least := math.Inf(1)
				for i, b := range line {
					_, gap := AlongSegment(line[max(i-1, 0)], b, r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5})
					least = min(least, gap)
				}
				mask.SetAlpha(x, y, color.Alpha{uint8(255 * vec.Clamp(radius-least+0.5, 0, 1))})
			}
		}
		draw.DrawMask(r.RGBA, box, image.NewUniform(c), image.Point{}, mask, box.Min, draw.Over)
	}
}

// AlongSegment is where on a segment a point is nearest, from 0 to 1, and how far from it.
func AlongSegment(a, b, p r2.Vec) (share, gap float64) {
	span, offset := r2.Sub(b, a), r2.Sub(p, a)
	if a != b {
		share = vec.Clamp(r2.Dot(offset, span)/r2.Norm2(span), 0, 1)
	}
	return share, vec.Length(r2.Sub(offset, r2.Scale(share, span)))
}

func around(points []r2.Vec, margin float64) (box image.Rectangle) {
	for _, p := range points {
		box = box.Union(image.Rect(int(p.X), int(p.Y), int(p.X)+1, int(p.Y)+1))
	}
	return box.Inset(-int(margin) - 2)
}

// Text implements [Page].
func (r Raster) Text(text string, at image.Point, size float64, c color.Color) {
	pen := font.Drawer{Dst: r.RGBA, Src: image.NewUniform(c), Face: newFace(size), Dot: fixed.P(at.X, at.Y)}
	pen.DrawString(text)
}

// Veil implements [Page]. Transparent paper is taken to be white, and pixels that are transparent stay so.
func (r Raster) Veil(box image.Rectangle, paper color.RGBA) {
	if paper.A == 0 {
		paper = color.RGBA{255, 255, 255, 255}
	}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			c := r.RGBAAt(x, y)
			fade := func(from, to uint8) uint8 {
				return uint8(math.Round((1-veilOpacity)*float64(from) + veilOpacity*float64(to)*float64(c.A)/255))
			}
			r.SetRGBA(x, y, color.RGBA{fade(c.R, paper.R), fade(c.G, paper.G), fade(c.B, paper.B), c.A})
		}
	}
}
