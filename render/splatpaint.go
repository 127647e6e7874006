package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// spreadOverSplats tilts each splat's value by its gradient, so that isolines run on from one to the next.
func (p *painting) spreadOverSplats() {
	for _, face := range p.faces {
		centre := p.geometry.triangle(face).Centroid()
		for k, i := range face {
			v := &p.vertices[i]
			v.value += float32(p.rise(p.inputs[i], r3.Sub(v.position.wide(), centre)))
			v.disc = [2]float32{float32(splatCorners[k][0]), float32(splatCorners[k][1])}
		}
	}
}

// splat is the disc of a painted face.
type splat struct {
	centre       r3.Vec
	value, label float32
	input        int32
}

// yieldToRivals gives each corner of a splat that reaches over a border to the nearest
// splat beyond it, so that borders can be cut as on a mesh.
func (p *painting) yieldToRivals() {
	radius := p.geometry.meanSplatRadius()
	cells := map[[3]int32][]int32{}
	splats := make([]splat, len(p.faces))
	for i, face := range p.faces {
		a, b, c := p.vertices[face[0]], p.vertices[face[1]], p.vertices[face[2]]
		splats[i] = splat{p.geometry.triangle(face).Centroid(), (a.value + b.value + c.value) / 3, a.label, p.inputs[face[0]]}
		cell := cellOf(narrow(splats[i].centre), float32(2*radius))
		cells[cell] = append(cells[cell], int32(i))
	}
	var near []splat
	for cell, members := range cells {
		near = near[:0]
		mixed := false
		for k := range int32(27) {
			for _, i := range cells[[3]int32{cell[0] + k%3 - 1, cell[1] + k/3%3 - 1, cell[2] + k/9 - 1}] {
				near, mixed = append(near, splats[i]), mixed || splats[i].label != splats[members[0]].label
			}
		}
		if mixed && len(near) < maxRivals {
			for _, i := range members {
				p.yield(p.faces[i], splats[i], near)
			}
		}
	}
}

// maxRivals bounds the search in a dense clump, whose splats are too small to need it.
const maxRivals = 2000

func (p *painting) yield(face [3]int32, own splat, near []splat) {
	rival, gap := own, math.Inf(1)
	for _, other := range near {
		if d := vec.Chord(other.centre, own.centre); d < gap && other.label != own.label && min(other.label, own.label) != noValue {
			rival, gap = other, d
		}
	}
	carried := func(to r3.Vec) float32 { return rival.value + float32(p.rise(rival.input, r3.Sub(to, rival.centre))) }
	slope := p.rise(own.input, vec.Unit(p.field.Gradients[own.input]))
	// One that would beat this splat at its own centre lies on another sheet.
	if rival == own || float64(own.value-carried(own.centre)) > gap*slope/2 {
		return
	}
	for _, i := range face {
		if v := &p.vertices[i]; carried(v.position.wide()) < v.value {
			v.value, v.label, p.inputs[i] = carried(v.position.wide()), rival.label, rival.input
		}
	}
}
