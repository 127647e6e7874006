package render

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// cutAlongBorders replaces each face of mixed labels by pieces of one label each. The new
// vertices carry the ridge's own value, so that isolines meet there in a sharp point.
func (p *painting) cutAlongBorders() {
	faces := p.faces
	p.faces = make([][3]int32, 0, len(faces)+len(faces)/8)
	for _, face := range faces {
		a, b, c := p.vertices[face[0]].label, p.vertices[face[1]].label, p.vertices[face[2]].label
		switch {
		case a == b && b == c:
			p.faces = append(p.faces, face)
		case min(a, b, c) == noValue:
			p.addFace(noValue, p.vertices[face[0]], p.vertices[face[1]], p.vertices[face[2]])
		default:
			p.cut(face)
		}
	}
}

// cut fans a face out from a hub on the border, which runs from there to each mixed edge.
func (p *painting) cut(face [3]int32) {
	var crossings [3]*vertex
	var hub vertex
	count := 0
	for k, i := range face {
		if j := face[(k+1)%3]; p.vertices[i].label != p.vertices[j].label {
			crossing, _ := p.crossing(i, j)
			count++
			crossings[k], hub = &crossing, hub.towards(crossing, 1/float64(count))
		}
	}
	for k, crossing := range crossings {
		a, b := p.vertices[face[k]], p.vertices[face[(k+1)%3]]
		if crossing == nil {
			p.addFace(a.label, a, b, hub)
			continue
		}
		p.addFace(a.label, a, *crossing, hub)
		p.addFace(b.label, *crossing, b, hub)
		p.addBorder(hub, *crossing)
	}
}

func (p *painting) addBorder(hub, end vertex) {
	if p.geometry.splats { // they overlap, so each need draw only a little of the border, near its centre
		if hub.disc[0]*hub.disc[0]+hub.disc[1]*hub.disc[1] > 0.25 {
			return
		}
		end = hub.towards(end, 0.6)
	}
	p.borders = append(p.borders, segment{hub.position, end.position})
}

// crossing is the point of an edge at which the values carried on from its two ends are equal.
// Its value lies height above the straight line between them.
func (p *painting) crossing(i, j int32) (v vertex, height float64) {
	a, b, edge := p.vertices[i], p.vertices[j], p.edge(i, j)
	riseA, riseB := r3.Dot(p.slope(i), edge), r3.Dot(p.slope(j), edge)
	if riseA <= riseB { // no ridge to be found
		return a.towards(b, 0.5), 0
	}
	t := vec.Clamp((float64(b.value-a.value)-riseB)/(riseA-riseB), 0, 1)
	v, height = a.towards(b, t), t*(1-t)*(riseA-riseB)
	v.value += float32(height)
	return v, height
}

func (p *painting) addFace(label float32, a, b, c vertex) {
	n := int32(len(p.vertices))
	a.label, b.label, c.label = label, label, label
	p.vertices = append(p.vertices, a, b, c)
	p.faces = append(p.faces, [3]int32{n, n + 1, n + 2})
}

func (v vertex) towards(w vertex, t float64) vertex {
	v.position, v.normal = v.position.towards(w.position, t), v.normal.towards(w.normal, t)
	v.value += float32(t) * (w.value - v.value)
	v.disc[0] += float32(t) * (w.disc[0] - v.disc[0])
	v.disc[1] += float32(t) * (w.disc[1] - v.disc[1])
	return v
}
