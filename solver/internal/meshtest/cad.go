package meshtest

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// These are meshes as CAD programs export them: finely divided rims, joined by fans and slivers.

// Revolved returns the surface that a profile sweeps about the z axis, through some angles. The profile's points are a
// radius and a height, and one on the axis is the hub of a fan. If it is closed, the last angle is joined to the first.
func Revolved(profile []r2.Vec, angles []float64, isClosed bool) (m Mesh) {
	rings := make([][]int32, len(profile))
	for k, p := range profile {
		for i, angle := range angles {
			if p.X > 0 || i == 0 {
				m.Vertices = append(m.Vertices, r3.Vec{X: p.X * math.Cos(angle), Y: p.X * math.Sin(angle), Z: p.Y})
			}
			rings[k] = append(rings[k], int32(len(m.Vertices)-1))
		}
		if isClosed {
			rings[k] = append(rings[k], rings[k][0])
		}
	}
	for k, lower := range rings[:len(rings)-1] {
		for i, upper := 1, rings[k+1]; i < len(lower); i++ {
			if lower[i-1] != lower[i] {
				m.Faces = append(m.Faces, [3]int32{lower[i-1], lower[i], upper[i]})
			}
			if upper[i-1] != upper[i] {
				m.Faces = append(m.Faces, [3]int32{lower[i-1], upper[i], upper[i-1]})
			}
		}
	}
	return m
}

// Turn returns n even angles round a circle.
func Turn(n int) []float64 { return floats.Span(make([]float64, n+1), 0, 2*math.Pi)[:n] }

// Can returns a capped cylinder of radius 1, with n segments to a rim.
func Can(n int, height float64) Mesh {
	return Revolved([]r2.Vec{{}, {X: 1}, {X: 1, Y: height}, {Y: height}}, Turn(n), true)
}

// CADKinds names the meshes that [CAD] makes.
var CADKinds = []string{"disc", "polygon", "can", "cone", "half ring", "washer", "shaft", "plate"}

// CAD returns a mesh of one of the [CADKinds], with n segments to a rim. Its proportions are random, and half the time so is the spacing on its rims.
func CAD(random *rand.Rand, kind string, n int) Mesh {
	angles, height, inner := Turn(n), 0.2+4*random.Float64(), 0.1+0.6*random.Float64()
	if random.IntN(2) == 0 {
		for i := range angles {
			angles[i] += 0.95 * random.Float64() * 2 * math.Pi / float64(n)
		}
	}
	switch kind {
	case "disc":
		return Revolved([]r2.Vec{{X: 1}, {}}, angles, true)
	case "polygon": // an ellipse, as a fan from one corner
		var m Mesh
		for i, angle := range angles {
			if m.Vertices = append(m.Vertices, r3.Vec{X: math.Cos(angle), Y: inner * math.Sin(angle)}); i >= 2 {
				m.Faces = append(m.Faces, [3]int32{0, int32(i - 1), int32(i)})
			}
		}
		return m
	case "can":
		return Revolved([]r2.Vec{{}, {X: 1}, {X: 1, Y: height}, {Y: height}}, angles, true)
	case "cone":
		return Revolved([]r2.Vec{{}, {X: 1}, {Y: height}}, angles, true)
	case "half ring":
		return Revolved([]r2.Vec{{X: 1}, {X: (1 + inner) / 2}, {X: inner}}, angles[:n/2], false)
	case "washer":
		return Revolved([]r2.Vec{{X: inner}, {X: 1}, {X: 1, Y: height / 8}, {X: inner, Y: height / 8}}, angles, true)
	case "shaft": // with a shoulder and a chamfer
		return Revolved([]r2.Vec{{}, {X: 1}, {X: 1, Y: height / 2}, {X: inner, Y: height / 2}, {X: inner, Y: height}, {X: 0.9 * inner, Y: height + 0.1*inner}}, angles, true)
	}
	// A square with a round hole. Each of its corners is the hub of a fan.
	m := Mesh{Vertices: []r3.Vec{{X: 1, Y: 1}, {X: -1, Y: 1}, {X: -1, Y: -1}, {X: 1, Y: -1}}}
	for i, angle := range angles {
		m.Vertices = append(m.Vertices, r3.Vec{X: inner * math.Cos(angle), Y: inner * math.Sin(angle)})
		here, next, corner, nextCorner := int32(4+i), int32(4+(i+1)%n), int32(4*i/n), int32(4*(i+1)/n%4)
		if m.Faces = append(m.Faces, [3]int32{here, corner, next}); nextCorner != corner {
			m.Faces = append(m.Faces, [3]int32{next, corner, nextCorner})
		}
	}
	return m
}
