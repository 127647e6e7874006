package trimesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Seed is a point from which distance is measured, or a short piece of curve
// from At − Half to At + Half.
type Seed struct {
	SurfacePoint
	Half r3.Vec
}

// Vicinity holds the distances within a small radius of some seeds. They are exact,
// or if that radius spans thousands of vertices, exact near the seeds and close beyond.
type Vicinity struct {
	mesh    *Mesh
	seeds   []Seed
	radius  float64
	exact   float64 // the radius within which they are exact
	windows []window
	inFace  map[int32]int32 // a face's latest window
}

// window is a pencil of straight paths across one face. Either it fans out from a
// point of the face, or it comes in through [lo, hi] of a half-edge, from an
// unfolded source below that edge.
type window struct {
	point           r3.Vec
	source          r2.Vec
	lo, hi          float64
	base            float64 // the distance at the point or source
	face            int32
	edge            int32 // -1 if it fans out from the point
	seed            int32
	parent, sibling int32 // the window that it came from, and the one before it in its face; or -1
}

// Hit is the shortest way from a surface point to a seed.
type Hit struct {
	Distance float64
	Seed     int32
	From     r3.Vec // the nearest point of the seed
	window   int32
}

// Query returns the shortest way to a seed, if one is within the radius.
func (v *Vicinity) Query(s SurfacePoint) (best Hit, ok bool) {
	i, reached := v.inFace[s.Face]
	best.Distance = v.radius
	for ; reached && i >= 0; i = v.windows[i].sibling {
		w := &v.windows[i]
		seed := &v.seeds[w.seed]
		offset, half := r3.Sub(s.At, seed.At), vec.Norm(seed.Half)
		if limit := best.Distance + half; r3.Norm2(offset) > limit*limit {
			continue
		}
		d, _ := v.through(w, s.At)
		from := seed.At
		if half > 0 {
			along := r3.Dot(offset, seed.Half) / half
			shift := vec.Clamp(along, -half, half)
			d = math.Sqrt(max(0, d*d-2*along*shift+shift*shift))
			from = r3.Add(from, r3.Scale(shift/half, seed.Half))
		}
		if d < best.Distance {
			best, ok = Hit{d, w.seed, from, i}, true
		}
	}
	return best, ok
}

// Path returns the corners of the shortest way from the surface point where s was taken to its seed.
func (v *Vicinity) Path(point SurfacePoint, s Hit) (path []r3.Vec) {
	// Marched windows have no chain to follow, and those of a curve lead to a seed's middle, not to From.
	const legs, near = 400, 1e-4
	isCurve := func() bool { return v.seeds[s.Seed].Half != (r3.Vec{}) }
	for i := 0; i < legs && (v.windows[s.window].parent == marched || isCurve() && s.Distance > near*v.radius); i++ {
		point, s, path = v.descend(point, s, path)
	}
	for i, p := s.window, point.At; !isCurve() && v.windows[i].parent >= 0; i = v.windows[i].parent {
		_, p = v.through(&v.windows[i], p)
		path = append(path, p)
	}
	return append(path, s.From)
}

// descend traces a little of the way to the seed, and adds that to a path. Marched
// directions are rough beside a corner, so it also tries a step to each side.
func (v *Vicinity) descend(from SurfacePoint, s Hit, path []r3.Vec) (SurfacePoint, Hit, []r3.Vec) {
	end, stride := from, s.Distance*0.9
	if v.windows[s.window].parent == marched {
		stride = s.Distance / 24
	}
	var leg []r3.Vec
	for _, start := range v.mesh.Around(from) {
		here, ok := v.Query(start)
		if !ok {
			continue
		}
		chart := v.mesh.Chart(start)
		for _, turn := range [3]Heading{1, 0.96 + 0.28i, 0.96 - 0.28i} {
			var corners []r3.Vec
			arrival := chart.Trace(Route{Heading: -turn * chart.Heading(v.Gradient(start, here)), Length: stride, Path: &corners})
			if next, ok := v.Query(arrival.SurfacePoint); ok && next.Distance < s.Distance {
				corners = append(corners, arrival.At)
				end, s, leg = arrival.SurfacePoint, next, corners
			}
		}
	}
	return end, s, append(path, leg...)
}

// Gradient returns the unit vector in which distance grows at the surface point where s was taken; zero on a seed.
func (v *Vicinity) Gradient(point SurfacePoint, s Hit) r3.Vec {
	w, seed := &v.windows[s.window], &v.seeds[s.Seed]
	way := r3.Sub(point.At, w.point)
	if w.edge >= 0 {
		a, b, c := v.mesh.corners(w.edge)
		axis := vec.Unit(r3.Sub(b, a))
		p, from := unfold(a, axis, point.At), w.source
		if _, gate := w.distance(p); gate != w.aim(p) && w.parent != marched && p.Y > epsilon*s.Distance {
			from = r2.Vec{X: gate}
		}
		up := vec.Unit(r3.Cross(r3.Cross(axis, r3.Sub(c, a)), axis))
		way = r3.Add(r3.Scale(p.X-from.X, axis), r3.Scale(p.Y-from.Y, up))
	}
	if w.base == 0 { // on a curve the way ends at From, not at the middle
		way = r3.Sub(way, r3.Sub(s.From, seed.At))
	}
	if vec.Norm(way) < epsilon*v.radius {
		return r3.Vec{}
	}
	return vec.Unit(way)
}

// through returns the distance of p by way of a window of its face, and where that way leaves the face.
func (v *Vicinity) through(w *window, p r3.Vec) (float64, r3.Vec) {
	if w.edge < 0 {
		return w.base + vec.Chord(p, w.point), w.point
	}
	a, b, _ := v.mesh.corners(w.edge)
	axis := vec.Unit(r3.Sub(b, a))
	d, gate := w.distance(unfold(a, axis, p))
	return d, r3.Add(a, r3.Scale(gate, axis))
}

// unfold returns p in the frame of an edge that starts at a, on its upper side.
func unfold(a, axis, p r3.Vec) r2.Vec {
	offset := r3.Sub(p, a)
	return r2.Vec{X: r3.Dot(offset, axis), Y: vec.Norm(r3.Cross(axis, offset))}
}

// aim returns where the line from the source to p meets the edge.
func (w *window) aim(p r2.Vec) float64 {
	return w.source.X + (p.X-w.source.X)*w.source.Y/(w.source.Y-p.Y)
}

func (w *window) distance(p r2.Vec) (d, gate float64) {
	gate = vec.Clamp(w.aim(p), w.lo, w.hi)
	return w.atEdge(gate) + vec.Length(r2.Sub(p, r2.Vec{X: gate})), gate
}

func (w *window) atEdge(x float64) float64 {
	return w.base + vec.Length(r2.Sub(w.source, r2.Vec{X: x}))
}
