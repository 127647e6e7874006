package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
)

var errNoSource = errors.New("there is nothing to export without a source: add one")

// ExportField writes the distance at each of the surface's vertices, in the format of the extension: CSV, NPY, TXT, PLY, VTK,
// VTP, GIFTI, curv or MGH. With more than one source, it adds the index of the nearest.
// If the scene has a polar direction it adds u and v, and may be OBJ. VTP keeps the surface's arrays.
func (r *Result) ExportField(path string) error {
	_, err := r.Save(path, export.Options{Labels: len(r.Scene.Sources) > 1})
	return err
}

// Save is ExportField with options, and notes on what another program may make of the file.
func (r *Result) Save(path string, options export.Options) (notes []solver.Note, err error) {
	if r.Field == nil {
		return nil, errNoSource
	}
	points := r.Solver.Vertices()
	var labels []int
	if options.Labels {
		if labels, err = r.Field.LabelsContext(r.context(), points); err != nil {
			return nil, err
		}
	}
	return r.saveValues(path, r.Field.Distances(points), labels, options)
}

// ExportValues is ExportField for any distances at the surface's vertices. The labels may be nil.
func (r *Result) ExportValues(path string, distances []float64, labels []int) error {
	_, err := r.saveValues(path, distances, labels, export.Options{})
	return err
}

func (r *Result) saveValues(path string, distances []float64, labels []int, options export.Options) (notes []solver.Note, err error) {
	if err := r.checkOutput(path); err != nil {
		return nil, err
	}
	data := export.Data{
		Vertices: r.Surface.Vertices(), Faces: r.Faces(), Distances: distances, Labels: labels,
		Arrays: r.Surface.Arrays(), Structure: r.opened.prepared.Shape().Origin().File.Structure,
	}
	if data.UV, err = r.UV(r.Solver.Vertices()); err != nil {
		return nil, err
	}
	for _, d := range r.attached {
		data.Arrays = append(data.Arrays, d.Data)
	}
	notes = options.Apply(path, &data)
	return notes, export.Field(path, data)
}

// ExportSurface writes the surface's triangles alone, as STL, PLY or VTK. It needs no source.
func (r *Result) ExportSurface(path string) error {
	if err := r.checkOutput(path); err != nil {
		return err
	}
	vertices, faces := r.Surface.Triangles()
	return export.Mesh(path, vertices, faces)
}

// checkOutput refuses to replace a file that the result was read from.
func (r *Result) checkOutput(path string) error {
	inputs, err := r.opened.files(r.context(), r.Scene)
	if err == nil && slices.ContainsFunc(inputs, func(input string) bool { return atomicfile.Same(input, path) }) {
		return fmt.Errorf("%s is an input: choose another name for the output", path)
	}
	return r.context().Err() // an input that has since gone is no reason to lose the result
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
	traced, err := r.Field.IsolinesContext(r.context(), levels...)
	if err != nil {
		return nil, err
	}
	var lines []export.Polyline
	for _, line := range traced {
		lines = append(lines, export.Polyline{Points: line.Points, Level: line.Level})
	}
	return lines, nil
}

// ExportIsolines writes the isolines at these levels, in the format of the extension.
func (r *Result) ExportIsolines(path string, levels []float64) error {
	lines, err := r.Isolines(levels)
	if err = cmp.Or(err, r.checkOutput(path)); err != nil {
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
		path, err := r.pathFrom(target)
		if err != nil {
			return nil, fmt.Errorf("target %g,%g,%g: %w", target.X, target.Y, target.Z, err)
		}
		lines[i] = export.Polyline{Points: path.Points, Level: path.Length}
	}
	return lines, nil
}

func (r *Result) pathFrom(target Point) (solver.Path, error) {
	if !allFinite(target) || math.IsInf(r3.Norm2(r3.Vec(target)), 1) {
		return solver.Path{}, errors.New("it is not a finite point")
	}
	return r.Field.PathFrom(r.context(), r.Solver.Locate(r.Position(target)), 0)
}

// ExportPaths writes the shortest path from each target, in the format of the extension.
func (r *Result) ExportPaths(path string, targets []Point) error {
	lines, err := r.Paths(targets)
	if err = cmp.Or(err, r.checkOutput(path)); err != nil {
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
