package surface

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/repair"
)

var errNoFaces = errors.New("the mesh has no faces; for points alone, use Cloud")

// Mesh returns the surface of a triangle mesh, whose faces count the vertices from 0.
// It copies both slices.
//
// The mesh may be open, non-manifold, in several parts, and wound either way.
// Unwelded faces, thin cracks and T-junctions are joined, and faces that are repeated
// or have no area are dropped; [Surface.Notes] says so. Closed parts stay apart.
func Mesh(vertices []r3.Vec, faces [][3]int32) (*Surface, error) {
	if err := checkMesh(vertices, len(faces), func(i int) []int32 { return faces[i][:] }); err != nil {
		return nil, err
	}
	return fromFaces(context.Background(), slices.Clone(vertices), slices.Clone(faces), nil, Options{})
}

// fromFaces repairs a mesh. It keeps the vertices, and overwrites the triangles.
func fromFaces(ctx context.Context, vertices []r3.Vec, triangles [][3]int32, polygons [][]int32, options Options) (*Surface, error) {
	if options.NoRepair && options.Join > 0 {
		return nil, errors.New("gaps cannot be joined while repairs are turned off; ask for one or the other")
	}
	input := repair.Input{Vertices: vertices, Triangles: triangles, Polygons: polygons, Gap: options.Join, KeepCuts: options.NoRepair}
	mesh, err := repair.Mend(ctx, input)
	if err != nil {
		return nil, err
	}
	origin := shape.Origin{Vertices: input.Vertices, MeshVertex: mesh.VertexOf, InputFace: mesh.InputFace, Notes: note.Of(note.Input, mesh.Notes, mesh.Warnings)}
	s, err := shape.FromMesh(trimesh.New(mesh.Vertices, mesh.Faces), origin)
	return (*Surface)(s), err
}
