package surface

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface/internal/format"
)

// Data has some numbers for each of [Surface.Vertices], or for each of [Surface.Triangles].
// A cut renumbers the triangles, so data on them suits only the surface that gave it.
type Data struct {
	Name       string
	Files      []string // that it was read from, the named one first; nil for the surface's own
	OnFaces    bool
	Integer    bool      // the file stores it so
	Tensor     bool      // the file marks it so: 9 components by rows, or 6 in VTK's order XX YY ZZ XY YZ XZ
	Components int       // numbers for each vertex or triangle
	Values     []float64 // NaN where there is none
	Labels     []Label   // in order of value; nil if the values are a measure
	Warnings   []string  // why it may have been made for another surface
}

// Arrays returns the data that the surface's own file holds.
func (s *Surface) Arrays() []Data {
	var all []Data
	for i, a := range s.file().Arrays {
		all = append(all, s.attach(a, i))
	}
	return all
}

// Data returns the data that a name stands for:
//
//	ARRAY       one of [Surface.Arrays]; point:ARRAY and cell:ARRAY tell apart two of one name
//	FILE        GIFTI, FreeSurfer's curv, annot or label, MGH, NIfTI, .npy, or text
//	FILE:ARRAY  one of a file's several arrays, by its name or its number from 1
//
// Any of them may be followed by =LABEL, for 1 where the data has that label and 0 elsewhere.
// A label is a name or a number, or several parted by commas.
//
// A file must have a value for each vertex, or for each face, of the surface's own file.
func (s *Surface) Data(ctx context.Context, name string) (Data, error) {
	// Names of files, arrays and labels may all hold the marks, so the longest that exists is meant.
	for end := len(name); end > 0; end = strings.LastIndexByte(name[:end], '=') {
		d, found, err := s.lookUp(ctx, name[:end])
		if !found {
			continue
		}
		if err == nil && end < len(name) {
			d, err = d.mask(name[end+1:])
		}
		if err != nil {
			return Data{}, fmt.Errorf("%s: %w", name[:end], err)
		}
		return d, nil
	}
	missing, _, _ := strings.Cut(name, "=")
	if arrays := s.file().Arrays; len(arrays) > 0 {
		return Data{}, fmt.Errorf("there is no file or array %q; the surface's arrays are %s", missing, listArrays(arrays))
	}
	return Data{}, fmt.Errorf("there is no file %q, and the surface has no arrays; check the name", missing)
}

// ErrOtherSurface is wrapped by the error for data that does not fit the surface's vertices or faces.
var ErrOtherSurface = errors.New("give data that was made for this surface")

var errWhichArray = errors.New("name one of them")

func (s *Surface) lookUp(ctx context.Context, name string) (d Data, found bool, err error) {
	own := s.file().Arrays
	if i := findArray(own, name); i >= 0 {
		return s.attach(own[i], i), true, nil
	}
	for end := len(name); end > 0; end = strings.LastIndexByte(name[:end], ':') {
		if _, err := os.Stat(name[:end]); err == nil {
			array := strings.TrimPrefix(name[end:], ":")
			d, err = s.readData(ctx, name[:end], array)
			return d, !errors.Is(err, errWhichArray) || !strings.Contains(array, "="), err
		}
	}
	return d, false, nil
}

// arrayName is the number of an array that has no name.
func arrayName(a shape.Array, index int) string { return cmp.Or(a.Name, strconv.Itoa(index+1)) }

func listArrays(arrays []shape.Array) string {
	names := make([]string, len(arrays))
	for i, a := range arrays {
		names[i] = arrayName(a, i)
	}
	return listed(names)
}

// findArray returns the index of an array, or −1. It prefers the name as it is spelled, and then vertices to cells.
func findArray(arrays []shape.Array, name string) int {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, place := range []string{"point:", "cell:"} {
			for i, a := range arrays {
				if own := arrayName(a, i); a.OnCells == (place == "cell:") && (same(own, name) || same(place+own, name)) {
					return i
				}
			}
		}
	}
	return -1
}

func (s *Surface) readData(ctx context.Context, path, array string) (Data, error) {
	c, err := format.ReadData(ctx, path)
	if err != nil {
		return Data{}, err
	}
	arrays := c.File.Arrays
	if c.Listed != nil {
		a, err := s.listedVertices(c.Listed)
		if arrays = []shape.Array{a}; err != nil {
			return Data{}, err
		}
	}
	if len(arrays) == 1 {
		arrays[0] = s.withoutHeading(arrays[0])
	}
	i := findArray(arrays, array)
	if n, err := strconv.Atoi(cmp.Or(array, "1")); i < 0 && err == nil && n <= len(arrays) && (array != "" || len(arrays) == 1) {
		i = n - 1
	}
	if i < 0 {
		return Data{}, fmt.Errorf("the file's arrays are %s; %w, as in %s:%s", listArrays(arrays), errWhichArray, filepath.Base(path), arrayName(arrays[0], 0))
	}
	a := arrays[i]
	vertices, cells := len(s.Vertices()), s.file().Cells
	switch n := a.Len(); {
	case n == vertices && (!a.OnCells || n != cells):
		a.OnCells = false
	case n == cells && n > 0:
		a.OnCells = true
	case cells > 0:
		return Data{}, fmt.Errorf("it has %d values, but the surface has %d vertices and %d faces; %w", n, vertices, cells, ErrOtherSurface)
	default:
		return Data{}, fmt.Errorf("it has %d values, but the surface has %d vertices; %w", n, vertices, ErrOtherSurface)
	}
	a.Name = cmp.Or(a.Name, filepath.Base(path))
	d := s.attach(a, i)
	d.Files, d.Warnings = append([]string{path}, c.File.Paths...), s.doubtsAbout(c, filepath.Base(path))
	return d, nil
}

