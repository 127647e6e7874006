package trimesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Facing reports whether the normals of two nearby faces, on the same side of the
// surface, have a cosine above the given one. Across a fold they do not.
func (m *Mesh) Facing(f, g int32, cosine float64) bool {
	if f == g {
		return true
	}
	sides, a, b := m.sides(), m.areaNormal(f), m.areaNormal(g)
	dot := r3.Dot(a, b) * float64(sides[f]*sides[g])
	return dot*math.Abs(dot) > cosine*math.Abs(cosine)*r3.Norm2(a)*r3.Norm2(b)
}

func (m *Mesh) areaNormal(face int32) r3.Vec {
	a, b, c := m.Triangle(face)
	return r3.Cross(r3.Sub(b, a), r3.Sub(c, a))
}

// Sides returns ±1 for each face: those of a part that have the same are wound the same way. Do not modify it.
func (m *Mesh) Sides() []int8 { return m.sides() }

// orient returns ±1 for each face, so that neighbours agree as far as the surface has two sides.
func (m *Mesh) orient() []int8 {
	sides := make([]int8, len(m.Faces))
	var queue []int32
	for first := range sides {
		if sides[first] != 0 {
			continue
		}
		sides[first], queue = 1, append(queue[:0], int32(first))
		for i := 0; i < len(queue); i++ {
			for h := 3 * queue[i]; h < 3*queue[i]+3; h++ {
				if e := &m.edges[h]; e.Twin >= 0 && sides[e.Twin/3] == 0 {
					if sides[e.Twin/3] = sides[h/3]; e.Parallel {
						sides[e.Twin/3] *= -1
					}
					queue = append(queue, e.Twin/3)
				}
			}
		}
	}
	return sides
}
