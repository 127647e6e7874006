package scenes

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// Source is where distance is measured from. Exactly one field is set, besides Start.
type Source struct {
	Point    *Point  `json:"point,omitempty"`
	Vertex   *int    `json:"vertex,omitempty"`
	Curve    []Point `json:"curve,omitempty"`
	Boundary bool    `json:"boundary,omitempty"`
	Region   string  `json:"region,omitempty"` // named as in [Names]
	Start    float64 `json:"start,omitempty"`  // the time at which it starts

	isOldVertex bool // see migrateVertices
}

// PointSource is the surface point closest to p.
func PointSource(p r3.Vec) Source { return Source{Point: (*Point)(&p)} }

// VertexSource is a vertex of the surface's file, counted from 0.
func VertexSource(index int) Source { return Source{Vertex: &index} }

// CurveSource is a polyline, laid on the surface.
func CurveSource(points []r3.Vec) Source {
	curve := make([]Point, len(points))
	for i, p := range points {
		curve[i] = Point(p)
	}
	return Source{Curve: curve}
}

// BoundarySource is the surface's whole boundary.
func BoundarySource() Source { return Source{Boundary: true} }

// RegionSource is all of a region, such as "lh.aparc.annot=precentral".
func RegionSource(name string) Source { return Source{Region: name} }

// After returns the source, starting at a time.
func (s Source) After(start float64) Source {
	s.Start = start
	return s
}

func (s Source) clone() Source {
	s.Point, s.Vertex, s.Curve = clonePointer(s.Point), clonePointer(s.Vertex), cloneList(s.Curve)
	return s
}

func (s Source) validate() error {
	switch {
	case count(s.Point != nil, s.Vertex != nil, len(s.Curve) > 0, s.Boundary, s.Region != "") != 1:
		return errors.New("give exactly one of point, vertex, curve, boundary and region")
	case s.Vertex != nil && *s.Vertex < 0:
		return errors.New("vertices are counted from 0")
	case s.Point != nil && !allFinite(*s.Point), !allFinite(s.Curve...):
		return errors.New("coordinates must be finite")
	case !vec.Finite(s.Start):
		return fmt.Errorf("its start time is %g, but must be finite", s.Start)
	}
	return nil
}

// SolverSources returns the scene's sources as the solver takes them, in order.
// A region or a [Pair] needs the surface, and is left empty or at z = 0: see [Result.SolverSources].
func (s Scene) SolverSources() []solver.Source {
	sources := make([]solver.Source, len(s.Sources))
	for i, source := range s.Sources {
		switch {
		case source.Point != nil:
			sources[i] = solver.Point(r3.Vec(*source.Point))
		case source.Vertex != nil:
			sources[i] = solver.Vertex(*source.Vertex)
		case source.Boundary:
			sources[i] = solver.Boundary()
		case len(source.Curve) > 0:
			sources[i] = solver.Curve(vectors(source.Curve))
		}
		sources[i] = sources[i].After(source.Start)
	}
	return sources
}

// Marks returns the polylines that stand for one of the result's sources in a picture. A marker is one point.
func (r *Result) Marks(source Source) [][]r3.Vec {
	var model render.Model
	alone := *r
	alone.Scene.Sources = []Source{source}
	_ = alone.markSources(&model) // a region that can no longer be read has no marks
	return append(model.Curves, model.Markers)
}

// SolverSources returns sources on this result's surface as the solver takes them, in order.
func (r *Result) SolverSources(sources []Source) ([]solver.Source, error) {
	scene := Scene{Sources: sources}.Clone()
	r.Unpin(&scene)
	placed := scene.SolverSources()
	for i, source := range sources {
		if source.Region == "" {
			continue
		}
		_, region, err := r.opened.region(r.context(), source.Region)
		if err != nil {
			return nil, err
		}
		placed[i] = solver.Region(region).After(source.Start)
	}
	return placed, nil
}
