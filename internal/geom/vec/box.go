package vec

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// These stand in for the methods of r3.Box, which take a box with no volume for an empty one.

// BoxOf returns the box round some points. With none, it is the box that holds nothing.
func BoxOf(points ...r3.Vec) r3.Box {
	inf := math.Inf(1)
	box := r3.Box{Min: r3.Vec{X: inf, Y: inf, Z: inf}, Max: r3.Vec{X: -inf, Y: -inf, Z: -inf}}
	Include(&box, points...)
	return box
}

// Include widens a box to hold some points.
func Include(box *r3.Box, points ...r3.Vec) {
	for _, p := range points {
		stretch(&box.Min.X, &box.Max.X, p.X)
		stretch(&box.Min.Y, &box.Max.Y, p.Y)
		stretch(&box.Min.Z, &box.Max.Z, p.Z)
	}
}

// stretch is several times faster than min and max, which must heed NaN.
func stretch(lo, hi *float64, x float64) {
	if x < *lo {
		*lo = x
	}
	if x > *hi {
		*hi = x
	}
}

// Union returns the box round a and b. Only a may be empty.
func Union(a, b r3.Box) r3.Box {
	Include(&a, b.Min, b.Max)
	return a
}

// Widen returns a box with a margin on every side.
func Widen(b r3.Box, margin float64) r3.Box {
	m := r3.Vec{X: margin, Y: margin, Z: margin}
	return r3.Box{Min: r3.Sub(b.Min, m), Max: r3.Add(b.Max, m)}
}

// Overlap reports whether two boxes meet.
func Overlap(a, b *r3.Box) bool {
	return a.Min.X <= b.Max.X && b.Min.X <= a.Max.X &&
		a.Min.Y <= b.Max.Y && b.Min.Y <= a.Max.Y &&
		a.Min.Z <= b.Max.Z && b.Min.Z <= a.Max.Z
}

// GapSquared returns the square of the distance from p to a box.
func GapSquared(box *r3.Box, p r3.Vec) float64 {
	x := p.X - Clamp(p.X, box.Min.X, box.Max.X)
	y := p.Y - Clamp(p.Y, box.Min.Y, box.Max.Y)
	z := p.Z - Clamp(p.Z, box.Min.Z, box.Max.Z)
	return x*x + y*y + z*z
}
