package tape

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

const (
	// minBend, in radians, is the least bend that moves a curve. With none, the rounding
	// in a file's coordinates would make a cone of a cylinder, and a loop would slide off it.
	minBend = 1e-4
	// contact, as a share of an edge, is how near to a vertex a curve must pass to touch it.
	contact = 1e-6
	// maxStalls is how many rounds in a row may gain nothing, as they do among coincident vertices.
	maxStalls = 100
)

// ErrShrunk reports a loop that goes round nothing that holds it.
var ErrShrunk = errors.New("the loop shrinks to nothing when it is tightened: lay it round a waist, a handle or a hole")

// Tightened returns the locally shortest curve that the strip slips to. The ends of an open one stay.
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

// circlesOneVertex reports whether all the crossed edges, if there are any, meet at a vertex.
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

// index takes a place that has gone once round a loop back into it.
func (s *Strip) index(i int) int { return (i + len(s.crossings)) % len(s.crossings) }

func (s *Strip) has(i int) bool { return s.closed || i >= 0 && i < len(s.crossings) }

// run returns the first and last of the crossings about the i-th whose edges meet at a vertex.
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

// slip moves the strip over the vertices that have a shorter way on their other side, and reports whether there were any.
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
		i = max(i, last-1) // the last edge may lead to the next vertex that is touched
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

// ray is a direction from a vertex into a face, as its angles from the face's two edges there.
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

// cornerAt returns the corner at one end of a half-edge, and the other edge of that corner.
func (s *Strip) cornerAt(vertex, h int32) (corner, other int32) {
	if s.mesh.Tail(h) == vertex {
		return h, trimesh.Previous(h)
	}
	return trimesh.Next(h), trimesh.Next(h)
}

func (s *Strip) cornerAngle(corner int32) float64 { return angle(1, s.layOut(corner).corners[2]) }

// rayTo returns the direction from a vertex of a half-edge to the i-th crossing, or to an end, in that half-edge's face.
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

// detour returns a shorter way round a vertex than a run of crossings, if there is one.
func (s *Strip) detour(vertex int32, first, last int) ([]crossing, bool) {
	entry, exit := s.crossings[s.index(first)].from, s.crossings[s.index(last)].to
	in, out := s.rayTo(vertex, entry, first-1), s.rayTo(vertex, exit, last+1)
	present := in.from(entry) + out.from(exit)
	for k := first; k < last; k++ {
		corner, _ := s.cornerAt(vertex, s.crossings[s.index(k)].to)
		present += s.cornerAngle(corner)
	}
	if s.closed && present <= math.Pi+minBend {
		return nil, false // it only grazes the vertex, as a loop does at the rim of a prism
	}
	if in.corner == out.corner {
		return nil, true
	}
	search := fanSearch{Strip: s, vertex: vertex, goal: out, least: min(present, math.Pi) - minBend}
	search.leave(in.corner, in.fromCorner)
	search.leave(trimesh.Previous(in.corner), in.fromBefore)
	return search.best, search.best != nil
}

// fanSearch looks for the way round a vertex that has the least angle. Non-manifold edges give it more than two.
type fanSearch struct {
	*Strip
	vertex      int32
	goal        ray
	route, best []crossing
	least       float64
	forks       map[int32]float64 // by half-edge: the least angle at which it was entered
}

// leave goes on through a half-edge, which is reached at an angle.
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

// improves reports whether a half-edge has not yet been entered at so small an angle.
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
