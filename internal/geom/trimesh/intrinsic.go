package trimesh

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Intrinsic is a mesh's surface, cut into other triangles that are better shaped: an intrinsic triangulation
// (Sharp, Soliman and Crane, 2019). Its edges are straight on the surface, and may run over folds, so distances on it are the same.
// A line across a CAD mesh may cross most of its slivers, and crosses only a few of these faces.
//
// The faces have no place in space. Each lies by itself in the plane z = 0, with three vertices of its own, and only the twins
// and the fans tell what is joined. The fans of the base mesh keep their numbers, and new ones follow them.
type Intrinsic struct {
	*Mesh
	Parents []int32  // by face: a face of the base mesh in the same part
	Near    []r3.Vec // by fan: a point of space near it

	base *Mesh
	// A direction at a vertex of the base mesh is an angle, anticlockwise from the first edge of its fan.
	baseAngles, angles []float64 // by half-edge of each mesh
	turns              []float64 // by fan: all the way round
}

// HasManySlivers reports whether a line crosses many times as many faces as it would if they were well shaped.
func (m *Mesh) HasManySlivers() bool {
	const manyTimes = 4
	perimeters := parallel.Sum(len(m.Faces), chunk, func(lo, hi int) (sum float64) {
		for f := lo; f < hi; f++ {
			a, b, c := m.Triangle(int32(f))
			sum += vec.Chord(a, b) + vec.Chord(b, c) + vec.Chord(c, a)
		}
		return sum
	})
	return perimeters > manyTimes*3*m.MeanEdge()*float64(len(m.Faces))
}

// Intrinsic returns a better triangulation of the mesh, or nil if it has a non-manifold edge or faces that are wound both ways.
// If the context ends, it is less good, but valid.
func (m *Mesh) Intrinsic(ctx context.Context) *Intrinsic {
	if slices.ContainsFunc(m.edges, func(e HalfEdge) bool { return e.Twin >= 0 && (e.Fork || e.Parallel) }) {
		return nil
	}
	t := &Intrinsic{base: m}
	t.measureAngles()
	d := newDelaunay(m, t.baseAngles)
	d.refine(ctx)

	faces, corners := len(d.edges)/3, slices.Repeat([]int32{-1}, len(d.near))
	t.Mesh = &Mesh{Vertices: make([]r3.Vec, 3*faces), Faces: make([][3]int32, faces), edges: make([]HalfEdge, 3*faces), area: m.area}
	fans := &Fans{Corners: corners, Faces: make([][3]int32, faces), mesh: t.Mesh}
	t.Parents, t.Near, t.angles, t.fans = d.parents, d.near, make([]float64, 3*faces), func() *Fans { return fans }
	for h := range int32(3 * faces) {
		e, apex := &d.edges[h], d.apex(h)
		t.edges[h] = HalfEdge{Along: apex.X / e.length, Height: apex.Y / e.length, Twin: e.twin}
		t.Faces[h/3][h%3], fans.Faces[h/3][h%3], corners[e.tail], t.angles[h] = h, e.tail, h, e.angle
		if h == d.longest(h/3) {
			t.Vertices[Next(h)], t.Vertices[Previous(h)] = r3.Vec{X: e.length}, r3.Vec{X: apex.X, Y: apex.Y}
		}
	}
	return t
}

func (m *Mesh) angleAt(corner int32) float64 {
	return math.Atan2(m.edges[corner].Height, m.edges[corner].Along)
}

func (t *Intrinsic) measureAngles() {
	m, fans := t.base, t.base.Fans()
	t.baseAngles, t.turns = make([]float64, len(m.edges)), make([]float64, len(fans.Corners))
	for fan, first := range fans.Corners {
		if first < 0 {
			continue
		}
		for m.Twin(first) >= 0 { // clockwise, to the boundary or once round
			if first = Next(m.Twin(first)); first == fans.Corners[fan] {
				break
			}
		}
		for h := first; h >= 0; {
			t.baseAngles[h] = t.turns[fan]
			t.turns[fan] += m.angleAt(h)
			if h = m.Twin(Previous(h)); h == first {
				break
			}
		}
	}
}

