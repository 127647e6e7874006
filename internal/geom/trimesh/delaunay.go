package trimesh

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// delaunay is an intrinsic triangulation under construction. It knows only the lengths of its edges.
//
// Edges are flipped until they are Delaunay. Then, for as long as a face is too long for its width, the
// edge at the end of the path of longest edges from it is halved (Rivara, 1997), and the edges round that are flipped again.
type delaunay struct {
	edges   []side // by half-edge
	parents []int32
	near    []r3.Vec  // by vertex
	sizes   []float64 // by vertex: about the shortest edge that the base mesh had there. No finer faces are made
	suspect []int32   // half-edges that may not be Delaunay
	waiting []int32   // faces that may be too long
	flips   int       // that may still be made
}

type side struct {
	tail, twin    int32
	length, angle float64 // the angle is the side's direction at its tail, if that is in the base mesh
}

const (
	// maxAspect is how many times its shortest edge a face's longest may be. Less adds more vertices, and lines cross fewer faces.
	maxAspect = 6
	// These bound the work on a mesh that cannot be mended cheaply, such as a long, thin strip.
	addedPerFace, flipsPerFace = 4, 500
)

func newDelaunay(m *Mesh, angles []float64) *delaunay {
	fans := m.Fans()
	d := &delaunay{
		edges: make([]side, len(m.edges)), parents: make([]int32, len(m.Faces)), flips: flipsPerFace * len(m.Faces),
		near: make([]r3.Vec, len(fans.Corners)), sizes: slices.Repeat([]float64{math.Inf(1)}, len(fans.Corners)),
	}
	finest := 1e-5 * math.Sqrt(m.area) // so that vertices that nearly coincide do not draw thousands more
	for h := range int32(len(d.edges)) {
		a, b, _ := m.Corners(h)
		e := side{fans.Of(h), m.Twin(h), vec.Chord(a, b), angles[h]}
		d.edges[h], d.parents[h/3], d.near[e.tail] = e, h/3, a
		for _, v := range [...]int32{e.tail, fans.Of(Next(h))} {
			d.sizes[v] = min(d.sizes[v], max(e.length, finest))
		}
		if e.twin > h {
			d.suspect = append(d.suspect, h)
		}
	}
	return d
}

func (d *delaunay) refine(ctx context.Context) {
	d.flipAll(ctx)
	most := len(d.near) + addedPerFace*len(d.parents)
	d.waiting = d.waiting[:0]
	for face := range int32(len(d.parents)) {
		d.waiting = append(d.waiting, face)
	}
	for ; len(d.waiting) > 0 && len(d.near) < most && d.flips > 0 && ctx.Err() == nil; d.waiting = d.waiting[1:] {
		face := d.waiting[0]
		if !d.isTooLong(face) {
			continue
		}
		h := d.longest(face)
		for twin := d.edges[h].twin; twin >= 0 && d.edges[d.longest(twin/3)].length > d.edges[h].length; twin = d.edges[h].twin {
			h = d.longest(twin / 3)
		}
		if twin := d.edges[h].twin; twin < 0 || twin/3 != h/3 { // a face is its own neighbour round the tip of a cone
			d.halve(h)
			d.flipAll(ctx)
			d.waiting = append(d.waiting, face)
		}
	}
}

func (d *delaunay) longest(face int32) int32 {
	longest := 3 * face
	for h := longest + 1; h < 3*face+3; h++ {
		if d.edges[h].length > d.edges[longest].length {
			longest = h
		}
	}
	return longest
}

func (d *delaunay) isTooLong(face int32) bool {
	a, b, c := &d.edges[3*face], &d.edges[3*face+1], &d.edges[3*face+2]
	width := max(min(a.length, b.length, c.length), min(d.sizes[a.tail], d.sizes[b.tail], d.sizes[c.tail]))
	return max(a.length, b.length, c.length) > maxAspect*width
}

// apex returns the third corner of a half-edge's face, in its frame. The area is by Kahan's form of Heron's formula, which suits needles.
func (d *delaunay) apex(h int32) r2.Vec {
	base, right, left := d.edges[h].length, d.edges[Next(h)].length, d.edges[Previous(h)].length
	a, b, c := max(base, left, right), max(min(base, left), min(max(base, left), right)), min(base, left, right)
	fourAreas := math.Sqrt(max(0, (a+(b+c))*(c-(a-b))*(c+(a-b))*(a+(b-c))))
	return r2.Vec{X: (base + (left-right)*(left+right)/base) / 2, Y: fourAreas / (2 * base)}
}

