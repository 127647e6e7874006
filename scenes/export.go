package scenes

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/output/export"
)

var errNoSource = errors.New("there is nothing to export without a source: add one")

// ExportField writes the surface with the distance at each of its vertices, in the format of the extension.
// With more than one source, it adds the index of the nearest.
func (r *Result) ExportField(path string) error {
	if r.Field == nil {
		return errNoSource
	}
	points := r.Solver.Vertices()
	data := export.Data{Vertices: r.Surface.Vertices(), Faces: r.Faces(), Distances: r.Field.Distances(points)}
	if len(r.Scene.Sources) > 1 {
		data.Labels = r.Field.Labels(points)
	}
	return export.Field(path, data)
}

// Faces returns the surface's triangles as indices into its Vertices, or nil for a cloud.
func (r *Result) Faces() [][3]int32 {
	if r.Surface.IsCloud() {
		return nil
	}
	vertices, faces := r.Surface.Triangles()
	origin := (*shape.Shape)(r.Surface).Origin()
	if origin.Vertices == nil {
		return faces
	}
	inFile := fileIndices(vertices, origin)
	renumbered := make([][3]int32, len(faces))
	for i, face := range faces {
		renumbered[i] = [3]int32{inFile[face[0]], inFile[face[1]], inFile[face[2]]}
	}
	return renumbered
}

// Isolines returns the connected isolines at these levels.
func (r *Result) Isolines(levels []float64) ([]export.Polyline, error) {
	if r.Field == nil {
		return nil, errNoSource
	}
	var lines []export.Polyline
	for _, line := range r.Field.Isolines(levels...) {
		lines = append(lines, export.Polyline{Points: line.Points, Level: line.Level})
	}
	return lines, nil
}

// ExportIsolines writes the isolines at these levels, in the format of the extension.
func (r *Result) ExportIsolines(path string, levels []float64) error {
	lines, err := r.Isolines(levels)
	if err != nil {
		return err
	}
	return export.Polylines(path, lines)
}

// Paths returns the shortest path from each target to its nearest source, with its length as its level.
func (r *Result) Paths(targets []Point) ([]export.Polyline, error) {
	if r.Field == nil {
		return nil, errNoSource
	}
	lines := make([]export.Polyline, len(targets))
	for i, target := range targets {
		path, err := r.Field.Path(r3.Vec(target))
		if err != nil {
			return nil, fmt.Errorf("target %g,%g,%g: %w", target.X, target.Y, target.Z, err)
		}
		lines[i] = export.Polyline{Points: path.Points, Level: path.Length}
	}
	return lines, nil
}

// ExportPaths writes the shortest path from each target, in the format of the extension.
func (r *Result) ExportPaths(path string, targets []Point) error {
	lines, err := r.Paths(targets)
	if err != nil {
		return err
	}
	return export.Polylines(path, lines)
}

// fileIndices gives, for each vertex of a repaired mesh, the first vertex of the file that it came from.
func fileIndices(vertices []r3.Vec, origin shape.Origin) []int32 {
	indices := slices.Repeat([]int32{-1}, len(vertices))
	for i, v := range slices.Backward(origin.MeshVertex) {
		if v >= 0 {
			indices[v] = int32(i)
		}
	}
	return indices
}
