package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// vtkImage is the data set of a .vti file: values on a regular lattice, in one piece or several.
type vtkImage struct {
	WholeExtent string     `xml:",attr"`
	Origin      string     `xml:",attr"`
	Spacing     string     `xml:",attr"`
	Direction   string     `xml:",attr"`
	Pieces      []vtkPiece `xml:"Piece"`
}

var errNoScalars = errors.New("the volume has no scalars, or is cut short; save it with one number for each point or each cell")

// extent is the first index of a box of points along each axis, and its size.
type extent struct{ first, size [3]int }

func parseExtent(text string) (e extent, err error) {
	bounds, err := wordsToNumbers([]byte(text))
	if err != nil || len(bounds) != 6 {
		return e, fmt.Errorf("the extent %.60q is not six whole numbers; export the file again", text)
	}
	for k := range e.size {
		e.first[k], e.size[k] = int(vec.Clamp(bounds[2*k], -maxSamples, maxSamples)), toInt(bounds[2*k+1]-bounds[2*k]+1)
	}
	return e, nil
}

// place returns the lattice of the image's points.
func (im *vtkImage) place(whole extent) (Volume, error) {
	n, err := wordsToNumbers([]byte(cmp.Or(im.Origin, "0 0 0") + " " + cmp.Or(im.Spacing, "1 1 1") + " " + cmp.Or(im.Direction, "1 0 0 0 1 0 0 0 1")))
	if err != nil || len(n) != 15 {
		return Volume{}, errors.New("the image's origin, spacing or direction has too many or too few numbers; export the file again")
	}
	vector := func(at int) r3.Vec { return r3.Vec{X: n[at], Y: n[at+1], Z: n[at+2]} }
	lattice := fromRows([3]r3.Vec{vector(6), vector(9), vector(12)}).after(affine{axes: [3]r3.Vec{{X: n[3]}, {Y: n[4]}, {Z: n[5]}}})
	lattice.origin = vector(0)
	first := r3.Vec{X: float64(whole.first[0]), Y: float64(whole.first[1]), Z: float64(whole.first[2])}
	return Volume{Size: whole.size, Origin: lattice.apply(first), Axes: lattice.axes}, nil
}

// scalars returns the array that a section marks as its scalars, or else its first with one number for each place, or nil.
func (s *vtkSection) scalars() *vtkDataArray {
	var first *vtkDataArray
	for i := range s.Arrays {
		a := &s.Arrays[i]
		_, isNumbers := scalarNames[strings.ToLower(a.Type)]
		isScalar := isNumbers && strings.TrimSpace(cmp.Or(a.Components, "1")) == "1" && !isVTKsOwn(a.Name)
		if isScalar && (first == nil || a.Name == s.Scalars) {
			first = a
		}
	}
	return first
}

// isVTKsOwn knows the arrays that VTK's filters add for their own use.
func isVTKsOwn(name string) bool { return name == "vtkGhostType" || name == "vtkValidPointMask" }

// volume reads the scalars at the image's points, or else those of its cells.
func (d *vtkXML) volume(ctx context.Context) (*Content, error) {
	whole, err := parseExtent(d.Image.WholeExtent)
	if err != nil {
		return nil, err
	}
	lattice, err := d.Image.place(whole)
	if err != nil {
		return nil, err
	}
	a := shape.Array{OnCells: d.Image.Pieces[0].PointData.scalars() == nil, Components: 1}
	whole.size = sizeOf(whole.size, a.OnCells)
	count, err := sampleCount(whole.size)
	if err != nil {
		return nil, err
	}
	parts, extents, found := make([][]float64, len(d.Image.Pieces)), make([]extent, len(d.Image.Pieces)), 0
	for i := range parts {
		if a.Name, parts[i], extents[i], err = d.readPiece(&d.Image.Pieces[i], a.OnCells, whole); cmp.Or(err, ctx.Err()) != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		found += len(parts[i])
	}
	if found < count {
		return nil, cutShort(count, found, "samples")
	}
	if a.Values = parts[0]; len(a.Values) < count {
		a.Values = slices.Repeat([]float64{math.NaN()}, count)
		for i, e := range extents {
			for row := range e.size[1] * e.size[2] {
				y, z := e.first[1]+row%e.size[1], e.first[2]+row/e.size[1]
				copy(a.Values[e.first[0]+whole.size[0]*(y+whole.size[1]*z):], parts[i][row*e.size[0]:][:e.size[0]])
			}
		}
	}
	first := &d.Image.Pieces[0]
	return volumeOf(lattice, []shape.Array{a}, len(first.PointData.Arrays)+len(first.CellData.Arrays))
}

// readPiece returns the scalars of a piece of an image, and their extent within the whole.
func (d *vtkXML) readPiece(p *vtkPiece, onCells bool, whole extent) (name string, values []float64, e extent, err error) {
	if e, err = parseExtent(p.Extent); err != nil {
		return "", nil, e, err
	}
	e.size = sizeOf(e.size, onCells)
	for k := range e.size {
		if e.first[k] -= whole.first[k]; e.first[k] < 0 || e.size[k] < 1 || e.first[k]+e.size[k] > whole.size[k] {
			return "", nil, e, fmt.Errorf("the piece with the extent %.60q lies outside the image; export the file again", p.Extent)
		}
	}
	a := p.PointData.scalars()
	if onCells {
		a = p.CellData.scalars()
	}
	if a == nil {
		return "", nil, e, errNoScalars
	}
	values, err = d.numbers(a, e.size[0]*e.size[1]*e.size[2], 1)
	return a.Name, values, e, err
}

// sizeOf returns the size of a lattice of points, or that of its cells.
func sizeOf(points [3]int, cells bool) [3]int {
	if cells {
		return [3]int{points[0] - 1, points[1] - 1, points[2] - 1}
	}
	return points
}

// volumeOf returns the volume of the first array of scalars on a lattice of points. Values on cells lie at their centres.
// If the file has more than one array, a note says which was taken.
func volumeOf(v Volume, arrays []shape.Array, arraysInFile int) (*Content, error) {
	for _, onCells := range []bool{false, true} {
		for _, a := range arrays {
			size := sizeOf(v.Size, onCells)
			if a.OnCells != onCells || a.Components != 1 || isVTKsOwn(a.Name) || float64(a.Len()) != float64(size[0])*float64(size[1])*float64(size[2]) {
				continue
			}
			if _, err := sampleCount(size); err != nil {
				return nil, err
			}
			if v.Size = size; onCells {
				v.Origin = affine{v.Axes, v.Origin}.apply(r3.Vec{X: 0.5, Y: 0.5, Z: 0.5})
			}
			v.Values = make([]float32, len(a.Values))
			for i, x := range a.Values {
				v.Values[i] = float32(x)
			}
			c := &Content{Volume: &v}
			c.separateLargeLabels(func(i int) float64 { return a.Values[i] })
			if arraysInFile > 1 {
				c.note("of the volume's %d arrays, %.60q was taken", arraysInFile, a.Name)
			}
			return c, nil
		}
	}
	return nil, errNoScalars
}
