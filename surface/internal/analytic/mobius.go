package analytic

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// Mobius is swept by a segment that makes half a twist as it follows the unit circle.
type Mobius struct {
	chart
	halfWidth float64
}

// NewMobius returns the Möbius strip of width 0.8.
func NewMobius() Mobius {
	const halfWidth = 0.4
	at := func(u, v float64) r3.Vec {
		centre, across := mobiusSegment(v)
		return r3.Add(centre, r3.Scale(halfWidth*(1-2*u), across))
	}
	return Mobius{chart{at: at, openRows: true, seam: flippedSeam}, halfWidth}
}

func mobiusSegment(v float64) (centre, across r3.Vec) {
	sin, cos := math.Sincos(math.Pi * v)
	centre = r3.Vec{X: cos*cos - sin*sin, Y: 2 * sin * cos}
	return centre, r3.Vec{X: cos * centre.X, Y: cos * centre.Y, Z: sin}
}

// Closest returns the closest point on the sheet through near, and the normal there.
// Closest implements shape.Smooth.
func (s Mobius) Closest(x r3.Vec, near shape.Foot) shape.Foot {
	p, n := s.closest(x, near.At)
	return shape.Foot{At: p, Normal: n}
}

func (m Mobius) closest(x, near r3.Vec) (point, normal r3.Vec) {
	foot := func(v float64) (point r3.Vec, offset float64) {
		centre, across := mobiusSegment(v)
		offset = max(-m.halfWidth, min(m.halfWidth, r3.Dot(r3.Sub(x, centre), across)))
		return r3.Add(centre, r3.Scale(offset, across)), offset
	}
	v := descend(math.Atan2(near.Y, near.X)/(2*math.Pi), func(v float64) float64 {
		p, _ := foot(v)
		return r3.Norm2(r3.Sub(p, x))
	})
	point, offset := foot(v)
	centre, across := mobiusSegment(v)
	tangent := r3.Cross(zAxis, centre)
	along := r3.Add(r3.Cross(zAxis, point), r3.Scale(offset/2, r3.Cross(across, tangent)))
	return point, r3.Unit(r3.Cross(along, across))
}
