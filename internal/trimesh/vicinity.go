package trimesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Seed is a point from which distance is measured, or a short piece of curve
// from At − Reach to At + Reach.
type Seed struct {
	Spot
	Reach r3.Vec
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
	source          flat
	lo, hi          float64
	base            float64 // the distance at the point or source
	face            int32
	edge            int32 // -1 if it fans out from the point
	seed            int32
	parent, sibling int32 // the window that it came from, and the one before it in its face; or -1
}

// Sighting is the shortest way from a spot to a seed.
type Sighting struct {
	Distance float64
	Seed     int32
	From     r3.Vec // the nearest point of the seed
	window   int32
}

// Look returns the shortest way to a seed, if one is within the radius.
func (v *Vicinity) Look(s Spot) (best Sighting, ok bool) {
	i, reached := v.inFace[s.Face]
	best.Distance = v.radius
	for ; reached && i >= 0; i = v.windows[i].sibling {
		w := &v.windows[i]
		seed := &v.seeds[w.seed]
		offset, half := r3.Sub(s.At, seed.At), Norm(seed.Reach)
		if limit := best.Distance + half; r3.Norm2(offset) > limit*limit {
			continue
		}
		d, _ := v.through(w, s.At)
		from := seed.At
		if half > 0 {
			along := r3.Dot(offset, seed.Reach) / half
			shift := clamp(along, -half, half)
			d = math.Sqrt(max(0, d*d-2*along*shift+shift*shift))
			from = r3.Add(from, r3.Scale(shift/half, seed.Reach))
		}
		if d < best.Distance {
			best, ok = Sighting{d, w.seed, from, i}, true
		}
	}
	return best, ok
}

// Trail returns the corners of the shortest way from the spot where s was taken to its seed.
func (v *Vicinity) Trail(spot Spot, s Sighting) (trail []r3.Vec) {
	// Marched windows have no chain to follow, and those of a curve lead to a seed's middle, not to From.
	const legs, near = 400, 1e-4
	isCurve := func() bool { return v.seeds[s.Seed].Reach != (r3.Vec{}) }
	for i := 0; i < legs && (v.windows[s.window].parent == marched || isCurve() && s.Distance > near*v.radius); i++ {
		spot, s, trail = v.descend(spot, s, trail)
	}
	for i, p := s.window, spot.At; !isCurve() && v.windows[i].parent >= 0; i = v.windows[i].parent {
		_, p = v.through(&v.windows[i], p)
		trail = append(trail, p)
	}
	return append(trail, s.From)
}

// descend walks a little of the way to the seed, and adds that to a trail. Marched
// directions are rough beside a corner, so it also tries a step to each side.
func (v *Vicinity) descend(from Spot, s Sighting, trail []r3.Vec) (Spot, Sighting, []r3.Vec) {
	end, stride := from, s.Distance*0.9
	if v.windows[s.window].parent == marched {
		stride = s.Distance / 24
	}
	var leg []r3.Vec
	for _, start := range v.mesh.Around(from) {
		here, ok := v.Look(start)
		if !ok {
			continue
		}
		chart := v.mesh.Chart(start)
		for _, turn := range [3]Heading{1, 0.96 + 0.28i, 0.96 - 0.28i} {
			var corners []r3.Vec
			arrival := chart.Walk(Route{Heading: -turn * chart.Heading(v.Uphill(start, here)), Length: stride, Trail: &corners})
			if next, ok := v.Look(arrival.Spot); ok && next.Distance < s.Distance {
				corners = append(corners, arrival.At)
				end, s, leg = arrival.Spot, next, corners
			}
		}
	}
	return end, s, append(trail, leg...)
}

// Uphill returns the unit vector in which distance grows at the spot where s was taken; zero on a seed.
func (v *Vicinity) Uphill(spot Spot, s Sighting) r3.Vec {
	w, seed := &v.windows[s.window], &v.seeds[s.Seed]
	way := r3.Sub(spot.At, w.point)
	if w.edge >= 0 {
		a, b, c := v.mesh.corners(w.edge)
		axis := Unit(r3.Sub(b, a))
		p, from := unfold(a, axis, spot.At), w.source
		if _, gate := w.distance(p); gate != w.aim(p) && w.parent != marched && p.y > hair*s.Distance {
			from = flat{gate, 0}
		}
		up := Unit(r3.Cross(r3.Cross(axis, r3.Sub(c, a)), axis))
		way = r3.Add(r3.Scale(p.x-from.x, axis), r3.Scale(p.y-from.y, up))
	}
	if w.base == 0 { // on a curve the way ends at From, not at the middle
		way = r3.Sub(way, r3.Sub(s.From, seed.At))
	}
	if Norm(way) < hair*v.radius {
		return r3.Vec{}
	}
	return Unit(way)
}

// through returns the distance of p by way of a window of its face, and where that way leaves the face.
func (v *Vicinity) through(w *window, p r3.Vec) (float64, r3.Vec) {
	if w.edge < 0 {
		return w.base + Chord(p, w.point), w.point
	}
	a, b, _ := v.mesh.corners(w.edge)
	axis := Unit(r3.Sub(b, a))
	d, gate := w.distance(unfold(a, axis, p))
	return d, r3.Add(a, r3.Scale(gate, axis))
}

// unfold returns p in the frame of an edge that starts at a, on its upper side.
func unfold(a, axis, p r3.Vec) flat {
	offset := r3.Sub(p, a)
	return flat{r3.Dot(offset, axis), Norm(r3.Cross(axis, offset))}
}

// aim returns where the line from the source to p meets the edge.
func (w *window) aim(p flat) float64 {
	return w.source.x + (p.x-w.source.x)*w.source.y/(w.source.y-p.y)
}

func (w *window) distance(p flat) (d, gate float64) {
	gate = clamp(w.aim(p), w.lo, w.hi)
	return w.atEdge(gate) + p.sub(flat{gate, 0}).norm(), gate
}

func (w *window) atEdge(x float64) float64 { return w.base + w.source.sub(flat{x, 0}).norm() }
