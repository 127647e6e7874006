package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// A Frame places a field's coordinates in space.
type Frame struct {
	origin      r3.Vec
	axes, duals [3]r3.Vec // duals are the rows of the inverse of the axes
	handedness  float64   // −1 if the frame is a mirror image, or else 1
}

// Identity is the frame of a field that is given in space's own coordinates.
var Identity, _ = NewFrame(r3.Vec{}, [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}})

// NewFrame returns the frame with the given origin and unit steps, and whether they span space.
func NewFrame(origin r3.Vec, axes [3]r3.Vec) (Frame, bool) {
	f := Frame{origin: origin, axes: axes}
	volume := r3.Dot(axes[0], r3.Cross(axes[1], axes[2]))
	f.handedness = math.Copysign(1, volume)
	for k := range axes {
		f.duals[k] = r3.Scale(1/volume, r3.Cross(axes[(k+1)%3], axes[(k+2)%3]))
	}
	return f, math.Abs(volume) > 1e-9*r3.Norm(axes[0])*r3.Norm(axes[1])*r3.Norm(axes[2]) && vec.Finite(r3.Norm(origin))
}

func (f *Frame) toSpace(q r3.Vec) r3.Vec { return r3.Add(f.origin, combine(&f.axes, q)) }

func (f *Frame) toField(p r3.Vec) r3.Vec {
	p = r3.Sub(p, f.origin)
	return r3.Vec{X: r3.Dot(f.duals[0], p), Y: r3.Dot(f.duals[1], p), Z: r3.Dot(f.duals[2], p)}
}

func combine(basis *[3]r3.Vec, c r3.Vec) r3.Vec {
	return r3.Add(r3.Scale(c.X, basis[0]), r3.Add(r3.Scale(c.Y, basis[1]), r3.Scale(c.Z, basis[2])))
}

func array(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

func vector(a [3]float64) r3.Vec { return r3.Vec{X: a[0], Y: a[1], Z: a[2]} }

func between(a, b r3.Vec, t float64) r3.Vec { return r3.Add(a, r3.Scale(t, r3.Sub(b, a))) }

func squaredDistance(a, b r3.Vec) float64 { return r3.Norm2(r3.Sub(a, b)) }
