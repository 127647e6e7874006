package shape

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/note"
)

// Origin is what a surface remembers of its input.
type Origin struct {
	Vertices   []r3.Vec // in the input's order; nil for the mesh's own
	MeshVertex []int32  // the mesh vertex of each, or -1; nil to take each to its closest point
	InputFace  []int32  // of a mesh: the input face that each face is a piece of, or -1; triangles count before polygons
	Cloud      bool
	Terrain    bool        // it is a grid of heights
	Normals    []r3.Vec    // of a cloud's points
	Planar     bool        // it lies in z = 0, so the paper's method runs in two dimensions
	Notes      []note.Note // what was repaired or ignored
	// Chart returns the point of a parametric surface at some u and v, and whether they are in its domain. It is nil for other surfaces.
	Chart func(uv r2.Vec) (Foot, bool)
	File  File // zero unless it was read from one
}

// WithFile returns the same surface as read from a file, with the reader's notes before its own.
func (s *Shape) WithFile(file File, notes []note.Note) *Shape {
	read := *s
	read.origin.File, read.origin.Notes = file, slices.Concat(notes, s.origin.Notes)
	return &read
}

// LevelError says that a volume has no surface at the level that was asked for.
type LevelError struct {
	Text       string
	Advised    *float64 // a level that has a surface, if one is known
	IsLabelMap bool     // the values are labels, and the advised level encloses them all
}

func (e *LevelError) Error() string { return e.Text }
