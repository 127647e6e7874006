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
)

// legacyVTK reads a legacy VTK file, whose sections may come in any order.
type legacyVTK struct {
	vtkScanner
	grid      vtkGrid
	cells     map[string]vtkCells // by the name of their section
	types     []float64
	lattice   Volume // of structured data
	direction affine // turns its axes
	onCells   bool
	tuples    int // in each array of the current POINT_DATA or CELL_DATA; −1 before the first
}

func readLegacyVTK(ctx context.Context, f *file) (*Content, error) {
	r := &legacyVTK{vtkScanner: newVTKScanner(f), cells: map[string]vtkCells{}, lattice: Volume{Axes: unitAxes}, direction: identity, tuples: -1}
	dataset := ""
	for keyword := r.keyword(); keyword != "" && r.err == nil && ctx.Err() == nil; keyword = r.keyword() {
		if keyword == "dataset" {
			dataset = r.keyword()
		} else if !r.readGeometry(keyword) && !r.readAttribute(keyword) {
			r.expected("the name of a section", []byte(keyword))
		}
	}
	if err := cmp.Or(r.err, ctx.Err()); err != nil {
		return nil, err
	}
	var err error
	switch dataset {
	case "polydata":
		// Arrays count the cells in this order, whatever the file's.
		err = cmp.Or(r.grid.addCells(r.cells["vertices"], 0, vtkPolyVertex), r.grid.addCells(r.cells["lines"], 0, vtkPolyLine),
			r.grid.addCells(r.cells["polygons"], 0, vtkPolygon), r.grid.addCells(r.cells["triangle_strips"], 0, vtkStrip))
	case "unstructured_grid":
		if len(r.types) != len(r.cells["cells"].ends) {
			return nil, wrongCount(len(r.cells["cells"].ends), len(r.types), "types of cell")
		}
		err = r.grid.addCells(r.cells["cells"], 0, r.types...)
	case "structured_grid":
		err = r.addLatticeCells()
	case "structured_points":
		r.lattice.Axes = r.direction.after(affine{axes: r.lattice.Axes}).axes
		return volumeOf(r.lattice, r.grid.arrays, len(r.grid.arrays))
	default:
		err = fmt.Errorf("the data set is of the kind %.40q, which is not read, or the file is cut short; save it as POLYDATA or UNSTRUCTURED_GRID", dataset)
	}
	if err != nil {
		return nil, err
	}
	if len(r.grid.types) == 0 && len(r.grid.arrays) == 0 && len(r.grid.points) > 0 && r.tuples < 0 && len(r.cells) == 0 {
		r.warning = "the file has points alone, and may be cut short"
	}
	c, err := r.grid.content(ctx)
	if err == nil && r.warning != "" {
		c.note("%s", r.warning)
	}
	return c, err
}

func (r *legacyVTK) readGeometry(keyword string) bool {
	switch keyword {
	case "points":
		count := r.size()
		points, err := toPoints(r.values(r.kind(), count, 3, "points").Values)
		r.grid.points = points
		r.fail(err)
	case "vertices", "lines", "polygons", "triangle_strips", "cells":
		r.cells[keyword] = r.readCells()
	case "cell_types":
		r.types = r.values("int", r.size(), 1, "types of cell").Values
	case "dimensions":
		r.lattice.Size = [3]int{r.size(), r.size(), r.size()}
	case "origin":
		r.lattice.Origin = r.point()
	case "spacing", "aspect_ratio":
		step := r.point()
		r.lattice.Axes = [3]r3.Vec{{X: step.X}, {Y: step.Y}, {Z: step.Z}}
	case "direction":
		r.direction = fromRows([3]r3.Vec{r.point(), r.point(), r.point()})
	case "x_coordinates", "y_coordinates", "z_coordinates":
		r.fail(errors.New("a RECTILINEAR_GRID is not read; in ParaView, apply Contour or Extract Surface, and save that"))
	case "metadata":
		r.skipMetadata()
	default:
		return false
	}
	return true
}

