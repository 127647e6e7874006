package tape

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

const (
	// minBend, in radians, is the smallest bend that is straightened. Rounded coordinates make a
	// cylinder very slightly conical, and without this limit a loop would slide off its narrow end.
	minBend = 1e-4
	// contact is the distance from a vertex, as a share of an edge, within which a curve counts as touching it.
	contact = 1e-6
	// maxStalls is the number of rounds after which tightening stops if the curve has got no shorter.
	// That happens where several vertices coincide.
	maxStalls = 100
)

// ErrShrunk reports a loop that contracts to a point, because it surrounds no waist, handle or hole.
var ErrShrunk = errors.New("the loop shrinks to nothing when it is tightened: lay it round a waist, a handle or a hole")

// Tightened pulls a curve tight, and returns the locally shortest curve that results. The ends of an open curve stay fixed.
// Each round straightens the curve within its strip of faces, and then moves the strip across the vertices that hold it back.
func (s Strip) Tightened(ctx context.Context) (Strip, error) {
	const roundsPerCheck, rounding = 16, 1e-12
	s.crossings = slices.Clone(s.crossings)
	least := math.Inf(1)
	for round := 1; ; round++ {
		if s.closed && s.circlesOneVertex() {
			return Strip{}, ErrShrunk
		}
		s.straighten()
		if round%roundsPerCheck == 0 && ctx.Err() != nil {
			return Strip{}, ctx.Err()
		}
		if round%maxStalls == 0 {
			length := s.Length()
			if length >= least*(1-rounding) {
				return s, nil
			}
			least = length
		}
		if !s.slip() {
			return s, nil
		}
	}
}

// circlesOneVertex reports whether a loop crosses no edges, or only edges of one vertex. Such a loop contracts to a point.
func (s *Strip) circlesOneVertex() bool {
	if len(s.crossings) == 0 {
		return true
	}
	low, high := s.ends(s.crossings[0].from)
	return slices.ContainsFunc([]int32{low, high}, func(vertex int32) bool {
		first, last := s.run(0, vertex)
		return last-first+1 >= len(s.crossings)
	})
}

// index wraps an index that has run past either end of a loop's crossings.
func (s *Strip) index(i int) int { return (i + len(s.crossings)) % len(s.crossings) }

func (s *Strip) has(i int) bool { return s.closed || i >= 0 && i < len(s.crossings) }

// run returns the range of consecutive crossings, including the i-th, whose edges all end at the given vertex.
func (s *Strip) run(i int, vertex int32) (first, last int) {
	meets := func(k int) bool {
		low, high := s.ends(s.crossings[s.index(k)].from)
		return s.has(k) && last-first+1 < len(s.crossings) && (low == vertex || high == vertex)
	}
	first, last = i, i
	for meets(first - 1) {
		first--
	}
	for meets(last + 1) {
		last++
	}
	return first, last
}

// slip looks at each vertex that the curve touches. If the curve would be shorter on the other side
// of that vertex, the strip is moved there. It reports whether the strip changed.
func (s *Strip) slip() bool {
	detours, replaced := map[int][]crossing{}, make([]bool, len(s.crossings))
	for i := 0; i < len(s.crossings); i++ {
		c := s.crossings[i]
		vertex, high := s.ends(c.from)
		if c.share > 1-contact {
			vertex = high
		} else if c.share >= contact {
			continue
		}
		first, last := s.run(i, vertex)
		i = max(i, last-1) // look at the last edge again: the curve may touch its other end too
		overlaps := false
		for k := first; k <= last; k++ {
			overlaps = overlaps || replaced[s.index(k)]
		}
		if overlaps {
			continue
		}
		if detour, ok := s.detour(vertex, first, last); ok {
			detours[s.index(first)] = detour
			for k := first; k <= last; k++ {
				replaced[s.index(k)] = true
			}
		}
	}
	if len(detours) == 0 {
		return false
	}
	old := s.crossings
	s.crossings = make([]crossing, 0, len(old)+len(detours))
	for i, c := range old {
		if replaced[i] {
			s.add(detours[i]...)
		} else {
			s.add(c)
		}
	}
	s.trimSeam()
	return true
}

