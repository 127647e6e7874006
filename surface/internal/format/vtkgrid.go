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

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/shape"
)

// vtkGrid is what both of VTK's formats hold: points, cells of any type, and arrays on them.
type vtkGrid struct {
	points []r3.Vec
	types  []uint8
	ends   []int // of each cell's nodes
	nodes  []int32
	arrays []shape.Array
	pieces int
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
				nodes = pick(nodes, g.cell(i), f.nodes)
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
		c.note("the cells are solid, so their boundary was taken")
	}
	g.keepArrays(c)
	return c, ctx.Err()
}

// dropGhosts empties the cells that are another piece's, or are hidden.
func (g *vtkGrid) dropGhosts() {
	const duplicate, hidden = 1, 32
	for _, a := range g.arrays {
		if a.Name != "vtkGhostType" || !a.OnCells || len(a.Values) != len(g.types) {
			continue
		}
		for i, flags := range a.Values {
			if toInt(flags)&(duplicate|hidden) != 0 {
				g.types[i] = 0
			}
		}
	}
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

// hiddenFaces tells, for each face of each shape in turn, whether it is the face of a solid that lies
// against another solid, or under a surface cell that stands for it. It returns nil if there are no solids.
func (g *vtkGrid) hiddenFaces(shapes []vtkShape) []bool {
	if !slices.ContainsFunc(shapes, func(s vtkShape) bool { return len(s) > 1 }) {
		return nil
	}
	count := 0
	for _, s := range shapes {
		count += len(s)
	}
	// Its three lowest corners tell a face from all others.
	lowest, others, solid := make([]int32, 0, count), make([]uint64, 0, count), make([]bool, 0, count)
	same := g.samePoints()
	var corners []int32
	for i, s := range shapes {
		for _, f := range s {
			corners = pick(corners, g.cell(i), f.nodes[:f.corners])
			for k, v := range corners {
				corners[k] = same(v)
			}
			slices.Sort(corners)
			if corners = slices.Compact(corners); len(corners) < 3 { // a collapsed face
				corners = append(corners[:0], -1, 0, 0)
			}
			lowest, others, solid = append(lowest, corners[0]), append(others, uint64(corners[1])<<32|uint64(corners[2])), append(solid, len(s) > 1)
		}
	}
	hidden := slices.Clone(solid)
	start, order := csr.Group(len(g.points), lowest)
	for v := range g.points {
		group := order[start[v]:start[v+1]]
		slices.SortFunc(group, func(a, b int32) int { return cmp.Compare(others[a], others[b]) })
		for k, f := range group {
			if (k == 0 || others[group[k-1]] != others[f]) && (k+1 == len(group) || others[group[k+1]] != others[f]) {
				hidden[f] = false
			}
		}
	}
	return hidden
}

// samePoints takes each point to the first at its place if there are several pieces, since each has a copy of those that they share.
func (g *vtkGrid) samePoints() func(int32) int32 {
	if g.pieces <= 1 {
		return func(v int32) int32 { return v }
	}
	first := make(map[r3.Vec]int32, len(g.points))
	for i, p := range slices.Backward(g.points) {
		first[p] = int32(i)
	}
	return func(v int32) int32 { return first[g.points[v]] }
}

// keepArrays keeps those of the right length, and takes colours and a cloud's normals from them.
func (g *vtkGrid) keepArrays(c *Content) {
	for _, a := range g.arrays {
		if want := map[bool]int{false: len(g.points), true: len(g.types)}[a.OnCells]; a.Len() != want {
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
