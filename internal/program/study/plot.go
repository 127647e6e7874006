package study

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/solver"
)

// Plot is a table's errors on logarithmic axes.
type Plot struct {
	Table
	ByTime  bool // against the seconds of each solve, and not the variable
	Present *Row // a setting to mark, or nil; its errors may be NaN
}

// Mark is where an error of a row was drawn, in pixels.
type Mark struct {
	At  image.Point
	Row Row
}

// palette has the colours of a plot. Its series stay apart with any colour blindness.
type palette struct {
	paper, ink, grid color.Color
	series           [3]color.Color
}

var (
	lightPalette = palette{color.White, color.Gray{0x22}, color.Gray{0xe4},
		[3]color.Color{color.RGBA{0, 0x72, 0xb2, 0xff}, color.RGBA{0xd5, 0x5e, 0, 0xff}, color.RGBA{0, 0x9e, 0x73, 0xff}}}
	darkPalette = palette{color.RGBA{0x17, 0x17, 0x18, 0xff}, color.Gray{0xe0}, color.Gray{0x38},
		[3]color.Color{color.RGBA{0x56, 0xb4, 0xe9, 0xff}, color.RGBA{0xe6, 0x9f, 0, 0xff}, color.RGBA{0xcc, 0x79, 0xa7, 0xff}}}
)

// Image draws the plot for a screen. Scale is the screen's pixels to a point.
func (p Plot) Image(width, height int, scale float64, dark bool) (image.Image, []Mark) {
	colors := lightPalette
	if dark {
		colors = darkPalette
	}
	dpi := max(1, int(math.Round(scale*vg.Inch.Points())))
	canvas := vgimg.NewWith(vgimg.UseImage(image.NewRGBA(image.Rect(0, 0, max(width, 1), max(height, 1)))), vgimg.UseDPI(dpi))
	place := p.draw(canvas, colors)
	if place == nil {
		return canvas.Image(), nil
	}
	var marks []Mark
	for _, row := range p.Rows {
		for _, point := range p.points(row) {
			at := place(point)
			marks = append(marks, Mark{image.Pt(int(at.X.Dots(float64(dpi))), height-int(at.Y.Dots(float64(dpi)))), row})
		}
	}
	return canvas.Image(), marks
}

func (p Plot) write(w io.Writer, format string) error {
	const width, height = 7.2 * vg.Inch, 4.8 * vg.Inch
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = pdfCanvas{vgpdf.New(width, height)}
	default:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	}
	p.draw(canvas, lightPalette)
	_, err := canvas.WriteTo(w)
	return err
}

// Slopes lists those of the guide lines: the orders of the methods, the lowest first. Only a plot against Δx has any.
func (p Plot) Slopes() (slopes []int) {
	if p.Vary != Dx || p.ByTime {
		return nil
	}
	for _, method := range p.methods() {
		slopes = append(slopes, method.Traits().Order) // a fixed problem has the default's, which is 2
	}
	slices.Sort(slopes)
	return slices.Compact(slopes)
}

