package render

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Slice is the band of a solve, of which a picture shows the nodes in the plane of its cut.
type Slice struct {
	*gridband.Band
	Values []float64 // at each unknown, of the model's field; nil if it has none there
}

var ghostColor = color.NRGBA{0x00, 0xa8, 0x78, 255}

// uncut is the picture with nothing hidden by its cut. A slice's nodes lie just beyond that plane.
func (p Picture) uncut() Picture {
	p.Look.Cut.Axis = ""
	return p
}

// sliceNodes returns the unknowns in the first plane of the grid beyond the cut, and where each is drawn.
// Those of a node that has several are moved a little towards their own sheets.
func (p Picture) sliceNodes() (unknowns []int, places []r3.Vec) {
	s, cut := p.Model.Slice, p.Look.Cut
	if s == nil || p.Model.Geometry == nil || cut.Axis == "" {
		return nil, nil
	}
	const rounding, apart = 1e-6, 0.24 // in cells
	f, axis := p.Model.Geometry.frame, cut.Axis.unit()
	if cut.Flip {
		axis = r3.Scale(-1, axis)
	}
	height := func(at r3.Vec) float64 { return r3.Dot(r3.Sub(at, s.Nodes[0]), axis) / s.Dx }
	plane, sheets := math.Ceil(height(f.out(vec.Lerp(f.bounds.Min, f.bounds.Max, cut.At)))-rounding), map[r3.Vec]int{}
	for i, node := range s.Nodes {
		if math.Abs(height(node)-plane) < 0.5 {
			unknowns = append(unknowns, i)
			sheets[node]++
		}
	}
	for _, i := range unknowns {
		at := s.Nodes[i]
		if sheets[at] > 1 {
			at = along(at, apart*s.Dx, vec.Unit(r3.Sub(s.Closest[i], at)))
		}
		places = append(places, at)
	}
	return unknowns, places
}

// slice draws each node in its value's colour, with a line to its closest point, and from there to a ghost node's mirror point.
func (p Picture) slice() []stroke {
	unknowns, places := p.sliceNodes()
	if unknowns == nil {
		return nil
	}
	s, f := p.Model.Slice, p.Model.Geometry.frame
	cell := s.Dx / f.radius / p.lens().pixel / p.point()
	radius, lift, thin := min(0.24*cell, 14), 2+cell/2, min(cell/30, 0.8)
	var links, mirrorLinks [][]r3.Vec
	var feet, ghosts, mirrors []r3.Vec
	for k, i := range unknowns {
		links, feet = append(links, []r3.Vec{places[k], s.Closest[i]}), append(feet, s.Closest[i])
		if mirror, isGhost := s.Mirrors[i]; isGhost {
			mirrorLinks, ghosts, mirrors = append(mirrorLinks, []r3.Vec{s.Closest[i], mirror}), append(ghosts, places[k]), append(mirrors, mirror)
		}
	}
	strokes := []stroke{
		{f.polylines(links), line, gridColor, thin, lift}, {f.polylines(mirrorLinks), line, ghostColor, thin, lift},
		{f.dots(places), line, outlineColor, radius + thin, lift}, {f.dots(ghosts), line, ghostColor, 1.45 * radius, lift},
	}
	strokes = append(strokes, p.coloredDots(unknowns, places, radius, lift)...)
	strokes = append(strokes, stroke{f.dots(feet), line, outlineColor, radius / 4, lift}, stroke{f.dots(mirrors), line, ghostColor, radius / 2.5, lift})
	return append(strokes, p.stencil(radius, lift)...)
}

