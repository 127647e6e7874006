package cloud

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// A sheet is a mesh of the samples, to which faces can be added and from which they can be taken.
type sheet struct {
	samples []sample
	faces   [][3]int32 // the zero face stands for one that was taken away
	around  [][]int32  // the faces of each sample
}

func newSheet(samples []sample) *sheet {
	const room = 8
	s := &sheet{samples: samples, faces: make([][3]int32, 0, 2*len(samples)), around: make([][]int32, len(samples))}
	store := make([]int32, room*len(samples))
	for v := range s.around {
		s.around[v] = store[room*v : room*v : room*(v+1)]
	}
	return s
}

func (s *sheet) add(face [3]int32) {
	for _, v := range face {
		s.around[v] = append(s.around[v], int32(len(s.faces)))
	}
	s.faces = append(s.faces, face)
}

func (s *sheet) remove(f int32) {
	for _, v := range s.faces[f] {
		s.around[v] = slices.DeleteFunc(s.around[v], func(g int32) bool { return g == f })
	}
	s.faces[f] = [3]int32{}
}

func (s *sheet) has(f int) bool { return s.faces[f] != [3]int32{} }

func (s *sheet) point(v int32) r3.Vec { return s.samples[v].point }

// others returns the corners of a face that follow v.
func (s *sheet) others(f, v int32) (a, b int32) {
	switch face := s.faces[f]; v {
	case face[0]:
		return face[1], face[2]
	case face[1]:
		return face[2], face[0]
	default:
		return face[0], face[1]
	}
}

// onEdge counts the faces on an edge, and returns one of them with its third corner.
func (s *sheet) onEdge(a, b int32) (count int, face, third int32) {
	for _, f := range s.around[a] {
		if p, q := s.others(f, a); p == b {
			count, face, third = count+1, f, q
		} else if q == b {
			count, face, third = count+1, f, p
		}
	}
	return count, face, third
}

// boundaryNeighbours appends the far ends of the edges at v that have one face.
func (s *sheet) boundaryNeighbours(ends []int32, v int32) []int32 {
	start := len(ends)
	for _, f := range s.around[v] {
		a, b := s.others(f, v)
		for _, end := range [2]int32{a, b} {
			if i := slices.Index(ends[start:], end); i >= 0 {
				ends = slices.Delete(ends, start+i, start+i+1)
			} else {
				ends = append(ends, end)
			}
		}
	}
	return ends
}

// boundaryEdges returns the edges that have one face.
func (s *sheet) boundaryEdges() (edges [][2]int32) {
	var ends []int32
	for v := range int32(len(s.around)) {
		ends = s.boundaryNeighbours(ends[:0], v)
		for _, end := range ends {
			if v < end {
				edges = append(edges, [2]int32{v, end})
			}
		}
	}
	return edges
}

// size is a face's longest edge, in the longest reach of its corners.
func size(samples []sample, face [3]int32) float64 {
	a, b, c := &samples[face[0]], &samples[face[1]], &samples[face[2]]
	square := max(r3.Norm2(r3.Sub(a.point, b.point)), r3.Norm2(r3.Sub(b.point, c.point)), r3.Norm2(r3.Sub(c.point, a.point)))
	return math.Sqrt(square) / max(a.reach, b.reach, c.reach)
}