// draw returns the place on the canvas of each point of the plot, or nil if there was nothing to draw, or no room.
func (p Plot) draw(canvas vg.CanvasSizer, colors palette) func(plotter.XY) vg.Point {
	const margin, smallest, legendGap = 10, 160, 12
	page := draw.New(canvas)
	page.SetColor(colors.paper)
	page.Fill(page.Path())
	all := p.series(func(Row) bool { return true }, Max)
	if len(all) == 0 || min(page.Size().X, page.Size().Y) < smallest {
		return nil
	}
	chart := p.frame(colors)
	p.addErrors(chart, colors)
	for _, slope := range p.Slopes() {
		addSlope(chart, p.series(func(r Row) bool { return r.Method.Traits().Order == slope }, Max), slope, colors.ink)
	}
	p.addPresent(chart, colors.ink)
	chart.X.Min, chart.X.Max = chart.X.Min/1.12, chart.X.Max*1.12
	if chart.X.Tick.Marker = ticksAt(all); p.ByTime {
		chart.X.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	chart.Y.Min, chart.Y.Max = math.Pow(10, math.Floor(math.Log10(chart.Y.Min/1.05))), math.Pow(10, math.Ceil(math.Log10(chart.Y.Max*1.05)))
	chart.Y.Min *= 0.999 // or rounding can cost the lowest decade its ticks

	// The legend stands beside the axes, where it can hide nothing.
	legend := chart.Legend
	chart.Legend = plot.NewLegend()
	area := draw.Crop(page, margin, -margin, margin, -margin)
	beside := draw.Crop(area, area.Size().X-min(legend.Rectangle(area).Size().X, area.Size().X/3), 0, 0, -2*margin)
	area = draw.Crop(area, 0, -beside.Size().X-legendGap, 0, 0)
	chart.Draw(area)
	legend.Draw(beside)
	data := chart.DataCanvas(area)
	x, y := chart.Transforms(&data)
	return func(point plotter.XY) vg.Point { return vg.Point{X: x(point.X), Y: y(point.Y)} }
}

// across is a row's place on the horizontal axis.
func (p Plot) across(row Row) float64 {
	if p.ByTime {
		return row.seconds()
	}
	return p.Vary.Of(row)
}

func isPlottable(point plotter.XY) bool { return point.X > 0 && point.Y > 0 && !math.IsInf(point.Y, 1) }

// points are those of a row's errors that logarithmic axes can hold.
func (p Plot) points(row Row) plotter.XYs {
	both := plotter.XYs{{X: p.across(row), Y: row.MaxError}, {X: p.across(row), Y: row.MeanError}}
	return slices.DeleteFunc(both, func(point plotter.XY) bool { return !isPlottable(point) })
}

// series is an error of some rows, in the order of the variable. A finer solve may have been the quicker.
func (p Plot) series(chosen func(Row) bool, norm Norm) (points plotter.XYs) {
	inOrder := func(a, b Row) int { return cmp.Compare(p.Vary.Of(a), p.Vary.Of(b)) }
	for _, row := range slices.SortedStableFunc(slices.Values(p.Rows), inOrder) {
		if point := (plotter.XY{X: p.across(row), Y: norm.of(row)}); chosen(row) && isPlottable(point) {
			points = append(points, point)
		}
	}
	return points
}

// frame is an empty log-log plot.
func (p Plot) frame(colors palette) *plot.Plot {
	chart := plot.New()
	chart.BackgroundColor = nil
	chart.Title.Text, chart.Title.Padding = p.Title, 8
	chart.X.Label.Text, chart.Y.Label.Text = [...]string{"Δx", "source width H / Δx", "time step Δt / Δx²"}[p.Vary], "relative error"
	if p.ByTime {
		chart.X.Label.Text = "seconds to set up and solve"
	}
	chart.Y.Tick.Marker = plot.TickerFunc(percentTicks)
	for _, axis := range []*plot.Axis{&chart.X, &chart.Y} {
		axis.Scale, axis.Padding = plot.LogScale{}, 0
		axis.Color, axis.Tick.Color = colors.ink, colors.ink
	}
	for _, style := range []*text.Style{
		&chart.Title.TextStyle, &chart.Legend.TextStyle, &chart.X.Label.TextStyle, &chart.Y.Label.TextStyle, &chart.X.Tick.Label, &chart.Y.Tick.Label,
	} {
		style.Color, style.Font.Variant = colors.ink, "Sans"
	}
	chart.Legend.Top, chart.Legend.Left, chart.Legend.Padding = true, true, 3
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = colors.grid, colors.grid
	chart.Add(grid)
	return chart
}

// addErrors gives each method a colour, and each kind of error a mark.
func (p Plot) addErrors(chart *plot.Plot, colors palette) {
	styled := func(points plotter.XYs, c color.Color, isMean bool) (*plotter.Line, *plotter.Scatter) {
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: 1.5}}
		marks := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 3, Shape: draw.CircleGlyph{}}}
		if isMean {
			line.Width, marks.Shape = 0.7, draw.SquareGlyph{}
		}
		return line, marks
	}
	methods, keyColor := p.methods(), colors.ink
	for _, method := range methods {
		c := colors.series[max(slices.Index(solver.Methods(), method), 0)%len(colors.series)]
		ofMethod := func(r Row) bool { return r.Method == method }
		line, marks := styled(p.series(ofMethod, Max), c, false)
		meanLine, meanMarks := styled(p.series(ofMethod, Mean), c, true)
		p.addSpread(chart, method, c)
		chart.Add(line, marks, meanLine, meanMarks)
		if len(methods) > 1 {
			chart.Legend.Add(p.withOrder(string(method), method, Max), line)
		} else {
			keyColor = c
		}
	}
	for i, name := range []string{"max error", "mean error"} {
		line, marks := styled(nil, keyColor, i == 1)
		if len(methods) == 1 {
			name = p.withOrder(name, methods[0], Norm(i))
		}
		chart.Legend.Add(name, line, marks)
	}
}

