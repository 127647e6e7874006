package tape

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

var errApart = errors.New("the points are on separate parts of the surface")

// step is a way into a face, by the middle of an edge.
type step struct {
	from, to int32
	length   float64 // from the start
}

// search returns a short strip between two points, by A* over the middles of the edges.
func search(ctx context.Context, m *trimesh.Mesh, start, end trimesh.SurfacePoint) (Strip, error) {
	const stepsPerCheck = 1 << 12
	middle := func(h int32) r3.Vec {
		a, b, _ := m.Corners(h)
		return vec.Lerp(a, b, 0.5)
	}
	var steps []step
	var queue minheap.Heap                        // of places in steps
	entries := map[int32][2]int32{start.Face: {}} // by face: the half-edges that it was entered by
	for face, at, length := start.Face, start.At, 0.0; face != end.Face; {
		for h := 3 * face; h < 3*face+3; h++ {
			for twin := range m.Twins(h) {
				if _, done := entries[twin/3]; !done {
					next := middle(h)
					further := length + vec.Chord(at, next)
					queue.Push(minheap.Item{Key: further + vec.Chord(next, end.At), ID: int32(len(steps))})
					steps = append(steps, step{h, twin, further})
				}
			}
		}
		var best step
		for done := true; done; _, done = entries[best.to/3] {
			if len(queue) == 0 {
				return Strip{}, errApart
			}
			best = steps[queue.Pop().ID]
		}
		face, at, length = best.to/3, middle(best.to), best.length
		entries[face] = [2]int32{best.from, best.to}
		if len(entries)%stepsPerCheck == 0 && ctx.Err() != nil {
			return Strip{}, ctx.Err()
		}
	}
	return Strip{mesh: m, start: start, end: end, crossings: retrace(entries, start.Face, end.Face)}, nil
}

// retrace returns the crossings by which a search came from one face to another.
func retrace(entries map[int32][2]int32, start, end int32) (crossings []crossing) {
	for face := end; face != start; face = entries[face][0] / 3 {
		crossings = append(crossings, crossing{entries[face][0], entries[face][1], 0.5})
	}
	slices.Reverse(crossings)
	return crossings
}

// follow returns the strip under a polyline from one point to another, each of whose segments lies in a face.
func follow(ctx context.Context, m *trimesh.Mesh, start trimesh.SurfacePoint, polyline []r3.Vec, end trimesh.SurfacePoint) (Strip, error) {
	s, face := Strip{mesh: m, start: start, end: end}, start.Face
	for i, next := range polyline[1:] {
		entries, best := touching(m, face, polyline[i], next)
		s.add(retrace(entries, face, best)...)
		face = best
	}
	rest, err := search(ctx, m, trimesh.SurfacePoint{At: end.At, Face: face}, end)
	s.add(rest.crossings...)
	return s, err
}

// touching searches the faces that meet at a point, from one of them, for the nearest to the next point.
func touching(m *trimesh.Mesh, face int32, at, next r3.Vec) (entries map[int32][2]int32, best int32) {
	gap := func(face int32) float64 { return vec.Chord(m.ClosestOnFace(face, next), next) }
	entries, best = map[int32][2]int32{face: {}}, face
	least := gap(face)
	for queue := []int32{face}; len(queue) > 0; queue = queue[1:] {
		for h := 3 * queue[0]; h < 3*queue[0]+3; h++ {
			a, b, _ := m.Corners(h)
			if vec.Chord(trimesh.Segment{From: a, To: b}.Nearest(at), at) > 2*minEdge*max(vec.Chord(a, b), m.MeanEdge()) {
				continue
			}
			for twin := range m.Twins(h) {
				if _, done := entries[twin/3]; done {
					continue
				}
				entries[twin/3], queue = [2]int32{h, twin}, append(queue, twin/3)
				if g := gap(twin / 3); g < least {
					best, least = twin/3, g
				}
			}
		}
	}
	return entries, best
}
