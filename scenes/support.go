package scenes

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

const (
	gridMargin  = 3  // the cells that are drawn beyond H
	maxSupports = 50 // among more sources, nobody looks at one
	ringSplits  = 2  // halvings of the mesh's edges, which are about a cell long, so that a ring is round
)

// SourceRadius is H, the radius of the delta at a source, in the surface's units.
func (r *Result) SourceRadius() float64 {
	plan := r.Plan()
	return cmp.Or(plan.Dx, r.Solver.Dx()) * cmp.Or(plan.SourceWidth, solver.DefaultSourceWidth)
}

// markSupports draws, round each marker, the geodesic circle of radius H, and the lines where the grid's planes cut the surface.
func (r *Result) markSupports(model *render.Model) error {
	if r.Preview || len(model.Markers) == 0 || len(model.Markers) > maxSupports {
		return nil
	}
	dx, _ := r.Field.Grid()
	radius := r.SourceRadius()
	reach := radius + gridMargin*dx
	corners := r.facesNear(model.Markers, reach)
	for range ringSplits {
		corners = quartered(corners)
	}
	exact, err := solver.New(r.context(), r.Surface, solver.Options{Method: solver.Exact, MaxDistance: reach})
	if err != nil {
		return err
	}
	sources := make([]solver.Source, len(model.Markers))
	for i, marker := range model.Markers {
		sources[i] = solver.Point(marker)
	}
	local, err := exact.Solve(r.context(), sources...)
	if err != nil {
		return err
	}
	distances, node := local.Distances(exact.Locate(corners...)), r.Solver.Nodes()[0]
	model.Rings = [][]r3.Vec{}
	for i := 0; i < len(corners); i += 3 {
		face, d := r3.Triangle(corners[i:i+3]), [3]float64(distances[i:i+3])
		if !vec.Finite(d[0] + d[1] + d[2]) {
			continue
		}
		model.Rings = appendCrossing(model.Rings, face, d, radius)
		if dx == r.Solver.Dx() { // or else the solve had a grid of its own, which the solver does not show
			model.Grid = appendGridLines(model.Grid, face, node, dx)
		}
	}
	return nil
}

// facesNear lists the corners of the faces that may come within reach of a centre.
func (r *Result) facesNear(centres []r3.Vec, reach float64) (corners []r3.Vec) {
	points, faces := r.Solver.Mesh()
	at := points.Positions()
	for _, face := range faces {
		a, b, c := at[face[0]], at[face[1]], at[face[2]]
		limit := reach + max(vec.Chord(a, b), vec.Chord(a, c))
		if slices.ContainsFunc(centres, func(centre r3.Vec) bool { return r3.Norm2(r3.Sub(a, centre)) < limit*limit }) {
			corners = append(corners, a, b, c)
		}
	}
	return corners
}

// quartered splits each triangle in four.
func quartered(corners []r3.Vec) (split []r3.Vec) {
	for face := range slices.Chunk(corners, 3) {
		a, b, c := face[0], face[1], face[2]
		ab, bc, ca := vec.Lerp(a, b, 0.5), vec.Lerp(b, c, 0.5), vec.Lerp(c, a, 0.5)
		split = append(split, a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca)
	}
	return split
}

func appendGridLines(lines [][]r3.Vec, face r3.Triangle, node r3.Vec, dx float64) [][]r3.Vec {
	const flat = 1e-6 // in cells: a face that lies in a plane of the grid is not cut by it
	for _, axis := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		var cells [3]float64
		for k, corner := range face {
			cells[k] = r3.Dot(r3.Sub(corner, node), axis) / dx
		}
		lo, hi := slices.Min(cells[:]), slices.Max(cells[:])
		for plane := math.Ceil(lo); plane <= hi && hi-lo > flat; plane++ {
			lines = appendCrossing(lines, face, cells, plane)
		}
	}
	return lines
}

// appendCrossing adds the segment, if there is one, along which a linear function on a face is at a level.
func appendCrossing(lines [][]r3.Vec, face r3.Triangle, values [3]float64, level float64) [][]r3.Vec {
	var ends []r3.Vec
	for a := range 3 {
		if b := (a + 1) % 3; values[a] < level != (values[b] < level) {
			ends = append(ends, vec.Lerp(face[a], face[b], (level-values[a])/(values[b]-values[a])))
		}
	}
	if ends == nil {
		return lines
	}
	return append(lines, ends)
}
