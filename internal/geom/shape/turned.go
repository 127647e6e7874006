package shape

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// turned is a smooth surface with its faces wound the other way.
type turned struct{ Smooth }

func (t turned) Tessellate(ctx context.Context, edge float64) (Tessellation, error) {
	mesh, err := t.Smooth.Tessellate(ctx, edge)
	return turn(mesh), err
}

func turn(t Tessellation) Tessellation {
	t.Faces, t.UV = reversed(t.Faces), reversed(t.UV)
	return t
}

func reversed[T int32 | r2.Vec](faces [][3]T) [][3]T {
	other := slices.Clone(faces)
	for i, f := range faces {
		other[i] = [3]T{f[0], f[2], f[1]}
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
