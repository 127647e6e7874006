// Package format reads meshes, point clouds and volumes from files as people
// save them. It reports what a file holds, and leaves mending it to package repair.
//
// A file is loaded whole, and text is parsed in pieces on all cores. No count in
// a header sizes an allocation until the data is known to be there.
package format

import (
	"context"
	"errors"
	"path/filepath"

	"gonum.org/v1/gonum/spatial/r3"
)

// Content is what a file holds: a volume, a mesh, or else a cloud.
type Content struct {
	Vertices []r3.Vec // finite, in file order
	Normals  []r3.Vec // of a cloud, if the file has them
	Faces
	Volume *Volume
	// Numbered is set if a table has no header, and its first column was taken
	// for row numbers. A few points can look like that by chance.
	Numbered bool
	Notes    []string // what was ignored
}

// Volume is a grid of samples. Sample (i, j, k) lies at Origin + i·Axes[0] + j·Axes[1] + k·Axes[2].
type Volume struct {
	Size   [3]int
	Values []float32 // first axis fastest
	Origin r3.Vec
	Axes   [3]r3.Vec
}

// Read reads the file at path, whose format it tells from the content.
func Read(ctx context.Context, path string) (*Content, error) {
	data, err := load(ctx, path)
	if err != nil {
		return nil, err
	}
	return parse(ctx, data, path)
}

func parse(ctx context.Context, data []byte, path string) (*Content, error) {
	content, err := dispatch(ctx, data, path)
	switch {
	case err != nil:
		return nil, err
	case content.Volume == nil && len(content.Vertices) == 0:
		return nil, errors.New("the file holds no vertices; export it again, with the surface selected")
	}
	return content, checkTriangles(content.triangleCount())
}

func dispatch(ctx context.Context, data []byte, path string) (*Content, error) {
	if stlSizeMatches(data, int64(len(data))) {
		return readBinarySTL(data)
	}
	data = toUTF8(data)
	switch detect(data, filepath.Ext(path)) {
	case empty:
		return nil, errors.New("the file is empty; save or export it again")
	case ply:
		return readPLY(ctx, data)
	case off:
		return readOFF(ctx, tidy(data))
	case obj:
		return readOBJ(ctx, tidy(data))
	case textSTL:
		return readTextSTL(ctx, tidy(data))
	case binarySTL:
		return readBinarySTL(data)
	case table:
		return readTable(ctx, tidy(data))
	case nrrd:
		return readNRRD(ctx, data, filepath.Dir(path))
	case npy:
		return readNPY(data)
	default:
		return nil, errUnknown
	}
}
