package render

import (
	"image"
	"image/color"
	"math"
	"strings"

	"github.com/cphm-go/cphm/render/internal/page"
)

// The inks of two sets of isolines. They stay apart with any colour blindness, and multiply to nearly black.
var (
	ownInk  = color.RGBA{0xeb, 0x64, 0x14, 255}
	overInk = color.RGBA{0x14, 0x78, 0xe6, 255}
)

// besideStrip is the width kept for the colour bar beside two panes, in points.
const besideStrip = 92

// paneWidth is that of the part of the picture in which the model is drawn.
func (p Picture) paneWidth() int {
	if p.Model.Beside == nil {
		return p.Width
	}
	width := p.Width
	if p.Look.ColorBar {
		width -= min(width/4, besideStrip*p.Height/800+besideStrip/4)
	}
	return max(width/2, 1)
}

// Span is the range of values that the colour map covers, or zeros if there is none.
// Two models side by side share one.
func (p Picture) Span() [2]float64 {
	f := p.barField()
	if f == nil || f.Regions {
		return [2]float64{}
	}
	span := f.Span(p.Look)
	if beside := p.Model.Beside; beside != nil && beside.Field != nil && p.Model.Colors == nil {
		other := beside.Field.Span(p.Look)
		span = [2]float64{min(span[0], other[0]), max(span[1], other[1])}
	}
	return span
}

// drawCaptions heads the picture with its model's caption, or with a key to two sets of isolines.
func (p Picture) drawCaptions(on page.Page) {
	if over := p.Model.Over; over != nil {
		p.drawCaption(on, over.Caption, 0, p.Width/2, &overInk)
		p.drawCaption(on, p.Model.Caption, p.Width/2, p.Width, &ownInk)
	} else {
		p.drawCaption(on, p.Model.Caption, 0, p.Width, nil)
	}
}

// drawCaption centres lines of text between two columns. The first is the largest, and follows a sample of its ink, if it has one.
func (p Picture) drawCaption(on page.Page, caption string, left, right int, ink *color.RGBA) {
	if caption == "" {
		return
	}
	px := p.pixels
	y, size, sample := px(12), 18*p.barPoint(), 0
	if ink != nil {
		sample = px(32)
	}
	for line := range strings.SplitSeq(caption, "\n") {
		fitted := max(1, size*min(1, float64(right-left-sample-px(16))/page.Width(line, size)))
		width, height := int(math.Ceil(page.Width(line, fitted)))+sample, int(1.35*size)
		x := (left + right - width) / 2
		on.Veil(image.Rect(x-px(6), y, x+width+px(6), y+height), p.Look.Background.fill())
		if sample > 0 {
			on.Rect(image.Rect(x, y+height/2-px(1), x+px(24), y+height/2+px(2)), *ink)
		}
		on.Text(line, image.Pt(x+sample, y+int(size)), fitted, p.Look.Background.ink())
		y, size, sample = y+height, fontSize*p.barPoint(), 0
	}
}
