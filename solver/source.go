package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/trimesh"
)

// seedLength is the longest piece, in cells, into which curves are cut.
const seedLength = 0.5

// Source is a place at distance zero.
type Source struct {
	plant func(*planting) error
}

// planting is the seeds of the sources of one solve.
type planting struct {
	*setup
	seeds   []trimesh.Seed
	labels  []int32 // the source of each
	planted map[trimesh.Seed]bool
	source  int32 // the one being planted
	leaps   int   // the places where a curve could not be laid on the surface
}

// add plants a seed, unless an earlier source has the same.
func (p *planting) add(seed trimesh.Seed) {
	if !p.planted[seed] {
		p.planted[seed], p.seeds, p.labels = true, append(p.seeds, seed), append(p.labels, p.source)
	}
}

// Point is a source at the point of the surface that is closest to p.
func Point(p r3.Vec) Source { return Curve([]r3.Vec{p}) }

// Vertex is a source at one of [surface.Surface.Vertices], counted from 0.
func Vertex(i int) Source {
	return Source{func(p *planting) error {
		vertices := p.vertices()
		if i < 0 || i >= len(vertices.positions) {
			return fmt.Errorf("there is no vertex %d: the surface has vertices 0 to %d", i, len(vertices.positions)-1)
		}
		if len(vertices.of(i)) == 0 {
			return fmt.Errorf("vertex %d is in no face, so it cannot be a source", i)
		}
		return at(vertices.of(i)...).plant(p)
	}}
}

// at is a source at some spots, each on its own sheet.
func at(spots ...trimesh.Spot) Source {
	return Source{func(p *planting) error {
		for _, spot := range spots {
			p.add(trimesh.Seed{Spot: spot})
		}
		return nil
	}}
}

// Curve is a source all along a polyline, laid on the surface by closest points.
// To close it, repeat its first point.
func Curve(points []r3.Vec) Source {
	points = slices.Clone(points)
	return Source{func(p *planting) error {
		if len(points) == 0 {
			return errors.New("a source curve has no points")
		}
		if err := checkFinite("source", points); err != nil {
			return err
		}
		var last trimesh.Spot
		for i, point := range points {
			spot := p.closest(point)
			if i > 0 {
				p.drape(last, spot, p.closest)
			}
			p.add(trimesh.Seed{Spot: spot})
			last = spot
		}
		return nil
	}}
}

// Boundary is a source all along the surface's rim, holes included.
func Boundary() Source {
	return Source{func(p *planting) error {
		surface := p.band.Surface
		rim := surface.Mesh.Rim()
		if len(rim) == 0 {
			return errors.New("the surface is closed: it has no boundary to be a source")
		}
		for _, edge := range rim {
			p.drape(edge[0], edge[1], func(x r3.Vec) trimesh.Spot { return surface.ToRim(trimesh.Spot{At: x, Face: edge[0].Face}, edge) })
		}
		return nil
	}}
}

// drape adds short seeds from a to b, halving the way and putting each middle on
// the surface. Where that gets no shorter the way leaps a gap, which is left out.
func (p *planting) drape(a, b trimesh.Spot, project func(r3.Vec) trimesh.Spot) {
	const shrink, narrow = 0.99, 2 // a leap of fewer cells is not worth a warning
	length, middle := trimesh.Chord(a.At, b.At), project(trimesh.Lerp(a.At, b.At, 0.5))
	if length <= seedLength*p.band.Dx {
		p.add(trimesh.Seed{Spot: middle, Reach: r3.Scale(0.5, r3.Sub(b.At, a.At))})
		return
	}
	for _, half := range [2][2]trimesh.Spot{{a, middle}, {middle, b}} {
		if trimesh.Chord(half[0].At, half[1].At) < shrink*length {
			p.drape(half[0], half[1], project)
		} else if length > narrow*p.band.Dx {
			p.leaps++
		}
	}
}

func (s *setup) plant(sources []Source) (*planting, error) {
	if len(sources) == 0 {
		return nil, errors.New("there is no source: give at least one")
	}
	p := &planting{setup: s, planted: map[trimesh.Seed]bool{}}
	for i, source := range sources {
		if source.plant == nil {
			return nil, fmt.Errorf("source %d is empty: make it with Point, Vertex, Curve or Boundary", i)
		}
		p.source = int32(i)
		if err := source.plant(p); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func isFinite(p r3.Vec) bool { return r3.Norm2(p) < math.MaxFloat64 }

func checkFinite(role string, points []r3.Vec) error {
	for _, p := range points {
		if !isFinite(p) {
			return fmt.Errorf("the %s (%g, %g, %g) is not a finite point", role, p.X, p.Y, p.Z)
		}
	}
	return nil
}
