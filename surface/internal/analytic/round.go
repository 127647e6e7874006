package analytic

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

var xAxis, zAxis = r3.Vec{X: 1}, r3.Vec{Z: 1}

// direction is v at unit length, or the fallback where v has no direction.
func direction(v, fallback r3.Vec) r3.Vec {
	length := vec.Norm(v)
	if length == 0 {
		return fallback
	}
	return r3.Vec{X: v.X / length, Y: v.Y / length, Z: v.Z / length}
}

// outward is the horizontal direction from the z axis to x.
func outward(x r3.Vec) r3.Vec { return direction(r3.Vec{X: x.X, Y: x.Y}, xAxis) }

// revolve turns the point (radius, 0, z) about the z axis.
func revolve(radius, z, turns float64) r3.Vec {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return r3.Vec{X: radius * cos, Y: radius * sin, Z: z}
}

func onSphere(turns, latitude float64) r3.Vec {
	sin, cos := math.Sincos(latitude)
	return revolve(cos, sin, turns)
}

// Sphere is the unit sphere.
type Sphere struct{ chart }

// NewSphere returns the unit sphere.
func NewSphere() Sphere {
	return Sphere{chart{at: func(u, v float64) r3.Vec { return onSphere(u, math.Pi*(v-0.5)) }}}
}

// Closest returns the globally closest point, and the normal there.
// Closest implements shape.Smooth.
func (s Sphere) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (Sphere) closest(x, _ r3.Vec) (point, normal r3.Vec) {
	point = direction(x, xAxis)
	return point, point
}

// Hemisphere is the half of the unit sphere where z ≥ 0.
type Hemisphere struct{ chart }

// NewHemisphere returns the upper unit hemisphere.
func NewHemisphere() Hemisphere {
	return Hemisphere{chart{at: func(u, v float64) r3.Vec { return onSphere(u, math.Pi/2*v) }}}
}

// Closest returns the globally closest point, and the normal there.
// Closest implements shape.Smooth.
func (s Hemisphere) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (Hemisphere) closest(x, _ r3.Vec) (point, normal r3.Vec) {
	x.Z = max(x.Z, 0)
	point = direction(x, xAxis)
	return point, point
}

// Disk is the unit disk in the plane z = 0.
type Disk struct{ chart }

// NewDisk returns the unit disk.
func NewDisk() Disk {
	return Disk{chart{at: func(u, v float64) r3.Vec { return revolve(1-v, 0, u) }}}
}

// Closest returns the globally closest point, and the normal there.
// Closest implements shape.Smooth.
func (s Disk) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (Disk) closest(x, _ r3.Vec) (point, normal r3.Vec) {
	x.Z = 0
	if r3.Norm2(x) > 1 {
		x = outward(x)
	}
	return x, zAxis
}

// Torus is a tube round the unit circle in the plane z = 0.
type Torus struct {
	chart
	radius float64
}

// NewTorus returns the torus whose tube has radius 0.4.
func NewTorus() Torus {
	const radius = 0.4
	at := func(u, v float64) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * v)
		return revolve(1+radius*cos, radius*sin, u)
	}
	return Torus{chart{at: at, seam: straightSeam}, radius}
}

// Closest returns the globally closest point, and the normal there.
// Closest implements shape.Smooth.
func (s Torus) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (t Torus) closest(x, _ r3.Vec) (point, normal r3.Vec) {
	centre := outward(x)
	normal = direction(r3.Sub(x, centre), centre)
	return r3.Add(centre, r3.Scale(t.radius, normal)), normal
}

// Ellipsoid is centred on the origin, with its axes along x, y and z.
type Ellipsoid struct {
	chart
	a, b, c float64 // semi-axes, longest first
}

// NewEllipsoid returns the ellipsoid with semi-axes 1.4, 1 and 0.7.
func NewEllipsoid() Ellipsoid {
	const a, b, c = 1.4, 1, 0.7
	// Rows circle the longest axis, where their spacing varies least.
	at := func(u, v float64) r3.Vec {
		p := onSphere(u, math.Pi*(v-0.5))
		return r3.Vec{X: a * p.Z, Y: b * p.X, Z: c * p.Y}
	}
	return Ellipsoid{chart{at: at}, a, b, c}
}

// Closest returns the globally closest point, and the normal there.
//
// That point is a²x/(a² − c² + t) and so on, for the t > 0 that puts it on the
// surface. Newton's method on 1/|q| − 1, where q is the point divided by the
// semi-axes, rises to t from below, because that function is concave.
// Closest implements shape.Smooth.
func (s Ellipsoid) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (e Ellipsoid) closest(x, near r3.Vec) (point, normal r3.Vec) {
	const offPlane = 1e-12
	if math.Abs(x.Z) < offPlane { // inside, two points may tie
		x.Z = math.Copysign(offPlane, near.Z)
	}
	shiftX, shiftY := e.a*e.a-e.c*e.c, e.b*e.b-e.c*e.c
	t := max(e.a*math.Abs(x.X)-shiftX, e.b*math.Abs(x.Y)-shiftY, e.c*math.Abs(x.Z))
	var q r3.Vec
	for range 100 {
		q = r3.Vec{X: e.a * x.X / (shiftX + t), Y: e.b * x.Y / (shiftY + t), Z: e.c * x.Z / t}
		excess := vec.Norm(q) - 1
		if excess < 1e-14 {
			break
		}
		t += excess * r3.Norm2(q) / (q.X*q.X/(shiftX+t) + q.Y*q.Y/(shiftY+t) + q.Z*q.Z/t)
	}
	point = r3.Vec{X: e.a * q.X, Y: e.b * q.Y, Z: e.c * q.Z}
	return point, r3.Unit(r3.Vec{X: q.X / e.a, Y: q.Y / e.b, Z: q.Z / e.c})
}