// withoutHeading takes the first of a list of labels for the list's name, if it is there only once, and is one too many.
// A column of names does not show by itself whether it has a heading.
func (s *Surface) withoutHeading(a shape.Array) shape.Array {
	n := a.Len() - 1
	if a.Name == "" && len(a.Labels) > 1 && (n == len(s.Vertices()) || n == s.file().Cells) && a.Len() != len(s.Vertices()) && a.Len() != s.file().Cells &&
		a.Values[0] == float64(a.Labels[0].Value) && !slices.Contains(a.Values[1:], a.Values[0]) {
		a.Name, a.Values, a.Labels = a.Labels[0].Name, a.Values[1:], a.Labels[1:]
	}
	return a
}

// doubtsAbout returns a warning for each sign that a file of data, which fits the surface by its counts, was made for another.
func (s *Surface) doubtsAbout(c *format.Content, name string) (warnings []string) {
	side := func(structure string) string { return sideOfBody.FindString(structure) }
	if own, other := s.file().Structure, c.File.Structure; side(own) != "" && side(other) != "" && !strings.EqualFold(side(own), side(other)) {
		return []string{fmt.Sprintf("%s is for %s, but the surface is %s, so its values fall on unrelated vertices; give the file for this side", name, other, own)}
	}
	// A label has the coordinates of the white surface, which are a few millimetres from the pial one's. Some tools write zeros.
	const maxGap = 0.03 // of the surface's size
	if len(c.Listed) == 0 || s.file().IsDeformed || !slices.ContainsFunc(c.Vertices, func(p r3.Vec) bool { return p != r3.Vec{} }) {
		return nil
	}
	gap := math.Inf(1)
	for _, shift := range []r3.Vec{{}, s.file().ToScanner} {
		gaps := make([]float64, len(c.Listed))
		for i, v := range c.Listed {
			gaps[i] = vec.Chord(r3.Add(s.Vertices()[v], shift), c.Vertices[i])
		}
		gap = min(gap, median(gaps))
	}
	if gap > maxGap*r3.Norm(s.Bounds().Size()) {
		warnings = append(warnings, fmt.Sprintf("the coordinates in %s are typically %.3g from the vertices that it lists, "+
			"so it was probably made for another subject or hemisphere; give a label that was made for this surface", name, gap))
	}
	return warnings
}

var sideOfBody = regexp.MustCompile(`(?i)left|right`)

// median sorts the values, of which there must be some.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// listedVertices returns 1 for each vertex of a list, and 0 for the others.
func (s *Surface) listedVertices(list []int) (shape.Array, error) {
	a := shape.Array{Integer: true, Components: 1, Values: make([]float64, len(s.Vertices()))}
	for _, v := range list {
		if v < 0 || v >= len(a.Values) {
			return a, fmt.Errorf("it lists vertices from %d to %d, but the surface has %d, counted from 0; %w",
				slices.Min(list), slices.Max(list), len(a.Values), ErrOtherSurface)
		}
		a.Values[v] = 1
	}
	return a, nil
}

// attach takes an array from the file's cells to the surface's triangles.
func (s *Surface) attach(a shape.Array, index int) Data {
	d := Data{Name: arrayName(a, index), Integer: a.Integer, Tensor: a.Tensor, Components: a.Components, Values: a.Values}
	if a.Components == 1 {
		d.Labels = labelsOf(a.Values, a.Labels)
	}
	if !a.OnCells {
		return d
	}
	_, triangles := s.Triangles()
	file := s.file()
	d.OnFaces, d.Values = true, slices.Repeat([]float64{math.NaN()}, len(triangles)*a.Components)
	for t, face := range s.shape().Origin().InputFace {
		if face >= 0 {
			copy(d.Values[t*a.Components:], a.Values[int(file.Cell(face))*a.Components:][:a.Components])
		}
	}
	return d
}

func (d Data) mask(text string) (Data, error) {
	found, err := findLabels(d.Labels, text)
	if err != nil {
		return d, err
	}
	chosen := map[float64]bool{}
	for _, i := range found {
		chosen[float64(d.Labels[i].Value)] = true
	}
	values := make([]float64, len(d.Values))
	for i, x := range d.Values {
		if chosen[x] {
			values[i] = 1
		}
	}
	inside := Label{Value: 1, Name: text, Color: d.Labels[found[0]].Color}
	d.Name, d.Integer, d.Values, d.Labels = d.Name+"="+text, true, values, []Label{{Name: "0"}, inside}
	return d, nil
}

// AtCorners returns data at the corners of each of [Surface.Triangles], as for drawing it.
// Of several components, it returns their length.
func (s *Surface) AtCorners(d Data) [][3]float64 {
	at := func(i int32) (length float64) {
		if d.Components == 1 {
			return d.Values[i]
		}
		for _, x := range d.Values[int(i)*d.Components:][:d.Components] {
			length = math.Hypot(length, x)
		}
		return length
	}
	_, triangles := s.Triangles()
	values, source := make([][3]float64, len(triangles)), s.inputVertices()
	for t, corners := range triangles {
		for k, v := range corners {
			if d.OnFaces {
				values[t][k] = at(int32(t))
			} else {
				values[t][k] = at(source[v])
			}
		}
	}
	return values
}
