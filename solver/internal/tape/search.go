package tape

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// search returns a short strip between two points.
func search(ctx context.Context, m *trimesh.Mesh, start, end trimesh.SurfacePoint) (Strip, error) {
	edges, err := m.Strip(ctx, start, end)
	return Strip{mesh: m, start: start, end: end, crossings: atMiddles(edges)}, err
}

func atMiddles(edges [][2]int32) (crossings []crossing) {
	for _, edge := range edges {
		crossings = append(crossings, crossing{edge[0], edge[1], 0.5})
	}
	return crossings
}

// follow returns the strip under a polyline from one point to another, each of whose segments lies in a face.
func follow(ctx context.Context, m *trimesh.Mesh, start trimesh.SurfacePoint, polyline []r3.Vec, end trimesh.SurfacePoint) (Strip, error) {
	s, face := Strip{mesh: m, start: start, end: end}, start.Face
	for i, next := range polyline[1:] {
		entries, best := touching(m, face, polyline[i], next)
		s.add(atMiddles(trimesh.Retrace(entries, face, best))...)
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