// cornerWith returns the corner of a fan of the base mesh that a direction lies in, on one of the two meshes, and its angle within that corner.
func (t *Intrinsic) cornerWith(m *Mesh, angles []float64, fan int32, angle float64) (corner int32, within float64) {
	least, turn := math.Inf(1), t.turns[fan]
	for _, h := range m.Fan(m.Fans().Corners[fan], make([]int32, 0, 16)) {
		width := m.angleAt(h)
		fromMiddle := math.Remainder(angle-angles[h]-width/2, turn)
		if miss := math.Abs(fromMiddle) - width/2; miss < least {
			least, corner, within = miss, h, vec.Clamp(fromMiddle+width/2, 0, width)
		}
	}
	return corner, within
}

// Locate returns a point of the base mesh as one of the triangulation.
func (t *Intrinsic) Locate(p SurfacePoint) SurfacePoint {
	found, _, _ := t.locate(p)
	return found
}

// locate walks to a point from the nearest corner of its face. It also returns the direction in which that arrives, in each mesh.
func (t *Intrinsic) locate(p SurfacePoint) (_ SurfacePoint, way complex128, baseWay r3.Vec) {
	m, from, left := t.base, int32(0), math.Inf(1)
	for h := 3 * p.Face; h < 3*p.Face+3; h++ {
		if gap := vec.Chord(m.Vertices[m.Tail(h)], p.At); gap < left {
			from, left = h, gap
		}
	}
	fan := m.Fans().Of(from)
	if left == 0 {
		return t.Fans().Point(fan), 0, r3.Vec{}
	}
	offset := m.Frame(from).Unfold(p.At)
	h, angle := t.cornerWith(t.Mesh, t.angles, fan, t.baseAngles[from]+math.Atan2(offset.Y, offset.X))
	at, side := t.side(h)
	way = cmplx.Rect(1, cmplx.Phase(side)+angle)
	for range len(t.Faces) {
		exit, reach := int32(-1), left
		for _, edge := range [...]int32{h, Next(h), Previous(h)} {
			tail, side := t.side(edge)
			if outward := -imag(way * cmplx.Conj(side)); outward > 0 && imag((at-tail)*cmplx.Conj(side)) < reach*outward {
				exit, reach = edge, max(0, imag((at-tail)*cmplx.Conj(side))/outward)
			}
		}
		if at, left = at+way*complex(reach, 0), left-reach; exit < 0 || t.Twin(exit) < 0 {
			if exit >= 0 { // only by rounding, so it is going along the boundary
				at += way * complex(left, 0)
			}
			break
		}
		h = t.Twin(exit)
		tail, side := t.side(exit)
		twinTail, twinSide := t.side(h)
		turn := -twinSide / side
		at, way = twinTail+twinSide+(at-tail)*turn, way*turn
	}
	return SurfacePoint{r3.Vec{X: real(at), Y: imag(at)}, h / 3}, way, m.Direction(from, offset)
}

// side returns the tail of a half-edge in its face's plane, and the vector to its head.
func (t *Intrinsic) side(h int32) (tail, side complex128) {
	a, b := t.Vertices[h], t.Vertices[Next(h)]
	return complex(a.X, a.Y), complex(b.X-a.X, b.Y-a.Y)
}

// BaseDirection takes a direction at a point of the base mesh back into space. It is given
// in the frame of a half-edge, in the face where Locate put the point or, for a vertex, in any face round it.
// For a vertex that is the half-edge opposite.
func (t *Intrinsic) BaseDirection(p SurfacePoint, h int32, v r2.Vec) r3.Vec {
	if v == (r2.Vec{}) {
		return r3.Vec{}
	}
	_, side := t.side(h)
	direction := complex(v.X, v.Y) * side
	if corner, ok := t.base.CornerAt(p); ok {
		_, first := t.side(Previous(h))
		corner, angle := t.cornerWith(t.base, t.baseAngles, t.base.Fans().Of(corner), t.angles[Previous(h)]+math.Abs(cmplx.Phase(direction/first)))
		return t.base.Direction(corner, r2.Vec{X: math.Cos(angle), Y: math.Sin(angle)})
	}
	_, way, baseWay := t.locate(p)
	turn := direction / way
	return vec.Unit(r3.Add(r3.Scale(real(turn), baseWay), r3.Scale(imag(turn), r3.Cross(t.base.Normal(p.Face), baseWay))))
}
