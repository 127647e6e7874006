package graph

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// far is more than any distance, in units. Twice it still fits a uint32.
const far = 1<<31 - 1

// scale turns lengths into whole numbers and back, on one part of the mesh.
type scale struct {
	unit   float64
	radius float64 // beyond which no distance is wanted
	limit  uint32  // the most units that a path as long as the radius may have, since each of its edges was rounded up
}

// scaleAt returns the scale of a face's part.
func (l *layout) scaleAt(face int32, radius float64) scale {
	s := scale{unit: l.units[l.parts[face]], radius: radius}
	whole := s.units(radius)
	s.limit = min(far, whole+whole>>l.bucketShift+4) // a path has about one edge to a bucket, or fewer
	return s
}

// units rounds a length up to whole units, or to far.
func (s scale) units(length float64) uint32 {
	return uint32(math.Ceil(vec.Clamp(length/s.unit, 0, far)))
}

// length returns a distance. One that is beyond the radius only by rounding is at the radius.
func (s scale) length(units uint32) float64 {
	switch length := float64(units) * s.unit; {
	case units >= far:
		return math.Inf(1)
	case length > s.radius && units <= s.limit:
		return s.radius
	default:
		return length
	}
}

// chooseUnits gives each part of the mesh the finest unit in which all its distances are less than far.
// Units are powers of two, so whole lengths stay whole. Parts that touch share one, since a point may lie on both.
func (l *layout) chooseUnits() {
	// maxBuckets limits the queue of a search. Below that a bucket is about half an edge wide, so few nodes are visited twice.
	const maxBuckets = 1 << 16
	parts, count := l.base.Parts()
	fans, touching := l.base.Fans(), unionfind.New(count)
	for _, corner := range fans.Corners[len(l.base.Vertices):] {
		touching.Join(parts[corner/3], parts[fans.Corners[l.base.Tail(corner)]/3])
	}
	l.parts, l.units = parts, make([]float64, count)
	sizes := l.measureParts(count)
	for part, size := range sizes {
		_, exponent := math.Frexp(size.diameter / far)
		root := touching.Find(int32(part))
		l.units[root] = max(l.units[root], math.Ldexp(1, exponent))
	}
	main := 0
	for part, size := range sizes {
		if l.units[part] = l.units[touching.Find(int32(part))]; size.faces > sizes[main].faces {
			main = part
		}
	}
	edge := math.Sqrt(4 / math.Sqrt(3) * sizes[main].area / float64(sizes[main].faces)) // of equilateral faces
	l.bucketShift = bits.Len32(max(scale{unit: l.units[main]}.units(edge/2), far/maxBuckets))
}

type partSize struct {
	faces          int
	area, diameter float64 // the diameter is an upper bound
}

// measureParts walks outward from the first face of each part, and bounds the distance from there by paths along edges.
func (l *layout) measureParts(count int) []partSize {
	const margin = 1.05 // for the rounding of edges, and for points that are joined to the graph by a detour
	m, fans, sizes := l.base, l.base.Fans(), make([]partSize, count)
	bounds, isSeen := slices.Repeat([]float64{math.Inf(1)}, len(fans.Corners)), make([]bool, len(m.Faces))
	queue := make([]int32, 0, len(m.Faces)) // of the half-edges by which faces are entered
	for first := range int32(len(isSeen)) {
		if isSeen[first] {
			continue
		}
		size := &sizes[l.parts[first]]
		isSeen[first], bounds[fans.Of(3*first)], queue = true, 0, append(queue[:0], 3*first)
		for ; size.faces < len(queue); size.faces++ {
			h := queue[size.faces]
			a, b, c := m.Corners(h)
			tail, head, apex := &bounds[fans.Of(h)], &bounds[fans.Of(trimesh.Next(h))], &bounds[fans.Of(trimesh.Previous(h))]
			base, left, right := vec.Chord(a, b), vec.Chord(a, c), vec.Chord(b, c)
			*head = min(*head, *tail+base)
			*apex = min(*apex, *tail+left, *head+right)
			size.area += m.Edge(h).Height * base * base / 2
			size.diameter = max(size.diameter, 2*margin*(*tail+max(base, left)))
			for _, edge := range [3]int32{h, trimesh.Next(h), trimesh.Previous(h)} {
				for twin := range m.Twins(edge) {
					if !isSeen[twin/3] {
						isSeen[twin/3], queue = true, append(queue, twin)
					}
				}
			}
		}
	}
	return sizes
}
