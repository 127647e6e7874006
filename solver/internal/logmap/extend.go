package logmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// extension is the path to a point, as a neighbour's path suggests it.
type extension struct {
	path
	aside  float64 // how far left of the neighbour's heading the point is
	slant  float64 // the angle between that heading and the step
	isCone bool    // the neighbour is a true corner
}

// extend continues the path to a corner by a straight step. The step
// has one angle at the corner and another in the frame at its end, whose angles may run the other way.
func (m *Map) extend(h int32, length, leaving, arriving, winding float64) extension {
	const minSpread = 0.05 // paths that have all but met would magnify any error without end
	from, flip := m.paths[m.fans.Of(h)], m.corners[h].winding*winding
	slant := wrap(from.left * (leaving - from.heading))
	sine, cosine := math.Sincos(slant)
	ahead, aside := from.length+length*cosine, length*sine
	turn, left, curvature := math.Atan2(aside, ahead), from.left*flip, m.curvatures[m.fans.Of(h)]
	p := path{length: math.Sqrt(ahead*ahead + aside*aside), left: left, spread: 1, growth: 1}
	step, jacobi := p.length-from.length, from.spread*from.length
	if from.length > 0 && p.length > length {
		p.growth = from.growth - curvature*step*(jacobi+step*from.growth/2)
		p.spread = (jacobi + step*(from.growth+p.growth)/2) / p.length
		p.spread, p.growth = vec.Clamp(p.spread, minSpread, 1/minSpread), vec.Clamp(p.growth, -1/minSpread, 1/minSpread)
	}
	p.bearing = from.bearing + turn/p.spread
	// The new path ends turned from the old one's direction, as that is carried along the step.
	veer := turn*p.growth/p.spread + curvature*aside*step/2
	p.heading = arriving + flip*(from.heading-leaving) + left*veer
	p.axis = arriving + flip*(from.axis-leaving) + left*(veer-turn/p.spread)
	if fan := m.fans.Of(h); from.length == 0 && m.isCone(fan) { // its angles were scaled, and the paths spread by the true ones
		p.spread, p.growth = 1/m.scales[fan], 1/m.scales[fan]
	}
	return extension{p, aside, math.Abs(slant), from.length > 0 && m.isCone(m.fans.Of(h))}
}

// wrap returns the same angle, from −π to π.
func wrap(angle float64) float64 { return angle - 2*math.Pi*math.Floor(angle/(2*math.Pi)+0.5) }

// toward moves a path's angles a share of the way to another's.
func (p *path) toward(other path, share float64) {
	p.bearing += share * wrap(other.bearing-p.bearing)
	p.heading += share * wrap(other.heading-p.heading)
	p.axis += share * wrap(other.axis-p.axis)
	p.spread, p.growth = p.spread+share*(other.spread-p.spread), p.growth+share*(other.growth-p.growth)
}

// arrive returns the path to the vertex of a fan, from those of its neighbours that are known.
func (m *Map) arrive(fan []int32, distance float64, direction r3.Vec) path {
	var memory [16]extension
	offers := memory[:0]
	for _, h := range fan {
		for _, other := range [2]int32{trimesh.Next(h), trimesh.Previous(h)} {
			if m.paths[m.fans.Of(other)].left != 0 {
				length := vec.Chord(m.Vertices[m.Tail(h)], m.Vertices[m.Tail(other)])
				offers = append(offers, m.extend(other, length, m.toward(other, h), m.toward(h, other)+math.Pi, m.corners[h].winding))
			}
		}
	}
	heading := offers[0].heading
	if direction != (r3.Vec{}) {
		heading = m.heading(fan, direction)
	}
	p := choose(offers, heading)
	p.length = distance
	// In a tangent plane the carried heading is the truer, for the field's may have been found in a sliver. But paths bend at the boundary.
	isOpen := func(h int32) bool { return m.Twin(h) < 0 || m.Twin(trimesh.Previous(h)) < 0 }
	if _, isSmooth := m.plane(fan[0]); !isSmooth || slices.ContainsFunc(fan, isOpen) || math.Abs(wrap(p.heading-heading)) > 2*maxMismatch {
		p.heading = heading + vec.Clamp(wrap(p.heading-heading), -maxDrift, maxDrift)
	}
	return p
}

// choose blends the nearest offers on the left and on the right, of those that agree with a heading.
func choose(offers []extension, heading float64) path {
	const conePenalty, mismatchPenalty = 4, 8 // more than any slant
	var sides [2]*extension
	costs := [2]float64{math.Inf(1), math.Inf(1)}
	for i := range offers {
		offer, side, cost := &offers[i], 0, offers[i].slant
		if offer.aside < 0 {
			side = 1
		}
		if offer.isCone {
			cost += conePenalty
		}
		if mismatch := math.Abs(wrap(offer.heading - heading)); mismatch > maxMismatch {
			cost += mismatchPenalty * (1 + mismatch)
		}
		if sides[side] == nil || cost < costs[side] {
			sides[side], costs[side] = offer, cost
		}
	}
	if sides[0] == nil || costs[1] < costs[0] {
		sides[0], sides[1], costs[1] = sides[1], sides[0], costs[0]
	}
	best, other := sides[0], sides[1]
	if costs[1] < conePenalty && other.left == best.left && math.Abs(wrap(other.bearing-best.bearing)) < maxMismatch {
		best.toward(other.path, best.aside/(best.aside-other.aside))
	}
	return best.path
}

// pathTo returns the path to a point of a face, in a frame whose angles start at the face's first edge, and grow as it is wound.
func (m *Map) pathTo(p trimesh.SurfacePoint, distance float64) path {
	first, weights := 3*p.Face, m.Barycentric(p)
	var offers [3]extension
	best, least := 0, math.Inf(1)
	for k := range offers {
		h := first + int32(k)
		step := r3.Sub(p.At, m.Vertices[m.Tail(h)])
		length := vec.Norm(step)
		if length == 0 {
			step = r3.Sub(m.Centroid(p.Face), p.At)
		}
		offers[k] = m.extend(h, length, m.angleIn(h, step), m.turn(first, step), 1)
		miss := math.Abs(offers[k].length - distance)
		if offers[k].isCone {
			miss += length
		}
		if length == 0 {
			return offers[k].path
		} else if miss < least {
			best, least = k, miss
		}
	}
	blend, total := offers[best].path, weights[best]
	for k, offer := range offers {
		agrees := math.Abs(wrap(offer.heading-offers[best].heading)) < maxMismatch && math.Abs(wrap(offer.bearing-offers[best].bearing)) < maxMismatch
		if k != best && agrees && !offer.isCone && offer.left == blend.left && weights[k] > 0 {
			total += weights[k]
			blend.toward(offer.path, weights[k]/total)
		}
	}
	return blend
}
