package format

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// A Lattice arranges vertices in rows and columns.
type Lattice struct {
	Columns int
	// Nodes has the vertex at each place, row by row; or −1 where there is no height.
	Nodes []int32
	// LacksSpacing is set if the file does not say how wide a cell is.
	LacksSpacing bool
}

// isNoData knows the heights that stand for none in files that do not declare one.
func isNoData(z float64) bool {
	return !(math.Abs(z) < 1e30) || z == -9999 || z == -32767 || z == -32768 || z == -99999
}

// HeightsByX returns a grid of heights as vertices on a lattice. The values come in runs of one x.
func HeightsByX(size [2]int, values []float64, origin, spacing r2.Vec) (*Content, error) {
	return heights(size, values, origin, r2.Vec{X: spacing.X}, r2.Vec{Y: spacing.Y})
}

// heights takes the number of rows and of columns, and the step to the next of each. The values come row by row.
func heights(size [2]int, values []float64, origin, nextRow, nextColumn r2.Vec) (*Content, error) {
	switch {
	case min(size[0], size[1]) < 2:
		return nil, fmt.Errorf("the grid is %d × %d; it needs at least 2 heights along each axis", size[0], size[1])
	case float64(size[0])*float64(size[1]) != float64(len(values)):
		return nil, fmt.Errorf("the grid is %d × %d but has %d values; give one for each point", size[0], size[1], len(values))
	case !vec.Finite(r2.Norm(origin)+r2.Cross(nextRow, nextColumn)) || r2.Cross(nextRow, nextColumn) == 0:
		return nil, errors.New("the grid's origin and spacing must be finite, and the spacing not zero")
	}
	if err := checkTriangles(2 * len(values)); err != nil {
		return nil, err
	}
	c := &Content{Vertices: make([]r3.Vec, len(values)), Lattice: &Lattice{Columns: size[1], Nodes: make([]int32, len(values))}}
	for i, z := range values {
		p := r2.Add(origin, r2.Add(r2.Scale(float64(i/size[1]), nextRow), r2.Scale(float64(i%size[1]), nextColumn)))
		c.Vertices[i] = r3.Vec{X: p.X, Y: p.Y, Z: z}
		c.Lattice.Nodes[i] = int32(i)
	}
	c.makeHoles()
	return c, nil
}

// makeHoles takes the vertices with no height out of the lattice. They keep their numbers, and are given a finite z.
func (c *Content) makeHoles() {
	holes, stand := 0, slices.IndexFunc(c.Vertices, func(p r3.Vec) bool { return !isNoData(p.Z) })
	for place, v := range c.Lattice.Nodes {
		if v >= 0 && isNoData(c.Vertices[v].Z) {
			c.Lattice.Nodes[place], c.Vertices[v].Z, holes = -1, 0, holes+1
			if stand >= 0 {
				c.Vertices[v].Z = c.Vertices[stand].Z
			}
		}
	}
	if holes > 0 {
		c.note("points with no height (%d) are holes, which paths go round", holes)
	}
}

// findLattice reports whether a cloud's points form a regular lattice in x and y, with one height at each place. If so, it records that.
func (c *Content) findLattice() bool {
	const maxSparseness, minJoined = 50, 0.8 // places for each point; and the share of points with two neighbours at right angles
	n := len(c.Vertices)
	if n < 9 || len(c.Normals) > 0 {
		return false
	}
	column, columns := c.ruler(func(p r3.Vec) float64 { return p.X })
	row, rows := c.ruler(func(p r3.Vec) float64 { return p.Y })
	if min(columns, rows) < 3 || float64(columns)*float64(rows) > maxSparseness*float64(n) {
		return false
	}
	nodes := slices.Repeat([]int32{-1}, columns*rows)
	for v, p := range c.Vertices {
		place := row(p)*columns + column(p)
		if nodes[place] >= 0 {
			return false
		}
		nodes[place] = int32(v)
	}
	joined := 0
	for _, p := range c.Vertices {
		has := func(i, j int) bool { return i >= 0 && i < columns && j >= 0 && j < rows && nodes[j*columns+i] >= 0 }
		if i, j := column(p), row(p); (has(i-1, j) || has(i+1, j)) && (has(i, j-1) || has(i, j+1)) {
			joined++
		}
	}
	if float64(joined) < minJoined*float64(n) {
		return false
	}
	c.Lattice = &Lattice{Columns: columns, Nodes: nodes}
	c.note("the points form a lattice of %d × %d in x and y, and were joined as terrain, with no smoothing", columns, rows)
	c.makeHoles()
	return true
}

// ruler returns the step that each point is at along an axis, and the number of steps; or 0 if they are not evenly spaced.
func (c *Content) ruler(coordinate func(r3.Vec) float64) (stepOf func(r3.Vec) int, steps int) {
	const maxStray = 0.1 // of a step: coordinates are rounded when they are written
	distinct := map[float64]bool{}
	for _, p := range c.Vertices {
		if distinct[coordinate(p)] = true; len(distinct) > len(c.Vertices)/2 {
			return nil, 0
		}
	}
	values := slices.Sorted(maps.Keys(distinct))
	gaps := make([]float64, len(values)-1)
	for i := range gaps {
		gaps[i] = values[i+1] - values[i]
	}
	if len(gaps) == 0 {
		return nil, 0
	}
	usual, count := slices.Sorted(slices.Values(gaps))[len(gaps)/2], 0.0
	for _, gap := range gaps {
		count += math.Round(gap / usual)
	}
	step := (values[len(gaps)] - values[0]) / count
	isAstray := func(x float64) bool { return math.Abs(math.Remainder(x-values[0], step)) > maxStray*step }
	if !(count < maxVertices) || slices.ContainsFunc(values, isAstray) {
		return nil, 0
	}
	return func(p r3.Vec) int { return int(math.Round((coordinate(p) - values[0]) / step)) }, int(count) + 1
}

// Triangles cuts each cell along its shorter diagonal. A cell that lacks one corner keeps a triangle. The fronts face up.
func (l *Lattice) Triangles(vertices []r3.Vec) ([][3]int32, error) {
	faces := make([][3]int32, 0, 2*len(l.Nodes))
	add := func(a, b, c int32) {
		if min(a, b, c) < 0 {
			return
		}
		if r3.Cross(r3.Sub(vertices[b], vertices[a]), r3.Sub(vertices[c], vertices[a])).Z < 0 {
			b, c = c, b
		}
		faces = append(faces, [3]int32{a, b, c})
	}
	for place := range len(l.Nodes) - l.Columns {
		if (place+1)%l.Columns == 0 {
			continue
		}
		a, b, c, d := l.Nodes[place], l.Nodes[place+1], l.Nodes[place+l.Columns+1], l.Nodes[place+l.Columns]
		if a < 0 || c < 0 || b >= 0 && d >= 0 && math.Abs(vertices[b].Z-vertices[d].Z) < math.Abs(vertices[a].Z-vertices[c].Z) {
			a, b, c, d = b, c, d, a
		}
		add(a, b, c)
		add(a, c, d)
	}
	if len(faces) == 0 {
		return nil, errors.New("the grid has too few values: no three neighbouring points all have a height")
	}
	return faces, nil
}
