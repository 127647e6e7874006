package analytic

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// A circle is one cross-section of a tube. Its axes a and b are orthonormal.
type circle struct {
	centre, a, b r3.Vec
	radius       float64
}

func (c *circle) at(cos, sin float64) r3.Vec {
	return r3.Add(c.centre, r3.Add(r3.Scale(c.radius*cos, c.a), r3.Scale(c.radius*sin, c.b)))
}

// toward gives the angle of the circle's closest point to x.
func (c *circle) toward(x r3.Vec) (cos, sin float64) {
	d := r3.Sub(x, c.centre)
	u := direction(r3.Vec{X: r3.Dot(d, c.a), Y: r3.Dot(d, c.b)}, xAxis)
	return u.X, u.Y
}

func (c *circle) squaredDistance(x r3.Vec) float64 {
	d := r3.Sub(x, c.centre)
	u, v := r3.Dot(d, c.a), r3.Dot(d, c.b)
	return r3.Norm2(d) + c.radius*(c.radius-2*math.Sqrt(u*u+v*v))
}

// Tube is swept by a circle that comes back to where it started. It may pass through itself.
type Tube struct {
	chart
	section  func(v float64) circle // smooth in v, beyond [0, 1] too
	stations []station
}

const stationCount = 96

// A station is a section from which the search for a closest point can start.
type station struct {
	circle
	v float64
}

func newTube(section func(v float64) circle, s seam) Tube {
	at := func(u, v float64) r3.Vec {
		c := section(v)
		sin, cos := math.Sincos(2 * math.Pi * u)
		return c.at(cos, sin)
	}
	t := Tube{chart{at: at, seam: s}, section, make([]station, stationCount)}
	across := newRuler(1024, t.rowGap)
	for i := range t.stations {
		v := across.parameter(float64(i) / float64(len(t.stations)))
		t.stations[i] = station{section(v), v}
	}
	return t
}

// NewKnot returns a tube round a trefoil.
func NewKnot() Tube {
	const major, minor, radius = 1, 0.45, 0.24
	return newTube(func(v float64) circle {
		sin, cos := math.Sincos(6 * math.Pi * v)
		out := revolve(1, 0, 2*v)
		reach := major + minor*cos
		bend := r3.Add(r3.Scale(cos, out), r3.Scale(sin, zAxis))
		turn := r3.Cross(zAxis, out)
		tangent := r3.Unit(r3.Add(r3.Scale(2*reach, turn), r3.Scale(3*minor, r3.Cross(bend, turn))))
		a := r3.Unit(r3.Cross(tangent, zAxis))
		return circle{r3.Add(r3.Scale(major, out), r3.Scale(minor, bend)), a, r3.Cross(tangent, a), radius}
	}, straightSeam)
}

// NewKlein returns a Klein bottle that stands on its mouth. The circle follows
// half of a dumbbell curve, which leaves the mouth upward and comes back
// downward, so the neck passes through the wall and joins the body from inside.
func NewKlein() Tube {
	const height, sway = 2.8, 1.7
	return newTube(func(v float64) circle {
		laps := math.Floor(v)
		sinV, cosV := math.Sincos(math.Pi * (v - laps))
		sin, cos := math.Sincos(math.Pi / 2 * (1 - cosV))
		centre := r3.Vec{X: -sway * sin * sin * cos, Z: height * (sin - 0.5)}
		tangent := r3.Unit(r3.Vec{X: sway * sin * (sin*sin - 2*cos*cos), Z: height * cos})
		if int(laps)%2 != 0 {
			tangent = r3.Scale(-1, tangent)
		}
		// The neck flares to the mouth, rolls over its lip, and swells to the body, where v is small.
		flare, body := cosV*cosV*cosV*cosV, (1+cosV)*(1+cosV)/4
		radius := 0.2 + flare*(0.32+0.6*sinV*cosV) + 2.9*sinV*sinV*body*body*body*body
		return circle{centre, r3.Vec{Y: 1}, r3.Vec{X: -tangent.Z, Z: tangent.X}, radius}
	}, flippedSeam)
}

// Closest returns the closest point on the sheet through near, and the normal there.
// Where sheets cross, near lies on both: the one whose answer is nearer to it is meant.
// Closest implements shape.Smooth.
func (s Tube) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (t Tube) closest(x, near r3.Vec) (point, normal r3.Vec) {
	bestV, bestGap := 0.0, math.Inf(1)
	var room [4]float64
	for _, start := range t.starts(room[:0], near) {
		v := descend(start, func(v float64) float64 {
			c := t.section(v)
			return r3.Norm2(r3.Sub(c.at(c.toward(x)), x))
		})
		c := t.section(v)
		p := c.at(c.toward(x))
		if gap := r3.Norm2(r3.Sub(p, near)); gap < bestGap {
			point, bestV, bestGap = p, v, gap
		}
	}
	const h = 1e-7
	here, next := t.section(bestV), t.section(bestV+h)
	cos, sin := here.toward(x)
	round := r3.Sub(r3.Scale(cos, here.b), r3.Scale(sin, here.a))
	return point, direction(r3.Cross(round, r3.Sub(next.at(cos, sin), point)), zAxis)
}

// starts appends a parameter for each sheet that may pass through p: of the
// stations that are nearer than both their neighbours, those about as near as the nearest.
func (t Tube) starts(found []float64, p r3.Vec) []float64 {
	const slack = 0.12 // more than half the gap between stations
	var distances [stationCount]float64
	least := math.Inf(1)
	for i := range distances {
		if distances[i] = t.stations[i].squaredDistance(p); distances[i] < least {
			least = distances[i]
		}
	}
	for i, d := range distances {
		if d <= least+slack*slack && d <= distances[(i+1)%stationCount] && d <= distances[(i+stationCount-1)%stationCount] {
			found = append(found, t.stations[i].v)
		}
	}
	return found
}
