package render

import (
	"context"
	"image"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/render/internal/page"
)

// lifted says what is left out of a pane's image, to be drawn over it as vectors.
type lifted struct{ isolines, marks bool }

// WriteVectors writes the picture as "pdf" or "svg". The shaded surface is an image, which draw makes.
// The isolines, sources, paths, tapes, colour bar and text are vectors.
func (p Picture) WriteVectors(ctx context.Context, w io.Writer, format string, draw func(context.Context, Picture) (*image.RGBA, error)) error {
	if err := p.validate(); err != nil {
		return err
	}
	l, start := p.layout(), page.NewPDF
	if format == "svg" {
		start = page.NewSVG
	}
	file := start(l.size, p.Figure.Resolution(), p.Metadata)
	err := p.compose(file, l, func(pane pane) error {
		m, bare := pane.Model, pane.Picture
		// A cloud's isolines lie on discs that overlap, and the whole band's nodes float above them. Both are best left in the image.
		bare.lifted = lifted{isolines: m.Geometry != nil && !m.Geometry.splats && (m.Nodes == nil || m.Slice != nil), marks: true}
		bare.Figure, bare.Look.ColorBar = Figure{}, false
		bare.Width, bare.Height = max(bare.Width, MinSize), max(bare.Height, MinSize)
		img, err := draw(ctx, bare)
		if err != nil {
			return err
		}
		if file.Image(img, pane.box); m.Geometry != nil {
			file.Within(pane.box, bare.drawLifted)
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	return file.Save(w)
}

func (p Picture) drawLifted(on page.Page) {
	sight := p.newSight()
	if f := p.Model.Field; p.lifted.isolines && f != nil && !f.Plain {
		if p.Model.Over != nil {
			p.Look.IsolineSpacing, p.Look.IsolineWidth = f.Spacing(p.Look), 1.3*p.Look.IsolineWidth
			p.drawIsolines(on, sight, p.Model.Over.Field, func(float64) color.Color { return overInk })
			p.drawIsolines(on, sight, f, func(float64) color.Color { return ownInk })
		} else if p.Look.Isolines {
			p.drawIsolines(on, sight, f, p.isolineColor)
		}
	}
	slice := p.slice()
	for i, s := range slices.Concat(slice, p.marks()) {
		if s.lift == behind {
			continue
		}
		var lines [][]r2.Vec
		for _, polyline := range joined(s.segments) {
			lines = append(lines, sight.seenParts(polyline, s.lift*p.point(), i >= len(slice))...)
		}
		if lines != nil {
			on.Lines(lines, s.radius*p.point(), s.color)
		}
	}
}

func (p Picture) drawIsolines(on page.Page, sight *sight, f *Field, colorAt func(level float64) color.Color) {
	painted := paint(p.Model.Geometry, f)
	positions, values := make([]r3.Vec, len(painted.vertices)), make([]float64, len(painted.vertices))
	for i, v := range painted.vertices {
		if positions[i], values[i] = v.position.wide(), float64(v.value); v.label == noValue {
			values[i] = math.Inf(1)
		}
	}
	for _, level := range f.Levels(p.fieldLook()) {
		share := f.span().fraction(level)
		if p.Front != 0 && share > p.Front {
			break
		}
		var lines [][]r2.Vec
		for _, contour := range trimesh.Contours(positions, painted.faces, values, share) {
			lines = append(lines, sight.seenParts(contour, 0.5, true)...)
		}
		if lines != nil && p.Look.IsolineWidth > 0 {
			on.Lines(lines, p.Look.IsolineWidth*p.point()/2, colorAt(level))
		}
	}
}

// isolineColor is lineColor of surface.frag, for a surface in full light.
func (p Picture) isolineColor(level float64) color.Color {
	f := p.Model.Field
	if p.Model.Colors != nil || f.Regions {
		return outlineColor
	}
	c := p.Look.palette(f).at(f.shaded(p.Look).fraction(level))
	r, g, b := float64(c.R), float64(c.G), float64(c.B)
	if 0.3*r+0.59*g+0.11*b < 0.24*255 {
		return color.RGBA{uint8(0.7*r + 92), uint8(0.7*g + 92), uint8(0.7*b + 92), 255}
	}
	return color.RGBA{uint8(0.42 * r), uint8(0.36 * g), uint8(0.42 * b), 255}
}

// joined makes polylines of segments that follow one another.
func joined(segments []segment) (lines [][]r3.Vec) {
	for i, s := range segments {
		if i == 0 || s[0] != segments[i-1][1] {
			lines = append(lines, []r3.Vec{s[0].wide()})
		}
		if s[1] != s[0] {
			lines[len(lines)-1] = append(lines[len(lines)-1], s[1].wide())
		}
	}
	return lines
}
