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
	inputs   []int32 // whose value each of the geometry's corners carries
	faces    [][3]int32
	borders  []segment
}

func paint(g *Geometry, f *Field) *painting {
	p := &painting{geometry: g, field: f, vertices: make([]vertex, len(g.corners)), inputs: make([]int32, len(g.corners)), faces: g.faces}
	for i, c := range g.corners {
		v := vertex{position: c.position, normal: c.normal, label: noValue}
		if f != nil && finite(f.Values[c.input]) {
			v.value, v.label = float32(f.span().fraction(f.Values[c.input])), 0
			if f.Labels != nil {
				v.label = float32(max(f.Labels[c.input], 0))
			}
		}
		p.vertices[i], p.inputs[i] = v, c.input
	}
	if g.splats {
		p.spreadOverSplats()
	}
	if f != nil && f.Labels != nil {
		if g.splats && f.Gradients != nil {
			p.yieldToRivals()
		}
		p.cutAlongBorders()
	}
	return p
}

// rise is how much an input vertex's value grows over a step, to first order.
func (p *painting) rise(input int32, step r3.Vec) float64 {
	if p.field == nil || p.field.Gradients == nil {
		return 0
	}
	rise := r3.Dot(p.field.Gradients[input], step)
	if !finite(rise) {
		return 0
	}
	return rise * p.geometry.frame.radius / p.field.span().length()
}
