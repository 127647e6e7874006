package trimesh

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

var errApart = errors.New("the points are on separate parts of the surface")

// Strip returns a short way from one point's face to another's, by A* over the middles of the edges. Each edge
// on it is given as the half-edge that it leaves by, and the one that it enters by.
func (m *Mesh) Strip(ctx context.Context, start, end SurfacePoint) ([][2]int32, error) {
	const stepsPerCheck = 1 << 12
	type step struct {
		edge   [2]int32
		length float64 // from the start
	}
	middle := func(h int32) r3.Vec {
		a, b, _ := m.Corners(h)
		return vec.Lerp(a, b, 0.5)
	}
	var steps []step
	var queue minheap.Heap                        // of places in steps
	entries := map[int32][2]int32{start.Face: {}} // by face: the edge that it was entered by
	for face, at, length := start.Face, start.At, 0.0; face != end.Face; {
		for h := 3 * face; h < 3*face+3; h++ {
			for twin := range m.Twins(h) {
				if _, done := entries[twin/3]; !done {
					next := middle(h)
					further := length + vec.Chord(at, next)
					queue.Push(minheap.Item{Key: further + vec.Chord(next, end.At), ID: int32(len(steps))})
					steps = append(steps, step{[2]int32{h, twin}, further})
				}
			}
		}
		var best step
		for done := true; done; _, done = entries[best.edge[1]/3] {
			if len(queue) == 0 {
				return nil, errApart
			}
			best = steps[queue.Pop().ID]
		}
		face, at, length = best.edge[1]/3, middle(best.edge[1]), best.length
		if entries[face] = best.edge; len(entries)%stepsPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return Retrace(entries, start.Face, end.Face), nil
}

// Retrace returns the edges by which a search came from one face to another, given the edge that it entered each face by.
func Retrace(entries map[int32][2]int32, start, end int32) (edges [][2]int32) {
	for face := end; face != start; face = entries[face][0] / 3 {
		edges = append(edges, entries[face])
	}
	slices.Reverse(edges)
	return edges
}
