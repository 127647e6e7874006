package repair

import (
	"cmp"
	"context"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// stitch makes some edges into edges of the faces that they lie on, by splitting both, and returns
// how many it joined. Seams that cross on a face may stay open, and take another round.
func (m *mender) stitch(ctx context.Context, sides []side) (joined int, err error) {
	const rounds = 4
	room := baseContacts + contactsPerFace*len(m.Faces)
	for round := 0; round < rounds && len(sides) > 0; round++ {
		seams, contacts, crowded, err := m.settleContacts(ctx, sides, room)
		if m.crowded = m.crowded || crowded; err != nil || len(contacts) == 0 {
			return joined, err
		}
		p := plan{mender: m, crossings: map[[2]edge]int32{}, stops: map[edge][]int32{}, inlays: map[int32]inlay{}}
		if count := p.draw(seams, contacts); round == 0 {
			joined = count
		}
		if err := p.carryOut(ctx); err != nil || crowded {
			return joined, err
		}
		sides = m.openEdges()
	}
	return joined, nil
}

// plan is where the mesh is to be split and welded.
type plan struct {
	*mender
	crossings map[[2]edge]int32 // the new vertex of a seam and a side
	stops     map[edge][]int32  // vertices that split an edge
	inlays    map[int32]inlay   // by face
	welds     []edge
}

// inlay is what a face must take in.
type inlay struct {
	vertices []int32 // of its interior
	edges    []edge
}

// link is a vertex on a seam.
type link struct {
	vertex int32
	along  float64
}

// draw fills the plan, and returns the number of seams in it.
func (p *plan) draw(seams []seam, contacts []contact) (count int) {
	slices.SortStableFunc(contacts, func(a, b contact) int { return cmp.Compare(a.seam, b.seam) })
	for ; len(contacts) > 0; count++ {
		n := 1
		for n < len(contacts) && contacts[n].seam == contacts[0].seam {
			n++
		}
		p.drawSeam(seams[contacts[0].seam], contacts[:n])
		contacts = contacts[n:]
	}
	return count
}

// drawSeam splits a seam into a chain at the ends of its contacts, and gives each face its part of the chain.
func (p *plan) drawSeam(s seam, contacts []contact) {
	var chain []link
	for _, c := range contacts {
		chain = append(chain, link{p.vertexAt(s, c.from), c.from.along}, link{p.vertexAt(s, c.to), c.to.along})
	}
	byPlace := func(a, b link) int { return cmp.Or(cmp.Compare(a.along, b.along), cmp.Compare(a.vertex, b.vertex)) }
	slices.SortFunc(chain, byPlace)
	chain = slices.Compact(chain)
	for _, l := range chain {
		if end, ok := p.nearest(l.vertex, s.edge[:], s.reach); ok {
			p.welds = append(p.welds, edge{l.vertex, end})
		} else {
			p.stops[s.edge] = append(p.stops[s.edge], l.vertex)
		}
	}
	for _, c := range contacts {
		first, _ := slices.BinarySearchFunc(chain, link{p.vertexAt(s, c.from), c.from.along}, byPlace)
		last, _ := slices.BinarySearchFunc(chain, link{p.vertexAt(s, c.to), c.to.along}, byPlace)
		in, previous := p.inlays[c.face], int32(-1)
		for _, l := range chain[first : last+1] {
			vertex := p.place(l.vertex, p.Faces[c.face], s.reach, &in)
			if previous >= 0 {
				in.edges = append(in.edges, edge{previous, vertex})
			}
			previous = vertex
		}
		p.inlays[c.face] = in
	}
}

func (p *plan) vertexAt(s seam, t touch) int32 {
	if t.vertex >= 0 {
		return t.vertex
	}
	key := [2]edge{s.edge, t.crossed}
	if t.crossed.key() < s.key() { // two seams may cross each other
		key = [2]edge{t.crossed, s.edge}
	}
	vertex, known := p.crossings[key]
	if !known {
		vertex = int32(len(p.Vertices))
		p.Vertices, p.crossings[key] = append(p.Vertices, t.at), vertex
	}
	return vertex
}

// nearest returns the candidate that is closest to v, if any is within reach.
func (p *plan) nearest(v int32, candidates []int32, reach float64) (best int32, found bool) {
	for _, c := range candidates {
		if d := vec.Chord(p.Vertices[v], p.Vertices[c]); d <= reach {
			best, found, reach = c, true, d
		}
	}
	return best, found
}

// place puts a vertex on a face: at a corner, on a side, or inside. It returns the face's name for it.
func (p *plan) place(v int32, face [3]int32, reach float64, in *inlay) int32 {
	if corner, ok := p.nearest(v, face[:], reach); ok {
		p.welds = append(p.welds, edge{v, corner})
		return corner
	}
	t := p.triangle(face)
	if k := t.nearestSide(p.Vertices[v]); t.side(k).distance(p.Vertices[v]) <= reach {
		p.stops[sideOf(face, k)] = append(p.stops[sideOf(face, k)], v)
	} else {
		in.vertices = append(in.vertices, v)
	}
	return v
}

func (p *plan) carryOut(ctx context.Context) error {
	hasStops := make([]bool, len(p.Vertices))
	for e, stops := range p.stops {
		line := p.segment(e)
		slices.SortFunc(stops, func(a, b int32) int {
			return cmp.Or(cmp.Compare(line.along(p.Vertices[a]), line.along(p.Vertices[b])), cmp.Compare(a, b))
		})
		p.stops[e], hasStops[e[0]] = slices.Compact(stops), true
	}
	faces := make([][3]int32, 0, len(p.Faces)+2*len(p.stops))
	owners := make([]int32, 0, cap(faces))
	for i, f := range p.Faces {
		var stops [3][]int32
		for k := range 3 {
			if e := sideOf(f, k); hasStops[e[0]] {
				if stops[k] = slices.Clone(p.stops[e]); e[0] != f[k] {
					slices.Reverse(stops[k])
				}
			}
		}
		in := p.inlays[int32(i)]
		if len(stops[0])+len(stops[1])+len(stops[2])+len(in.vertices) == 0 {
			faces, owners = append(faces, f), append(owners, p.InputFace[i])
			continue
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		faces = p.split(f, stops, in, faces)
		for len(owners) < len(faces) {
			owners = append(owners, p.InputFace[i])
		}
	}
	p.Faces, p.InputFace = faces, owners
	p.mergePairs(p.welds)
	p.dropDegenerate()
	return nil
}

// split appends the pieces of a face to faces.
func (p *plan) split(face [3]int32, stops [3][]int32, in inlay, faces [][3]int32) [][3]int32 {
	patch := newPatch(p.Vertices, face)
	for k := range 3 {
		patch.splitSide(int32(k), int32(k+1)%3, stops[k])
	}
	for _, v := range in.vertices {
		if same := patch.insert(v); same != v {
			p.welds = append(p.welds, edge{v, same})
		}
	}
	for _, e := range in.edges {
		patch.force(e[0], e[1])
	}
	return patch.appendFaces(faces)
}
