package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// frame moves a surface into the unit ball.
type frame struct {
	centre r3.Vec
	radius float64
	bounds r3.Box   // in the ball
	hull   []r3.Vec // in the ball: enough points to give the outline from any side

	to, from func(r3.Vec) r3.Vec // between the caller's surface and the one that is drawn; nil if they are the same
}

func newFrame(points []r3.Vec) *frame {
	if len(points) == 0 {
		points = []r3.Vec{{}}
	}
	box := r3.Box{Min: points[0], Max: points[0]}
	for _, p := range points {
		vec.Include(&box, p)
	}
	f := &frame{centre: box.Center()}
	for _, p := range points {
		f.radius = max(f.radius, r3.Norm2(r3.Sub(p, f.centre)))
	}
	if f.radius = math.Sqrt(f.radius); f.radius == 0 {
		f.radius = 1
	}
	f.bounds = r3.Box{Min: f.in(box.Min), Max: f.in(box.Max)}
	f.hull = f.outermost(points)
	return f
}

func (f *frame) in(p r3.Vec) r3.Vec {
	if f.to != nil {
		p = f.to(p)
	}
	return r3.Scale(1/f.radius, r3.Sub(p, f.centre))
}

func (f *frame) out(p r3.Vec) r3.Vec {
	if p = along(f.centre, f.radius, p); f.from != nil {
		return f.from(p)
	}
	return p
}

// corners are the points in the ball, as yet with no normals.
func (f *frame) corners(points []r3.Vec) []corner {
	corners := make([]corner, len(points))
	parallel.For(len(points), 4096, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			corners[i] = corner{position: narrow(f.in(points[i])), input: int32(i)}
		}
	})
	return corners
}

// outermost keeps, of the points in each small cone from the centre, the farthest.
func (f *frame) outermost(points []r3.Vec) []r3.Vec {
	const half, side = 12, 2*12 + 1
	farthest := make([]r3.Vec, side*side*side)
	for _, p := range points {
		p = f.in(p)
		d := r3.Scale(half, vec.Unit(p))
		cone := &farthest[(int(d.X+half)*side+int(d.Y+half))*side+int(d.Z+half)]
		if r3.Norm2(p) > r3.Norm2(*cone) {
			*cone = p
		}
	}
	hull := []r3.Vec{{}}
	for _, p := range farthest {
		if p != (r3.Vec{}) {
			hull = append(hull, p)
		}
	}
	return hull
}
