package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/render/internal/page"
)

// fontSize is that of the colour bar and the labels, in the bar's points.
const fontSize = 15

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

// barPoint is a point, but larger in a small picture so that the labels can be read. A figure's font size sets it.
func (p Picture) barPoint() float64 {
	if size := p.Figure.FontSize; size != 0 {
		return size * p.Figure.Resolution() / 72 / fontSize
	}
	return max(p.point(), min(0.75, 1.5*p.point()))
}

// pixels is a length in the bar's points, as a whole number of pixels.
func (p Picture) pixels(points float64) int { return max(1, int(math.Round(points*p.barPoint()))) }

func (p Picture) textWidth(text string) int {
	return int(math.Ceil(page.Width(text, fontSize*p.barPoint())))
}

// colorBar is the scale of the field, or of the colours that take its place.
type colorBar struct {
	Picture
	field      *Field
	span       interval // in the unit that is shown
	title      string
	ticks      []float64
	labels     []string
	labelWidth int
}

// colorBar returns nil if the picture has none.
func (p Picture) colorBar() *colorBar {
	f := p.barField()
	if !p.Look.ColorBar || p.Model.Geometry == nil || f == nil || f.Regions {
		return nil
	}
	b := &colorBar{Picture: p, field: f, span: f.shaded(p.Look), title: f.Title, labelWidth: p.pixels(24)}
	if unit := p.Model.Annotations.Unit; unit.ColorBar && unit.Symbol != "" {
		b.span, b.title = interval{b.span.lo * unit.Scale, b.span.hi * unit.Scale}, f.Title+" ("+unit.Symbol+")"
	}
	b.title = cmp.Or(p.Figure.BarTitle, b.title)
	b.ticks, b.labels = b.span.ticks()
	for _, label := range b.labels {
		b.labelWidth = max(b.labelWidth, p.textWidth(label))
	}
	return b
}

func (b *colorBar) isLevel() bool { return b.Figure.BarSide == Top || b.Figure.BarSide == Bottom }

// barStrip is the width or the height that a figure keeps for its colour bar.
func (p Picture) barStrip() image.Point {
	switch b := p.colorBar(); {
	case b == nil:
		return image.Point{}
	case b.isLevel():
		return image.Pt(0, min(p.pixels(76), p.Height/2))
	default:
		return image.Pt(min(max(b.labelWidth+p.pixels(49), p.textWidth(b.title)+p.pixels(18)), p.Width/2), 0)
	}
}

// drawColorBar puts the bar at the right of an area, or across its middle.
func (p Picture) drawColorBar(on page.Page, area image.Rectangle) {
	switch b := p.colorBar(); {
	case b == nil:
	case b.isLevel():
		b.drawLevel(on, area)
	default:
		b.drawUpright(on, area)
	}
}

func (b *colorBar) write(on page.Page, text string, x, y int) {
	on.Text(text, image.Pt(x, y), fontSize*b.barPoint(), b.Look.Background.ink())
}

func (b *colorBar) drawUpright(on page.Page, area image.Rectangle) {
	px, middle, paper := b.pixels, (area.Min.Y+area.Max.Y)/2, b.Look.Background.fill()
	right, half := area.Max.X-px(26)-b.labelWidth, max(min(px(190), area.Dy()/2-px(38)), 1)
	bar := image.Rect(right-px(15), middle-half, right, middle+half)
	title := image.Pt(min(bar.Min.X, area.Max.X-px(12)-b.textWidth(b.title)), bar.Min.Y-px(20))
	heading := image.Rect(title.X, title.Y-px(12), title.X+b.textWidth(b.title), title.Y).Inset(-px(6))
	on.Veil(heading.Union(image.Rect(bar.Min.X, title.Y, area.Max.X-px(6), title.Y+1)), paper)
	on.Veil(image.Rect(bar.Min.X-px(6), heading.Max.Y, area.Max.X-px(6), bar.Max.Y+px(12)), paper)
	b.fill(on, bar, bar.Dy(), bar.Dx(), func(along, across int) image.Point { return image.Pt(bar.Min.X+across, bar.Max.Y-along) })
	for i, tick := range b.ticks {
		y := bar.Max.Y - px(1) - int(math.Round(b.span.fraction(tick)*float64(bar.Dy()-px(1))))
		on.Rect(image.Rect(right, y, right+px(4), y+px(1)), b.Look.Background.ink())
		b.write(on, b.labels[i], right+px(8), y+px(6))
	}
	b.write(on, b.title, title.X, title.Y)
}

func (b *colorBar) drawLevel(on page.Page, area image.Rectangle) {
	px, middle := b.pixels, (area.Min.X+area.Max.X)/2
	half := max(min(max(px(190), len(b.ticks)*(b.labelWidth+px(10))/2), area.Dx()/2-b.labelWidth), 1)
	bar := image.Rect(middle-half, area.Min.Y+px(30), middle+half, area.Min.Y+px(45))
	b.fill(on, bar, bar.Dx(), bar.Dy(), func(along, across int) image.Point { return bar.Min.Add(image.Pt(along, across)) })
	for i, tick := range b.ticks {
		x := bar.Min.X + int(math.Round(b.span.fraction(tick)*float64(bar.Dx()-px(1))))
		on.Rect(image.Rect(x, bar.Max.Y, x+px(1), bar.Max.Y+px(4)), b.Look.Background.ink())
		b.write(on, b.labels[i], x-b.textWidth(b.labels[i])/2, bar.Max.Y+px(20))
	}
	b.write(on, b.title, middle-b.textWidth(b.title)/2, bar.Min.Y-px(9))
}

// fill colours the bar. at gives the pixel that is so far along it from its low end, and so far across it.
func (b *colorBar) fill(on page.Page, bar image.Rectangle, length, width int, at func(along, across int) image.Point) {
	f, look := b.field, b.Look
	colors, span, spacing := look.palette(f), f.shaded(look), f.Spacing(look)
	on.Rect(bar.Inset(-max(1, int(b.point()))), color.NRGBA{128, 128, 128, 110})
	for i := range length {
		v := span.lo + span.length()*(float64(i)+0.5)/float64(length)
		if look.Bands && !f.Plain {
			v = (math.Floor(v/spacing) + 0.5) * spacing
		}
		// Each step runs under the next, or a viewer of vectors would show seams between them.
		on.Rect(image.Rectangle{at(i, 0), at(min(i+8, length), width)}.Canon(), colors.at(span.fraction(v)))
	}
	// A pointed end says that there are values beyond it.
	point := func(from, way int, c color.RGBA) {
		var corners []r2.Vec
		for _, p := range []image.Point{at(from+way, 0), at(from+way, width), at(from+way*(1+width/2), width/2)} {
			corners = append(corners, r2.Vec{X: float64(p.X), Y: float64(p.Y)})
		}
		on.Polygon(corners, c)
	}
	fields := []*Field{f}
	if beside := b.Model.Beside; beside != nil && beside.Field != nil && b.Model.Colors == nil {
		fields = append(fields, beside.Field)
	}
	for _, f := range fields {
		if f.span(); f.held.hi > max(span.hi, 0) {
			point(length, 1, colors.at(1))
		}
		if f.held.lo < min(span.lo, 0) {
			point(0, -1, colors.at(0))
		}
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
