package surface

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/surface/internal/format"
)

// PointList is the points of a file: a table with x, y and z in each row, an N × 3
// NumPy array, 3D Slicer's markups, or the vertices of a mesh.
type PointList struct {
	Points []r3.Vec
	Names  []string // if they were asked for, and the file has them
	Closed bool     // they are the corners of a closed curve
	Notes  []string // what was left out or moved

	name     string
	space    shape.Space
	arePairs bool // the file has only two coordinates
}

// ReadPointList reads a list of points, in the file's own coordinates.
func ReadPointList(path string, withNames bool) (PointList, error) {
	read := format.ReadPoints
	if withNames {
		read = format.ReadNamed
	}
	c, err := read(context.Background(), path)
	switch {
	case err != nil:
		return PointList{}, fmt.Errorf("%s: %w", path, err)
	case c.Volume != nil:
		return PointList{}, fmt.Errorf("%s: this is a volume; give a list of points, one \"x y z\" a line", path)
	case c.Numbered:
		return PointList{}, fmt.Errorf("%s: the first column may be x or a row number; name the columns in a first line, such as \"id x y z\"", path)
	}
	list := PointList{Points: c.Vertices, Closed: c.Closed, name: filepath.Base(path), space: c.File.Space, arePairs: c.LacksZ}
	if withNames {
		list.Names = c.Names
	}
	if c.IsEmpty() { // the notes on a mesh are of its faces
		for _, text := range c.Notes {
			list.Notes = append(list.Notes, list.name+": "+text)
		}
	}
	return list, nil
}

// ReadPoints returns the points of [ReadPointList].
func ReadPoints(path string) ([]r3.Vec, error) {
	list, err := ReadPointList(path, false)
	return list.Points, err
}

// ReadNamedPoints is [ReadPoints], with each point's name if a column of the table has them.
func ReadNamedPoints(path string) (points []r3.Vec, names []string, err error) {
	list, err := ReadPointList(path, true)
	return list.Points, list.Names, err
}

// On returns the list in a surface's coordinates, if both files say what theirs are: RAS or LPS, and for
// a FreeSurfer surface also its offset from the scanner's, which is applied if the points then fit better.
// Points that have only two coordinates are placed as by [Surface.PointAt].
func (l PointList) On(s *Surface) PointList {
	if l.arePairs {
		return l.placePairs(s)
	}
	file := s.file()
	if l.space == "" || file.Space == "" {
		return l
	}
	if l.space != file.Space {
		l.move(shape.OtherSpace, fmt.Sprintf("%s is in %s coordinates and the surface in %s, so its points' x and y were negated", l.name, l.space, file.Space))
		l.space = file.Space
	}
	shift := file.ToScanner
	toSurface := func(p r3.Vec) r3.Vec { return r3.Sub(p, shift) }
	if shift != (r3.Vec{}) && s.shape().MeanGap(l.Points, toSurface) < s.shape().MeanGap(l.Points, func(p r3.Vec) r3.Vec { return p }) {
		l.move(toSurface, fmt.Sprintf("%s is in the scanner's coordinates, so the surface's c_ras, (%.6g, %.6g, %.6g), was subtracted from its points", l.name, shift.X, shift.Y, shift.Z))
		l.space = ""
	}
	return l
}

func (l *PointList) move(to func(r3.Vec) r3.Vec, why string) {
	l.Points, l.Notes = slices.Clone(l.Points), append(slices.Clip(l.Notes), why)
	for i, p := range l.Points {
		l.Points[i] = to(p)
	}
}
