package format

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

const npyMagic = "\x93NUMPY"

var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([iu][1248]|f[248]|b1)['"]`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	digits     = regexp.MustCompile(`\d+`)
)

// npyArray is an array as numpy.save writes it.
type npyArray struct {
	scalar
	shape   []int
	fortran bool // the first axis is fastest, not the last
	data    []byte
}

// readNPY reads an array of three axes as a volume, one of a few columns, or of three rows, as points, and any other of two axes as heights.
func readNPY(_ context.Context, f *file) (*Content, error) {
	a, err := readNPYHeader(f.data)
	if err != nil {
		return nil, err
	}
	if f.purpose == forData {
		return a.values()
	}
	written := a.shape
	if len(written) > 2 { // batch and channel axes
		a.shape = a.squeezed()
	}
	switch {
	case len(a.shape) == 3:
		return a.volume()
	case len(a.shape) == 2 && a.shape[0] == 3 && a.shape[1] > 3 && a.shape[1] <= mostColumns && a.shape[1] != 6:
		return nil, fmt.Errorf("the array is 3 × %d, so its points may be its rows or its columns; save it as N × 3", a.shape[1])
	case len(a.shape) == 2 && a.shape[1] >= 3 && a.shape[1] <= mostColumns:
		c, err := a.points()
		if err == nil && f.purpose == forSurface {
			c.findLattice()
		}
		return c, err
	case len(a.shape) == 2 && a.shape[1] == 2 && f.purpose != forSurface:
		return a.points()
	case len(a.shape) == 2 && a.shape[0] > 3 && a.shape[1] > mostColumns && f.purpose == forSurface:
		return a.heights()
	case len(a.shape) == 2 && a.shape[0] == 3 && a.shape[1] > mostColumns:
		a.shape, a.fortran = []int{a.shape[1], 3}, !a.fortran
		return a.points()
	case slices.Equal(a.shape, []int{3}):
		a.shape = []int{1, 3}
		return a.points()
	}
	return nil, fmt.Errorf("the array has the shape %v; save a volume with three axes, or points as N × 3 (N × 6 with normals)", written[:min(len(written), 32)])
}

func (a npyArray) squeezed() []int {
	return slices.DeleteFunc(slices.Clone(a.shape), func(n int) bool { return n == 1 })
}

// values reads a number, or a row of them, for each vertex or face.
func (a npyArray) values() (*Content, error) {
	size := a.squeezed()
	if len(size) > 2 || slices.Contains(size, 0) {
		return nil, fmt.Errorf("the array has the shape %v; save one value, or one row, for each vertex or face", a.shape[:min(len(a.shape), 32)])
	}
	size = append(size, 1, 1)
	in := cursor{data: a.data, bigEndian: a.bigEndian}
	values := in.tuples(a.scalar, size[0], size[1], "values")
	if a.fortran {
		values = transpose(values, size[1])
	}
	return &Content{File: shape.File{Arrays: []shape.Array{{Integer: a.class != 'f', Components: size[1], Values: values}}}}, in.err
}

func readNPYHeader(data []byte) (npyArray, error) {
	errDamaged := errors.New("the NumPy header is cut short or damaged; save the array again")
	if len(data) < 12 {
		return npyArray{}, errDamaged
	}
	end := 10 + int(binary.LittleEndian.Uint16(data[8:]))
	if version := data[len(npyMagic)]; version > 1 {
		end = 12 + int(binary.LittleEndian.Uint32(data[8:]))
	}
	if end > min(len(data), 16*headSize) {
		return npyArray{}, errDamaged
	}
	header := data[:end]
	kind, shape := npyType.FindSubmatch(header), npyShape.FindSubmatch(header)
	switch {
	case shape == nil:
		return npyArray{}, errDamaged
	case kind == nil:
		return npyArray{}, errors.New("the array does not hold plain real numbers; save it after .astype(float)")
	}
	a := npyArray{fortran: npyFortran.Match(header), data: data[end:]}
	a.scalar = scalar{class: kind[2][0], size: int(kind[2][1] - '0'), bigEndian: string(kind[1]) == ">"}
	if a.class == 'b' {
		a.class = 'u'
	}
	for _, word := range digits.FindAll(shape[1], -1) {
		n, ok := parseInteger(word)
		if !ok {
			return a, errDamaged
		}
		a.shape = append(a.shape, n)
	}
	return a, nil
}

// volume puts element [i, j, k] at the point (i, j, k), in either order of storage.
func (a npyArray) volume() (*Content, error) {
	v := &Volume{Size: [3]int(a.shape), Axes: unitAxes}
	if !a.fortran {
		slices.Reverse(v.Size[:])
		slices.Reverse(v.Axes[:])
	}
	c := &Content{}
	return c, c.setVolume(v, a.scalar, a.data)
}

// heights puts element [i, j] over the point (i, j). The vertices are in the order of the rows, however those are stored.
func (a npyArray) heights() (*Content, error) {
	if err := checkVertices(a.shape[0] * min(a.shape[1], maxVertices)); err != nil {
		return nil, err
	}
	data, err := a.values()
	if err != nil {
		return nil, err
	}
	c, err := HeightsByX([2]int(a.shape), data.File.Arrays[0].Values, r2.Vec{}, r2.Vec{X: 1, Y: 1})
	if err != nil {
		return nil, err
	}
	c.Lattice.LacksSpacing = true
	return c, nil
}

var unitAxes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}

func (a npyArray) points() (*Content, error) {
	rows, columns := a.shape[0], a.shape[1]
	if room := len(a.data) / a.size / columns; room < rows {
		return nil, cutShort(rows, room, "points")
	}
	if err := checkCount(rows, maxVertices, "points"); err != nil {
		return nil, err
	}
	rowStep, columnStep := columns*a.size, a.size
	if a.fortran {
		rowStep, columnStep = a.size, rows*a.size
	}
	vectors := func(column int) []r3.Vec {
		all := make([]r3.Vec, rows)
		for i := range all {
			at := a.data[i*rowStep+column*columnStep:]
			all[i] = r3.Vec{X: a.read(at), Y: a.read(at[columnStep:])}
			if columns > 2 {
				all[i].Z = a.read(at[2*columnStep:])
			}
		}
		return all
	}
	content := &Content{Vertices: vectors(0), LacksZ: columns == 2}
	for i, p := range content.Vertices {
		if err := checkPoint(p); err != nil {
			return nil, fmt.Errorf("row %d: %w", i, err)
		}
	}
	for first := 3; first+3 <= columns && content.Normals == nil; first++ {
		if extra := vectors(first); areNormals(extra) {
			content.Normals = extra
		}
	}
	return content, nil
}
