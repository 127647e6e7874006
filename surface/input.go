package surface

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface/internal/format"
)

// Input is a mesh, a cloud or a volume as it was read or given: before any repair, and before
// a level is chosen. It can be marshalled, to make the same surface where the file is not at hand.
type Input struct{ content format.Content }

// Read returns what a file holds. It knows the formats of [Open].
func Read(ctx context.Context, path string) (*Input, error) {
	content, err := format.Read(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Input{*content}, nil
}

// MeshInput is a mesh of polygons, which count the vertices from 0. It keeps the slices: do not change them afterwards.
func MeshInput(vertices []r3.Vec, polygons [][]int32) (*Input, error) {
	if err := checkMesh(vertices, len(polygons), func(i int) []int32 { return polygons[i] }); err != nil {
		return nil, err
	}
	c := format.Content{Vertices: vertices}
	var larger []int32
	for i, polygon := range polygons {
		if c.File.Triangles += len(polygon) - 2; len(polygon) == 3 {
			c.Triangles, c.File.CellOf = append(c.Triangles, [3]int32(polygon)), append(c.File.CellOf, int32(i))
		} else {
			c.Polygons, larger = append(c.Polygons, polygon), append(larger, int32(i))
		}
	}
	c.File.Cells, c.File.CellOf = len(polygons), append(c.File.CellOf, larger...)
	return &Input{c}, nil
}

// VolumeInput is a volume. It keeps the grid's values: do not change them afterwards.
func VolumeInput(grid Grid) (*Input, error) {
	if err := grid.checkSize(); err != nil {
		return nil, err
	}
	if grid.Axes == [3]r3.Vec{} {
		grid.Axes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	}
	return &Input{format.Content{Volume: (*format.Volume)(&grid)}}, nil
}

// Surface makes the surface, as [Open] does.
func (in *Input) Surface(ctx context.Context, options Options) (*Surface, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	c := in.content
	c.Triangles, c.Notes, c.File.Labels = slices.Clone(c.Triangles), slices.Clone(c.Notes), slices.Clone(c.File.Labels)
	return fromFile(ctx, &c, options)
}

// MarshalBinary encodes the input, for the same release to decode.
func (in *Input) MarshalBinary() ([]byte, error) {
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(&in.content)
	return encoded.Bytes(), err
}

// UnmarshalBinary decodes what MarshalBinary returned, and trusts it.
func (in *Input) UnmarshalBinary(encoded []byte) error {
	*in = Input{}
	return gob.NewDecoder(bytes.NewReader(encoded)).Decode(&in.content)
}

func checkMesh(vertices []r3.Vec, faces int, corners func(face int) []int32) error {
	if faces == 0 {
		return errNoFaces
	}
	for i, p := range vertices {
		if !vec.FinitePoint(p) {
			return fmt.Errorf("vertex %d is (%g, %g, %g); coordinates must be finite", i, p.X, p.Y, p.Z)
		}
	}
	for i := range faces {
		switch f := corners(i); {
		case len(f) < 3:
			return fmt.Errorf("face %d is %v, but a face has at least 3 corners", i, f)
		case slices.Min(f) < 0 || int(slices.Max(f)) >= len(vertices):
			return fmt.Errorf("face %d is %v, but there are %d vertices, counted from 0", i, f, len(vertices))
		}
	}
	return nil
}
