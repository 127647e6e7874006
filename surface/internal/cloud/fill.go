package cloud

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// An ear is the face that would span two boundary edges, which meet at its first corner.
type ear struct {
	face [3]int32
	cost float64
}

// fillGaps adds ears, the shortest and flattest first, for as long as they are no wider than a gap.
func (s *sheet) fillGaps() {
	const growth = 1.15
	var waiting []ear
	for v := range int32(len(s.samples)) {
		waiting = s.ears(waiting, v)
	}
	// The bar rises in small steps, and what is under it goes in order: nearly a priority queue.
	for bar := 0.2; len(waiting) > 0; {
		slices.SortFunc(waiting, func(a, b ear) int { return cmp.Compare(a.cost, b.cost) })
		bar = max(bar, growth*waiting[0].cost)
		var later []ear
		for i := 0; i < len(waiting); i++ {
			e := waiting[i]
			if e.cost > bar {
				later = append(later, e)
			} else if now, ok := s.ear(e.face); ok && now.cost > bar {
				later = append(later, now)
			} else if ok {
				s.add(e.face)
				waiting = s.ears(s.ears(waiting, e.face[1]), e.face[2])
			}
		}
		waiting = later
	}
}

// ears appends the ears at v.
func (s *sheet) ears(found []ear, v int32) []ear {
	var room [16]int32
	ends := s.boundaryNeighbours(room[:0], v)
	for i, a := range ends {
		for _, b := range ends[:i] {
			if e, ok := s.ear([3]int32{v, a, b}); ok {
				found = append(found, e)
			}
		}
	}
	return found
}

func (s *sheet) ear(face [3]int32) (ear, bool) {
	v, a, b := face[0], face[1], face[2]
	span := vec.Chord(s.point(a), s.point(b)) / max(s.samples[v].reach, s.samples[a].reach, s.samples[b].reach)
	flatness := min(s.flatness(v, a, b), s.flatness(v, b, a), s.flatness(a, b, v))
	straight := r3.Cos(r3.Sub(s.point(a), s.point(v)), r3.Sub(s.point(b), s.point(v))) < -0.9999
	return ear{face, span * (3 - 2*flatness)}, span < widestGap && flatness > foldedBack && !straight && !isWall(s.samples, face)
}

// capPinholes closes the small holes that no ear fits, each with a cone to its centre.
func (s *sheet) capPinholes() {
	const widest = 0.6 * widestGap // from the centre, in reaches
	parts, sizes := s.parts()
	for _, boundary := range s.boundaries() {
		var apex sample
		for _, e := range boundary {
			apex.point = r3.Add(apex.point, r3.Scale(0.5/float64(len(boundary)), r3.Add(s.point(e[0]), s.point(e[1]))))
			apex.reach = max(apex.reach, s.samples[e[0]].reach)
		}
		misplaced := func(v int32) bool {
			distance := vec.Chord(s.point(v), apex.point)
			return distance > widest*apex.reach || distance < 1e-6*apex.reach
		}
		// A small part's outline is not a hole.
		outline := !slices.ContainsFunc(boundary, func(e [2]int32) bool {
			_, f, _ := s.onEdge(e[0], e[1])
			return int(sizes[parts.Find(f)]) > 8*len(boundary)
		})
		if outline || slices.ContainsFunc(boundary, func(e [2]int32) bool { return misplaced(e[0]) || misplaced(e[1]) }) {
			continue
		}
		s.samples, s.around = append(s.samples, apex), append(s.around, nil)
		for _, e := range boundary {
			s.add([3]int32{int32(len(s.samples) - 1), e[0], e[1]})
		}
	}
}