// coloredDots has a stroke for each of a few shades, since a stroke has one colour.
func (p Picture) coloredDots(unknowns []int, places []r3.Vec, radius, lift float64) (strokes []stroke) {
	const shades = 96
	values, field, f := p.Model.Slice.Values, p.Model.Field, p.Model.Geometry.frame
	strokes = []stroke{{f.dots(places), line, nodeColor, radius, lift}}
	if values == nil || field == nil {
		return strokes
	}
	var byShade [shades][]r3.Vec
	for k, i := range unknowns {
		if vec.Finite(values[i]) {
			shade := int(vec.Clamp(field.shaded(p.Look).fraction(values[i])*shades, 0, shades-1))
			byShade[shade] = append(byShade[shade], places[k])
		}
	}
	colors := p.Look.palette(field)
	for shade, dots := range byShade {
		strokes = append(strokes, stroke{f.dots(dots), line, color.NRGBA(colors.at((float64(shade) + 0.5) / shades)), radius, lift})
	}
	return strokes
}

// stencil marks the node under the pointer, and the nodes from which its value is interpolated.
func (p Picture) stencil(radius, lift float64) []stroke {
	s, f, i := p.Model.Slice, p.Model.Geometry.frame, p.Model.Annotations.Node-1
	if i < 0 || i >= len(s.Nodes) {
		return nil
	}
	way := []r3.Vec{s.Nodes[i], s.Closest[i]}
	if mirror, isGhost := s.Mirrors[i]; isGhost {
		way = append(way, mirror)
	}
	var nodes []r3.Vec
	var edges [][]r3.Vec
	for _, unknown := range s.Stencil(i) {
		for _, earlier := range nodes {
			if gap := vec.Chord(earlier, s.Nodes[unknown]) / s.Dx; gap > 0.5 && gap < 1.2 {
				edges = append(edges, []r3.Vec{earlier, s.Nodes[unknown]})
			}
		}
		nodes = append(nodes, s.Nodes[unknown])
	}
	lift *= 8 // part of the stencil is behind the surface
	return append([]stroke{{f.polylines(edges), line, pathColor, 0.7, lift}, {f.dots(nodes), line, pathColor, radius / 2, lift}},
		haloed(f.polylines([][]r3.Vec{way}), line, sourceColor, 1.6)...)
}

// NodeAt is the unknown of the slice that is drawn at pixel (x, y), or −1.
func (p Picture) NodeAt(x, y float64) int {
	unknowns, places := p.sliceNodes()
	if unknowns == nil {
		return -1
	}
	l, f := p.lens(), p.Model.Geometry.frame
	nearest, reach := -1, 0.5*p.Model.Slice.Dx/f.radius/l.pixel
	for k, place := range places {
		if gap := vec.Length(r2.Sub(flat(l.project(f.in(place))), r2.Vec{X: x, Y: y})); gap < reach {
			nearest, reach = unknowns[k], gap
		}
	}
	return nearest
}

// CutDragged is the cut after its plane has been dragged by so many pixels. A plane that faces the eye follows the pointer up and down.
func (p Picture) CutDragged(dx, dy float64) Cut {
	cut, l := p.Look.Cut, p.lens()
	axis := cut.Axis.unit()
	way := r2.Vec{X: r3.Dot(axis, l.right), Y: -r3.Dot(axis, l.up)}
	if r2.Norm(way) < 0.3 {
		way = r2.Vec{Y: -1}
	}
	if depth := r3.Dot(axis, p.Model.Geometry.frame.bounds.Size()); depth > 0 {
		cut.At = vec.Clamp(cut.At+r2.Dot(way, r2.Vec{X: dx, Y: dy})/r2.Norm2(way)*l.pixel/depth, 0, 1)
	}
	return cut
}

// FacingCut is the cut through the middle that best faces the eye, and hides what is in front of it. On a flat surface it is that plane.
func (p Picture) FacingCut() Cut {
	f, back := p.Model.Geometry.frame, p.lens().back
	score := func(a Axis) float64 {
		if r3.Dot(a.unit(), f.bounds.Size()) == 0 {
			return 2
		}
		return math.Abs(r3.Dot(a.unit(), back))
	}
	axis := slices.MaxFunc([]Axis{X, Y, Z}, func(a, b Axis) int { return cmp.Compare(score(a), score(b)) })
	return Cut{Axis: axis, At: 0.5, Flip: r3.Dot(axis.unit(), back) < 0}
}
