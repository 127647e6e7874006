package page

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"strconv"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/goregular"
	"gonum.org/v1/gonum/spatial/r2"
)

// pdf uses fpdf itself, since gonum's PDF canvas cannot keep a letter such as Δ as text.
type pdf struct {
	file   *fpdf.Fpdf
	origin r2.Vec
	scale  float64 // the points in a pixel
	images *int
}

// NewPDF starts a page of so many pixels, at a resolution in pixels per inch.
func NewPDF(size image.Point, dpi float64, metadata map[string]string) File {
	scale := 72 / dpi
	file := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: float64(size.X) * scale, Ht: float64(size.Y) * scale}})
	file.SetCreator(metadata["Software"], true)
	file.SetSubject(metadata["Method"], true)
	file.SetAutoPageBreak(false, 0)
	file.AddUTF8FontFromBytes("go", "", goregular.TTF)
	file.AddPage()
	file.SetLineCapStyle("round")
	file.SetLineJoinStyle("round")
	return pdf{file: file, scale: scale, images: new(int)}
}

func (p pdf) at(pixel r2.Vec) (x, y float64) {
	return (p.origin.X + pixel.X) * p.scale, (p.origin.Y + pixel.Y) * p.scale
}

func exact(pixel image.Point) r2.Vec { return r2.Vec{X: float64(pixel.X), Y: float64(pixel.Y)} }

func (p pdf) place(box image.Rectangle) (x, y, width, height float64) {
	x, y = p.at(exact(box.Min))
	return x, y, float64(box.Dx()) * p.scale, float64(box.Dy()) * p.scale
}

// use gives a colour to fills, lines or text.
func (p pdf) use(set func(r, g, b int), c color.Color) {
	n := straight(c)
	set(int(n.R), int(n.G), int(n.B))
	p.file.SetAlpha(float64(n.A)/255, "Normal")
}

func (p pdf) Rect(box image.Rectangle, c color.Color) {
	p.use(p.file.SetFillColor, c)
	x, y, width, height := p.place(box)
	p.file.Rect(x, y, width, height, "F")
}

func (p pdf) Polygon(corners []r2.Vec, c color.Color) {
	p.use(p.file.SetFillColor, c)
	p.path([][]r2.Vec{corners}, "F")
}

func (p pdf) Lines(lines [][]r2.Vec, radius float64, c color.Color) {
	p.use(p.file.SetDrawColor, c)
	p.file.SetLineWidth(2 * radius * p.scale)
	p.path(lines, "D")
}

func (p pdf) path(lines [][]r2.Vec, style string) {
	for _, line := range lines {
		p.file.MoveTo(p.at(line[0]))
		for _, pixel := range line[min(1, len(line)-1):] {
			p.file.LineTo(p.at(pixel))
		}
	}
	if len(lines) > 0 {
		p.file.DrawPath(style)
	}
}

func (p pdf) Text(text string, at image.Point, size float64, c color.Color) {
	p.use(p.file.SetTextColor, c)
	p.use(p.file.SetFillColor, c)
	p.file.SetFont("go", "", size*p.scale)
	x, y := p.at(exact(at))
	p.file.Text(x, y, strings.Map(func(letter rune) rune {
		if letter > 0xffff { // which fpdf cannot encode
			return '?'
		}
		return letter
	}, text))
}

func (p pdf) Veil(box image.Rectangle, paper color.RGBA) { p.Rect(box, veiled(paper)) }

func (p pdf) Within(box image.Rectangle, draw func(Page)) {
	p.origin = r2.Add(p.origin, exact(box.Min))
	draw(p)
}

func (p pdf) Image(img image.Image, box image.Rectangle) {
	var encoded bytes.Buffer
	p.file.SetError(png.Encode(&encoded, img))
	*p.images++
	name, options := strconv.Itoa(*p.images), fpdf.ImageOptions{ImageType: "png"}
	p.file.RegisterImageOptionsReader(name, options, &encoded)
	p.file.SetAlpha(1, "Normal")
	x, y, width, height := p.place(box)
	p.file.ImageOptions(name, x, y, width, height, false, options, 0, "")
}

func (p pdf) Save(w io.Writer) error { return p.file.Output(w) }
