// Package export writes results for other programs, in the format that a file's
// extension names. Files are written atomically, and keep every digit that the format holds.
package export

import (
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/surface"
)

// Data is a distance field at some points.
type Data struct {
	Vertices  []r3.Vec
	Faces     [][3]int32 // nil for points alone
	Distances []float64  // +Inf where there is no path
	Labels    []int      // of the nearest source; may be nil
	UV        []r2.Vec   // polar coordinates, NaN where there is no path; may be nil

	Names     []string       // of the points, for CSV; may be nil
	Arrays    []surface.Data // the input's own, for VTP
	Structure string         // the anatomy, for GIFTI; may be empty
}

// column is one kind of result, at every point.
type column struct {
	name    string
	integer bool
	values  []float64
}

// columns returns the distances, the labels, and u and v, as far as there are any.
func (d Data) columns() (all []column) {
	if d.Distances != nil {
		all = append(all, column{"distance", false, d.Distances})
	}
	if d.Labels != nil {
		all = append(all, integers("label", d.Labels))
	}
	if d.UV != nil {
		u, v := make([]float64, len(d.UV)), make([]float64, len(d.UV))
		for i, uv := range d.UV {
			u[i], v[i] = uv.X, uv.Y
		}
		all = append(all, column{"u", false, u}, column{"v", false, v})
	}
	return all
}

func integers(name string, numbers []int) column {
	values := make([]float64, len(numbers))
	for i, n := range numbers {
		values[i] = float64(n)
	}
	return column{name, true, values}
}

// appendRow appends the values of point i.
func appendRow(row []float64, columns []column, i int) []float64 {
	for _, c := range columns {
		row = append(row, c.values[i])
	}
	return row
}

// Polyline is a path or an isoline. A closed one repeats its first point.
type Polyline struct {
	Points []r3.Vec
	Level  float64
}

var (
	fieldFormats = formats[Data]{
		".csv": WriteCSV, ".npy": writeFieldNPY, ".ply": writePLY, ".txt": WriteText, ".vtk": writeVTK, ".vtp": writeVTP,
		".gii": writeGIFTI("NIFTI_INTENT_NONE"), ".shape.gii": writeGIFTI("NIFTI_INTENT_SHAPE"), ".func.gii": writeGIFTI("NIFTI_INTENT_NONE"),
		".curv": writeCurv, ".mgh": writeMGH, ".mgz": writeMGZ,
	}
	meshFormats     = formats[Data]{".ply": writePLY, ".stl": writeSTL, ".vtk": writeVTK}
	polylineFormats = formats[[]Polyline]{
		".csv": writePolylinesCSV, ".obj": writePolylinesOBJ, ".vtk": writePolylinesVTK,
	}
	pointFormats = formats[[]r3.Vec]{
		".csv": asData(WriteCSV), ".npy": writePointsNPY, ".obj": writePointsOBJ, ".ply": asData(writePLY),
		".txt": WritePoints, ".vtk": asData(writeVTK), ".xyz": WritePoints,
	}
)

// Field writes a field as CSV, NPY, PLY, TXT, VTK, VTP, GIFTI, FreeSurfer's curv, MGH or MGZ; or with polar coordinates, as OBJ.
func Field(path string, d Data) error {
	if n := len(d.Vertices); len(d.Distances) != n || d.Labels != nil && len(d.Labels) != n {
		return fmt.Errorf("cannot write %s: %d points have %d distances and %d labels", path, n, len(d.Distances), len(d.Labels))
	}
	if d.Names != nil && len(d.Names) != len(d.Vertices) {
		return fmt.Errorf("cannot write %s: %d points have %d names", path, len(d.Vertices), len(d.Names))
	}
	if d.UV != nil {
		return polarFormats().write(path, d)
	}
	return fieldFormats.write(path, d)
}

// Mesh writes triangles alone as STL, PLY or VTK.
func Mesh(path string, vertices []r3.Vec, faces [][3]int32) error {
	return meshFormats.write(path, Data{Vertices: vertices, Faces: faces})
}

// CheckMesh reports whether Mesh knows the path's extension.
func CheckMesh(path string) error { return meshFormats.check(path) }

// Polylines writes lines as CSV, OBJ or VTK.
func Polylines(path string, lines []Polyline) error { return polylineFormats.write(path, lines) }

// Points writes points as CSV, NPY, OBJ, PLY, TXT, VTK or XYZ.
func Points(path string, points []r3.Vec) error { return pointFormats.write(path, points) }

// CheckField reports whether Field knows the path's extension.
func CheckField(path string) error { return fieldFormats.check(path) }

// CheckPolarField is CheckField, for a field with polar coordinates.
func CheckPolarField(path string) error { return polarFormats().check(path) }

func polarFormats() formats[Data] {
	all := maps.Clone(fieldFormats)
	all[".obj"] = writeTexturedOBJ
	delete(all, ".curv") // which has one value for each vertex
	return all
}

// CheckPolylines reports whether Polylines knows the path's extension.
func CheckPolylines(path string) error { return polylineFormats.check(path) }

// CheckPoints reports whether Points knows the path's extension.
func CheckPoints(path string) error { return pointFormats.check(path) }

// formats has a writer for each extension.
type formats[T Data | []Polyline | []r3.Vec | Rows] map[string]func(io.Writer, T) error

// extension includes the word by which Workbench tells what a GIFTI file holds.
func extension(path string) string {
	path = strings.ToLower(path)
	stem, isGIFTI := strings.CutSuffix(path, ".gii")
	if kind := filepath.Ext(stem); isGIFTI && slices.Contains([]string{".func", ".shape", ".surf", ".label"}, kind) {
		return kind + ".gii"
	}
	return filepath.Ext(path)
}

func (f formats[T]) check(path string) error {
	if _, known := f[extension(path)]; known {
		return nil
	}
	known := slices.Sorted(maps.Keys(f))
	last := len(known) - 1
	return fmt.Errorf("cannot tell which format to write from the name %q; end it in %s or %s", path, strings.Join(known[:last], ", "), known[last])
}

func (f formats[T]) write(path string, content T) error {
	if err := f.check(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return f[extension(path)](w, content) })
}

func asData(write func(io.Writer, Data) error) func(io.Writer, []r3.Vec) error {
	return func(w io.Writer, points []r3.Vec) error { return write(w, Data{Vertices: points}) }
}

func (l Polyline) isClosed() bool {
	return len(l.Points) > 2 && l.Points[0] == l.Points[len(l.Points)-1]
}

// distinct leaves out the point that closes the line.
func (l Polyline) distinct() []r3.Vec {
	if l.isClosed() {
		return l.Points[:len(l.Points)-1]
	}
	return l.Points
}
