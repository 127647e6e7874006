// Package format reads meshes, point clouds, volumes and the data on them from files
// as people save them. It reports what a file holds, and leaves mending it to package repair.
//
// A file is loaded whole, and large text is parsed in pieces on all cores. No count in
// a header sizes an allocation until the data is known to be there.
package format

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// format is a way to tell a kind of file by its head, and a way to read it.
type format struct {
	name    string
	matches func(*head) bool
	read    func(context.Context, *file) (*Content, error)
	// extent, if the header allows one, refuses a file that is too large before
	// it is unpacked, and returns the most bytes that reading it can need.
	extent func(*head) (int64, error)
}

// formats are tried in order, so those with the surest signs come first.
var formats = []format{
	{"STL", hasSTLSize, readBinarySTL, stlExtent},
	{"NumPy", startsWith(npyMagic), readNPY, nil},
	{"glTF", startsWith(glbMagic), readGLB, nil},
	{"3MF", startsWith(zipMagic), read3MF, nil},
	{"LAS", startsWith(lasMagic), readLAS, nil},
	{"FreeSurfer surface", startsWith(triangleMagic), readFreeSurferTriangles, nil},
	{"FreeSurfer curv", isCurv, readCurv, nil},
	{"FreeSurfer surface", isQuadSurface, readFreeSurferQuads, nil},
	{"NIfTI", isNIfTI, readNIfTI, niftiExtent},
	{"MGH", isMGH, readMGH, mghExtent},
	{"FreeSurfer annotation", isAnnotation, readAnnotation, nil},
	{"MRC", isMRC, readMRC, mrcExtent},
	{"NRRD", opensWith(`NRRD\d`), readNRRD, nil},
	{"VTK", opensWith(`#\W*vtk\W+DataFile`), readLegacyVTK, nil},
	{"VTK XML", hasRootElement("VTKFile"), readVTKXML, nil},
	{"GIFTI", hasRootElement("GIFTI"), readGIFTI, nil},
	{"3D Slicer markups", isMarkups, readMarkups, nil},
	{"glTF", isGLTF, readGLTF, nil},
	{"FreeSurfer surface", opensWith(`#!ascii\s+version`), readFreeSurferText, nil},
	{"FreeSurfer label", isLabel, readLabel, nil},
	{"ESRI ASCII grid", isESRIGrid, readESRIGrid, nil},
	{"PLY", signedAs(plySignature), readPLY, nil},
	{"OFF", signedAs(offSignature), readOFF, nil},
	{"STL", hasSTLRecords, readBinarySTL, nil},
	{"STL", isTextSTL, readTextSTL, nil},
	{"STL", isBinaryNamedSTL, readBinarySTL, nil},
	{"OBJ", isOBJ, readOBJ, nil},
	{"OFF", isTextNamedOFF, readOFF, nil},
	{"table", isTable, readTable, nil},
}

const supported = "STL, OBJ, PLY, OFF, VTK, GIFTI, glTF, 3MF, XYZ, CSV, LAS, ASC, NRRD, NIfTI, MGH, MRC or NPY"

// Content is what a file holds: a volume, a mesh, a cloud, or else data alone.
type Content struct {
	Vertices []r3.Vec // finite, in file order
	Normals  []r3.Vec // of a cloud, if the file has them
	Faces
	Volume *Volume
	// Lattice is set if the vertices are a grid of heights.
	Lattice *Lattice
	// LacksZ is set if a list of points has only two coordinates.
	LacksZ bool
	// Layers are the values of a segmentation whose segments overlap. The first is the volume's.
	Layers   [][]float32
	Segments []Segment
	// Numbered is set if a table has no header, and its first column was taken
	// for row numbers. A few points can look like that by chance.
	Numbered bool
	// Closed is set if the points are those of a closed curve.
	Closed   bool
	Names    []string // of a table's points, if they were asked for
	Listed   []int    // the vertices of a FreeSurfer label; nil for other files
	File     shape.File
	Notes    []string // what was ignored
	Warnings []string // what may make the results wrong
}

