package render

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render/internal/page"
)

// Annotations are what has been measured and named on a model.
type Annotations struct {
	Tapes     []Tape
	Sources   []Label    // drawn if the look has Numbers, as are
	Paths     []Label    // those of the paths' targets
	Highlight [][]r3.Vec // polylines that glow; a marker is one point
	Warnings  []r3.Vec   // places that a warning is about
	Node      int        // one more than the unknown of the slice whose stencil is drawn, or 0
	Unit      Unit
}

// Tape is a measured line. Any part of it may be empty.
type Tape struct {
	Line    []r3.Vec
	Guide   []r3.Vec // a fine line, such as where it lay before it was tightened
	Handles []r3.Vec
	Text    string
	Dotted  bool // it shows as dots through what hides it
}

// Label is a text beside a point of the surface. It is hidden with the point.
type Label struct {
	At   r3.Vec
	Text string
}

// Unit is that of the scale bar. The zero value is the surface's own.
type Unit struct {
	Symbol   string
	Scale    float64 // how many of it make one of the surface's
	ColorBar bool    // the field is a length, so the colour bar is in this unit too
}

var (
	tapeColor    = color.NRGBA{0xff, 0xc8, 0x1e, 255}
	warningColor = color.NRGBA{0xff, 0x50, 0x00, 255}
	glowColor    = color.NRGBA{0x20, 0xe8, 0xd0, 255}
)

// glow lies under all other strokes.
func (p Picture) glow() []stroke {
	segments, radius := p.Model.Geometry.frame.polylines(p.Model.Annotations.Highlight), 6.0
	if len(segments) == 1 {
		radius = 13
	}
	warnings := p.Model.Geometry.frame.dots(p.Model.Annotations.Warnings)
	return []stroke{
		{segments, line, outlineColor, radius + 0.8, 8 + 1.5*radius}, {segments, line, glowColor, radius, 8 + 1.5*radius},
		{warnings, line, warningColor, 4, behind}, {warnings, line, haloColor, 11, 25}, {warnings, line, warningColor, 9, 25}, {warnings, line, haloColor, 3, 25},
	}
}

// tapes have a dark edge, which stands out on the colours that yellow does not.
func (p Picture) tapes() []stroke {
	const dotGap, maxDots = 9, 2000
	var lines, guides [][]r3.Vec
	var handles, dots []r3.Vec
	f := p.Model.Geometry.frame
	for _, tape := range p.Model.Annotations.Tapes {
		lines, guides, handles = append(lines, tape.Line), append(guides, tape.Guide), append(handles, tape.Handles...)
		if tape.Dotted {
			dots = append(dots, evenly(tape.Line, dotGap*p.point()*p.lens().pixel*f.radius, maxDots)...)
		}
	}
	edged := func(segments []segment, s shape, c color.NRGBA, radius float64) []stroke {
		lift := 8 + 1.5*radius
		return []stroke{{segments, line, outlineColor, radius + 1, lift}, {segments, s, c, radius, lift}}
	}
	strokes := []stroke{{f.dots(dots), line, wireColor, 2.4, behind}, {f.dots(dots), line, tapeColor, 1.5, behind}}
	strokes = append(strokes, edged(f.polylines(guides), line, haloColor, 0.7)...)
	strokes = append(strokes, edged(f.polylines(lines), line, tapeColor, 2.2)...)
	return append(strokes, edged(f.dots(handles), ball, haloColor, 5)...)
}

// Nearest is the index of the visible point or polyline that is at pixel (x, y), or −1.
func (p Picture) Nearest(x, y float64, lines [][]r3.Vec) int {
	const pointReach, lineReach = 11, 6
	if p.Model.Geometry == nil {
		return -1
	}
	l, f, nearest, least := p.lens(), p.Model.Geometry.frame, -1, math.Inf(1)
	for i, points := range lines {
		reach := lineReach * p.barPoint()
		if len(points) == 1 {
			reach = pointReach * p.barPoint()
		}
		for k := range points {
			a, b := f.in(points[max(k-1, 0)]), f.in(points[k])
			share, gap := page.AlongSegment(flat(l.project(a)), flat(l.project(b)), r2.Vec{X: x, Y: y})
			if gap < min(reach, least) && p.sees(l, vec.Lerp(a, b, share)) {
				nearest, least = i, gap
			}
		}
	}
	return nearest
}

func flat(pixel r3.Vec) r2.Vec { return r2.Vec{X: pixel.X, Y: pixel.Y} }
