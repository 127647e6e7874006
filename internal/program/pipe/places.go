package pipe

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// places are vertices, points, or points in faces. With a Kind, they make one source together.
type places struct {
	Kind                                 string // curve, region, boundary, or empty
	Vertices, Points, Faces, Barycentric ref
}

func (c *call) region(p places) surface.Region {
	return surface.Region{Vertices: view[int](c.request, p.Vertices), Triangles: view[int](c.request, p.Faces)}
}

func (c *call) surfacePoints(p places) (points []solver.SurfacePoint) {
	weights := view[[3]float64](c.request, p.Barycentric)
	for i, face := range view[int](c.request, p.Faces) {
		points = append(points, solver.SurfacePoint{Face: face, Barycentric: weights[i]})
	}
	return points
}

// positions returns some vertices or points, for what takes positions in space.
func (c *call) positions(p places) ([]r3.Vec, error) {
	positions := view[r3.Vec](c.request, p.Points)
	for _, v := range view[int](c.request, p.Vertices) {
		if used := c.surface.shape().Origin().MeshVertex; used != nil && used[v] < 0 {
			return nil, fmt.Errorf("vertex %d is in no face", v)
		}
		positions = append(positions, c.surface.Surface.Vertices()[v])
	}
	return positions, nil
}

// locate returns the places to read a field at.
func (c *call) locate(s *solver.Solver, p *places) (solver.Points, error) {
	switch {
	case p == nil:
		return s.Vertices(), nil
	case p.Vertices != 0:
		return s.Vertices().Select(view[int](c.request, p.Vertices)...), nil
	case p.Faces != 0:
		return s.Points(c.surfacePoints(*p)...)
	}
	points := s.Locate(view[r3.Vec](c.request, p.Points)...)
	c.warn(note.Warnings(points.Report())...)
	return points, nil
}

func (c *call) sources() (sources []solver.Source, err error) {
	for _, p := range c.Sources {
		if sources, err = c.appendSources(sources, p); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

func (c *call) appendSources(sources []solver.Source, p places) ([]solver.Source, error) {
	switch p.Kind {
	case "boundary":
		return append(sources, solver.Boundary()), nil
	case "region":
		return append(sources, solver.Region(c.region(p))), nil
	case "curve":
		corners, err := c.positions(p)
		return append(sources, solver.Curve(corners)), err
	}
	for _, v := range view[int](c.request, p.Vertices) {
		sources = append(sources, solver.Vertex(v))
	}
	for _, point := range view[r3.Vec](c.request, p.Points) {
		sources = append(sources, solver.Point(point))
	}
	for _, point := range c.surfacePoints(p) {
		sources = append(sources, solver.At(point))
	}
	return sources, nil
}
