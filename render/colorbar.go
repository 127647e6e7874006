package render

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

var typeface = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(goregular.TTF) })

// barField is the field whose scale the colours follow, or nil.
func (p Picture) barField() *Field {
	switch {
	case p.Model.Over != nil:
		return nil
	case p.Model.Colors != nil:
		return p.Model.Colors.Scale.field()
	}
	return p.Model.Field
}

// drawColorBar puts the scale of the field, or of the colours that take its place, at the right of the image.
func (p Picture) drawColorBar(img *image.RGBA) error {
	f := p.barField()
	if !p.Look.ColorBar || p.Model.Geometry == nil || f == nil || f.Regions {
		return nil
	}
	point := p.barPoint()
	face, err := newFace(15 * point)
	if err != nil {
		return fmt.Errorf("loading the colour bar's font: %w", err)
	}
	defer face.Close()
	px := func(points float64) int { return max(1, int(math.Round(points*point))) }
	ink := image.NewUniform(p.Look.Background.ink())
	pen := font.Drawer{Dst: img, Src: ink, Face: face}

	span, name := p.barScale(f)
	ticks, labels := span.ticks()
	labelWidth := px(24)
	for _, label := range labels {
		labelWidth = max(labelWidth, pen.MeasureString(label).Ceil())
	}
	right := p.Width - px(26) - labelWidth
	bar := image.Rect(right-px(15), p.Height/2-px(190), right, p.Height/2+px(190))
	titleWidth := pen.MeasureString(name).Ceil()
	title := image.Pt(min(bar.Min.X, p.Width-px(12)-titleWidth), bar.Min.Y-px(20))
	heading := image.Rect(title.X, title.Y-px(12), title.X+titleWidth, title.Y).Inset(-px(6))
	p.Look.Background.veil(img, heading.Union(image.Rect(bar.Min.X, title.Y, p.Width-px(6), title.Y+1)))
	p.Look.Background.veil(img, image.Rect(bar.Min.X-px(6), heading.Max.Y, p.Width-px(6), bar.Max.Y+px(12)))
	p.fillBar(img, bar, f)
	for i, tick := range ticks {
		y := bar.Max.Y - px(1) - int(math.Round(span.fraction(tick)*float64(bar.Dy()-px(1))))
		draw.Draw(img, image.Rect(right, y, right+px(4), y+px(1)), ink, image.Point{}, draw.Over)
		pen.Dot = fixed.P(right+px(8), y+px(6))
		pen.DrawString(labels[i])
	}
	pen.Dot = fixed.P(title.X, title.Y)
	pen.DrawString(name)
	return nil
}

// veil fades what lies in a rectangle, so that ink can be read over it. It leaves the bare background as it is.
func (b Background) veil(img *image.RGBA, box image.Rectangle) {
	paper := b.fill()
	if b == Transparent {
		paper = White.fill()
	}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			c := img.RGBAAt(x, y)
			fade := func(from, to uint8) uint8 { return uint8((int(from) + 5*int(to)*int(c.A)/255) / 6) }
			img.SetRGBA(x, y, color.RGBA{fade(c.R, paper.R), fade(c.G, paper.G), fade(c.B, paper.B), c.A})
		}
	}
}

// barPoint is a point, but larger in a small picture so that the labels can be read.
func (p Picture) barPoint() float64 { return max(p.point(), min(0.75, 1.5*p.point())) }

func newFace(pixels float64) (font.Face, error) {
	parsed, err := typeface()
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: pixels, DPI: 72})
}

func (p Picture) fillBar(img *image.RGBA, bar image.Rectangle, f *Field) {
	colors, span, spacing := p.Look.palette(f), f.shaded(p.Look), f.Spacing(p.Look)
	edge := image.NewUniform(color.NRGBA{128, 128, 128, 110})
	draw.Draw(img, bar.Inset(-max(1, int(p.point()))), edge, image.Point{}, draw.Over)
	for y := bar.Min.Y; y < bar.Max.Y; y++ {
		v := span.lo + span.length()*(float64(bar.Max.Y-y)-0.5)/float64(bar.Dy())
		if p.Look.Bands && !f.Plain {
			v = (math.Floor(v/spacing) + 0.5) * spacing
		}
		shade := image.NewUniform(colors.at(span.fraction(v)))
		draw.Draw(img, image.Rect(bar.Min.X, y, bar.Max.X, y+1), shade, image.Point{}, draw.Src)
	}
	// A pointed end says that there are values beyond it.
	fields := []*Field{f}
	if beside := p.Model.Beside; beside != nil && beside.Field != nil && p.Model.Colors == nil {
		fields = append(fields, beside.Field)
	}
	for _, f := range fields {
		if f.span(); f.held.hi > max(span.hi, 0) {
			fillPoint(img, bar, bar.Min.Y-1, -1, colors.at(1))
		}
		if f.held.lo < min(span.lo, 0) {
			fillPoint(img, bar, bar.Max.Y, 1, colors.at(0))
		}
	}
}

// fillPoint draws a triangle as wide as the bar, from a row, up or down.
func fillPoint(img *image.RGBA, bar image.Rectangle, from, way int, c color.RGBA) {
	for i := range (bar.Dx() + 1) / 2 {
		y := from + way*(i+1)
		draw.Draw(img, image.Rect(bar.Min.X+i, y, bar.Max.X-i, y+1), image.NewUniform(c), image.Point{}, draw.Src)
	}
}

// ticks are a few round values in the interval, with labels of equally many decimals.
func (s interval) ticks() (values []float64, labels []string) {
	step := roundStep(s.length() / 6)
	values = s.multiples(step)
	decimals := int(max(0, math.Ceil(-math.Log10(step)-1e-9)))
	for _, v := range values {
		label := strconv.FormatFloat(v, 'f', decimals, 64)
		if decimals > 5 || step > 1e5 {
			label = strconv.FormatFloat(v, 'g', 3, 64)
		}
		labels = append(labels, strings.NewReplacer("e-0", "e−", "e+0", "e", "-", "−").Replace(label))
	}
	return values, labels
}
