package eikonal

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// point is a place in a face, with the medium there. The fibres and the speeds are linear in a face. The metric
// tensor is not: a mean of two that are long and thin, and turned a little apart, is far too slow along both.
type point struct {
	at r3.Vec
	method.Speeds
}

// between sets p to the point a fraction t of the way from a to b.
func (p *point) between(a, b *point, t float64) {
	p.at, p.Fibre = vec.Lerp(a.at, b.at, t), vec.Lerp(a.Fibre, b.Fibre, t)
	p.Along, p.Across = a.Along+t*(b.Along-a.Along), a.Across+t*(b.Across-a.Across)
}

func blend(corners [3]method.Speeds, weights [3]float64) (s method.Speeds) {
	for k, w := range weights {
		s.Along, s.Across = s.Along+w*corners[k].Along, s.Across+w*corners[k].Across
		s.Fibre = r3.Add(s.Fibre, r3.Scale(w, corners[k].Fibre))
	}
	return s
}

// metric is the inner product whose lengths are times: plain·(u·v) + extra·(u·fibre)(v·fibre).
type metric struct {
	fibre        r3.Vec
	plain, extra float64
}

// tiny keeps a fibre of no length from dividing by zero.
const tiny = 1e-30

// metricBetween returns the metric halfway between two points.
func metricBetween(p, q *point) metric {
	along, across, fibre := p.Along+q.Along, p.Across+q.Across, r3.Add(p.Fibre, q.Fibre)
	along, across, length := along*along, across*across, r3.Norm2(fibre)+tiny
	scale := 4 / (along * across * length)
	return metric{fibre, scale * along * length, scale * (across - along)}
}

func (m *metric) dot(u, v r3.Vec) float64 {
	return m.plain*r3.Dot(u, v) + m.extra*r3.Dot(u, m.fibre)*r3.Dot(v, m.fibre)
}

// gradient returns that of the time, up to its length, along a ray in the given direction.
func (m *metric) gradient(ray r3.Vec) r3.Vec {
	return r3.Add(r3.Scale(m.plain, ray), r3.Scale(m.extra*r3.Dot(ray, m.fibre), m.fibre))
}

// doubleMean returns twice the speed that takes as long as one that changes linearly from a to b.
func doubleMean(a, b float64) float64 {
	const nearlyEqual = 0.04 // within it, the plain mean is off by under 0.06%
	if math.Abs(a-b) < nearlyEqual*(a+b) {
		return a + b
	}
	return 2 * (a - b) / math.Log(a/b)
}

// travel returns the time of the straight way between two points of a face, with the fibre of its middle.
func travel(p, q *point) float64 {
	along, across := p.Along+q.Along, p.Across+q.Across
	if p.Along != q.Along || p.Across != q.Across {
		along, across = doubleMean(p.Along, q.Along), doubleMean(p.Across, q.Across)
	}
	x, y, z := q.at.X-p.at.X, q.at.Y-p.at.Y, q.at.Z-p.at.Z
	fx, fy, fz := p.Fibre.X+q.Fibre.X, p.Fibre.Y+q.Fibre.Y, p.Fibre.Z+q.Fibre.Z
	length, onFibre := fx*fx+fy*fy+fz*fz+tiny, x*fx+y*fy+z*fz
	along, across, onFibre = along*along, across*across, onFibre*onFibre
	return 2 * math.Sqrt((onFibre*across+math.Abs((x*x+y*y+z*z)*length-onFibre)*along)/(length*along*across))
}

// aspect returns the height of c above the edge from a to b, over the length of that, both as times.
func aspect(a, b, c *point) float64 {
	m, side, other := metricBetween(a, b), r3.Sub(b.at, a.at), r3.Sub(c.at, a.at)
	square, product := m.dot(side, side), m.dot(side, other)
	return math.Sqrt(square*m.dot(other, other)-product*product) / square
}

// departure returns where a ray to q leaves the segment from a to b, as a share of it, if the time grows by rise
// along the segment. It is outside (0, 1), or NaN, if the ray leaves from an end.
func (m *metric) departure(a, b, q r3.Vec, rise float64) float64 {
	side, way := r3.Sub(b, a), r3.Sub(q, a)
	square, product := m.dot(side, side), m.dot(side, way)
	if rise*rise >= square {
		return -rise * math.Inf(1)
	}
	return (product - rise*math.Sqrt(math.Abs(square*m.dot(way, way)-product*product)/(square-rise*rise))) / square
}
