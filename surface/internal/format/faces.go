package format

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

// Faces index the vertices, from 0 and within range.
type Faces struct {
	Triangles [][3]int32
	Polygons  [][]int32   // of four or more corners
	others    []otherFace // keep the file's order
	cellOf    []int32     // the cell of each face in that order; nil if each face is one

	room  int     // for triangles, made when the first comes
	store []int32 // holds the corners of many polygons, to spare allocations
}

// otherFace is a polygon, or a face of fewer than three corners, which is left out.
type otherFace struct {
	trianglesBefore int32
	short           bool
}

// count returns how many faces have been added.
func (f *Faces) count() int { return len(f.Triangles) + len(f.others) }

// IsEmpty reports whether there is no face.
func (f *Faces) IsEmpty() bool { return len(f.Triangles)+len(f.Polygons) == 0 }

// add copies a face.
func (f *Faces) add(corners []int32) error {
	switch n := len(corners); {
	case n == 3:
		if f.Triangles == nil {
			f.Triangles = hugepage.Make[[3]int32](f.room)[:0]
		}
		f.Triangles = append(f.Triangles, [3]int32(corners))
	case n < 3:
		f.others = append(f.others, otherFace{int32(len(f.Triangles)), true})
	case n > maxCorners:
		return checkCount(n, maxCorners, "corners in one polygon")
	default:
		if len(f.store)+n > cap(f.store) {
			f.store = make([]int32, 0, max(n, 4096))
		}
		f.store, f.others = append(f.store, corners...), append(f.others, otherFace{int32(len(f.Triangles)), false})
		f.Polygons = append(f.Polygons, slices.Clip(f.store[len(f.store)-n:]))
	}
	return nil
}

// appendStrip appends the triangles of a strip, but for those that only turn a corner by repeating a vertex.
func appendStrip(triangles [][3]int32, strip []int32) [][3]int32 {
	for i := 2; i < len(strip); i++ {
		t := [3]int32(strip[i-2:])
		if i%2 == 1 { // every other triangle is wound backwards
			t[0], t[1] = t[1], t[0]
		}
		if t[0] != t[1] && t[1] != t[2] && t[2] != t[0] {
			triangles = append(triangles, t)
		}
	}
	return triangles
}

// setFaces takes the faces of all parts, in order.
func (c *Content) setFaces(parts []Faces) {
	triangles, polygons := make([][][3]int32, len(parts)), make([][][]int32, len(parts))
	var others []otherFace
	before := int32(0)
	for i, part := range parts {
		triangles[i], polygons[i] = part.Triangles, part.Polygons
		for _, other := range part.others {
			others = append(others, otherFace{before + other.trianglesBefore, other.short})
		}
		before += int32(len(part.Triangles))
	}
	c.Faces = Faces{Triangles: concat(triangles), Polygons: concat(polygons), others: others, cellOf: c.cellOf}
	if short := len(others) - len(c.Polygons); short > 0 {
		c.note("ignored faces with fewer than three corners (%d)", short)
	}
}

// numberCells finds the cell of each face, now that the triangles count before the polygons.
func (c *Content) numberCells() {
	if c.File.CellOf = c.cellOf; c.cellOf == nil {
		c.File.Cells = c.count()
	}
	if len(c.others) == 0 {
		return
	}
	triangles, polygons := make([]int32, 0, len(c.Triangles)), make([]int32, 0, len(c.Polygons))
	others := c.others
	for face := range int32(c.count()) {
		cell := c.File.Cell(face)
		if len(others) == 0 || int(others[0].trianglesBefore) > len(triangles) {
			triangles = append(triangles, cell)
			continue
		}
		if !others[0].short {
			polygons = append(polygons, cell)
		}
		others = others[1:]
	}
	c.File.CellOf = slices.Concat(triangles, polygons)
}

// concat joins the parts, and copies nothing if there is just one.
func concat[T [3]int32 | []int32 | r3.Vec | float32 | byte](parts [][]T) []T {
	if len(parts) == 1 {
		return parts[0]
	}
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	if size == 0 {
		return nil
	}
	all := hugepage.Make[T](size)[:0]
	for _, part := range parts {
		all = append(all, part...)
	}
	return all
}

func (f *Faces) triangleCount() int {
	n := len(f.Triangles)
	for _, p := range f.Polygons {
		n += len(p) - 2
	}
	return n
}

// checkIndex holds an index against the number of vertices, the first of which has index base.
func checkIndex(index, base, vertices int) error {
	if index >= base && index < base+vertices {
		return nil
	}
	return noSuchVertex(index, base, vertices)
}

func noSuchVertex(index, base, vertices int) error {
	return fmt.Errorf("a face uses vertex %d, but there are %d vertices, counted from %d; correct or remove the face", index, vertices, base)
}

// corners reads a count and as many indices from 0, into the room of buffer.
func (s *scanner) corners(buffer []int32, vertices int) []int32 {
	buffer = buffer[:0]
	for n := s.count(); len(buffer) < n && s.err == nil; {
		index := s.whole()
		s.fail(checkIndex(index, 0, vertices))
		buffer = append(buffer, int32(index))
	}
	return buffer
}