// aim gives a new half-edge its angle, from that of the half-edge clockwise of it.
func (d *delaunay) aim(h int32) {
	if e := &d.edges[h]; e.twin >= 0 {
		before := Next(e.twin)
		apex := d.apex(before)
		e.angle = d.edges[before].angle + math.Atan2(apex.Y, apex.X)
	}
}

// move gives some half-edges other places, and keeps them joined to their twins.
func (d *delaunay) move(from, to []int32) {
	var moved [4]side
	for i, h := range from {
		moved[i] = d.edges[h]
	}
	for i, h := range to {
		e := moved[i]
		if j := slices.Index(from, e.twin); j >= 0 {
			e.twin = to[j]
		} else if e.twin >= 0 {
			d.edges[e.twin].twin = h
		}
		d.edges[h] = e
	}
}

func (d *delaunay) flipAll(ctx context.Context) {
	for n := len(d.suspect); n > 0 && d.flips > 0 && (d.flips%4096 != 0 || ctx.Err() == nil); n = len(d.suspect) {
		h := d.suspect[n-1]
		d.suspect = d.suspect[:n-1]
		if g := d.edges[h].twin; g >= 0 && g/3 != h/3 {
			d.flip(h, g)
		}
	}
}

// flip replaces an edge by the other diagonal of its two faces, if the angles opposite add up to clearly more than π.
func (d *delaunay) flip(h, g int32) {
	const clearly = 1e-6 // so that rounding does not flip among the corners of a regular polygon for ever
	length, above, below := d.edges[h].length, d.apex(h), d.apex(g)
	cosAbove, cosBelow := above.X*(above.X-length)+above.Y*above.Y, below.X*(below.X-length)+below.Y*below.Y // times two lengths each
	sine := length * (above.Y*cosBelow + below.Y*cosAbove)
	across := vec.Length(r2.Vec{X: above.X + below.X - length, Y: above.Y + below.Y})
	if !(sine < -clearly*math.Abs(cosAbove*cosBelow-length*length*above.Y*below.Y)) || across < clearly*length {
		return
	}
	top, bottom := d.edges[Previous(h)].tail, d.edges[Previous(g)].tail
	outer := [...]int32{Next(h), Previous(h), Next(g), Previous(g)}
	d.move([]int32{Previous(h), Next(g), Previous(g), Next(h)}, outer[:])
	d.edges[h], d.edges[g] = side{tail: bottom, twin: g, length: across}, side{tail: top, twin: h, length: across}
	d.aim(h)
	d.aim(g)
	d.suspect, d.waiting, d.flips = append(d.suspect, outer[:]...), append(d.waiting, h/3, g/3), d.flips-1
}

// halve puts a vertex at the middle of an edge.
func (d *delaunay) halve(h int32) {
	a, b, g, middle := d.edges[h].tail, d.edges[Next(h)].tail, d.edges[h].twin, int32(len(d.near))
	d.near, d.sizes = append(d.near, vec.Lerp(d.near[a], d.near[b], 0.5)), append(d.sizes, (d.sizes[a]+d.sizes[b])/2)
	rest := d.halveFace(h, middle)
	if g >= 0 {
		otherRest := d.halveFace(g, middle)
		d.edges[h].twin, d.edges[otherRest].twin, d.edges[g].twin, d.edges[rest].twin = otherRest, h, rest, g
	}
}

// halveFace cuts a half-edge's face from its middle to the apex. It returns the second half of the half-edge, which has no twin yet.
func (d *delaunay) halveFace(h, middle int32) int32 {
	half, rest := d.edges[h].length/2, int32(len(d.edges))
	median := vec.Length(r2.Sub(d.apex(h), r2.Vec{X: half}))
	d.edges = append(d.edges, side{tail: middle, twin: -1, length: half}, side{}, side{tail: d.edges[Previous(h)].tail, twin: Next(h), length: median})
	d.move([]int32{Next(h)}, []int32{rest + 1})
	d.edges[h].length, d.edges[Next(h)] = half, side{tail: middle, twin: rest + 2, length: median}
	d.aim(rest + 2)
	d.parents, d.suspect, d.waiting = append(d.parents, d.parents[h/3]), append(d.suspect, Previous(h), rest+1), append(d.waiting, h/3, rest/3)
	return rest
}
