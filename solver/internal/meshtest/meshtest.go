// Package meshtest makes seeded meshes for tests: flat ones whose distances are known, and awkward ones.
package meshtest

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Mesh is vertices and faces.
type Mesh struct {
	Vertices []r3.Vec
	Faces    [][3]int32
}

// Grid returns the quadrilaterals of a map from an nu × nv lattice, each split and wound at random, but for those that cut leaves out.
// The cut may be nil.
func Grid(random *rand.Rand, nu, nv int, at func(i, j int) r3.Vec, cut func(i, j int) bool) (m Mesh) {
	for j := range nv + 1 {
		for i := range nu + 1 {
			m.Vertices = append(m.Vertices, at(i, j))
			if i == nu || j == nv || cut != nil && cut(i, j) {
				continue
			}
			first, row := int32(len(m.Vertices)-1), int32(nu+1)
			quad, k := [4]int32{first, first + 1, first + row + 1, first + row}, random.IntN(4)
			m.Faces = append(m.Faces, [3]int32{quad[k], quad[(k+1)%4], quad[(k+2)%4]}, [3]int32{quad[k], quad[(k+3)%4], quad[(k+2)%4]})
		}
	}
	return m
}

// Pleat folds the plane along every whole x, which keeps its distances.
func Pleat(p complex128) r3.Vec {
	x := real(p)
	return r3.Vec{X: 0.6 * x, Y: imag(p), Z: 0.8 * math.Abs(x-2*math.Round(x/2))}
}

// Notched returns the pleated square from −4 to 4, in cells of side 1/n, without the quarter where x and y are positive.
func Notched(n int) Mesh {
	at := func(i, j int) r3.Vec { return Pleat(complex(float64(i)/float64(n)-4, float64(j)/float64(n)-4)) }
	return Grid(rand.New(rand.NewPCG(3, 4)), 8*n, 8*n, at, func(i, j int) bool { return i >= 4*n && j >= 4*n })
}

// InNotched returns a point of the plane that [Notched] covers.
func InNotched(random *rand.Rand) complex128 {
	for {
		if p := complex(8*random.Float64()-4, 8*random.Float64()-4); real(p) < 0 || imag(p) < 0 {
			return p
		}
	}
}

// RoundNotch returns the distance between two points of [Notched], given in the plane. It bends at the corner if that is in the way.
func RoundNotch(a, b complex128) float64 {
	angle := func(p complex128) float64 { return cmplx.Phase(-p * (1 - 1i)) } // from the middle of what is left
	if math.Abs(angle(a)-angle(b)) > math.Pi {
		return cmplx.Abs(a) + cmplx.Abs(b)
	}
	return cmplx.Abs(a - b)
}

// Rough returns a bumpy sheet with holes, saddles and slivers.
func Rough(random *rand.Rand, n int) Mesh {
	steps := func() []float64 {
		all := make([]float64, n+1)
		for i := range n {
			all[i+1] = all[i] + math.Pow(10, -3*math.Pow(random.Float64(), 3))
		}
		return all
	}
	xs, ys, roughness := steps(), steps(), random.Float64()
	at := func(i, j int) r3.Vec {
		return r3.Vec{X: xs[i], Y: ys[j], Z: 3*math.Sin(xs[i]/4)*math.Cos(ys[j]/3) + roughness*random.Float64()}
	}
	return Grid(random, n, n, at, func(i, j int) bool { return i%3 == 1 && j%3 == 1 && max(i, j) < n-1 && random.IntN(8) == 0 })
}

// Split cuts some of the mesh's edges in two, very near an end or not, and some of its faces in three, about a point very
// near an edge or on it. The surface and the old vertices stay as they are, among needles and faces of no area.
func (m Mesh) Split(random *rand.Rand, times int) Mesh {
	m = Mesh{slices.Clone(m.Vertices), slices.Clone(m.Faces)}
	for range times {
		f, added := random.IntN(len(m.Faces)), int32(len(m.Vertices))
		k, share := random.IntN(3), math.Pow(10, -12*random.Float64())/2
		a, b, c := m.Faces[f][k], m.Faces[f][(k+1)%3], m.Faces[f][(k+2)%3]
		mix := func(from, to r3.Vec, t float64) r3.Vec { return r3.Add(from, r3.Scale(t, r3.Sub(to, from))) }
		onEdge := random.IntN(2) == 0
		p := mix(m.Vertices[a], m.Vertices[b], share)
		if !onEdge {
			p = mix(mix(m.Vertices[a], m.Vertices[b], random.Float64()), m.Vertices[c], share*float64(random.IntN(2)))
		}
		if p == m.Vertices[a] || p == m.Vertices[b] || p == m.Vertices[c] {
			continue
		}
		m.Vertices = append(m.Vertices, p)
		if !onEdge {
			m.Faces[f] = [3]int32{a, b, added}
			m.Faces = append(m.Faces, [3]int32{b, c, added}, [3]int32{c, a, added})
			continue
		}
		for i, face := range m.Faces {
			if ia, ib := slices.Index(face[:], a), slices.Index(face[:], b); ia >= 0 && ib >= 0 {
				m.Faces[i][ia], face[ib] = added, added
				m.Faces = append(m.Faces, face)
			}
		}
	}
	return m
}
