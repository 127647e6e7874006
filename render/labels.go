package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/render/internal/page"
)

var axisColors = [3]color.NRGBA{{0xd8, 0x3a, 0x48, 255}, {0x2a, 0x92, 0x48, 255}, {0x2c, 0x74, 0xe0, 255}}

// overlay draws flat on a finished image.
type overlay struct {
	Picture
	on    page.Page
	view  lens
	pt    float64           // pixels in a point
	taken []image.Rectangle // by labels and the colour bar
}

// drawOverlay adds the labels, the scale bar and the axes.
func (p Picture) drawOverlay(on page.Page) {
	a := p.Model.Annotations
	if p.Model.Geometry == nil || len(a.Tapes) == 0 && !p.Look.Numbers && !p.Look.ScaleBar && !p.Look.Axes {
		return
	}
	o := overlay{Picture: p, on: on, view: p.lens(), pt: p.barPoint()}
	if p.Look.ColorBar && p.barField() != nil {
		o.taken = append(o.taken, image.Rect(p.Width-int(90*o.pt), p.Height/2-int(230*o.pt), p.Width, p.Height/2+int(200*o.pt)))
	}
	if p.Look.Numbers && p.Look.Markers {
		o.drawNumbers(a.Sources, sourceColor)
	}
	if p.Look.Numbers {
		o.drawNumbers(a.Paths, pathColor)
	}
	for _, tape := range a.Tapes {
		o.drawLength(tape)
	}
	if p.Look.ScaleBar && p.Model.Geometry.frame.to == nil { // a stand-in has another scale
		o.drawScaleBar()
	}
	if p.Look.Axes {
		o.drawAxes()
	}
}

// locate is the pixel of a point of the surface, and whether it is seen there.
func (o *overlay) locate(point r3.Vec) (r2.Vec, bool) {
	at := o.Model.Geometry.frame.in(point)
	pixel := flat(o.view.project(at))
	return pixel, within(pixel.X, 0, float64(o.Width)) && within(pixel.Y, 0, float64(o.Height)) && o.sees(o.view, at)
}

func (o *overlay) drawNumbers(labels []Label, edge color.NRGBA) {
	for _, label := range labels {
		if pixel, seen := o.locate(label.At); seen {
			box, _ := o.place(label.Text, pixel, nil)
			o.drawPlate(label.Text, box, edge)
		}
	}
}

// drawLength labels a tape near the middle of what is seen of it, and clear of it if there is room.
func (o *overlay) drawLength(tape Tape) {
	const samples = 32
	if tape.Text == "" {
		return
	}
	var seen []r2.Vec
	for _, point := range evenly(tape.Line, 0, samples) {
		if pixel, ok := o.locate(point); ok {
			seen = append(seen, pixel)
		}
	}
	if len(seen) == 0 {
		return
	}
	var mean r2.Vec
	for _, pixel := range seen {
		mean = r2.Add(mean, r2.Scale(1/float64(len(seen)), pixel))
	}
	slices.SortFunc(seen, func(a, b r2.Vec) int { return cmp.Compare(r2.Norm2(r2.Sub(a, mean)), r2.Norm2(r2.Sub(b, mean))) })
	best, least := image.Rectangle{}, math.MaxInt
	for _, pixel := range seen {
		if box, faults := o.place(tape.Text, pixel, seen); faults < least {
			best, least = box, faults
		}
	}
	o.drawPlate(tape.Text, best, tapeColor)
}

// evenly returns at most n points along a polyline, at equal steps of at least some length.
func evenly(points []r3.Vec, step float64, n int) []r3.Vec {
	if len(points) < 2 {
		return points
	}
	lengths := make([]float64, len(points))
	for i, p := range points[1:] {
		lengths[i+1] = lengths[i] + vec.Chord(points[i], p)
	}
	if whole := lengths[len(points)-1]; whole < step*float64(n) {
		n = int(whole / step)
	}
	samples := make([]r3.Vec, n)
	for k := range samples {
		length := lengths[len(points)-1] * (float64(k) + 0.5) / float64(n)
		i, _ := slices.BinarySearch(lengths, length)
		if samples[k] = points[i]; i > 0 {
			samples[k] = vec.Lerp(points[i-1], points[i], (length-lengths[i-1])/(lengths[i]-lengths[i-1]))
		}
	}
	return samples
}

