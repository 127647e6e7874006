package trimesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Norm is r3.Norm without its guard against overflow, which costs ten times as much.
func Norm(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Chord returns the straight distance from a to b.
func Chord(a, b r3.Vec) float64 { return Norm(r3.Sub(a, b)) }

// Unit returns v with length 1, or zero if v is zero.
func Unit(v r3.Vec) r3.Vec {
	if n := Norm(v); n > 0 {
		return r3.Scale(1/n, v)
	}
	return r3.Vec{}
}

// Angle returns the angle between two vectors, from 0 to π.
func Angle(u, v r3.Vec) float64 { return math.Atan2(Norm(r3.Cross(u, v)), r3.Dot(u, v)) }

// Lerp returns the point a fraction t of the way from a to b.
func Lerp(a, b r3.Vec, t float64) r3.Vec {
	return r3.Vec{X: a.X + t*(b.X-a.X), Y: a.Y + t*(b.Y-a.Y), Z: a.Z + t*(b.Z-a.Z)}
}

// flat is a point of the plane into which faces are unfolded.
type flat struct{ x, y float64 }

func (p flat) sub(q flat) flat      { return flat{p.x - q.x, p.y - q.y} }
func (p flat) dot(q flat) float64   { return p.x*q.x + p.y*q.y }
func (p flat) cross(q flat) float64 { return p.x*q.y - p.y*q.x }
func (p flat) norm() float64        { return math.Sqrt(p.dot(p)) }

// clamp limits x to [lo, hi], and takes NaN to lo.
func clamp(x, lo, hi float64) float64 {
	if x > hi {
		return hi
	}
	if x >= lo {
		return x
	}
	return lo
}
