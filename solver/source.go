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
	seeds func(*setup) ([]trimesh.Seed, error)
}

// Point is a source at the point of the surface that is closest to p.
func Point(p r3.Vec) Source { return Curve([]r3.Vec{p}) }

// Vertex is a source at one of [surface.Surface.Vertices], counted from 0.
func Vertex(i int) Source {
	return Source{func(s *setup) (seeds []trimesh.Seed, err error) {
		vertices := s.vertices()
		if i < 0 || i >= len(vertices.positions) {
			return nil, fmt.Errorf("there is no vertex %d: the surface has vertices 0 to %d", i, len(vertices.positions)-1)
		}
		for _, spot := range vertices.of(i) {
			seeds = append(seeds, trimesh.Seed{Spot: spot})
		}
		if len(seeds) == 0 {
			return nil, fmt.Errorf("vertex %d is in no face, so it cannot be a source", i)
		}
		return seeds, nil
	}}
}

// Curve is a source all along a polyline, laid on the surface by closest points.
// To close it, repeat its first point.
func Curve(points []r3.Vec) Source {
	points = slices.Clone(points)
	return Source{func(s *setup) ([]trimesh.Seed, error) {
		if len(points) == 0 {
			return nil, errors.New("a source curve has no points")
		}
		if err := checkFinite("source", points); err != nil {
			return nil, err
		}
		last := s.closest(points[0])
		seeds := []trimesh.Seed{{Spot: last}}
		for _, p := range points[1:] {
			spot := s.closest(p)
			seeds = append(s.drape(seeds, last, spot, s.closest), trimesh.Seed{Spot: spot})
			last = spot
		}
		return seeds, nil
	}}
}

// Boundary is a source all along the surface's rim, holes included.
func Boundary() Source {
	return Source{func(s *setup) (seeds []trimesh.Seed, err error) {
		for _, edge := range s.band.Surface.Mesh.Rim() {
			onRim := func(p r3.Vec) trimesh.Spot {
				return s.band.Surface.ToRim(trimesh.Spot{At: p, Face: edge[0].Face}, edge)
			}
			seeds = s.drape(seeds, edge[0], edge[1], onRim)
		}
		if len(seeds) == 0 {
			return nil, errors.New("the surface is closed: it has no boundary to be a source")
		}
		return seeds, nil
	}}
}

// drape adds short seeds from a to b, halving the way and putting each middle on
// the surface. Where that gets no shorter the way leaps a gap, which is left out.
func (s *setup) drape(seeds []trimesh.Seed, a, b trimesh.Spot, project func(r3.Vec) trimesh.Spot) []trimesh.Seed {
	const shrink = 0.99
	length, middle := trimesh.Chord(a.At, b.At), project(trimesh.Lerp(a.At, b.At, 0.5))
	if length <= seedLength*s.band.Dx {
		return append(seeds, trimesh.Seed{Spot: middle, Reach: r3.Scale(0.5, r3.Sub(b.At, a.At))})
	}
	for _, half := range [2][2]trimesh.Spot{{a, middle}, {middle, b}} {
		if trimesh.Chord(half[0].At, half[1].At) < shrink*length {
			seeds = s.drape(seeds, half[0], half[1], project)
		}
	}
	return seeds
}

// plant returns the seeds of all the sources, and the source of each.
func (s *setup) plant(sources []Source) (seeds []trimesh.Seed, labels []int32, err error) {
	if len(sources) == 0 {
		return nil, nil, errors.New("there is no source: give at least one")
	}
	for i, source := range sources {
		if source.seeds == nil {
			return nil, nil, fmt.Errorf("source %d is empty: make it with Point, Vertex, Curve or Boundary", i)
		}
		more, err := source.seeds(s)
		if err != nil {
			return nil, nil, err
		}
		seeds, labels = append(seeds, more...), append(labels, slices.Repeat([]int32{int32(i)}, len(more))...)
	}
	return seeds, labels, nil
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
