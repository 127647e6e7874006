package repair

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

type segment [2]r3.Vec

func (s segment) at(t float64) r3.Vec { return vec.Lerp(s[0], s[1], t) }

func (s segment) length() float64 { return vec.Chord(s[0], s[1]) }

// along returns the fraction of the segment at which it is closest to p.
func (s segment) along(p r3.Vec) float64 {
	direction := r3.Sub(s[1], s[0])
	if t := r3.Dot(r3.Sub(p, s[0]), direction) / r3.Norm2(direction); t > 0 {
		return min(t, 1)
	}
	return 0
}

func (s segment) distance(p r3.Vec) float64 { return vec.Chord(p, s.at(s.along(p))) }

// nearestTo returns the segment's closest point to the line of another, unless that is an end or they are parallel.
func (s segment) nearestTo(other segment) (r3.Vec, bool) {
	u, v := r3.Sub(s[1], s[0]), r3.Sub(other[1], other[0])
	normal := r3.Cross(u, v)
	t := r3.Dot(r3.Cross(r3.Sub(other[0], s[0]), v), normal) / r3.Norm2(normal)
	return s.at(t), t > 0 && t < 1
}

// endGap is the least distance from an end of either segment to the other.
func (s segment) endGap(other segment) float64 {
	return min(s.distance(other[0]), s.distance(other[1]), other.distance(s[0]), other.distance(s[1]))
}

// gap is the least distance between two segments.
func (s segment) gap(other segment) float64 {
	if p, ok := s.nearestTo(other); ok {
		return min(other.distance(p), s.endGap(other))
	}
	return s.endGap(other)
}

type triangle [3]r3.Vec

// side runs from corner k to the next.
func (t triangle) side(k int) segment { return segment{t[k], t[(k+1)%3]} }

// normal is as long as twice the area.
func (t triangle) normal() r3.Vec { return r3.Cross(r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])) }

func (t triangle) length() float64 {
	return max(t.side(0).length(), t.side(1).length(), t.side(2).length())
}

// width is the least of the three heights.
func (t triangle) width() float64 { return vec.Norm(t.normal()) / t.length() }

// weights returns u and v such that p lies over t[0] + u·(t[1] − t[0]) + v·(t[2] − t[0]).
// They are not finite if the triangle has no area.
func (t triangle) weights(p r3.Vec) (u, v float64) {
	normal := t.normal()
	turn := r3.Scale(1/r3.Norm2(normal), r3.Cross(r3.Sub(p, t[0]), normal))
	return -r3.Dot(turn, r3.Sub(t[2], t[0])), r3.Dot(turn, r3.Sub(t[1], t[0]))
}

func (t triangle) closest(p r3.Vec) r3.Vec {
	if u, v := t.weights(p); u > 0 && v > 0 && u+v < 1 {
		return r3.Add(t.side(0).at(u), r3.Scale(v, r3.Sub(t[2], t[0])))
	}
	side := t.side(t.nearestSide(p))
	return side.at(side.along(p))
}

func (t triangle) distance(p r3.Vec) float64 { return vec.Chord(p, t.closest(p)) }

func (t triangle) nearestSide(p r3.Vec) (nearest int) {
	least := math.Inf(1)
	for k := range 3 {
		if d := t.side(k).distance(p); d < least {
			nearest, least = k, d
		}
	}
	return nearest
}