// Volume is a grid of samples. Sample (i, j, k) lies at Origin + i·Axes[0] + j·Axes[1] + k·Axes[2].
type Volume struct {
	Size   [3]int
	Values []float32 // first axis fastest
	Origin r3.Vec
	Axes   [3]r3.Vec
}

// Segment is a named label of a volume.
type Segment struct {
	shape.Label
	Layer int
	// StandIn, unless it is 0, is the sample that stands for the label. A float32 cannot tell large labels apart.
	StandIn float32
}

// purpose is what a file is read for. Tables and NumPy arrays do not say what they hold.
type purpose int

const (
	forSurface purpose = iota
	forPoints
	forNames
	forData
)

// Read reads a mesh, a cloud or a volume, whose format it tells from the content.
func Read(ctx context.Context, path string) (*Content, error) { return readFor(ctx, path, forSurface) }

// ReadPoints reads a file for its points, which need form no surface.
func ReadPoints(ctx context.Context, path string) (*Content, error) {
	return readFor(ctx, path, forPoints)
}

// ReadNamed is ReadPoints, with the names of a table's points.
func ReadNamed(ctx context.Context, path string) (*Content, error) {
	return readFor(ctx, path, forNames)
}

// ReadData reads a file for its arrays, or its list of vertices.
func ReadData(ctx context.Context, path string) (*Content, error) { return readFor(ctx, path, forData) }

func readFor(ctx context.Context, path string, p purpose) (*Content, error) {
	if header, ok := headerOfImage(path); ok {
		c, err := readFor(ctx, header, p)
		if err != nil {
			return nil, fmt.Errorf("its header %s: %w", filepath.Base(header), err)
		}
		c.File.Paths = append(c.File.Paths, header)
		c.note("the file holds only samples, so their size and place were read from %s", filepath.Base(header))
		return c, nil
	}
	f := &file{path: path, purpose: p}
	if err := f.load(ctx); err != nil {
		return nil, err
	}
	return f.parse(ctx)
}

func (f *file) parse(ctx context.Context) (*Content, error) {
	found, err := f.head(f.data, int64(len(f.data))).identify()
	if err != nil {
		return nil, err
	}
	c, err := found.read(ctx, f)
	if err != nil {
		return nil, err
	}
	hasData := len(c.File.Arrays) > 0 || c.Listed != nil
	switch hasSurface := c.Volume != nil || len(c.Vertices) > 0; {
	case f.purpose == forData && !hasData:
		return nil, fmt.Errorf("this %s file holds no values for vertices or faces; name a file of data or labels", found.name)
	case f.purpose != forData && !hasSurface && hasData:
		return nil, fmt.Errorf("this %s file holds data for a surface, but no surface; open the surface, and name this file as its data", found.name)
	case !hasSurface && !hasData:
		return nil, errors.New("the file holds no vertices; export it again, with the surface selected")
	}
	if c.File.Space == "" {
		c.File.Space = statedSpace(f.data)
	}
	c.File.Format, c.File.Paths, c.File.Triangles = found.name, f.others, c.triangleCount()
	if err := checkTriangles(c.File.Triangles); err != nil {
		return nil, err
	}
	c.numberCells()
	if paint := c.File.Paint; paint != nil {
		// Repair overwrites the triangles.
		paint.Faces = shape.Corners{Triangles: slices.Clone(c.Triangles), Polygons: c.Polygons}
		if paint.UV != nil && paint.UVFaces.Triangles == nil && paint.UVFaces.Polygons == nil {
			paint.UVFaces = paint.Faces
		}
	}
	return c, ctx.Err()
}

func (c *Content) note(format string, arguments ...any) {
	if note := fmt.Sprintf(format, arguments...); !slices.Contains(c.Notes, note) {
		c.Notes = append(c.Notes, note)
	}
}