func (p Plot) withOrder(name string, method solver.Method, n Norm) string {
	if order := p.Order(method, n); !math.IsNaN(order) {
		return fmt.Sprintf("%s, order %.1f", strings.TrimSuffix(name, " error"), order)
	}
	return name
}

// addSpread draws a pale bar from the least to the greatest error of each row's grids.
func (p Plot) addSpread(chart *plot.Plot, method solver.Method, c color.Color) {
	pale, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	pale.A = 110
	for _, row := range p.Rows {
		for _, n := range []Norm{Max, Mean} {
			least, most := row.Spread(n)
			if bar := (plotter.XYs{{X: p.across(row), Y: least}, {X: p.across(row), Y: most}}); row.Method == method && least < most && isPlottable(bar[0]) && isPlottable(bar[1]) {
				chart.Add(&plotter.Line{XYs: bar, LineStyle: draw.LineStyle{Color: pale, Width: 7}})
			}
		}
	}
}

// addSlope draws the line C·Δx^slope, a little above the coarsest point.
func addSlope(chart *plot.Plot, points plotter.XYs, slope int, c color.Color) {
	if len(points) < 2 {
		return
	}
	fine, coarse := points[0], points[len(points)-1]
	coarse.Y *= 1.6
	fine.Y = coarse.Y * math.Pow(fine.X/coarse.X, float64(slope))
	dashes := []vg.Length{vg.Length(4*slope - 2), 3}
	line := &plotter.Line{XYs: plotter.XYs{fine, coarse}, LineStyle: draw.LineStyle{Color: c, Width: 1, Dashes: dashes}}
	chart.Add(line)
	chart.Legend.Add("slope "+strconv.Itoa(slope), line)
}

// addPresent marks a setting by a rule, and its errors by rings.
func (p Plot) addPresent(chart *plot.Plot, c color.Color) {
	if p.Present == nil || !(p.across(*p.Present) > 0) {
		return
	}
	x := p.across(*p.Present)
	rings := &plotter.Scatter{XYs: p.points(*p.Present), GlyphStyle: draw.GlyphStyle{Color: c, Radius: 6, Shape: draw.RingGlyph{}}}
	chart.Add(rule{x, c}, rings)
	chart.X.Min, chart.X.Max = min(chart.X.Min, x), max(chart.X.Max, x)
	chart.Legend.Add("in view", rule{x, c}, rings)
}

// rule is a vertical line across a plot.
type rule struct {
	x     float64
	color color.Color
}

func (r rule) Plot(c draw.Canvas, chart *plot.Plot) {
	x, _ := chart.Transforms(&c)
	r.strokeAt(c, x(r.x))
}

func (r rule) Thumbnail(c *draw.Canvas) { r.strokeAt(*c, c.Center().X) }

func (r rule) strokeAt(c draw.Canvas, x vg.Length) {
	c.StrokeLine2(draw.LineStyle{Color: r.color, Width: 0.7}, x, c.Min.Y, x, c.Max.Y)
}

func ticksAt(points plotter.XYs) plot.ConstantTicks {
	const mostLabels = 8
	points = slices.CompactFunc(slices.Clone(points), func(a, b plotter.XY) bool { return a.X == b.X })
	ticks := make(plot.ConstantTicks, len(points))
	for i, point := range points {
		ticks[i].Value = point.X
		if i%((len(points)+mostLabels-1)/mostLabels) == 0 {
			ticks[i].Label = numeral.Short(point.X, 3)
		}
	}
	return ticks
}

// roundTicks are at 1, 2 and 5 times each power of ten.
func roundTicks(least, most float64) (ticks []plot.Tick) {
	for power := math.Floor(math.Log10(least)); power <= math.Log10(most); power++ {
		for _, digit := range []float64{1, 2, 5} {
			if v := digit * math.Pow(10, power); v >= least && v <= most {
				ticks = append(ticks, plot.Tick{Value: v, Label: numeral.Short(v, 1)})
			}
		}
	}
	return ticks
}

// percentTicks write errors as the window does.
func percentTicks(least, most float64) []plot.Tick {
	ticks := plot.LogTicks{}.Ticks(least, most)
	for i, tick := range ticks {
		if !tick.IsMinor() {
			ticks[i].Label = numeral.Percent(tick.Value)
		}
	}
	return ticks
}
