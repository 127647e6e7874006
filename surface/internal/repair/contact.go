package repair

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// seam is an edge that is to be joined to the faces it lies on.
type seam struct {
	edge
	part            int32
	reach, ownReach float64 // how far off those faces it may be, and off those of its own part
	rounding        float64 // how far the file's precision may have moved it
}

// touch is a place where a seam meets a face: a vertex of either, or else a crossing of the face's side.
type touch struct {
	vertex  int32 // −1 for a crossing
	crossed edge
	at      r3.Vec
	along   float64 // the seam
}

// contact is a stretch of a seam that lies on a face.
type contact struct {
	seam, face int32
	from, to   touch
}

func (m *mender) seamsOf(sides []side) []seam {
	// A narrow hole has short edges across its ends, where a crack has none. So those count as its features.
	shortest := slices.Repeat([]float64{math.Inf(1)}, len(m.Vertices))
	m.isBank = make([]bool, len(m.Faces))
	for _, s := range sides {
		m.isBank[s.face] = true
		for _, v := range s.edge {
			shortest[v] = min(shortest[v], m.segment(s.edge).length())
		}
	}
	seams := make([]seam, len(sides))
	for i, s := range sides {
		part, width := m.part(s.face), m.triangle(m.Faces[s.face]).width()
		seams[i] = seam{edge: s.edge, part: part}
		for _, v := range s.edge {
			seams[i].rounding = max(seams[i].rounding, m.tolerance.rounding(m.Vertices[v]))
			seams[i].reach = max(seams[i].reach, m.tolerance.reachAt(m.Vertices[v], part, width).other)
			seams[i].ownReach = max(seams[i].ownReach, m.tolerance.reachAt(m.Vertices[v], part, min(width, shortest[s.edge[0]], shortest[s.edge[1]])).own)
		}
	}
	return seams
}

// settleContacts returns the seams of some edges, with the tolerance of their assemblies, and where they lie on faces.
func (m *mender) settleContacts(ctx context.Context, sides []side, room int) (seams []seam, contacts []contact, crowded bool, err error) {
	err = m.tolerance.settle(func() (parts []edge, err error) {
		first := seams == nil
		if seams = m.seamsOf(sides); first {
			contacts, crowded, err = m.findContacts(ctx, seams)
		} else {
			contacts = m.recheck(seams, contacts)
		}
		for _, c := range contacts {
			switch own, other := seams[c.seam].part, m.part(c.face); {
			case own >= 0 && other >= 0:
				parts = append(parts, edge{own, other})
			case own >= 0:
				parts = append(parts, edge{own, own})
			}
		}
		return parts, err
	})
	contacts, thinned := thinOut(contacts, len(seams), room)
	return seams, contacts, crowded || thinned, err
}

// findContacts also reports whether it passed over some faces, having run out of tests.
func (m *mender) findContacts(ctx context.Context, seams []seam) ([]contact, bool, error) {
	const maxRanges = 128 // each range of faces has its own share of the tests, so the cores do not change the result
	boxes := make([]r3.Box, len(seams))
	for i, s := range seams {
		boxes[i] = vec.Widen(vec.BoxOf(m.Vertices[s.edge[0]], m.Vertices[s.edge[1]]), s.reach)
	}
	tree, size := bvh.OfBoxes(boxes), max(collectChunk, parallel.Chunks(len(m.Faces), maxRanges))
	var crowded atomic.Bool
	contacts, err := collect(ctx, len(m.Faces), size, func(lo, hi int) (contacts []contact) {
		var nearby []int32
		tests := baseTests/parallel.Chunks(len(m.Faces), size) + testsPerFace*size
		for f := int32(lo); f < int32(hi) && ctx.Err() == nil; f++ {
			if tests < testsPerContact*len(contacts) {
				crowded.Store(true)
				break
			}
			t := m.triangle(m.Faces[f])
			nearby = tree.Where(t.mayMeet(), nearby)
			tests -= len(nearby)
			for _, i := range nearby {
				contacts = m.appendContact(contacts, seams, i, f)
			}
		}
		return contacts
	})
	return contacts, crowded.Load(), err
}

