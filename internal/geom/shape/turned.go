package shape

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// turned is a smooth surface with its faces wound the other way.
type turned struct{ Smooth }

func (t turned) Tessellate(ctx context.Context, edge float64) ([]r3.Vec, [][3]int32, error) {
	vertices, faces, err := t.Smooth.Tessellate(ctx, edge)
	return vertices, turn(faces), err
}

func turn(faces [][3]int32) [][3]int32 {
	other := make([][3]int32, len(faces))
	for i, f := range faces {
		other[i] = [3]int32{f[0], f[2], f[1]}
	}
	return other
}

// volume returns that within a closed mesh. It is negative if the faces' fronts are inside.
func volume(m *trimesh.Mesh) (sum float64) {
	centre := m.Bounds().Center()
	for face := range int32(len(m.Faces)) {
		a, b, c := m.Triangle(face)
		sum += r3.Dot(r3.Sub(a, centre), r3.Cross(r3.Sub(b, a), r3.Sub(c, a))) / 6
	}
	return sum
}
