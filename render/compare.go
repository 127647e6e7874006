package render

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
)

// The inks of two sets of isolines. They stay apart with any colour blindness, and multiply to nearly black.
var (
	ownInk  = color.RGBA{0xeb, 0x64, 0x14, 255}
	overInk = color.RGBA{0x14, 0x78, 0xe6, 255}
)

// barStrip is the width kept for the colour bar beside two panes, in points.
const barStrip = 92

// paneWidth is that of the part of the picture in which the model is drawn.
func (p Picture) paneWidth() int {
	if p.Model.Beside == nil {
		return p.Width
	}
	width := p.Width
	if p.Look.ColorBar {
		width -= min(width/4, barStrip*p.Height/800+barStrip/4)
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

// drawPanes draws two models side by side, under one camera and with one scale.
func (r *Renderer) drawPanes(ctx context.Context, p Picture, img *image.RGBA) error {
	p.Look.Range = p.Span()
	if f := p.Model.Field; f != nil && p.Model.Colors != nil { // the range is not the field's, so it gives no common spacing
		p.Look.IsolineSpacing = f.Spacing(p.fieldLook())
	}
	draw.Draw(img, img.Rect, image.NewUniform(p.Look.Background.fill()), image.Point{}, draw.Src)
	for i, model := range []Model{*p.Model.Beside, p.Model} {
		pane := p
		pane.Model, pane.Model.Beside, pane.Width, pane.Look.ColorBar, pane.second = model, nil, p.paneWidth(), false, i == 0
		pane.panePoint, pane.Model.Annotations = p.point(), p.Model.Annotations
		pane.Look.Axes, pane.Look.ScaleBar = p.Look.Axes && i == 0, p.Look.ScaleBar && i == 1
		drawn, err := r.draw(ctx, pane)
		if err != nil {
			return err
		}
		draw.Draw(img, drawn.Rect.Add(image.Pt(i*pane.Width, 0)), drawn, image.Point{}, draw.Src)
	}
	rule := image.Rect(p.paneWidth(), p.Height/20, p.paneWidth()+max(1, int(p.point())), p.Height-p.Height/20)
	draw.Draw(img, rule, image.NewUniform(color.NRGBA{128, 128, 128, 70}), image.Point{}, draw.Over)
	return p.drawColorBar(img)
}

// drawCaptions heads the picture with its model's caption, or with a key to two sets of isolines.
func (p Picture) drawCaptions(img *image.RGBA) error {
	if over := p.Model.Over; over != nil {
		half := p.Width / 2
		if err := p.drawCaption(img, over.Caption, 0, half, &overInk); err != nil {
			return err
		}
		return p.drawCaption(img, p.Model.Caption, half, p.Width, &ownInk)
	}
	return p.drawCaption(img, p.Model.Caption, 0, p.Width, nil)
}

// drawCaption centres lines of text between two columns, the first the largest and after a sample of its ink, if it has one.
func (p Picture) drawCaption(img *image.RGBA, caption string, left, right int, ink *color.RGBA) error {
	if caption == "" {
		return nil
	}
	point := p.barPoint()
	px := func(points float64) int { return max(1, int(math.Round(points*point))) }
	y, size, sample := px(12), 18*point, 0
	if ink != nil {
		sample = px(32)
	}
	for line := range strings.SplitSeq(caption, "\n") {
		face, err := fittedFace(line, size, right-left-sample-px(16))
		if err != nil {
			return fmt.Errorf("loading the caption's font: %w", err)
		}
		width, height := font.MeasureString(face, line).Ceil()+sample, int(1.35*size)
		x := (left + right - width) / 2
		p.Look.Background.veil(img, image.Rect(x-px(6), y, x+width+px(6), y+height))
		if sample > 0 {
			draw.Draw(img, image.Rect(x, y+height/2-px(1), x+px(24), y+height/2+px(2)), image.NewUniform(ink), image.Point{}, draw.Src)
		}
		pen := font.Drawer{Dst: img, Src: image.NewUniform(p.Look.Background.ink()), Face: face, Dot: fixed.P(x+sample, y+int(size))}
		pen.DrawString(line)
		y, size, sample = y+height, 15*point, 0
	}
	return nil
}

// fittedFace is of the given size, or smaller if the text would be too wide.
func fittedFace(text string, pixels float64, width int) (font.Face, error) {
	face, err := newFace(pixels)
	if err != nil {
		return nil, err
	}
	if needed := font.MeasureString(face, text).Ceil(); needed > width {
		return newFace(max(1, pixels*float64(width)/float64(needed)))
	}
	return face, nil
}
