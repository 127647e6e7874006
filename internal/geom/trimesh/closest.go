package trimesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// edgeSet has bit k set for a face's edge k.
type edgeSet uint8

// nearestOnFace returns the face's closest point to x, and the edges that it lies on.
func (m *Mesh) nearestOnFace(face int32, x r3.Vec) (r3.Vec, edgeSet) {
	a, b, c := m.Triangle(face)
	ab, ac, ax := r3.Sub(b, a), r3.Sub(c, a), r3.Sub(x, a)
	normal := r3.Cross(ab, ac)
	area, turn := r3.Norm2(normal), r3.Cross(ax, normal)
	u, v := -r3.Dot(turn, ac), r3.Dot(turn, ab) // barycentric, times area
	if area < 1e-22*r3.Norm2(ab)*r3.Norm2(ac) {
		u, v, area = 0, 0, 0 // the normal is mere rounding: try all three edges
	}
	if u > 0 && v > 0 && u+v < area {
		return r3.Add(a, r3.Add(r3.Scale(u/area, ab), r3.Scale(v/area, ac))), 0
	}
	corners, inside := [4]r3.Vec{a, b, c, a}, [3]bool{v > 0, u+v < area, u > 0}
	best, on, least := a, edgeSet(0), math.Inf(1)
	for k := range 3 {
		if inside[k] {
			continue
		}
		p, edges := corners[k], edgeSet(1)<<k
		edge := r3.Sub(corners[k+1], p)
		switch t, length := r3.Dot(r3.Sub(x, p), edge), r3.Norm2(edge); {
		case t <= 0:
			edges |= 1 << ((k + 2) % 3)
		case t >= length:
			p, edges = corners[k+1], edges|1<<((k+1)%3)
		default:
			p = r3.Add(p, r3.Scale(t/length, edge))
		}
		if d := r3.Norm2(r3.Sub(x, p)); d < least {
			best, on, least = p, edges, d
		}
	}
	return best, on
}

// ClosestOnFace returns a face's closest point to x.
func (m *Mesh) ClosestOnFace(face int32, x r3.Vec) r3.Vec {
	if _, ok := m.CornerAt(SurfacePoint{x, face}); !ok {
		x, _ = m.nearestOnFace(face, x)
	}
	return x
}

// Descend moves from face to face toward x until it gets no closer. The result is the
// closest point of that sheet, though another sheet may be closer.
func (m *Mesh) Descend(face int32, x r3.Vec) SurfacePoint {
	type tie struct {
		face int32
		on   edgeSet
	}
	const rounding = 1e-12
	at, on := m.nearestOnFace(face, x)
	best, least := SurfacePoint{at, face}, r3.Norm2(r3.Sub(x, at))
	// The faces seen since the last gain. Those that tie with the best are searched in turn.
	seen := append(make([]tie, 0, 24), tie{face, on})
search:
	for i := 0; i < len(seen); i++ {
		from := seen[i]
		for k := range int32(3) {
			if from.on&(1<<k) == 0 {
				continue
			}
			for twin := range m.Twins(3*from.face + k) {
				f := twin / 3
				if slices.ContainsFunc(seen, func(t tie) bool { return t.face == f }) {
					continue
				}
				at, on := m.nearestOnFace(f, x)
				d := r3.Norm2(r3.Sub(x, at))
				if d < least*(1-rounding) {
					best, least = SurfacePoint{at, f}, d
					seen, i = append(seen[:0], tie{from.face, 0}, tie{f, on}), 0
					continue search
				}
				if d > least*(1+rounding) {
					on = 0
				}
				seen = append(seen, tie{f, on})
			}
		}
	}
	return best
}

// DescendsTo reports whether [Mesh.Descend] leads from a face to a surface point. Across a fold or a slit it does not.
func (m *Mesh) DescendsTo(face int32, to SurfacePoint) bool {
	if face == to.Face {
		return true
	}
	const rounding = 1e-6
	at, _ := m.nearestOnFace(to.Face, to.At)
	end := m.Descend(face, at)
	a, b, _ := m.Triangle(to.Face)
	return end.Face == to.Face || vec.Chord(end.At, at) < rounding*vec.Chord(a, b)
}

// Closest returns the closest point to x on the whole mesh. Its first call builds a tree.
func (m *Mesh) Closest(x r3.Vec) SurfacePoint {
	point, _ := m.ClosestWithin(x, math.Inf(1))
	return point
}

// ClosestWithin returns the closest point to x, if there is one within the radius.
func (m *Mesh) ClosestWithin(x r3.Vec, radius float64) (best SurfacePoint, found bool) {
	least := radius * radius
	m.tree().Near(x, least, func(faces []int32) float64 {
		for _, f := range faces {
			at, _ := m.nearestOnFace(f, x)
			if d := r3.Norm2(r3.Sub(x, at)); d < least || !found && d == least {
				best, least, found = SurfacePoint{at, f}, d, true
			}
		}
		return least
	})
	return best, found
}

// FacesNear returns the faces whose boxes meet a box.
func (m *Mesh) FacesNear(box r3.Box) []int32 { return m.tree().Overlapping(box, nil) }

func (m *Mesh) newTree() *bvh.Tree {
	return bvh.New(len(m.Faces), m.bounds, m.Centroid, func(face int32) r3.Box { return vec.BoxOf(m.Triangle(face)) })
}

// OnBoundary reports whether the closest point of a face to x is on the boundary.
func (m *Mesh) OnBoundary(face int32, x r3.Vec) bool {
	_, on := m.nearestOnFace(face, x)
	for k := range int32(3) {
		h := 3*face + k
		if on == 1<<k {
			return m.edges[h].Twin < 0
		}
		if on == 1<<k|1<<((k+2)%3) { // at the tail of h
			return slices.ContainsFunc(m.Fan(h, make([]int32, 0, 12)), func(corner int32) bool {
				return m.edges[corner].Twin < 0 || m.edges[Previous(corner)].Twin < 0
			})
		}
	}
	return false
}