// recheck returns the contacts that remain once the seams' reach has narrowed.
func (m *mender) recheck(seams []seam, contacts []contact) []contact {
	kept := contacts[:0]
	for _, c := range contacts {
		kept = m.appendContact(kept, seams, c.seam, c.face)
	}
	return kept
}

func (m *mender) appendContact(contacts []contact, seams []seam, seam, face int32) []contact {
	if from, to, ok := m.stretchOn(seams[seam], m.Faces[face]); ok && !m.isFold(seams[seam], face) {
		return append(contacts, contact{seam, face, from, to})
	}
	return contacts
}

// isFold reports whether a seam is too far from a face of its own part to be joined to it.
func (m *mender) isFold(s seam, face int32) bool {
	if !m.isBank[face] { // a crack has an open edge on both sides
		s.ownReach = min(s.ownReach, s.rounding)
	}
	if s.part < 0 || s.part != m.part(face) || s.ownReach == s.reach {
		return false
	}
	s.reach = s.ownReach
	_, _, ok := m.stretchOn(s, m.Faces[face])
	return !ok
}

// stretchOn returns the ends of the part of a seam that lies on a face. A touch at one point does not count.
func (m *mender) stretchOn(s seam, face [3]int32) (from, to touch, ok bool) {
	line, t := m.segment(s.edge), m.triangle(face)
	if sideOf(face, 0) == s.edge || sideOf(face, 1) == s.edge || sideOf(face, 2) == s.edge || apart(line, t, s.reach) {
		return from, to, false
	}
	from.along, to.along = 2, -1
	// Vertices are offered first, and a crossing near one of them is no gain.
	margin := 0.0
	offer := func(vertex int32, crossed edge, at r3.Vec) {
		here := touch{vertex, crossed, at, line.along(at)}
		if here.along < from.along-margin {
			from = here
		}
		if here.along > to.along+margin {
			to = here
		}
	}
	for k, end := range line {
		if t.distance(end) <= s.reach {
			offer(s.edge[k], edge{}, end)
		}
	}
	margin = s.reach / line.length()
	for k, corner := range t {
		if line.distance(corner) <= s.reach {
			offer(face[k], edge{}, corner)
		}
	}
	for k := range 3 {
		// Both faces of a side must find the same crossing, or the same lack of one.
		crossed := m.segment(sideOf(face, k))
		if at, ok := crossed.nearestTo(line); ok && line.distance(at) <= s.reach && line.endGap(crossed) > s.reach {
			offer(-1, sideOf(face, k), at)
		}
	}
	return from, to, to.along-from.along > 2*margin
}

// apart is a quick test, which is true only if the segment is out of the triangle's reach.
func apart(s segment, t triangle, reach float64) bool {
	normal := t.normal()
	beyond := func(origin, outward r3.Vec) bool {
		return min(r3.Dot(r3.Sub(s[0], origin), outward), r3.Dot(r3.Sub(s[1], origin), outward)) > reach*vec.Norm(outward)
	}
	if beyond(t[0], normal) || beyond(t[0], r3.Scale(-1, normal)) {
		return true
	}
	for k := range 3 {
		if beyond(t[k], r3.Cross(r3.Sub(t[(k+1)%3], t[k]), normal)) {
			return true
		}
	}
	return false
}

// mayMeet returns a test that is false only of boxes that the triangle misses. A long thin triangle, as in a fan,
// misses nearly all of its own box, so a box is also held against the triangle's sides.
func (t triangle) mayMeet() func(r3.Box) bool {
	own, normal := vec.BoxOf(t[:]...), t.normal()
	return func(box r3.Box) bool {
		if !vec.Overlap(&own, &box) {
			return false
		}
		centre, half := box.Center(), r3.Scale(0.5, box.Size())
		for k, corner := range t {
			out := r3.Cross(r3.Sub(t[(k+1)%3], corner), normal)
			furthest := max(0, r3.Dot(r3.Sub(t[(k+1)%3], corner), out), r3.Dot(r3.Sub(t[(k+2)%3], corner), out)) // 0, but for rounding
			if r3.Dot(r3.Sub(centre, corner), out) > furthest+math.Abs(out.X)*half.X+math.Abs(out.Y)*half.Y+math.Abs(out.Z)*half.Z {
				return false
			}
		}
		return true
	}
}
