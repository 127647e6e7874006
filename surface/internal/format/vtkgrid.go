package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// vtkGrid is what both of VTK's formats hold: points, cells of any type, and arrays on them.
type vtkGrid struct {
	points []r3.Vec
	types  []uint8
	ends   []int // of each cell's nodes
	nodes  []int32
	arrays []shape.Array
	colors string // the name of the array of colours at the points, if the file says
}

// vtkCells is a list of cells as a file has it.
type vtkCells struct{ ends, nodes []float64 }

// addCells appends cells that count their nodes from the point first. One type stands for all.
func (g *vtkGrid) addCells(cells vtkCells, first int, types ...float64) error {
	if len(types) != 1 && len(types) != len(cells.ends) {
		return wrongCount(len(cells.ends), len(types), "types of cell")
	}
	nodes, err := toIndices(cells.nodes, len(g.points)-first)
	if err != nil {
		return err
	}
	previous := 0
	g.ends, g.types = slices.Grow(g.ends, len(cells.ends)), slices.Grow(g.types, len(cells.ends))
	for i, x := range cells.ends {
		end := toInt(x)
		if end < previous || end > len(nodes) {
			return fmt.Errorf("cell %d ends at node %d of %d, out of order; the file is damaged, so export it again", i, end, len(nodes))
		}
		code := min(uint(toInt(types[i%len(types)])), math.MaxUint8)
		g.ends, g.types, previous = append(g.ends, len(g.nodes)+end), append(g.types, uint8(code)), end
	}
	for i := range nodes {
		nodes[i] += int32(first)
	}
	g.nodes = append(g.nodes, nodes[:previous]...)
	return checkCount(len(g.types), maxTriangles, "cells")
}

func (g *vtkGrid) cell(i int) []int32 {
	if i == 0 {
		return g.nodes[:g.ends[0]]
	}
	return g.nodes[g.ends[i-1]:g.ends[i]]
}

// content returns the cells that are surfaces, and the boundary of those that are solids.
func (g *vtkGrid) content(ctx context.Context) (*Content, error) {
	c := &Content{Vertices: g.points, File: shape.File{Cells: len(g.types)}}
	g.dropGhosts()
	shapes, err := g.shapes()
	if err != nil {
		return nil, err
	}
	hidden := g.hiddenFaces(shapes)
	c.room, c.cellOf = len(g.types), make([]int32, 0, len(g.types))
	var nodes []int32
	face, lines := 0, 0
	for i, code := range g.types {
		switch cell := g.cell(i); {
		case code == vtkPolygon:
			err = c.add(cell)
		case code == vtkStrip:
			c.Triangles = appendStrip(c.Triangles, cell)
		case code == vtkQuadraticPolygon && len(cell) >= 6:
			err = c.addCurved(cell[:len(cell)/2*2], len(cell)/2)
		case code > vtkPolyVertex && slices.Contains(vtkWithoutArea, code):
			lines++
		}
		for _, f := range shapes[i] {
			if face++; hidden == nil || !hidden[face-1] {
				if nodes = pick(nodes, g.cell(i), f.nodes); len(shapes[i]) > 1 && g.isInsideOut(g.cell(i), shapes[i]) {
					reverse(nodes, f.corners)
				}
				err = cmp.Or(err, c.addCurved(nodes, f.corners))
			}
		}
		if err != nil {
			return nil, fmt.Errorf("cell %d: %w", i, err)
		}
		c.cellOf = padded(c.cellOf, c.count(), int32(i))
	}
	c.setFaces([]Faces{c.Faces})
	if lines > 0 {
		c.note("ignored lines and curves (%d)", lines)
	}
	if hidden != nil {
		c.Warnings = append(c.Warnings, "the cells are solid, and distance runs along their boundary, not through the solid; "+
			"so a distance or a time to the far side of a wall can be many times that through the wall")
	}
	g.keepArrays(c)
	return c, ctx.Err()
}

// dropGhosts empties the cells that are another piece's, or are hidden, or have a hidden point.
func (g *vtkGrid) dropGhosts() {
	const duplicateCell, hiddenCell, hiddenPoint = 1, 32, 2
	for _, a := range g.arrays {
		if a.Name != "vtkGhostType" || len(a.Values) != g.count(a.OnCells) {
			continue
		}
		isHidden := func(point int32) bool { return toInt(a.Values[point])&hiddenPoint != 0 }
		for i := range g.types {
			if a.OnCells && toInt(a.Values[i])&(duplicateCell|hiddenCell) != 0 || !a.OnCells && slices.ContainsFunc(g.cell(i), isHidden) {
				g.types[i] = 0
			}
		}
	}
}

// count returns the number of cells, or else of points.
func (g *vtkGrid) count(cells bool) int {
	if cells {
		return len(g.types)
	}
	return len(g.points)
}

func pick(buffer, cell []int32, nodes []int) []int32 {
	buffer = buffer[:0]
	for _, k := range nodes {
		buffer = append(buffer, cell[k])
	}
	return buffer
}

// shapes returns each cell's faces, or none if its type has any number of nodes.
func (g *vtkGrid) shapes() ([]vtkShape, error) {
	shapes, known := make([]vtkShape, len(g.types)), vtkShapes()
	for i, code := range g.types {
		if code == vtkPolygon || code == vtkStrip || code == vtkQuadraticPolygon || slices.Contains(vtkWithoutArea, code) {
			continue
		}
		const convert = "in ParaView, apply Extract Surface and Triangulate, and save that"
		if code == vtkPolyhedron {
			return nil, errors.New("the cells are general polyhedra, which are not read; " + convert)
		}
		if shapes[i] = known[vtkKind{int(code), len(g.cell(i))}]; shapes[i] == nil {
			return nil, fmt.Errorf("cell %d is of VTK's type %d with %d nodes, which is not read; %s", i, code, len(g.cell(i)), convert)
		}
	}
	return shapes, nil
}

// keepArrays keeps those of the right length, and takes colours and a cloud's normals from them.
func (g *vtkGrid) keepArrays(c *Content) {
	for _, a := range g.arrays {
		if want := g.count(a.OnCells); a.Len() != want {
			c.note("ignored the array %.60q, which has %d values where %d should be", a.Name, a.Len(), want)
			continue
		}
		c.File.Arrays = append(c.File.Arrays, a)
		switch name := strings.ToLower(a.Name); {
		case a.OnCells:
		case name == "normals" && a.Components == 3 && c.IsEmpty():
			if normals, err := toPoints(a.Values); err == nil {
				c.Normals = normals
			}
		case a.Integer && (a.Components == 3 || a.Components == 4) && (a.Name == g.colors || strings.HasPrefix(name, "rgb") || strings.HasPrefix(name, "colo")):
			c.File.Paint = &shape.Paint{Colors: make([]color.NRGBA, 0, len(g.points))}
			for channels := range slices.Chunk(a.Values, a.Components) {
				c.File.Paint.Colors = append(c.File.Paint.Colors, toColor(math.MaxUint8, channels[:3]...))
			}
		}
	}
}
