package solver

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// seedLength is the longest piece, in cells, into which curves are cut.
const seedLength = 0.5

// Source is a place at distance zero.
type Source struct {
	place func(*placement) error
}

// planting is the seeds of the sources of one solve.
type placement struct {
	*setup
	seeds  []trimesh.Seed
	labels []int32 // the source of each
	placed map[trimesh.Seed]bool
	source int32 // the one being planted
	leaps  int   // the places where a curve could not be laid on the surface
}

// add plants a seed, unless an earlier source has the same.
func (p *placement) add(seed trimesh.Seed) {
	if !p.placed[seed] {
		p.placed[seed], p.seeds, p.labels = true, append(p.seeds, seed), append(p.labels, p.source)
	}
}

// Point is a source at the point of the surface that is closest to p.
func Point(p r3.Vec) Source { return Curve([]r3.Vec{p}) }

// Vertex is a source at one of [surface.Surface.Vertices], counted from 0.
func Vertex(i int) Source {
	return Source{func(p *placement) error {
		vertices := p.vertices()
		if i < 0 || i >= len(vertices.positions) {
			return fmt.Errorf("there is no vertex %d: the surface has vertices 0 to %d", i, len(vertices.positions)-1)
		}
		if len(vertices.of(i)) == 0 {
			return fmt.Errorf("vertex %d is in no face, so it cannot be a source", i)
		}
		return at(vertices.of(i)...).place(p)
	}}
}

// at is a source at some surface points, each on its own sheet.
func at(points ...trimesh.SurfacePoint) Source {
	return Source{func(p *placement) error {
		for _, point := range points {
			p.add(trimesh.Seed{SurfacePoint: point})
		}
		return nil
	}}
}

// Curve is a source all along a polyline, laid on the surface by closest points.
// To close it, repeat its first point.
func Curve(points []r3.Vec) Source {
	points = slices.Clone(points)
	return Source{func(p *placement) error {
		if len(points) == 0 {
			return errors.New("a source curve has no points")
		}
		if err := checkFinite("source", points); err != nil {
			return err
		}
		var last trimesh.SurfacePoint
		for i, point := range points {
			point := p.closest(point)
			if i > 0 {
				p.projectCurve(last, point, p.closest)
			}
			p.add(trimesh.Seed{SurfacePoint: point})
			last = point
		}
		return nil
	}}
}

// Boundary is a source all along the surface's boundary, holes included.
func Boundary() Source {
	return Source{func(p *placement) error {
		surface := p.band.Surface
		boundary := surface.Mesh.Boundary()
		if len(boundary) == 0 {
			return errors.New("the surface is closed: it has no boundary to be a source")
		}
		for _, edge := range boundary {
			p.projectCurve(edge[0], edge[1], func(x r3.Vec) trimesh.SurfacePoint {
				return surface.ToBoundary(trimesh.SurfacePoint{At: x, Face: edge[0].Face}, edge)
			})
		}
		return nil
	}}
}

// drape adds short seeds from a to b, halving the way and putting each middle on
// the surface. Where that gets no shorter the way leaps a gap, which is left out.
func (p *placement) projectCurve(a, b trimesh.SurfacePoint, project func(r3.Vec) trimesh.SurfacePoint) {
	const shrink, narrow = 0.99, 2 // a leap of fewer cells is not worth a warning
	length, middle := vec.Chord(a.At, b.At), project(vec.Lerp(a.At, b.At, 0.5))
	if length <= seedLength*p.band.Dx {
		p.add(trimesh.Seed{SurfacePoint: middle, Reach: r3.Scale(0.5, r3.Sub(b.At, a.At))})
		return
	}
	for _, half := range [2][2]trimesh.SurfacePoint{{a, middle}, {middle, b}} {
		if vec.Chord(half[0].At, half[1].At) < shrink*length {
			p.projectCurve(half[0], half[1], project)
		} else if length > narrow*p.band.Dx {
			p.leaps++
		}
	}
}

func (s *setup) place(sources []Source) (*placement, error) {
	if len(sources) == 0 {
		return nil, errors.New("there is no source: give at least one")
	}
	p := &placement{setup: s, placed: map[trimesh.Seed]bool{}}
	for i, source := range sources {
		if source.place == nil {
			return nil, fmt.Errorf("source %d is empty: make it with Point, Vertex, Curve or Boundary", i)
		}
		p.source = int32(i)
		if err := source.place(p); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func checkFinite(role string, points []r3.Vec) error {
	for _, p := range points {
		if !vec.FinitePoint(p) {
			return fmt.Errorf("the %s (%g, %g, %g) is not a finite point", role, p.X, p.Y, p.Z)
		}
	}
	return nil
}
