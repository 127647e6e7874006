package study

import (
	"cmp"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// palette has the colours of a plot. Blue and orange stay apart with any colour blindness.
type palette struct{ paper, ink, grid, maxError, meanError color.Color }

var (
	lightPalette = palette{color.White, color.Gray{0x22}, color.Gray{0xe4}, color.RGBA{0xd5, 0x5e, 0, 0xff}, color.RGBA{0, 0x72, 0xb2, 0xff}}
	darkPalette  = palette{color.RGBA{0x17, 0x17, 0x18, 0xff}, color.Gray{0xe0}, color.Gray{0x38}, color.RGBA{0xe6, 0x9f, 0, 0xff}, color.RGBA{0x56, 0xb4, 0xe9, 0xff}}
)

// Image draws the plot for a screen. Scale is the screen's pixels to a point.
func (t Table) Image(width, height int, scale float64, dark bool) image.Image {
	colors := lightPalette
	if dark {
		colors = darkPalette
	}
	dpi := max(1, int(math.Round(scale*vg.Inch.Points())))
	canvas := vgimg.NewWith(vgimg.UseImage(image.NewRGBA(image.Rect(0, 0, max(width, 1), max(height, 1)))), vgimg.UseDPI(dpi))
	t.draw(canvas, colors)
	return canvas.Image()
}

func (t Table) writePlot(w io.Writer, format string) error {
	const width, height = 6.4 * vg.Inch, 4.8 * vg.Inch
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = pdfCanvas{vgpdf.New(width, height)}
	default:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	}
	t.draw(canvas, lightPalette)
	_, err := canvas.WriteTo(w)
	return err
}

func (t Table) draw(canvas vg.CanvasSizer, colors palette) {
	const margin, smallest = 10, 160
	page := draw.New(canvas)
	page.SetColor(colors.paper)
	page.Fill(page.Path())
	maxErrors := t.series(func(r Row) float64 { return r.MaxError })
	meanErrors := t.series(func(r Row) float64 { return r.MeanError })
	if len(maxErrors) == 0 || min(page.Size().X, page.Size().Y) < smallest {
		return
	}
	p := t.frame(colors)
	addSeries(p, "max error", maxErrors, colors.maxError, draw.CircleGlyph{})
	addSeries(p, "mean error", meanErrors, colors.meanError, draw.BoxGlyph{})
	if t.Vary == Dx && len(maxErrors) > 1 {
		addSlope(p, maxErrors, cmp.Or(t.Slope, 1), colors.ink)
	}
	p.X.Tick.Marker = ticksAt(maxErrors)
	p.X.Min, p.X.Max = p.X.Min/1.12, p.X.Max*1.12
	// Whole decades, with room below for the legend.
	p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min/2))), math.Pow(10, math.Ceil(math.Log10(p.Y.Max*1.05)))
	p.Y.Min *= 0.999 // or rounding can cost the lowest decade its ticks
	p.Draw(draw.Crop(page, margin, -margin, margin, -margin))
}

// series is an error against the variable, in order, without what a logarithmic axis cannot hold.
func (t Table) series(value func(Row) float64) plotter.XYs {
	var points plotter.XYs
	for _, row := range t.Rows {
		point := plotter.XY{X: row.Dx, Y: value(row)}
		if t.Vary == SourceWidth {
			point.X = row.SourceWidth
		}
		if point.X > 0 && point.Y > 0 && !math.IsInf(point.Y, 1) {
			points = append(points, point)
		}
	}
	slices.SortFunc(points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	return points
}

// frame is an empty log-log plot.
func (t Table) frame(colors palette) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.Padding = t.Title, 8
	p.X.Label.Text, p.Y.Label.Text = "Δx", "relative error"
	if t.Vary == SourceWidth {
		p.X.Label.Text = "source width H / Δx"
	}
	p.Y.Tick.Marker = plot.LogTicks{Prec: 1}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Padding = plot.LogScale{}, 0
		axis.Color, axis.Tick.Color = colors.ink, colors.ink
	}
	for _, style := range []*text.Style{&p.Title.TextStyle, &p.Legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label} {
		style.Color, style.Font.Variant = colors.ink, "Sans"
	}
	p.Legend.XOffs, p.Legend.YOffs, p.Legend.Padding = -6, 6, 2
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = colors.grid, colors.grid
	p.Add(grid)
	return p
}

func addSeries(p *plot.Plot, name string, points plotter.XYs, c color.Color, shape draw.GlyphDrawer) {
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: 1.5}}
	marks := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 3, Shape: shape}}
	p.Add(line, marks)
	p.Legend.Add(name, line, marks)
}

// addSlope draws the line C·Δx^slope, a little above the coarsest point.
func addSlope(p *plot.Plot, points plotter.XYs, slope float64, c color.Color) {
	fine, coarse := points[0], points[len(points)-1]
	coarse.Y *= 1.6
	fine.Y = coarse.Y * math.Pow(fine.X/coarse.X, slope)
	line := &plotter.Line{XYs: plotter.XYs{fine, coarse}, LineStyle: draw.LineStyle{Color: c, Width: 1, Dashes: []vg.Length{5, 3}}}
	p.Add(line)
	p.Legend.Add("slope "+strconv.FormatFloat(slope, 'g', -1, 64), line)
}

func ticksAt(points plotter.XYs) plot.ConstantTicks {
	const mostLabels = 8
	ticks := make(plot.ConstantTicks, len(points))
	for i, point := range points {
		ticks[i].Value = point.X
		if i%((len(points)+mostLabels-1)/mostLabels) == 0 {
			ticks[i].Label = strconv.FormatFloat(point.X, 'g', 3, 64)
		}
	}
	return ticks
}
