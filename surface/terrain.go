package surface

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/format"
)

// Heights is a grid of heights. Value (i, j) lies over Origin + (i·Spacing.X, j·Spacing.Y).
type Heights struct {
	Size    [2]int
	Values  []float64 // j varies fastest, as in a NumPy array; NaN where there is no data
	Origin  r2.Vec
	Spacing r2.Vec // zero for steps of 1
}

// Terrain returns the surface of a grid of heights: two triangles in each cell, with no smoothing,
// and with holes where there is no data. Its vertices are the grid's points, in the order of the values.
func Terrain(ctx context.Context, h Heights) (*Surface, error) {
	if h.Spacing == (r2.Vec{}) {
		h.Spacing = r2.Vec{X: 1, Y: 1}
	}
	c, err := format.HeightsByX(h.Size, h.Values, h.Origin, h.Spacing)
	if err != nil {
		return nil, err
	}
	return fromFile(ctx, c, Options{})
}

// fromLattice returns the terrain of some points that form a lattice. Its triangles need no repair.
func fromLattice(c *format.Content, spacing float64) (*Surface, error) {
	vertices := c.Vertices
	if spacing != 0 {
		vertices = slices.Clone(vertices)
		for i := range vertices {
			vertices[i].X, vertices[i].Y = spacing*vertices[i].X, spacing*vertices[i].Y
		}
	}
	faces, err := c.Lattice.Triangles(vertices)
	if err != nil {
		return nil, err
	}
	origin := shape.Origin{Vertices: vertices, MeshVertex: slices.Repeat([]int32{-1}, len(vertices)), InputFace: make([]int32, len(faces)), Terrain: true}
	for i, f := range faces {
		origin.InputFace[i] = int32(i)
		for _, v := range f {
			origin.MeshVertex[v] = v
		}
	}
	c.File.Triangles, c.File.Cells = len(faces), len(faces)
	mesh := trimesh.New(vertices, faces)
	if doubt := degreesDoubt(mesh.Bounds(), maxTerrainRelief); doubt != "" && !c.Lattice.LacksSpacing {
		origin.Notes = append(origin.Notes, note.Warningf(note.Input, "%s", doubt))
	}
	s, err := shape.FromMesh(mesh, origin)
	return (*Surface)(s), err
}

// No terrain is so many times as high as it is wide. A scan may be of a mast or a shaft, so its limit is higher.
const maxTerrainRelief, maxScanRelief = 10, 40

// degreesDoubt returns a warning if a box seems to have longitude and latitude for x and y, and metres for z; or else "".
func degreesDoubt(box r3.Box, maxRelief float64) string {
	size := box.Size()
	if box.Min.X < -180 || box.Max.X > 360 || box.Min.Y < -90 || box.Max.Y > 90 || !(size.Z > maxRelief*max(size.X, size.Y)) || size.Z > 20_000 {
		return ""
	}
	return fmt.Sprintf("x and y look like degrees, as they span only %.3g beside heights that span %.3g, so the distances will mean nothing; "+
		"project the data into metres first, as with gdalwarp -t_srs, or pdal translate with its reprojection filter", max(size.X, size.Y), size.Z)
}

// PointAt returns the point that two coordinates name. On a parametric surface
// they are u and v. On any other they are x and y, and the point is dropped vertically onto it.
func (s *Surface) PointAt(pair r2.Vec) (r3.Vec, error) {
	if s.IsParametric() {
		return s.shape().PointAt(pair)
	}
	mesh, bounds, p := s.shape().Base().Mesh, s.Bounds(), r3.Vec{X: pair.X, Y: pair.Y}
	if bounds.Min.Z == bounds.Max.Z {
		return r3.Vec{X: p.X, Y: p.Y, Z: bounds.Min.Z}, nil
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, face := range mesh.FacesNear(r3.Box{Min: r3.Vec{X: p.X, Y: p.Y, Z: bounds.Min.Z}, Max: r3.Vec{X: p.X, Y: p.Y, Z: bounds.Max.Z}}) {
		if z, ok := heightOn(pair, mesh, face); ok {
			lowest, highest = min(lowest, z), max(highest, z)
		}
	}
	switch {
	case lowest > highest:
		return p, fmt.Errorf("the point %.10g,%.10g has no z, and the surface is neither above nor below it; give 3 numbers", p.X, p.Y)
	case highest-lowest > 1e-6*bounds.Size().Z && !s.IsCloud(): // a scan of the ground may have trees above it
		return p, fmt.Errorf("the point %.10g,%.10g has no z, and the surface is at more than one height there; give 3 numbers", p.X, p.Y)
	}
	p.Z = highest
	if base := s.shape().Base(); base.IsSmooth() { // from the mesh onto the tangent plane, which is as good as the surface
		foot := base.Foot(mesh.Closest(p))
		if rise := r3.Dot(r3.Sub(foot.At, p), foot.Normal) / foot.Normal.Z; math.Abs(rise) < mesh.MeanEdge() {
			p.Z += rise
		}
	}
	return p, nil
}

// heightOn returns the z at which a vertical line meets a face, if it does.
func heightOn(xy r2.Vec, mesh *trimesh.Mesh, face int32) (z float64, ok bool) {
	const rounding = 1e-9
	a, b, c := mesh.Triangle(face)
	area := func(p, q r3.Vec) float64 { return (p.X-xy.X)*(q.Y-xy.Y) - (p.Y-xy.Y)*(q.X-xy.X) }
	whole := area(b, c) + area(c, a) + area(a, b)
	u, v, w := area(b, c)/whole, area(c, a)/whole, area(a, b)/whole
	return u*a.Z + v*b.Z + w*c.Z, whole != 0 && min(u, v, w) >= -rounding
}

// placePairs returns the list with its points, which have only two coordinates, put on a surface.
func (l PointList) placePairs(s *Surface) PointList {
	l.Points, l.Notes, l.arePairs = slices.Clone(l.Points), slices.Clip(l.Notes), false
	missed := 0
	for i, p := range l.Points {
		var err error
		if l.Points[i], err = s.PointAt(r2.Vec{X: p.X, Y: p.Y}); err == nil {
			continue
		}
		missed++
		if l.Points[i] = p; s.IsParametric() {
			l.Points[i].Z = math.NaN()
		} else if bounds := s.Bounds(); s.shape().Origin().Terrain || bounds.Min.Z > 0 || bounds.Max.Z < 0 {
			for range 4 { // toward the height of the part that is nearest in x and y
				l.Points[i].Z = s.Closest(r3.Vec{X: p.X, Y: p.Y, Z: vec.Clamp(l.Points[i].Z, bounds.Min.Z, bounds.Max.Z)}).Z
			}
		}
	}
	switch {
	case missed > 0 && s.IsParametric():
		l.Notes = append(l.Notes, fmt.Sprintf("%s: points whose u and v are outside the domain (%d) have no distance", l.name, missed))
	case missed > 0:
		l.Notes = append(l.Notes, fmt.Sprintf("%s has no z, so points that could not be dropped onto the surface (%d) were moved to a point near them", l.name, missed))
	}
	return l
}
