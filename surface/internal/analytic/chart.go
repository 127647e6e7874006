// Package analytic holds the surfaces that are known by a parametrisation. Each
// is a shape.Smooth: it tessellates itself, and finds true closest points.
package analytic

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// A seam says how a chart's row at v = 1 meets its row at v = 0.
type seam int

const (
	noSeam seam = iota
	straightSeam
	flippedSeam // u meets 1 − u
)

// A chart maps the unit square onto a surface. Its rows are the curves of constant v.
type chart struct {
	at       func(u, v float64) r3.Vec
	openRows bool // rows end on a boundary; otherwise they are loops, or single points
	seam     seam
}

// Tessellate lays evenly spaced rows, each with as many vertices as its length
// asks for, so that triangles do not crowd at poles.
func (c chart) Tessellate(ctx context.Context, edge float64) (shape.Tessellation, error) {
	const fewestRows = 24
	across := newRuler(1024, c.rowGap)
	rows := max(fewestRows, int(math.Round(across.length()/(edge*math.Sqrt(3)/2))))
	var m strips
	first := c.addRow(&m, 0, 0, edge)
	last := first
	for j := 1; j <= rows; j++ {
		if err := ctx.Err(); err != nil {
			return shape.Tessellation{}, err
		}
		row := first
		switch {
		case j < rows || c.seam == noSeam:
			row = c.addRow(&m, across.parameter(float64(j)/float64(rows)), float64(j%2)/2, edge)
		case c.seam == flippedSeam:
			row = slices.Clone(first)
			slices.Reverse(row)
		}
		m.zip(last, row)
		last = row
	}
	return shape.Tessellation{Vertices: m.vertices, Faces: m.faces}, nil
}

// rowGap is the root mean square distance between two rows.
func (c chart) rowGap(v0, v1 float64) float64 {
	const samples = 8
	sum := 0.0
	for i := range samples {
		u := (float64(i) + 0.5) / samples
		sum += r3.Norm2(r3.Sub(c.at(u, v1), c.at(u, v0)))
	}
	return math.Sqrt(sum / samples)
}

// addRow returns the vertices of a new row, a loop's first one again at its end.
// Loops start at a fraction, stagger, of an edge, which makes triangles equilateral.
func (c chart) addRow(m *strips, v, stagger, edge float64) []int32 {
	const fewestEdges, pole = 4, 1e-9
	along := newRuler(64, func(u0, u1 float64) float64 { return r3.Norm(r3.Sub(c.at(u1, v), c.at(u0, v))) })
	if along.length() < pole {
		return []int32{m.add(c.at(0, v))}
	}
	if c.openRows {
		stagger = 0
	}
	n := max(fewestEdges, int(math.Round(along.length()/edge)))
	row := make([]int32, n, n+1)
	for i := range row {
		row[i] = m.add(c.at(along.parameter((float64(i)+stagger)/float64(n)), v))
	}
	if c.openRows {
		return append(row, m.add(c.at(1, v)))
	}
	return append(row, row[0])
}

// A ruler holds a curve's length up to each of some evenly spaced parameters in [0, 1].
type ruler []float64

func newRuler(steps int, distance func(t0, t1 float64) float64) ruler {
	r := make(ruler, steps+1)
	for i := range steps {
		r[i+1] = r[i] + distance(float64(i)/float64(steps), float64(i+1)/float64(steps))
	}
	return r
}

func (r ruler) length() float64 { return r[len(r)-1] }

// parameter finds where the given fraction of the length has been covered.
func (r ruler) parameter(fraction float64) float64 {
	target := fraction * r.length()
	i := max(1, sort.SearchFloat64s(r, target))
	return (float64(i) - (r[i]-target)/(r[i]-r[i-1])) / float64(len(r)-1)
}

// strips is a mesh that grows row by row.
type strips struct {
	vertices []r3.Vec
	faces    [][3]int32
}

func (m *strips) add(p r3.Vec) int32 {
	m.vertices = append(m.vertices, p)
	return int32(len(m.vertices) - 1)
}

// zip fills the gap between two rows, taking the shorter diagonal at each step.
func (m *strips) zip(a, b []int32) {
	gap := func(i, j int32) float64 { return r3.Norm2(r3.Sub(m.vertices[i], m.vertices[j])) }
	for len(a) > 1 || len(b) > 1 {
		if len(b) == 1 || len(a) > 1 && gap(a[1], b[0]) < gap(a[0], b[1]) {
			m.faces = append(m.faces, [3]int32{a[0], a[1], b[0]})
			a = a[1:]
		} else {
			m.faces = append(m.faces, [3]int32{a[0], b[1], b[0]})
			b = b[1:]
		}
	}
}
