package scenes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/surface"
)

// drawOn makes pictures show the mesh of a file, which has the same vertices in other places.
func (s *openSurface) drawOn(ctx context.Context, path string) error {
	own := s.prepared.Shape()
	if own.Base().IsSmooth() || s.IsCloud() {
		return errors.New("only a mesh can be drawn on another surface")
	}
	s.read = append(slices.Clip(s.read), stampOf(path))
	other, err := surface.Open(ctx, path, surface.Options{NoRepair: true})
	if err != nil {
		return fmt.Errorf("the surface to draw on: %w", err)
	}
	if len(other.Vertices()) != len(s.Vertices()) {
		return fmt.Errorf("cannot draw on %s: it has %d vertices, and the surface has %d", path, len(other.Vertices()), len(s.Vertices()))
	}
	if a, b := own.Origin().File.Structure, (*shape.Shape)(other).Origin().File.Structure; a != b && a != "" && b != "" {
		return fmt.Errorf("cannot draw on %s: it is of %s, and the surface is of %s", path, b, a)
	}
	mesh := own.Base().Mesh
	moved := make([]r3.Vec, len(mesh.Vertices))
	for v, inFile := range fileIndices(mesh.Vertices, own.Origin()) {
		moved[v] = other.Vertices()[max(inFile, 0)]
	}
	drawn := trimesh.New(moved, mesh.Faces)
	s.prepared.Geometry = sync.OnceValue(func() *render.Geometry {
		return render.NewStandIn(moved, mesh.Faces, carrier(mesh, drawn), carrier(drawn, mesh))
	})
	return nil
}

// carrier takes a point of one mesh to the same place in the same face of another.
func carrier(from, to *trimesh.Mesh) func(r3.Vec) r3.Vec {
	return func(p r3.Vec) (carried r3.Vec) {
		closest := from.Closest(p)
		for k, weight := range from.Barycentric(closest) {
			carried = r3.Add(carried, r3.Scale(weight, to.Vertices[to.Faces[closest.Face][k]]))
		}
		return carried
	}
}
