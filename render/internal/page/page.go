// Package page draws flat shapes and text, into an image or a vector file. Positions are in pixels from the top left corner.
package page

import (
	"image"
	"image/color"
	"io"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/gonum/spatial/r2"
)

// Page is something to draw on.
type Page interface {
	Rect(box image.Rectangle, c color.Color)
	Polygon(corners []r2.Vec, c color.Color)
	// Lines draws polylines with round ends. One of a single point is a dot.
	Lines(lines [][]r2.Vec, radius float64, c color.Color)
	// Text starts at a point of its baseline.
	Text(text string, at image.Point, size float64, c color.Color)
	// Veil fades what lies in a box towards the paper's colour, so that text can be read over it.
	Veil(box image.Rectangle, paper color.RGBA)
	// Within draws on a part of the page, with positions counted from that part's corner.
	Within(box image.Rectangle, draw func(Page))
}

// File is a page that keeps shapes and text as vectors.
type File interface {
	Page
	// Image fills a box with an image.
	Image(img image.Image, box image.Rectangle)
	// Save ends the page, and reports the first error in drawing it.
	Save(w io.Writer) error
}

// veilOpacity leaves a sixth of what is under a veil.
const veilOpacity = 5.0 / 6

var typeface = sync.OnceValue(func() *opentype.Font {
	parsed, _ := opentype.Parse(goregular.TTF) // it is built in
	return parsed
})

func newFace(size float64) font.Face {
	face, _ := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: size, DPI: 72}) // it never fails
	return face
}

// Width measures a text.
func Width(text string, size float64) float64 {
	return float64(font.MeasureString(newFace(size), text)) / 64
}

func straight(c color.Color) color.NRGBA {
	n, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	return n
}

func veiled(paper color.RGBA) color.NRGBA {
	return color.NRGBA{paper.R, paper.G, paper.B, uint8(veilOpacity * float64(paper.A))}
}
