package export

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/hschendel/stl"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// mostRounding is the share of a surface's size by which float32 may move its vertices.
const mostRounding = 1e-3

// writeSTL writes binary STL.
func writeSTL(w io.Writer, d Data) error {
	if len(d.Faces) == 0 {
		return errors.New("STL holds triangles, and there are none; write points as PLY")
	}
	single := func(p r3.Vec) stl.Vec3 { return stl.Vec3{float32(p.X), float32(p.Y), float32(p.Z)} }
	size := r3.Norm(vec.BoxOf(d.Vertices...).Size())
	for _, p := range d.Vertices {
		if q := single(p); !(vec.Chord(p, r3.Vec{X: float64(q[0]), Y: float64(q[1]), Z: float64(q[2])}) <= mostRounding*size) {
			return fmt.Errorf("STL's seven digits cannot hold a surface %.3g across at (%g, %g, %g); write it as PLY", size, p.X, p.Y, p.Z)
		}
	}
	solid := stl.Solid{Name: "written by cphm", Triangles: make([]stl.Triangle, len(d.Faces))}
	for i, f := range d.Faces {
		a, b, c := d.Vertices[f[0]], d.Vertices[f[1]], d.Vertices[f[2]]
		solid.Triangles[i] = stl.Triangle{Normal: single(vec.Unit(r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))), Vertices: [3]stl.Vec3{single(a), single(b), single(c)}}
	}
	buffered := bufio.NewWriter(w)
	if err := solid.WriteAll(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
