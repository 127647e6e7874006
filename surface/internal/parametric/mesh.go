package parametric

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// These lengths are in units of the edge that was asked for.
const (
	// The first grid has cells of coarseCell, and edges are halved until none is longer than longestEdge.
	coarseCell, longestEdge = 7.6, 1.45
	// An edge is also halved if it is shorter than its arc by more than maxShortening, unless it is shorter than shortestEdge.
	maxShortening, shortestEdge = 0.002, 1.0 / 64
	// tightSag, as a share of an edge's own length, is that of an arc of about 35°. A grid does not resolve such a bend.
	tightSag = 0.075
)

// maxGrowth is how many times more faces than a flat surface would have may be spent on bends.
const maxGrowth = 10

// A face has each of its corners as a vertex, and as a place. A vertex on a seam or at a pole has several places.
type face struct {
	corners [3]int32
	places  [3]place
}

type mesher struct {
	*Surface
	vertices  []r3.Vec
	poleAxes  []int8 // by vertex of the first grid: the axis that it is a pole of, or −1
	edge      float64
	middles   map[uint64]int32 // by edge that has been tested: its middle, or 0 if it stays whole
	room      int              // for more vertices
	hasDetail bool
}

// Tessellate lays a coarse grid on the domain, joins its seams and poles, and halves the edges that are too long or too bent.
func (s *Surface) Tessellate(ctx context.Context, edge float64) (t shape.Tessellation, _ error) {
	edge = min(edge, 4*s.edge)
	usual := int(min(baseFaces*s.edge*s.edge/(edge*edge), 1<<22)) // about so many faces
	m := &mesher{Surface: s, edge: edge, middles: make(map[uint64]int32, 2*usual)}
	m.room = int(min(maxGrowth*baseFaces/2*max(1, s.edge*s.edge/(edge*edge)), math.MaxInt32/8))
	// Breadth first, so that if the room runs out, the mesh is even.
	for pending := m.grid(); len(pending) > 0; {
		if err := ctx.Err(); err != nil {
			return t, err
		}
		cuts, halved := make([]cut, len(pending)), 0
		for i := range pending {
			if cuts[i] = m.cutOf(&pending[i]); cuts[i].middle != 0 {
				halved++
			}
		}
		halves := make([]face, 0, 2*halved)
		t.Faces, t.UV = slices.Grow(t.Faces, len(pending)-halved), slices.Grow(t.UV, len(pending)-halved)
		for i, c := range cuts {
			if c.middle != 0 {
				first, second := m.halve(pending[i], c)
				halves = append(halves, first, second)
			} else {
				m.emit(&t, pending[i])
			}
		}
		pending = halves
	}
	t.Vertices, t.HasDetail = m.vertices, m.hasDetail
	return compact(t), nil
}

// grid returns the first faces.
func (m *mesher) grid() (faces []face) {
	var n [2]int
	for axis := range n {
		n[axis] = int(min(math.Ceil(m.lengths[axis]/(coarseCell*m.edge)), 1<<16))
		n[axis] = max(n[axis], 4)
		if m.sides[axis][0].isSeam {
			n[axis] = max(n[axis], shifts)
		}
		if m.sides[1-axis][0].shift != 0 || m.sides[1-axis][1].shift != 0 {
			n[axis] = (n[axis] + shifts - 1) / shifts * shifts
		}
	}
	index := func(p place) int32 {
		return int32(math.Round(p[0]*float64(n[0])) + math.Round(p[1]*float64(n[1]))*float64(n[0]+1))
	}
	placeAt := func(i, j int) place { return place{float64(i) / float64(n[0]), float64(j) / float64(n[1])} }
	for i := range (n[0] + 1) * (n[1] + 1) {
		m.vertices, m.poleAxes = append(m.vertices, m.at(placeAt(i%(n[0]+1), i/(n[0]+1)))), append(m.poleAxes, -1)
	}
	same := m.joinSides(n, index)
	for i := range n[0] * n[1] {
		x, y := i%n[0], i/n[0]
		square := [...]place{placeAt(x, y), placeAt(x+1, y), placeAt(x+1, y+1), placeAt(x, y+1), placeAt(x, y)}
		k := 0 // the first end of the shorter diagonal
		if vec.Chord(m.vertices[index(square[1])], m.vertices[index(square[3])]) < (1-1e-9)*vec.Chord(m.vertices[index(square[0])], m.vertices[index(square[2])]) {
			k = 1
		}
		for _, places := range [...][3]place{{square[k], square[k+1], square[k+2]}, {square[k+2], square[k+3], square[k]}} {
			c := [3]int32{same.Find(index(places[0])), same.Find(index(places[1])), same.Find(index(places[2]))}
			if c[0] != c[1] && c[1] != c[2] && c[2] != c[0] {
				faces = append(faces, face{c, places})
			}
		}
	}
	return faces
}