// place finds the box beside a pixel that is least in the way of the picture's edge, other labels and some pixels.
func (o *overlay) place(text string, anchor r2.Vec, avoid []r2.Vec) (best image.Rectangle, least int) {
	const gap, clash = 9, 100
	half := r2.Vec{X: max(o.textWidth(text)/2+7*o.pt, 11*o.pt), Y: 11 * o.pt}
	least = math.MaxInt
	for _, side := range []r2.Vec{{Y: -1}, {X: 1}, {Y: 1}, {X: -1}, {X: 1, Y: -1}, {X: -1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}} {
		centre := r2.Add(anchor, r2.Vec{X: side.X * (half.X + gap*o.pt), Y: side.Y * (half.Y + gap*o.pt)})
		box, faults := image.Rectangle{pixelOf(r2.Sub(centre, half)), pixelOf(r2.Add(centre, half))}, 0
		if !box.In(image.Rect(0, 0, o.Width, o.Height)) {
			faults += 2 * clash
		}
		if slices.ContainsFunc(o.taken, box.Overlaps) {
			faults += clash
		}
		for _, pixel := range avoid {
			if pixelOf(pixel).In(box.Inset(-int(gap * o.pt * 2 / 3))) {
				faults++
			}
		}
		if faults < least {
			best, least = box, faults
		}
	}
	return best, least
}

func pixelOf(p r2.Vec) image.Point { return image.Pt(int(math.Round(p.X)), int(math.Round(p.Y))) }

func (o *overlay) drawPlate(text string, box image.Rectangle, edge color.NRGBA) {
	o.taken = append(o.taken, box)
	radius := float64(box.Dy()) / 2
	left := r2.Vec{X: float64(box.Min.X) + radius, Y: float64(box.Min.Y) + radius}
	right := r2.Vec{X: float64(box.Max.X) - radius, Y: left.Y}
	o.drawLine(left, right, radius, edge)
	o.drawLine(left, right, radius-1.6*o.pt, haloColor)
	o.drawText(text, r2.Scale(0.5, r2.Add(left, right)), outlineColor)
}

// drawScaleBar is true at the depth of the point that the camera looks at.
func (o *overlay) drawScaleBar() {
	unit := o.Model.Annotations.Unit
	perPixel := o.view.pixel * o.Model.Geometry.frame.radius * cmp.Or(unit.Scale, 1)
	length := roundStep(130 * o.pt * perPixel)
	text := numeral.Short(length, 1)
	if unit.Symbol != "" {
		text += " " + unit.Symbol
	}
	if !o.Camera.Orthographic {
		text = "≈ " + text
	}
	end := image.Pt(o.Width, o.Height).Sub(pixelOf(r2.Vec{X: 30 * o.pt, Y: 26 * o.pt}))
	bar := image.Rectangle{end.Sub(pixelOf(r2.Vec{X: length / perPixel, Y: max(1, 4*o.pt)})), end}
	above := r2.Vec{X: float64(bar.Min.X+bar.Max.X) / 2, Y: float64(bar.Min.Y) - 13*o.pt}
	half := r2.Vec{X: o.textWidth(text) / 2, Y: 6 * o.pt}
	o.on.Veil(bar.Union(image.Rectangle{pixelOf(r2.Sub(above, half)), pixelOf(r2.Add(above, half))}).Inset(-int(7*o.pt)), o.Look.Background.fill())
	o.on.Rect(bar, o.Look.Background.ink())
	o.drawText(text, above, o.Look.Background.ink())
}

func (o *overlay) drawAxes() {
	origin, axes := r2.Vec{X: 56 * o.pt, Y: float64(o.Height) - 56*o.pt}, []Axis{X, Y, Z}
	slices.SortFunc(axes, func(a, b Axis) int { return cmp.Compare(r3.Dot(a.unit(), o.view.back), r3.Dot(b.unit(), o.view.back)) })
	for _, axis := range axes {
		c := axisColors[axis[0]-'x']
		tip := r2.Add(origin, r2.Scale(36*o.pt, r2.Vec{X: r3.Dot(axis.unit(), o.view.right), Y: -r3.Dot(axis.unit(), o.view.up)}))
		o.drawLine(origin, tip, 1.2*o.pt, c)
		o.drawLine(tip, tip, 10*o.pt, c)
		o.drawText(string(axis), r2.Sub(tip, r2.Vec{Y: 2 * o.pt}), haloColor)
	}
}

func (o *overlay) drawLine(a, b r2.Vec, radius float64, c color.NRGBA) {
	o.on.Lines([][]r2.Vec{{a, b}}, radius, c)
}

func (o *overlay) textWidth(text string) float64 { return page.Width(text, fontSize*o.pt) }

func (o *overlay) drawText(text string, centre r2.Vec, ink color.Color) {
	o.on.Text(text, pixelOf(r2.Add(centre, r2.Vec{X: -o.textWidth(text) / 2, Y: 5.5 * o.pt})), fontSize*o.pt, ink)
}
