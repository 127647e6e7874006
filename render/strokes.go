package render

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// segment lies in the unit ball. With equal ends it is a dot.
type segment [2]vec3

// stroke is a set of segments drawn alike, at a constant width on the screen.
type stroke struct {
	segments []segment
	shape    shape
	color    color.NRGBA
	radius   float64 // in points
	lift     float64 // points towards the eye, or behind
}

// behind is the lift of a stroke that is drawn only where the surface hides it.
const behind = -1

// shape is as in stroke.frag.
type shape int32

const (
	line shape = iota
	ball
	arrowhead
)

var (
	outlineColor   = color.NRGBA{0x17, 0x1a, 0x26, 255}
	wireColor      = color.NRGBA{0x17, 0x1a, 0x26, 110}
	gridColor      = color.NRGBA{0x78, 0x7c, 0x88, 255} // opaque, since its many short segments overlap
	fibreColor     = color.NRGBA{0x17, 0x1a, 0x26, 150}
	fibreEdgeColor = color.NRGBA{255, 255, 255, 80}
	haloColor      = color.NRGBA{255, 255, 255, 255}
	sourceColor    = color.NRGBA{0xf0, 0x28, 0x3c, 255}
	pathColor      = color.NRGBA{0x10, 0x78, 0xf0, 255}
	nodeColor      = color.NRGBA{0x6c, 0xb4, 0xf0, 255}
)

// draftSegments is the most segments of one kind that a draft draws.
const draftSegments = 20000

// patterns lists the many fine strokes that cover the surface, from the bottom up.
func (p Picture) patterns(borders []segment) []stroke {
	m, f := p.Model, p.Model.Geometry.frame
	var strokes []stroke
	if base := m.Geometry.base; p.Look.Wireframe && !base.splats && (p.Quality != Draft || len(base.faces) < draftSegments) {
		strokes = append(strokes, stroke{base.edges(), line, wireColor, 0.4, 3})
	}
	if m.Field != nil && m.Field.Regions {
		strokes = append(strokes, stroke{borders, line, outlineColor, 1.1, 6})
	}
	strokes = append(strokes, p.arrows()...)
	strokes = append(strokes, p.fibres()...)
	strokes = append(strokes, stroke{f.polylines(m.Rays), line, outlineColor, 0.7, 4})
	return append(strokes, p.nodes(), stroke{f.polylines(m.Grid), line, gridColor, 0.6, 4})
}

// marks lists the sources, paths and tapes, which lie over all else.
func (p Picture) marks() []stroke {
	m, f := p.Model, p.Model.Geometry.frame
	strokes := []stroke{{f.polylines(m.Rings), line, sourceColor, 1.4, 8}}
	strokes = append(strokes, p.glow()...)
	strokes = append(strokes, haloed(f.polylines(m.Paths), line, pathColor, 2)...)
	strokes = append(strokes, haloed(f.dots(firstPoints(m.Paths)), ball, pathColor, 4.5)...)
	if p.Look.Markers {
		strokes = append(strokes, haloed(f.polylines(m.Curves), line, sourceColor, 2.2)...)
		if m.Rings != nil {
			strokes = append(strokes, stroke{f.dots(m.Markers), ball, sourceColor, 1.8, 8})
		} else {
			strokes = append(strokes, haloed(f.dots(m.Markers), ball, sourceColor, 0.78*p.markerRadius())...)
		}
	}
	return append(strokes, p.tapes()...)
}

// haloed is a stroke with a white and a dark edge, one of which stands out on any colour.
func haloed(segments []segment, s shape, c color.NRGBA, radius float64) []stroke {
	lift, halo := 8+1.5*radius, 0.8+0.15*radius
	return []stroke{
		{segments, line, wireColor, radius + halo + 0.8, lift},
		{segments, line, haloColor, radius + halo, lift},
		{segments, s, c, radius, lift},
	}
}

func (p Picture) arrows() []stroke {
	g, n := p.Model.Geometry, len(p.Model.Arrows)
	if n == 0 {
		return nil
	}
	length := g.arrowLength(n)
	var shafts, heads []segment
	for _, a := range p.Model.Arrows {
		at := func(t float64) vec3 { return narrow(along(g.frame.in(a.At), t*length, a.Direction)) }
		if r3.Norm2(a.Direction) > 0 {
			shafts, heads = append(shafts, segment{at(-0.5), at(0.1)}), append(heads, segment{at(0.05), at(0.5)})
		}
	}
	points := length / p.lens().pixel / p.point()
	return []stroke{
		{shafts, line, outlineColor, points / 28, 2 + points/4},
		{heads, arrowhead, outlineColor, points / 6, 2 + points/4},
	}
}

func (g *Geometry) arrowLength(n int) float64 { return 0.8 * math.Sqrt(g.base.area()/float64(n)) }

// fibres have a pale edge, by which they show on dark colours too.
func (p Picture) fibres() []stroke {
	g, fibres := p.Model.Geometry, p.Model.Fibres
	if len(fibres) == 0 || !p.Look.Fibres {
		return nil
	}
	length, lines := g.arrowLength(len(fibres)), make([]segment, 0, len(fibres))
	for _, f := range fibres {
		if at := g.frame.in(f.At); r3.Norm2(f.Direction) > 0 {
			lines = append(lines, segment{narrow(along(at, -length/2, f.Direction)), narrow(along(at, length/2, f.Direction))})
		}
	}
	lift := 2 + length/p.lens().pixel/p.point()/4
	return []stroke{{lines, line, fibreEdgeColor, 1.3, lift}, {lines, line, fibreColor, 0.6, lift}}
}

// nodes are small enough to leave gaps, through which the band's depth can be seen.
func (p Picture) nodes() stroke {
	const layers = 6 // of nodes across the band
	g, nodes := p.Model.Geometry, p.Model.Nodes
	if len(nodes) == 0 || p.Model.Slice != nil {
		return stroke{}
	}
	spacing := math.Sqrt(layers * g.base.area() / float64(len(nodes)))
	dots := g.frame.dots(nodes)
	if p.Quality == Draft && len(dots) > draftSegments {
		stride := len(dots)/draftSegments | 1
		for i := range len(dots) / stride {
			dots[i] = dots[i*stride]
		}
		dots = dots[:len(dots)/stride]
	}
	return stroke{dots, ball, nodeColor, 0.2 * spacing / p.lens().pixel / p.point(), 0}
}

func (f *frame) dots(points []r3.Vec) []segment {
	dots := make([]segment, len(points))
	for i, p := range points {
		at := narrow(f.in(p))
		dots[i] = segment{at, at}
	}
	return dots
}

func (f *frame) polylines(lines [][]r3.Vec) []segment {
	var segments []segment
	for _, points := range lines {
		for i, p := range points {
			segments = append(segments, segment{narrow(f.in(points[max(i-1, 0)])), narrow(f.in(p))})
		}
	}
	return segments
}

func firstPoints(lines [][]r3.Vec) []r3.Vec {
	var points []r3.Vec
	for _, line := range lines {
		points = append(points, line[:min(len(line), 1)]...)
	}
	return points
}