// readCells reads offsets and connectivity, as from version 5, or else each cell's count and nodes.
func (r *legacyVTK) readCells() (cells vtkCells) {
	count, total := r.size(), r.size()
	if r.accept("offsets") {
		offsets := r.values(r.kind(), count, 1, "offsets").Values
		if r.accept("metadata") {
			r.skipMetadata()
		}
		if !r.accept("connectivity") {
			r.expected("CONNECTIVITY", []byte(r.keyword()))
		}
		return vtkCells{offsets[min(1, len(offsets)):], r.values(r.kind(), total, 1, "nodes of cells").Values}
	}
	list := r.values("int", total, 1, "numbers for its cells").Values
	cells = vtkCells{make([]float64, 0, min(count, len(list))), list[:0]}
	for len(list) > 0 && list[0] >= 0 && list[0] < float64(len(list)) {
		n := int(list[0])
		cells.nodes, list = append(cells.nodes, list[1:1+n]...), list[1+n:]
		cells.ends = append(cells.ends, float64(len(cells.nodes)))
	}
	if len(cells.ends) != count {
		r.fail(wrongCount(count, len(cells.ends), "cells"))
	}
	return cells
}

// vtkComponents has the attributes whose number of components is fixed.
var vtkComponents = map[string]int{"vectors": 3, "normals": 3, "tensors": 9, "tensors6": 6, "global_ids": 1, "pedigree_ids": 1, "edge_flags": 1}

func (r *legacyVTK) readAttribute(keyword string) bool {
	switch keyword {
	case "point_data", "cell_data":
		r.onCells, r.tuples = keyword == "cell_data", r.size()
	case "scalars":
		name, kind, components := r.name(), r.kind(), 1
		if r.more() {
			components = r.size()
		}
		if r.accept("lookup_table") {
			r.name()
		}
		r.keep(name, r.values(kind, r.tuples, components, "values"))
	case "color_scalars":
		name := r.name()
		r.keep(name, r.colors(r.tuples, r.size()))
		if !r.onCells {
			r.grid.colors = name
		}
	case "lookup_table":
		r.name()
		r.colors(r.size(), 4)
	case "texture_coordinates":
		name, components := r.name(), r.size()
		r.keep(name, r.values(r.kind(), r.tuples, components, "values"))
	case "field":
		r.name()
		for n := r.size(); n > 0 && r.err == nil; n-- {
			if r.accept("metadata") {
				r.skipMetadata()
			}
			if name := r.name(); name != "NULL_ARRAY" {
				components, tuples := r.size(), r.size()
				r.keep(name, r.values(r.kind(), tuples, components, "values"))
			}
		}
	default:
		if vtkComponents[keyword] == 0 {
			return false
		}
		name := r.name()
		a := r.values(r.kind(), r.tuples, vtkComponents[keyword], "values")
		a.Tensor = strings.HasPrefix(keyword, "tensors")
		r.keep(name, a)
	}
	return true
}

// keep passes over text, and over arrays of the data set as a whole.
func (r *legacyVTK) keep(name string, a shape.Array) {
	if a.Name, a.OnCells = name, r.onCells; r.tuples >= 0 && a.Values != nil {
		r.grid.arrays = append(r.grid.arrays, a)
	}
}

// colors reads channels from 0 to 255, which text has from 0 to 1.
func (r *legacyVTK) colors(tuples, components int) shape.Array {
	if r.binary {
		return r.values("unsigned_char", tuples, components, "colours")
	}
	a := r.values("float", tuples, components, "colours")
	for i, x := range a.Values {
		a.Values[i] = math.Round(math.MaxUint8 * x)
	}
	a.Integer = true
	return a
}

// addLatticeCells makes the quadrilaterals or hexahedra of a structured grid.
func (r *legacyVTK) addLatticeCells() error {
	size := r.lattice.Size
	if count := toInt(float64(size[0]) * float64(size[1]) * float64(size[2])); count != len(r.grid.points) || count == 0 {
		return wrongCount(count, len(r.grid.points), "points")
	}
	axes := append(slices.DeleteFunc(size[:], func(n int) bool { return n == 1 }), 1, 1, 1)
	nx, ny, nz := axes[0], axes[1], axes[2]
	corners, kind := []int{0, 1, nx + 1, nx}, vtkQuad
	if up := nx * ny; nz > 1 {
		corners, kind = append(corners, up, up+1, up+nx+1, up+nx), vtkHexahedron
	}
	var cells vtkCells
	for i := range nx * ny * max(nz-1, 1) {
		if i%nx < nx-1 && i/nx%ny < ny-1 {
			for _, step := range corners {
				cells.nodes = append(cells.nodes, float64(i+step))
			}
			cells.ends = append(cells.ends, float64(len(cells.nodes)))
		}
	}
	return r.grid.addCells(cells, 0, float64(kind))
}
