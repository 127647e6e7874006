package shape

import (
	"image/color"

	"gonum.org/v1/gonum/spatial/r3"
)

// File is what a file holds beside its geometry. A cell is one entry in the file's own
// list of faces. It may give several input faces, as a strip or a solid does, or none.
type File struct {
	Format     string
	Units      string   // of length, if the format or the file states them
	Structure  string   // GIFTI's name for the anatomy, such as CortexLeft
	Space      Space    // if the format or the file states it
	ToScanner  r3.Vec   // what takes a FreeSurfer surface to the scanner's coordinates: its c_ras
	IsDeformed bool     // it is an inflated, spherical or flat form of an anatomical surface
	Paths      []string // of the other files that it refers to
	Triangles  int      // before repair
	Cells      int
	CellOf     []int32 // for each input face; nil if they are the cells, in order
	Arrays     []Array
	Labels     []Label // of a volume
	Paint      *Paint  // nil without colours or textures
}

// Space says which way the axes point in a patient.
type Space string

// The two spaces of medical imaging. Each is the other with x and y negated.
const (
	RAS Space = "RAS" // to the right, anterior and superior
	LPS Space = "LPS" // to the left, posterior and superior
)

// Cell returns the cell of an input face.
func (f *File) Cell(face int32) int32 {
	if f.CellOf == nil || face < 0 {
		return face
	}
	return f.CellOf[face]
}

// Array has some numbers for each of a file's vertices, or each of its cells.
type Array struct {
	Name       string
	OnCells    bool
	Integer    bool // the file stores it so
	Tensor     bool // the file marks it so
	Components int
	Values     []float64
	Labels     []Label
}

// Len returns the number of vertices or cells.
func (a *Array) Len() int { return len(a.Values) / a.Components }

// Label names a value.
type Label struct {
	Value int
	Name  string
	Color color.NRGBA
}

// Paint is a file's colours and textures.
type Paint struct {
	Colors    []color.NRGBA // at the vertices, or nil
	UV        [][2]float32  // with (0, 0) at an image's top left
	Faces     Corners       // index the vertices
	UVFaces   Corners       // index UV
	Material  []int32       // of each cell, or -1; nil if none has one
	Materials []Material
	Images    []Image
}

// Corners holds an index for each corner of each input face.
type Corners struct {
	Triangles [][3]int32
	Polygons  [][]int32
}

// Of returns those of one face.
func (c Corners) Of(face int32) []int32 {
	if n := len(c.Triangles); int(face) >= n {
		return c.Polygons[int(face)-n]
	}
	return c.Triangles[face][:]
}

// Material is a colour, times an image.
type Material struct {
	Color color.NRGBA
	Image int32 // of Paint.Images, or -1
}

// Image is a texture that is not yet decoded: a file, or else the bytes of one.
type Image struct {
	Name, Path string
	Data       []byte
}
