package solver

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Points are places on the surface, found once, at which any number of fields can be read.
type Points struct {
	mesh      *trimesh.Mesh
	positions []r3.Vec
	places    []int32 // of each point, or -1 if it is nowhere; nil if each has its own
	// Place i is on sheets[first[i]:first[i+1]]: one sheet; or none if it is in no face; or several if they are pinched together there.
	first  []int32
	sheets []trimesh.SurfacePoint

	doubts func() []Note // nil unless the points were moved onto the surface
}

// Positions returns where the points are. Do not modify it.
func (p Points) Positions() []r3.Vec { return p.positions }

// Select returns the points at some indices, which must be in range. Unlike
// [Solver.Locate], it keeps a vertex on its own sheet, and one that is in no face nowhere.
func (p Points) Select(indices ...int) Points {
	chosen := Points{mesh: p.mesh, positions: make([]r3.Vec, len(indices)), first: make([]int32, len(indices)+1)}
	for k, i := range indices {
		chosen.positions[k], chosen.sheets = p.positions[i], append(chosen.sheets, p.of(i)...)
		chosen.first[k+1] = int32(len(chosen.sheets))
	}
	return chosen
}

// Concat returns these points, and then some others of the same solver.
func (p Points) Concat(others Points) Points {
	all := Points{mesh: p.mesh, positions: slices.Concat(p.positions, others.positions), first: []int32{0}}
	for _, part := range []Points{p, others} {
		for i := range part.positions {
			all.sheets = append(all.sheets, part.of(i)...)
			all.first = append(all.first, int32(len(all.sheets)))
		}
	}
	return all
}

// span returns the range of a point's sheets.
func (p Points) span(i int) (lo, hi int32) {
	place := int32(i)
	if p.places != nil {
		place = p.places[i]
	}
	if place < 0 {
		return 0, 0
	}
	return p.first[place], p.first[place+1]
}

func (p Points) of(i int) []trimesh.SurfacePoint {
	lo, hi := p.span(i)
	return p.sheets[lo:hi]
}

// Locate returns the closest point of the surface to each of the given ones.
// One that is not finite is nowhere, and so at no finite distance.
func (s *Solver) Locate(points ...r3.Vec) Points {
	found, given := s.locate(points), slices.Clone(points)
	found.doubts = func() []Note { return s.shape.CheckPlaces("point", given, found.positions) }
	return found
}

// Report warns if [Solver.Locate] had to move the points so far that they may be in the wrong units or coordinates.
func (p Points) Report() []Note {
	if p.doubts == nil {
		return nil
	}
	return p.doubts()
}

// Vertices returns the points at [surface.Surface.Vertices].
func (s *Solver) Vertices() Points { return s.vertices() }

// Mesh returns a mesh of the surface that is fine enough to draw a field on,
// however coarse the surface's own triangles are. Do not modify it.
func (s *Solver) Mesh() (Points, [][3]int32) { return s.display() }

// SurfacePoint is a place in a face. Unlike a position in space, it says which of two sheets that touch is meant.
type SurfacePoint struct {
	Face        int        // of [surface.Surface.Triangles], counted from 0
	Barycentric [3]float64 // the weights of the face's corners: none negative, and adding up to 1
}

// Points returns the given surface points, as places to read a field at.
func (s *Solver) Points(points ...SurfacePoint) (_ Points, err error) {
	found := make([]trimesh.SurfacePoint, len(points))
	for i, p := range points {
		if found[i], err = s.resolve(p); err != nil {
			return Points{}, err
		}
	}
	return s.pointsAt(found), nil
}

func (d *domain) resolve(p SurfacePoint) (trimesh.SurfacePoint, error) {
	const rounding = 1e-6 // allows for weights in float32
	base, w := d.shape.Base().Mesh, p.Barycentric
	if p.Face < 0 || p.Face >= len(base.Faces) {
		return trimesh.SurfacePoint{}, fmt.Errorf("there is no face %d: the surface has faces 0 to %d", p.Face, len(base.Faces)-1)
	}
	if !(min(w[0], w[1], w[2]) >= -rounding && math.Abs(w[0]+w[1]+w[2]-1) <= rounding) {
		return trimesh.SurfacePoint{}, fmt.Errorf("the barycentric coordinates %v must be from 0 to 1, and add up to 1", w)
	}
	a, b, c := base.Triangle(int32(p.Face))
	u, v, total := max(w[1], 0), max(w[2], 0), max(w[0], 0)+max(w[1], 0)+max(w[2], 0)
	at := r3.Add(a, r3.Add(r3.Scale(u/total, r3.Sub(b, a)), r3.Scale(v/total, r3.Sub(c, a))))
	return d.proxy.From(base, trimesh.SurfacePoint{At: at, Face: int32(p.Face)}), nil
}

func checkFinite(role string, points []r3.Vec) error {
	for _, p := range points {
		if !vec.FinitePoint(p) || math.IsInf(r3.Norm2(p), 1) {
			return fmt.Errorf("the %s (%g, %g, %g) is not a finite point", role, p.X, p.Y, p.Z)
		}
	}
	return nil
}
