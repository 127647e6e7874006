package eikonal

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// piece is the part of a source that is in one face: a segment, or a point.
type piece struct {
	from, to point
	start    float64
	label    int32
	// behind is set if the piece only stands for a point source in the next face.
	behind *r3.Vec
}

func (p *piece) arrive(q *point) arrival {
	foot := p.from
	if p.from.at != p.to.at {
		m := metricBetween(&p.from, q)
		foot.between(&p.from, &p.to, vec.Clamp(m.departure(p.from.at, p.to.at, q.at, 0), 0, 1))
	}
	return arrival{p.start + travel(&foot, q), p.start, foot.at, p.label}
}

// start lays the sources in their faces, and reaches the edges of those.
func (f *front) start(sources method.Sources) {
	f.pieces = map[int32][]piece{}
	for i, seed := range sources.Seeds {
		label, start := sources.Labels[i], 0.0
		if sources.Starts != nil {
			start = sources.Starts[label]
		}
		seed.SurfacePoint = f.refined.Locate(seed.SurfacePoint)
		for _, segment := range f.refined.Segments(seed) {
			middle, ok := f.enter(trimesh.SurfacePoint{At: vec.Lerp(segment.From, segment.To, 0.5), Face: segment.Face})
			if !ok {
				continue
			}
			end := func(at r3.Vec) point { return f.pointAt(trimesh.SurfacePoint{At: at, Face: middle.Face}) }
			p := piece{from: end(segment.From), to: end(segment.To), start: start, label: label}
			if f.add(middle.Face, p); segment.From == segment.To {
				f.relay(middle.Face, p)
			}
		}
	}
}

func (f *front) add(face int32, p piece) {
	f.pieces[face] = append(f.pieces[face], p)
	for h := 3 * face; h < 3*face+3; h++ {
		f.reach(h, &p)
	}
}

// relay repeats a point source at the nearest point of each edge of its face. Close
// to a source, the time along an edge dips too sharply for the samples to follow.
func (f *front) relay(face int32, source piece) {
	for h := 3 * face; h < 3*face+3; h++ {
		edge := piece{from: f.corner(h), to: f.corner(trimesh.Next(h))}
		nearest := edge.arrive(&source.from)
		for twin := range f.mesh.Twins(h) {
			p := f.pointAt(trimesh.SurfacePoint{At: nearest.from, Face: twin / 3})
			f.add(twin/3, piece{p, p, source.start + nearest.time, source.label, &source.from.at})
		}
	}
}
