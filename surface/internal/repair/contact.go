package repair

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// seam is an edge that is to be joined to the faces it lies on.
type seam struct {
	edge
	reach float64 // how far off those faces it may be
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
	seams := make([]seam, len(sides))
	for i, s := range sides {
		seams[i] = seam{s.edge, m.reach(s)}
	}
	return seams
}

// reach is how far an edge may move without harm to its own face.
func (m *mender) reach(s side) float64 {
	return min(m.tolerance, featureShare*m.triangle(m.Faces[s.face]).width())
}

func (m *mender) findContacts(ctx context.Context, seams []seam) ([]contact, error) {
	boxes := make([]r3.Box, len(seams))
	for i, s := range seams {
		boxes[i] = vec.Widen(vec.BoxOf(m.Vertices[s.edge[0]], m.Vertices[s.edge[1]]), s.reach)
	}
	tree := bvh.OfBoxes(boxes)
	return collect(ctx, len(m.Faces), func(lo, hi int) (contacts []contact) {
		var nearby []int32
		for f := lo; f < hi && ctx.Err() == nil; f++ {
			t := m.triangle(m.Faces[f])
			nearby = tree.Overlapping(vec.BoxOf(t[:]...), nearby)
			for _, i := range nearby {
				if from, to, ok := m.stretchOn(seams[i], m.Faces[f]); ok {
					contacts = append(contacts, contact{i, int32(f), from, to})
				}
			}
		}
		return contacts
	})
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
	for k := range 3 {
		if beyond(t[k], r3.Cross(r3.Sub(t[(k+1)%3], t[k]), normal)) {
			return true
		}
	}
	return beyond(t[0], normal) || beyond(t[0], r3.Scale(-1, normal))
}