// joinSides joins the vertices of a grid that meet at seams and poles.
func (m *mesher) joinSides(n [2]int, index func(place) int32) unionfind.Sets {
	same := unionfind.New(len(m.vertices))
	for k := range 4 {
		axis, end := k/2, k%2
		for i, side := 0, m.sides[axis][end]; i <= n[1-axis]; i++ {
			t := float64(i) / float64(n[1-axis])
			here := index(onSide(axis, end, t))
			if side.isPole {
				same.Join(here, index(onSide(axis, end, 0)))
				m.poleAxes[here] = int8(axis)
			} else if side.isSeam {
				same.Join(here, index(onSide(axis, side.end, side.across(t))))
			}
		}
	}
	return same
}

// placeToward returns the place of a face's corner k. A pole has a whole side of them: it takes the one nearest to another place.
func (m *mesher) placeToward(f *face, k int, other place) place {
	p := f.places[k]
	if v := int(f.corners[k]); v < len(m.poleAxes) && m.poleAxes[v] >= 0 {
		p[1-m.poleAxes[v]] = other[1-m.poleAxes[v]]
	}
	return p
}

func (m *mesher) middlePlace(f *face, k int) place {
	next := (k + 1) % 3
	a, b := m.placeToward(f, k, f.places[next]), m.placeToward(f, next, f.places[k])
	return place{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}
}

// cut is an edge of a face, and the vertex in its middle, which is 0 if the face stays whole.
type cut struct{ edge, middle int32 }

// cutOf takes the longest of a face's edges that have a middle.
func (m *mesher) cutOf(f *face) (c cut) {
	longest := -1.0
	for k, a := range f.corners {
		length := vec.Chord(m.vertices[a], m.vertices[f.corners[(k+1)%3]])
		if !vec.Finite(length) {
			length = 0
		}
		if length > longest*(1+1e-9) {
			if v := m.middle(f, k); v != 0 {
				c, longest = cut{int32(k), v}, length
			}
		}
	}
	return c
}

func (m *mesher) halve(f face, c cut) (first, second face) {
	first, second = f, f
	at, next := m.middlePlace(&f, int(c.edge)), (c.edge+1)%3
	first.corners[next], first.places[next], second.corners[c.edge], second.places[c.edge] = c.middle, at, c.middle, at
	return first, second
}

// middle returns the vertex in the middle of a face's edge k, or 0 if the edge stays whole. Both faces at an edge get the same answer.
func (m *mesher) middle(f *face, k int) int32 {
	a, b := f.corners[k], f.corners[(k+1)%3]
	key := uint64(min(a, b))<<32 | uint64(max(a, b))
	v, ok := m.middles[key]
	if !ok {
		at := m.middlePlace(f, k)
		from := m.placeToward(f, k, at)
		if p := m.at(at); len(m.vertices) < m.room && m.needsMiddle(m.vertices[a], p, m.vertices[b], at, math.Hypot(at[0]-from[0], at[1]-from[1])) {
			v, m.vertices = int32(len(m.vertices)), append(m.vertices, p)
		}
		m.middles[key] = v
	}
	return v
}

// needsMiddle judges an edge by its ends and its middle, which is at a place some way from theirs.
func (m *mesher) needsMiddle(a, middle, b r3.Vec, at place, apart float64) bool {
	const undefinedApart, jumpApart = 2e-3, 1e-7 // how closely the end of the formulas' domain is followed, and a jump
	length, arc := vec.Chord(a, b), vec.Chord(a, middle)+vec.Chord(middle, b)
	if !vec.Finite(arc) {
		return apart > undefinedApart && (vec.FinitePoint(a) || vec.FinitePoint(middle) || vec.FinitePoint(b))
	}
	shortening := (arc - length) * 4 / 3
	isBent := shortening > maxShortening*m.edge && length > shortestEdge*m.edge
	if !m.hasDetail && isBent && length < longestEdge*m.edge { // beside a pole, an edge may only bend within the surface
		p := m.patch(at)
		m.hasDetail = !(math.Abs(r3.Dot(r3.Sub(middle, vec.Lerp(a, b, 0.5)), vec.Unit(r3.Cross(p.U, p.V)))) < tightSag*length)
	}
	return apart > jumpApart && (isBent || arc > longestEdge*m.edge)
}

// emit adds a face to a tessellation, unless it is undefined, has an edge of no length, or spans a jump.
func (m *mesher) emit(t *shape.Tessellation, f face) {
	var uv [3]r2.Vec
	for k, v := range f.corners {
		length := vec.Chord(m.vertices[v], m.vertices[f.corners[(k+1)%3]])
		if !(length > 0 && (length <= longestEdge*m.edge || len(m.vertices) >= m.room && vec.Finite(length))) {
			return
		}
		uv[k] = m.uv(m.placeToward(&f, k, m.middlePlace(&f, (k+1)%3)))
	}
	t.Faces, t.UV = append(t.Faces, f.corners), append(t.UV, uv)
}

// compact drops the vertices that are in no face.
func compact(t shape.Tessellation) shape.Tessellation {
	index, all := make([]int32, len(t.Vertices)), t.Vertices // from 1; 0 until a face uses the vertex
	t.Vertices = make([]r3.Vec, 0, len(all))
	for i, f := range t.Faces {
		for k, v := range f {
			if index[v] == 0 {
				t.Vertices = append(t.Vertices, all[v])
				index[v] = int32(len(t.Vertices))
			}
			t.Faces[i][k] = index[v] - 1
		}
	}
	return t
}