// isWall reports whether a face has corners on two sheets, or stands on the tangent planes of all its corners, and
// is too tall to be a surface with no samples on it. It would join the boundaries of two sheets.
func isWall(samples []sample, face [3]int32) bool {
	const upright, tall = 0.6, 0.5 // a cosine, and reaches
	for k, v := range face {
		if samples[v].isApart(&samples[face[(k+1)%3]]) {
			return true
		}
	}
	a, b, c := samples[face[0]].point, samples[face[1]].point, samples[face[2]].point
	normal := vec.Unit(r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
	for _, v := range face {
		s := &samples[v]
		ha, hb, hc := r3.Dot(a, s.normal), r3.Dot(b, s.normal), r3.Dot(c, s.normal)
		if math.Abs(r3.Dot(normal, s.normal)) > upright || max(ha, hb, hc)-min(ha, hb, hc) < tall*s.reach {
			return false
		}
	}
	return true
}

// accept adds each proposal that overlaps none before it. Those that all their corners propose cannot overlap.
func (s *sheet) accept(proposals []proposal) {
	for _, p := range proposals {
		a, b, c := p.face[0], p.face[1], p.face[2]
		if p.votes == 3 || s.hasRoom(a, b, c) && s.hasRoom(b, c, a) && s.hasRoom(c, a, b) {
			s.add(p.face)
		}
	}
}

// hasRoom reports whether the angle a-v-b is free, as seen along the normal at v.
func (s *sheet) hasRoom(v, a, b int32) bool {
	var room [8]int32
	if len(s.around[v]) > 0 && len(s.boundaryNeighbours(room[:0], v)) == 0 || s.flatness(v, a, b) < foldedBack {
		return false
	}
	wanted := s.wedge(v, a, b)
	for _, f := range s.around[v] {
		p, q := s.others(f, v)
		if taken := s.wedge(v, p, q); taken.cuts(wanted) || wanted.cuts(taken) {
			return false
		}
	}
	return true
}

// foldedBack is the flatness of a face that doubles back over its neighbour: a bend of about 150°.
const foldedBack = -0.85

// flatness is the cosine of the bend from the face on an edge to a new one with
// the given third corner. It is 1 on an edge with no face, and −1 on one with two.
func (s *sheet) flatness(a, b, corner int32) float64 {
	count, _, third := s.onEdge(a, b)
	switch count {
	case 0:
		return 1
	case 1:
		edge := r3.Sub(s.point(b), s.point(a))
		old, fresh := r3.Cross(edge, r3.Sub(s.point(third), s.point(a))), r3.Cross(edge, r3.Sub(s.point(corner), s.point(a)))
		return -r3.Dot(vec.Unit(old), vec.Unit(fresh))
	}
	return -1
}

// A wedge is the smaller angle between two directions, turning about an axis.
type wedge struct{ from, to, axis r3.Vec }

func (s *sheet) wedge(v, a, b int32) wedge {
	w := wedge{r3.Sub(s.point(a), s.point(v)), r3.Sub(s.point(b), s.point(v)), s.samples[v].normal}
	if w.turn(w.from, w.to) < 0 {
		w.from, w.to = w.to, w.from
	}
	return w
}

func (w wedge) turn(from, to r3.Vec) float64 { return r3.Dot(w.axis, r3.Cross(from, to)) }

// cuts reports whether w starts within another wedge.
func (w wedge) cuts(other wedge) bool {
	return w.from == other.from || w.from != other.to && w.turn(other.from, w.from) > 0 && w.turn(w.from, other.to) > 0
}

// parts joins the faces that share edges, and counts the faces of each part at its root.
func (s *sheet) parts() (unionfind.Sets, []int32) {
	sets := unionfind.New(len(s.faces))
	for f, face := range s.faces {
		for k := 0; k < 3 && s.has(f); k++ {
			_, last, _ := s.onEdge(face[k], face[(k+1)%3])
			sets.Join(int32(f), last)
		}
	}
	sizes := make([]int32, len(s.faces))
	for f := range s.faces {
		if s.has(f) {
			sizes[sets.Find(int32(f))]++
		}
	}
	return sets, sizes
}

// dropScraps removes the parts of a few faces that stray points and poor normals leave.
func (s *sheet) dropScraps() {
	const scrap = 16 // faces
	sets, sizes := s.parts()
	if len(sizes) == 0 {
		return
	}
	fewest := min(scrap, slices.Max(sizes)/scrap)
	for f := range s.faces {
		if s.has(f) && sizes[sets.Find(int32(f))] < fewest {
			s.remove(int32(f))
		}
	}
}

// export returns the faces, and the samples that they use.
func (s *sheet) export() (vertices []r3.Vec, faces [][3]int32) {
	vertices, faces = make([]r3.Vec, 0, len(s.samples)), make([][3]int32, 0, len(s.faces))
	index, facings := make([]int32, len(s.samples)), make([]r3.Vec, 0, len(s.samples))
	for v := range s.samples {
		if index[v] = int32(len(vertices)); len(s.around[v]) > 0 {
			vertices, facings = append(vertices, s.samples[v].point), append(facings, s.samples[v].facing)
		}
	}
	for f, face := range s.faces {
		if s.has(f) {
			faces = append(faces, [3]int32{index[face[0]], index[face[1]], index[face[2]]})
		}
	}
	wind(vertices, facings, faces)
	return vertices, faces
}
