package render

import "gonum.org/v1/gonum/spatial/r3"

// vertex is what the surface shader takes.
type vertex struct {
	position, normal vec3
	value            float32    // from 0 to 1 across the field's span
	label            float32    // noValue where the surface is bare
	disc             [2]float32 // on a splat, the place in its unit disc
}

const noValue = -1

// painting is a geometry with a field on it, cut along the borders between the field's labels.
type painting struct {
	geometry *Geometry
	field    *Field
	vertices []vertex
	faces    [][3]int32
	borders  []segment
}

func paint(g *Geometry, f *Field) *painting {
	p := &painting{geometry: g, field: f, vertices: make([]vertex, len(g.corners)), faces: g.faces}
	for i, c := range g.corners {
		v := vertex{position: c.position, normal: c.normal, label: noValue}
		if f != nil && finite(f.Values[c.input]) {
			v.value, v.label = float32(f.span().fraction(f.Values[c.input])), 0
			if f.Labels != nil {
				v.label = float32(max(f.Labels[c.input], 0))
			}
		}
		p.vertices[i] = v
	}
	switch {
	case g.splats:
		p.spreadOverSplats()
	case f != nil && f.Labels != nil:
		p.cutAlongBorders()
	}
	return p
}

// rise is how much the value at a corner grows over a step, to first order.
func (p *painting) rise(corner int32, step r3.Vec) float64 {
	if p.field == nil || p.field.Gradients == nil {
		return 0
	}
	rise := r3.Dot(p.field.Gradients[p.geometry.corners[corner].input], step)
	if !finite(rise) {
		return 0
	}
	return rise * p.geometry.frame.radius / p.field.span().length()
}

// spreadOverSplats tilts each splat's value by its gradient, so that isolines run on from one to the next.
func (p *painting) spreadOverSplats() {
	for _, face := range p.faces {
		centre := p.geometry.triangle(face).Centroid()
		for k, i := range face {
			v := &p.vertices[i]
			v.value += float32(p.rise(i, r3.Sub(v.position.wide(), centre)))
			v.disc = [2]float32{float32(splatCorners[k][0]), float32(splatCorners[k][1])}
		}
	}
}