// dropLids removes what filling has put across the open end of a pipe: a patch of faces that stand
// on the tangent planes of all their corners. Those over a hole lie along the surface round it.
func (s *sheet) dropLids() {
	const upright = 0.5 // a cosine
	standing := make([]bool, len(s.faces))
	for f, face := range s.faces {
		a, b, c := s.point(face[0]), s.point(face[1]), s.point(face[2])
		normal := vec.Unit(r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
		standing[f] = s.has(f) && !slices.ContainsFunc(face[:], func(v int32) bool { return math.Abs(r3.Dot(normal, s.samples[v].normal)) > upright })
	}
	for f := range int32(len(standing)) {
		if !standing[f] {
			continue
		}
		lid := []int32{f}
		standing[f] = false
		for i := 0; i < len(lid); i++ {
			for _, v := range s.faces[lid[i]] {
				for _, g := range s.around[v] {
					if standing[g] {
						lid, standing[g] = append(lid, g), false
					}
				}
			}
		}
		if s.isWide(lid) {
			for _, g := range lid {
				s.remove(g)
			}
		}
	}
}

// isWide reports whether some faces cover more than a crease or the slivers along a scan line do.
func (s *sheet) isWide(faces []int32) bool {
	const fewest, leastArea, leastAreaEach = 4, 0.4, 0.01 // areas are in square reaches
	area := 0.0
	for _, f := range faces {
		a, b, c := &s.samples[s.faces[f][0]], &s.samples[s.faces[f][1]], &s.samples[s.faces[f][2]]
		reach := max(a.reach, b.reach, c.reach)
		area += vec.Norm(r3.Cross(r3.Sub(b.point, a.point), r3.Sub(c.point, a.point))) / (2 * reach * reach)
	}
	return len(faces) >= fewest && area > max(leastArea, leastAreaEach*float64(len(faces)))
}

// boundaries groups the boundary's edges into connected pieces.
func (s *sheet) boundaries() [][][2]int32 {
	edges, sets := s.boundaryEdges(), unionfind.New(len(s.samples))
	for _, e := range edges {
		sets.Join(e[0], e[1])
	}
	var boundaries [][][2]int32
	index := map[int32]int{}
	for _, e := range edges {
		i, ok := index[sets.Find(e[0])]
		if !ok {
			i, boundaries = len(boundaries), append(boundaries, nil)
			index[sets.Find(e[0])] = i
		}
		boundaries[i] = append(boundaries[i], e)
	}
	return boundaries
}

// trimRims peels off the faces that filling has put beyond the points: those
// longer than the sampling explains, and slivers that stand up from the surface.
func (s *sheet) trimRims() {
	const upright = 0.7 // the cosine between a face's normal and its corners'
	longest := s.longestUsualEdge()
	for f, face := range s.faces {
		if s.has(f) && size(s.samples, face) > 1.2*longest {
			s.remove(int32(f))
		}
	}
	for edges := s.boundaryEdges(); len(edges) > 0; edges = edges[1:] {
		a, b := edges[0][0], edges[0][1]
		count, f, c := s.onEdge(a, b)
		if count != 1 {
			continue
		}
		p, q, r := &s.samples[a], &s.samples[b], &s.samples[c]
		normal := vec.Unit(r3.Cross(r3.Sub(q.point, p.point), r3.Sub(r.point, p.point)))
		lean := r3.Dot(normal, r.normal)
		obtuse := r3.Cos(r3.Sub(p.point, r.point), r3.Sub(q.point, r.point)) < -0.5
		if vec.Chord(p.point, q.point) > longest*(p.reach+q.reach)/2 || obtuse && lean*lean < upright*upright {
			s.remove(f)
			edges = append(edges, [2]int32{a, c}, [2]int32{b, c})
		}
	}
}

// longestUsualEdge is, in reaches, the longest that a boundary edge should be. Regular
// samples mark a boundary closely; random ones fall short of it, and need long edges to even it out.
func (s *sheet) longestUsualEdge() float64 {
	var sizes []float64
	for _, f := range probes(len(s.faces)) {
		if s.has(f) {
			sizes = append(sizes, size(s.samples, s.faces[f]))
		}
	}
	usual, large := quantile(sizes, 0.5), quantile(sizes, 0.95)
	irregularity := large / usual
	return max(1, 1.25*large*irregularity*irregularity)
}
