// Package vec is the vector algebra that gonum's r2 and r3 lack, or do too slowly.
package vec

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Norm is r3.Norm without its guard against overflow, which costs ten times as much.
func Norm(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Length is Norm in the plane.
func Length(v r2.Vec) float64 { return math.Sqrt(r2.Norm2(v)) }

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

// Align turns round those of some directions with no sign that point against the ones before them.
func Align(directions []r3.Vec) {
	var sum r3.Vec
	for i, d := range directions {
		if r3.Dot(sum, d) < 0 {
			directions[i] = r3.Scale(-1, d)
		}
		sum = r3.Add(sum, directions[i])
	}
}

// Clamp limits x to [lo, hi], and takes NaN to lo.
func Clamp(x, lo, hi float64) float64 {
	if x > hi {
		return hi
	}
	if x >= lo {
		return x
	}
	return lo
}

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FinitePoint reports whether all of a point's coordinates are finite.
func FinitePoint(p r3.Vec) bool { return Finite(p.X) && Finite(p.Y) && Finite(p.Z) }