// ray is a direction from a vertex into a face. It is stored as its angle from each of the face's two edges at that vertex.
type ray struct {
	corner                 int32 // the half-edge that leaves the vertex
	fromCorner, fromBefore float64
}

func (r ray) from(edge int32) float64 {
	if edge == r.corner {
		return r.fromCorner
	}
	return r.fromBefore
}

// cornerAt returns the corner of h's face at a vertex of h, and the face's other half-edge at that vertex.
func (s *Strip) cornerAt(vertex, h int32) (corner, other int32) {
	if s.mesh.Tail(h) == vertex {
		return h, trimesh.Previous(h)
	}
	return trimesh.Next(h), trimesh.Next(h)
}

func (s *Strip) cornerAngle(corner int32) float64 { return angle(1, s.layOut(corner).corners[2]) }

// rayTo returns the direction, within h's face, from a vertex of h to the i-th crossing.
// If i is before the first crossing or after the last, it points to that end of the curve.
func (s *Strip) rayTo(vertex, h int32, i int) ray {
	corner, _ := s.cornerAt(vertex, h)
	t := s.layOut(corner)
	var at complex128
	switch {
	case s.has(i):
		at = s.crossingIn(&t, s.crossings[s.index(i)])
	case i < 0:
		at = s.pointIn(&t, s.start.At)
	default:
		at = s.pointIn(&t, s.end.At)
	}
	return ray{corner, angle(1, at), angle(at, t.corners[2])}
}

// detour returns crossings that pass a vertex on another side than those from first to last do.
// It reports whether that is shorter, which it is if the angle on that side is smaller, and less than π.
func (s *Strip) detour(vertex int32, first, last int) ([]crossing, bool) {
	entry, exit := s.crossings[s.index(first)].from, s.crossings[s.index(last)].to
	in, out := s.rayTo(vertex, entry, first-1), s.rayTo(vertex, exit, last+1)
	present := in.from(entry) + out.from(exit)
	for k := first; k < last; k++ {
		corner, _ := s.cornerAt(vertex, s.crossings[s.index(k)].to)
		present += s.cornerAngle(corner)
	}
	if s.closed && present <= math.Pi+minBend {
		return nil, false // the loop is already straight here, as it is along the rim of a prism
	}
	if in.corner == out.corner {
		return nil, true
	}
	search := fanSearch{Strip: s, vertex: vertex, goal: out, least: min(present, math.Pi) - minBend}
	search.leave(in.corner, in.fromCorner)
	search.leave(trimesh.Previous(in.corner), in.fromBefore)
	return search.best, search.best != nil
}

// fanSearch finds the route through the faces round a vertex that turns through the smallest angle.
// There are usually two routes, one each way, but a non-manifold edge adds more.
type fanSearch struct {
	*Strip
	vertex      int32
	goal        ray
	route, best []crossing
	least       float64
	forks       map[int32]float64 // by half-edge: the least angle at which it was entered
}

// leave continues the route across the half-edge h, having turned through the given angle so far.
func (f *fanSearch) leave(h int32, turned float64) {
	if turned >= f.least {
		return
	}
	share := 1.0
	if low, _ := f.ends(h); low == f.vertex {
		share = 0
	}
	for twin := range f.mesh.Twins(h) {
		if !f.improves(twin, turned) {
			continue
		}
		f.route = append(f.route, crossing{h, twin, share})
		if corner, other := f.cornerAt(f.vertex, twin); corner != f.goal.corner {
			f.leave(other, turned+f.cornerAngle(corner))
		} else if total := turned + f.goal.from(twin); total < f.least {
			f.least, f.best = total, slices.Clone(f.route)
		}
		f.route = f.route[:len(f.route)-1]
	}
}

// improves reports whether this route reaches h with a smaller angle than any earlier one. That stops the search from going in circles.
func (f *fanSearch) improves(h int32, turned float64) bool {
	if !f.mesh.Edge(h).Fork {
		return true
	}
	if earlier, ok := f.forks[h]; ok && earlier <= turned {
		return false
	}
	if f.forks == nil {
		f.forks = map[int32]float64{}
	}
	f.forks[h] = turned
	return true
}
