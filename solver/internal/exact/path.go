package exact

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// maxSnap, as a share of an edge, is how near to a vertex a path must pass to go through it.
	// Rounding could put it on the wrong side of one that it grazes.
	maxSnap = 1e-7
	// maxStalls is how many stretches in a row may gain nothing, as they do between coincident vertices.
	maxStalls = 1000
)

var errLost = errors.New("the path was lost on the way to the source")

// Path returns the corners of the shortest path from a point within the radius, and its length.
func (f *Field) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	path, here := []r3.Vec{from.At}, []target{{SurfacePoint: from, skip: -1}}
	length, least := math.NaN(), math.Inf(1)
	for stalls := 0; stalls < maxStalls && len(here) > 0; stalls++ {
		f.find(ctx, here)
		t := slices.MinFunc(here, func(a, b target) int { return cmp.Compare(a.best.distance, b.best.distance) })
		if ctx.Err() != nil || math.IsInf(t.best.distance, 1) {
			break
		}
		if math.IsNaN(length) {
			length = max(0, t.best.distance)
		}
		if t.best.distance < least {
			least, stalls = t.best.distance, 0
		}
		snap := maxSnap * max(f.mesh.Frame(t.best.edge).Length, t.best.distance)
		// The rest is straight if it is within the face of a seed, or no more than rounding.
		if t.best.base == 0 && t.best.depth <= 0 && f.piecesIn[t.best.edge/3] != nil || t.best.distance <= snap {
			return slices.Compact(append(path, f.nearestOfSeed(t.best.seed, t.At))), length, nil
		}
		path, here = f.trace(path, t)
		if end := f.nearestOfSeed(t.best.seed, path[len(path)-1]); t.best.base <= 0 && vec.Chord(end, path[len(path)-1]) <= snap {
			return append(path[:len(path)-1], end), length, nil
		}
	}
	return nil, 0, cmp.Or(ctx.Err(), errLost)
}

func (f *Field) nearestOfSeed(seed int32, p r3.Vec) (nearest r3.Vec) {
	least := math.Inf(1)
	first, _ := slices.BinarySearchFunc(f.pieces, seed, func(p piece, seed int32) int { return cmp.Compare(p.seed, seed) })
	for i := first; i < len(f.pieces) && f.pieces[i].seed == seed; i++ {
		if q := f.pieces[i].Nearest(p); vec.Chord(p, q) < least {
			nearest, least = q, vec.Chord(p, q)
		}
	}
	return nearest
}

// trace adds to a path its straight stretch toward a target's origin. It returns where to
// ask the way next: at a vertex, at the origin, or in each face beyond an edge that has
// several, or that ends a face too thin to keep the direction in.
func (f *Field) trace(path []r3.Vec, t target) ([]r3.Vec, []target) {
	m := f.mesh
	face, straight := f.unfoldFrom(t.At, t.best.origin)
	goal := min(straight, t.best.distance) // parallel paths end at their segment, long before their origin

	for traced, entered := 0.0, false; ; entered = true {
		if corner, ok := face.cornerOnPath(goal); ok {
			at := m.Vertices[m.Tail(corner)]
			return append(path, at), []target{{SurfacePoint: trimesh.SurfacePoint{At: at, Face: corner / 3}}}
		}
		k, share, x := face.exit(entered)
		a, b, _ := m.Corners(face.Edges[k])
		at, e := vec.Lerp(a, b, share), m.Edge(face.Edges[k])
		slack := maxSnap * vec.Chord(a, b)
		if x > goal+slack || e.Twin < 0 {
			at = vec.Lerp(path[len(path)-1], at, vec.Clamp((goal-traced)/(x-traced), 0, 1))
			return append(path, at), []target{{SurfacePoint: trimesh.SurfacePoint{At: at, Face: face.Edges[0] / 3}, skip: -1}}
		}
		path, traced = append(path, at), x
		if x >= goal-slack || e.Fork || f.isDegenerate(face.Edges[k]/3) {
			return path, f.beyond(face.Edges[k], at)
		}
		face = face.across(m, k)
	}
}

// beyond returns a point of an edge as each face beyond it has it. The edge's own face counts only if it holds a seed.
func (f *Field) beyond(h int32, at r3.Vec) (targets []target) {
	if f.piecesIn[h/3] != nil {
		targets = append(targets, target{SurfacePoint: trimesh.SurfacePoint{At: at, Face: h / 3}, skip: h})
	}
	for twin := range f.mesh.Twins(h) {
		targets = append(targets, target{SurfacePoint: trimesh.SurfacePoint{At: at, Face: twin / 3}, skip: twin})
	}
	return targets
}
