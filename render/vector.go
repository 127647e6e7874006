package render

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// vec3 is a vector as OpenGL takes it.
type vec3 [3]float32

func narrow(v r3.Vec) vec3 { return vec3{float32(v.X), float32(v.Y), float32(v.Z)} }

func (v vec3) wide() r3.Vec { return r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])} }

func (v vec3) towards(w vec3, t float64) vec3 { return narrow(vec.Lerp(v.wide(), w.wide(), t)) }

// along is p + t·d.
func along(p r3.Vec, t float64, d r3.Vec) r3.Vec { return r3.Add(p, r3.Scale(t, d)) }

// cellOf is the cell of a grid that holds a point near the unit ball.
func cellOf(p vec3, side float32) [3]int32 {
	return [3]int32{int32((p[0] + 2) / side), int32((p[1] + 2) / side), int32((p[2] + 2) / side)}
}
