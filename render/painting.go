package render

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// vertex is what the surface shader takes.
type vertex struct {
	position, normal vec3
	value            float32    // from 0 to 1 across the field's span
	label            float32    // noValue where the surface is bare
	disc             [2]float32 // on a splat, the place in its unit disc
}

const noValue = -1

// painting is a geometry with a field on it, cut where the field bends and between its labels.
type painting struct {
	geometry *Geometry
	field    *Field
	vertices []vertex
	inputs   []int32  // whose value each of the geometry's corners carries
	slopes   []r3.Vec // of the vertices that were added at bends
	faces    [][3]int32
	borders  []segment
}

func paint(g *Geometry, f *Field) *painting {
	p := &painting{geometry: g, field: f, vertices: make([]vertex, len(g.corners)), inputs: make([]int32, len(g.corners)), faces: g.faces}
	for i, c := range g.corners {
		v := vertex{position: c.position, normal: c.normal, label: noValue}
		if f != nil && vec.Finite(f.Values[c.input]) {
			v.value, v.label = float32(f.span().fraction(f.Values[c.input])), 0
			if f.Labels != nil {
				v.label = float32(max(f.Labels[c.input], 0))
			}
		}
		p.vertices[i], p.inputs[i] = v, c.input
	}
	if g.splats {
		p.spreadOverSplats()
	} else if f != nil && f.Gradients != nil && g.frame.to == nil {
		p.followBends()
	}
	if f != nil && f.Labels != nil && g.splats && f.Gradients != nil {
		p.yieldToRivals()
	}
	if f != nil && (f.Labels != nil || slices.ContainsFunc(f.Values, func(v float64) bool { return !vec.Finite(v) })) {
		p.cutAlongBorders()
	}
	return p
}

// gradient is that of an input vertex's value, in the units of the vertices. It is zero where it is not known.
func (p *painting) gradient(input int32) r3.Vec {
	if p.field == nil || p.field.Gradients == nil || p.geometry.frame.to != nil || !vec.Finite(r3.Norm2(p.field.Gradients[input])) {
		return r3.Vec{}
	}
	return r3.Scale(p.geometry.frame.radius/p.field.span().length(), p.field.Gradients[input])
}

// rise is how much an input vertex's value grows over a step, to first order.
func (p *painting) rise(input int32, step r3.Vec) float64 {
	if rise := r3.Dot(p.gradient(input), step); vec.Finite(rise) {
		return rise
	}
	return 0
}

// slope is the gradient at one of the painting's vertices.
func (p *painting) slope(i int32) r3.Vec {
	if added := int(i) - len(p.inputs); added >= 0 {
		return p.slopes[added]
	}
	return p.gradient(p.inputs[i])
}

func (p *painting) edge(i, j int32) r3.Vec {
	return r3.Sub(p.vertices[j].position.wide(), p.vertices[i].position.wide())
}
