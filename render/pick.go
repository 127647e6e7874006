package render

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Pick is the point of the surface seen at pixel (x, y), if there is one.
func (p Picture) Pick(x, y float64) (r3.Vec, bool) {
	at, ok := p.hit(p.lens().ray(x, y))
	if !ok {
		return r3.Vec{}, false
	}
	return p.Model.Geometry.frame.out(at), true
}

// Project is the pixel of a point on the surface, and whether the point can be seen there.
func (p Picture) Project(point r3.Vec) (x, y float64, visible bool) {
	if p.Model.Geometry == nil {
		return 0, 0, false
	}
	l, at := p.lens(), p.Model.Geometry.frame.in(point)
	pixel := l.project(at)
	return pixel.X, pixel.Y, p.sees(l, at)
}

// MarkerAt is the index of the visible marker at pixel (x, y), or −1.
func (p Picture) MarkerAt(x, y float64) int {
	if p.Model.Geometry == nil || !p.Look.Markers {
		return -1
	}
	l, nearest, reach := p.lens(), -1, 1.3*p.markerRadius()*p.point()
	if x < l.left { // both panes have the same markers
		x += l.left
	}
	for i, marker := range p.Model.Markers {
		at := p.Model.Geometry.frame.in(marker)
		pixel := l.project(at)
		if d := math.Hypot(pixel.X-x, pixel.Y-y); d < reach && p.sees(l, at) {
			nearest, reach = i, d
		}
	}
	return nearest
}

// markerRadius is in points. Many markers are drawn smaller, to leave the field in view.
func (p Picture) markerRadius() float64 {
	return vec.Clamp(16/math.Pow(float64(len(p.Model.Markers)), 0.25), 4, 8.5)
}

// sees reports whether nothing hides a marker at a point of the unit ball.
func (p Picture) sees(l lens, at r3.Vec) bool {
	pixel := l.project(at)
	if pixel.Z <= 0 || !p.Look.Cut.kept(p.Model.Geometry.frame.bounds).holds(at) {
		return false
	}
	front, hidden := p.hit(l.ray(pixel.X, pixel.Y))
	return !hidden || pixel.Z-l.project(front).Z < 2*p.markerRadius()*p.point()*l.pixelAt(pixel.Z)
}

// facesPerBox consecutive faces share a bounding box. Files keep neighbours close in
// their order, so that this does the work of a tree at no cost to build.
const facesPerBox = 128

func (g *Geometry) boxRuns() []r3.Box {
	var boxes []r3.Box
	for run := range slices.Chunk(g.faces, facesPerBox) {
		first := g.triangle(run[0])[0]
		box := r3.Box{Min: first, Max: first}
		for _, face := range run {
			for _, p := range g.triangle(face) {
				vec.Include(&box, p)
			}
		}
		boxes = append(boxes, box)
	}
	return boxes
}

// hit is the first point of the uncut surface along a ray, in the unit ball.
func (p Picture) hit(r ray) (r3.Vec, bool) {
	if p.Model.Geometry == nil {
		return r3.Vec{}, false
	}
	_, t := p.Model.Geometry.base.firstFace(r, p.Look.Cut)
	return r.at(t), vec.Finite(t)
}

// firstFace is the first uncut face along a ray, and how far along it lies: +Inf if there is none.
func (g *Geometry) firstFace(r ray, cut Cut) (first [3]int32, nearest float64) {
	kept, nearest := cut.kept(g.frame.bounds), math.Inf(1)
	for i, box := range g.boxes() {
		if !r.meets(box) {
			continue
		}
		for _, face := range g.faces[i*facesPerBox : min(len(g.faces), (i+1)*facesPerBox)] {
			if t := g.crossing(r, face, kept); t < nearest {
				first, nearest = face, t
			}
		}
	}
	return first, nearest
}

// crossing is how far along a ray the kept part of a face lies, or +Inf.
func (g *Geometry) crossing(r ray, face [3]int32, kept halfSpace) float64 {
	t, weights := r.cross(g.triangle(face))
	inside := min(weights.X, weights.Y, weights.Z) > -1e-9
	if g.splats {
		inside = r3.Norm2(weights) <= 0.5 // the inscribed disc
	}
	if inside && t > 0 && kept.holds(r.at(t)) {
		return t
	}
	return math.Inf(1)
}

// ValueAt is the value of a model's field as it is drawn at pixel (x, y), or NaN.
// The model is the picture's own, or the one beside it.
func (p Picture) ValueAt(m Model, x, y float64) float64 {
	g, r := m.Geometry, p.lens().ray(x, y)
	if g == nil || m.Field == nil {
		return math.NaN()
	}
	face, t := g.firstFace(r, p.Look.Cut)
	if !vec.Finite(t) {
		return math.NaN()
	}
	_, weights := r.cross(g.triangle(face))
	at := func(k int) float64 { return m.Field.Values[g.corners[face[k]].input] }
	return weights.X*at(0) + weights.Y*at(1) + weights.Z*at(2)
}

type ray struct{ origin, direction r3.Vec }

func (r ray) at(t float64) r3.Vec { return along(r.origin, t, r.direction) }

// meets reports whether the ray's line passes through the sphere round a box.
func (r ray) meets(box r3.Box) bool {
	return r3.Norm2(r3.Cross(r3.Sub(box.Center(), r.origin), r.direction)) <= r3.Norm2(box.Size())/4
}

// cross is where the ray meets a triangle's plane, with the barycentric weights there
// (Möller and Trumbore). They are not finite if the two are parallel.
func (r ray) cross(tri r3.Triangle) (t float64, weights r3.Vec) {
	e1, e2, s := r3.Sub(tri[1], tri[0]), r3.Sub(tri[2], tri[0]), r3.Sub(r.origin, tri[0])
	p, q := r3.Cross(r.direction, e2), r3.Cross(s, e1)
	scale := 1 / r3.Dot(p, e1)
	u, v := r3.Dot(p, s)*scale, r3.Dot(q, r.direction)*scale
	return r3.Dot(q, e2) * scale, r3.Vec{X: 1 - u - v, Y: u, Z: v}
}
