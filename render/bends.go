package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// A distance bends too sharply for flat faces in two places: round a source, whose isolines
// would be polygons, and on a ridge, where they would break up. Both show in the gradients.

// bender splits edges where the field bends. What it does to an edge depends on the ends alone, so no cracks open.
type bender struct {
	*painting
	tolerance float64            // how far an isoline may lie from its place
	budget    int                // of vertices, for scenes that are all sources
	splits    map[[2]int32]int32 // the vertex that each edge was given
}

func (p *painting) followBends() {
	faces := p.faces
	cell := math.Sqrt(2 * p.geometry.area() / float64(len(faces)))
	b := bender{p, cell / 50, 2*len(p.vertices) + 10000, map[[2]int32]int32{}}
	p.faces = make([][3]int32, 0, len(faces)+len(faces)/8)
	for _, face := range faces {
		b.add(face)
	}
}

// add splits the longest of a face's edges that bend, and goes on with both parts.
func (b bender) add(face [3]int32) {
	side, middle, longest := 0, int32(0), 0.0
	for k, i := range face {
		j := face[(k+1)%3]
		if m, ok := b.split(min(i, j), max(i, j)); ok && r3.Norm2(b.edge(i, j)) > longest {
			side, middle, longest = k, m, r3.Norm2(b.edge(i, j))
		}
	}
	if longest == 0 {
		b.faces = append(b.faces, face)
		return
	}
	opposite := face[(side+2)%3]
	b.add([3]int32{face[side], middle, opposite})
	b.add([3]int32{middle, face[(side+1)%3], opposite})
}

// split gives the vertex that an edge needs, if it needs one.
func (b bender) split(i, j int32) (int32, bool) {
	if label := b.vertices[i].label; label == noValue || label != b.vertices[j].label {
		return 0, false
	}
	from, to, edge := b.slope(i), b.slope(j), b.edge(i, j)
	bend, steepness := r3.Dot(r3.Sub(to, from), edge), math.Sqrt(min(r3.Norm2(from), r3.Norm2(to)))
	least := b.tolerance * steepness
	if steepness == 0 || math.Abs(bend) < 4*least {
		return 0, false
	}
	if m, ok := b.splits[[2]int32{i, j}]; ok || len(b.vertices) >= b.budget {
		return m, ok
	}
	var v vertex
	var slope r3.Vec // none on a ridge, which ends the splitting there
	var off float64
	if bend < 0 {
		v, off = b.crossing(i, j)
	} else {
		v, slope, off = b.hollow(i, j)
	}
	if !(off > least) {
		return 0, false
	}
	m := int32(len(b.vertices))
	b.vertices, b.slopes, b.splits[[2]int32{i, j}] = append(b.vertices, v), append(b.slopes, slope), m
	return m, true
}

// hollow is the middle of an edge near a source, and how far its value lies below the ends' mean.
// The square of the distance from a point or a line is quadratic, so that is what is interpolated.
func (p *painting) hollow(i, j int32) (middle vertex, slope r3.Vec, depth float64) {
	a, b, edge := float64(p.vertices[i].value), float64(p.vertices[j].value), p.edge(i, j)
	awayA, awayB := r3.Scale(a, p.slope(i)), r3.Scale(b, p.slope(j))
	away, curvature := r3.Add(awayA, awayB), r3.Dot(r3.Sub(awayB, awayA), edge)
	if math.Abs(b*b-a*a-r3.Dot(away, edge)) > curvature/4 { // no quadratic fits, as across a crease
		return middle, slope, 0
	}
	value := math.Sqrt(max((a*a+b*b)/2-curvature/4, 0))
	middle = p.vertices[i].towards(p.vertices[j], 0.5)
	middle.value = float32(value)
	if r3.Norm2(away) > 0 {
		slope = r3.Scale(vec.Norm(p.slope(i)), vec.Unit(away))
	}
	return middle, slope, (a+b)/2 - value
}
