package eikonal

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// trail keeps a path from going round in circles. Each step goes to an edge that is new, or to a time that is earlier
// than any so far. The time alone would not do, as across a sliver it falls by less than its error.
type trail struct {
	crossed map[int32]bool // by half-edge
	before  float64
}

func (t *trail) allows(h int32, time float64) bool {
	const leastFall = 1e-6 // of the time
	return !t.crossed[h] || time < t.before*(1-leastFall)
}

// setOut returns a point in each of its faces, and a trail that has crossed the edges that it is on.
func (f *field) setOut(p trimesh.SurfacePoint) ([]trimesh.SurfacePoint, *trail) {
	place := f.mesh.Touching(p)
	t := &trail{map[int32]bool{}, f.lastStep(place[:1], &trail{}).time}
	for _, p := range place {
		for k, weight := range f.mesh.Barycentric(p) {
			t.crossed[trimesh.Next(3*p.Face+int32(k))] = weight == 0
		}
	}
	return place, t
}

// Path goes back one face at a time.
func (f *field) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	time, _ := f.at(from)
	p, _ := f.locate(from)
	corners := []r3.Vec{from.At}
	place, t := f.setOut(p)
	for ctx.Err() == nil {
		last := f.lastStep(place, t)
		if math.IsInf(last.time, 1) {
			last = f.stepPastSlivers(place[0], t)
		}
		if math.IsInf(last.time, 1) {
			return nil, 0, errors.New("the path could not be followed back to a source")
		}
		if corners = append(corners, last.from); last.source != nil {
			if last.source.behind != nil {
				corners = append(corners, *last.source.behind)
			}
			return slices.Compact(corners), time, nil
		}
		place, t.crossed[last.edge], t.before = f.mesh.Touching(trimesh.SurfacePoint{At: last.from, Face: last.face}), true, min(t.before, last.left)
		for twin := range f.mesh.Twins(last.edge) {
			place, t.crossed[twin] = append(place, trimesh.SurfacePoint{At: last.from, Face: twin / 3}), true
		}
	}
	return nil, 0, ctx.Err()
}

// stepPastSlivers is lastStep from the nearest face that has one. Among slivers, the point's own may not.
func (f *field) stepPastSlivers(p trimesh.SurfacePoint, t *trail) step {
	isSeen := map[int32]bool{p.Face: true}
	for queue := (minheap.Heap{{ID: p.Face}}); len(queue) > 0; {
		face := queue.Pop().ID
		if last := f.lastStep([]trimesh.SurfacePoint{{At: f.mesh.ClosestOnFace(face, p.At), Face: face}}, t); !math.IsInf(last.time, 1) {
			return last
		}
		for h := 3 * face; h < 3*face+3; h++ {
			for twin := range f.mesh.Twins(h) {
				if !isSeen[twin/3] {
					isSeen[twin/3] = true
					queue.Push(minheap.Item{Key: vec.Chord(f.mesh.ClosestOnFace(twin/3, p.At), p.At), ID: twin / 3})
				}
			}
		}
	}
	return step{arrival: never}
}
