package format

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// affine takes (x, y, z) to origin + x·axes[0] + y·axes[1] + z·axes[2].
type affine struct {
	axes   [3]r3.Vec
	origin r3.Vec
}

var identity = affine{axes: unitAxes}

// fromColumns reads the three axes and then the origin, which start every stride numbers.
func fromColumns(m []float64, stride int) affine {
	column := func(k int) r3.Vec { return r3.Vec{X: m[k*stride], Y: m[k*stride+1], Z: m[k*stride+2]} }
	return affine{[3]r3.Vec{column(0), column(1), column(2)}, column(3)}
}

// fromRows returns the linear map whose matrix has these rows.
func fromRows(r [3]r3.Vec) affine {
	return affine{axes: [3]r3.Vec{{X: r[0].X, Y: r[1].X, Z: r[2].X}, {X: r[0].Y, Y: r[1].Y, Z: r[2].Y}, {X: r[0].Z, Y: r[1].Z, Z: r[2].Z}}}
}

// rotation is that of a quaternion, whose length does not matter.
func rotation(imaginary r3.Vec, w float64) affine {
	q := quat.Number{Real: w, Imag: imaginary.X, Jmag: imaginary.Y, Kmag: imaginary.Z}
	turn := r3.Rotation(quat.Scale(1/math.Sqrt(w*w+r3.Norm2(imaginary)), q))
	return affine{axes: [3]r3.Vec{turn.Rotate(unitAxes[0]), turn.Rotate(unitAxes[1]), turn.Rotate(unitAxes[2])}}
}

func (a affine) linear(v r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(v.X, a.axes[0]), r3.Scale(v.Y, a.axes[1])), r3.Scale(v.Z, a.axes[2]))
}

func (a affine) apply(p r3.Vec) r3.Vec { return r3.Add(a.origin, a.linear(p)) }

// after returns the map that applies b, and then a.
func (a affine) after(b affine) affine {
	return affine{[3]r3.Vec{a.linear(b.axes[0]), a.linear(b.axes[1]), a.linear(b.axes[2])}, a.apply(b.origin)}
}

func (a affine) mirrors() bool { return r3.Dot(a.axes[0], r3.Cross(a.axes[1], a.axes[2])) < 0 }

// place appends a copy of a mesh under a map. A mirror image is wound the other way.
func (c *Content) place(vertices []r3.Vec, triangles [][3]int32, a affine) {
	first, mirrors := int32(len(c.Vertices)), a.mirrors()
	for _, p := range vertices {
		c.Vertices = append(c.Vertices, a.apply(p))
	}
	for _, t := range triangles {
		if mirrors {
			t[1], t[2] = t[2], t[1]
		}
		c.Triangles = append(c.Triangles, [3]int32{first + t[0], first + t[1], first + t[2]})
	}
}

// reserve makes room for all the copies that will be placed, if they are within the limits.
func (c *Content) reserve(vertices, triangles float64) error {
	if err := checkTriangles(toInt(triangles)); err != nil {
		return err
	}
	if err := checkVertices(toInt(vertices)); err != nil {
		return err
	}
	c.Vertices, c.Triangles = make([]r3.Vec, 0, int(vertices)), make([][3]int32, 0, int(triangles))
	return nil
}
