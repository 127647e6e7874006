package solver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// seedLength is the longest piece, in cells, into which a curve is cut. Longer ones follow the surface less closely.
const seedLength = 0.5

// Source is a place at distance zero.
type Source struct {
	place   func(*placement) error
	start   float64
	kind    sourceKind
	corners []r3.Vec // of a curve
}

type sourceKind int

const (
	pointSource sourceKind = iota
	curveSource
	regionSource
	boundarySource
)

// placement is the sources of one solve, as seeds on the mesh.
type placement struct {
	*domain
	seeds    []trimesh.Seed
	labels   []int32   // the source of each
	starts   []float64 // by source, or nil
	placed   map[trimesh.Seed]bool
	source   int32     // the one being placed
	leaps    int       // the places where a curve could not be projected onto the surface
	interior *interior // of the source regions, if there are any
	parts    []int32   // the connected part of each face
	reached  []bool    // by part: it has a source

	given, moved []r3.Vec // the sources' points and corners, and their closest points
	lacksBorder  bool     // a region covers a whole part
}

func (p *placement) reaches(face int32) bool { return p.reached[p.parts[face]] }

func (p *placement) forMethod() method.Sources {
	return method.Sources{Seeds: p.seeds, Labels: p.labels, Reaches: p.reaches, Starts: p.starts}
}

// add places a seed, unless an earlier source has the same.
func (p *placement) add(seed trimesh.Seed) {
	if !p.placed[seed] {
		p.placed[seed], p.seeds, p.labels = true, append(p.seeds, seed), append(p.labels, p.source)
	}
}

// Point is a source at the point of the surface that is closest to p.
func Point(p r3.Vec) Source { return Curve([]r3.Vec{p}) }

// Vertex is a source at one of [surface.Surface.Vertices], counted from 0.
func Vertex(i int) Source {
	return Source{place: func(p *placement) error {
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

// At is a source at a surface point.
func At(point SurfacePoint) Source {
	return Source{place: func(p *placement) error {
		found, err := p.resolve(point)
		if err != nil {
			return err
		}
		return at(found).place(p)
	}}
}

// at is a source at some surface points, each on its own sheet.
func at(points ...trimesh.SurfacePoint) Source {
	return Source{place: func(p *placement) error {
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
	kind := curveSource
	if len(slices.Compact(slices.Clone(points))) == 1 {
		kind = pointSource
	}
	return Source{kind: kind, corners: points, place: func(p *placement) error {
		if len(points) == 0 {
			return errors.New("a source curve has no points")
		}
		if err := checkFinite("source", points); err != nil {
			return err
		}
		var last trimesh.SurfacePoint
		for i, corner := range points {
			point := p.proxy.Closest(corner)
			if i > 0 {
				p.projectCurve(last, point, p.proxy.Closest)
			}
			p.add(trimesh.Seed{SurfacePoint: point})
			last, p.given, p.moved = point, append(p.given, corner), append(p.moved, point.At)
		}
		return nil
	}}
}

// Boundary is a source all along the surface's boundary, holes included.
func Boundary() Source {
	return Source{kind: boundarySource, place: func(p *placement) error {
		surface := p.proxy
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

// projectCurve adds short seeds from a to b.
func (p *placement) projectCurve(a, b trimesh.SurfacePoint, project func(r3.Vec) trimesh.SurfacePoint) {
	p.leaps += p.halve(a, b, project, func(a, middle, b trimesh.SurfacePoint) {
		p.add(trimesh.Seed{SurfacePoint: middle, Half: r3.Scale(0.5, r3.Sub(b.At, a.At))})
	})
}

// halve visits short pieces from a to b, by halving the chord and projecting its middle onto the
// surface. A half that gets no shorter leaps a gap, and is left out. It returns the number of those.
func (d *domain) halve(a, b trimesh.SurfacePoint, project func(r3.Vec) trimesh.SurfacePoint, visit func(a, middle, b trimesh.SurfacePoint)) (leaps int) {
	const maxHalf, minLeap = 0.99, 2 // of the chord; in cells, to be worth a warning
	length, middle := vec.Chord(a.At, b.At), project(vec.Lerp(a.At, b.At, 0.5))
	if length <= seedLength*d.spacing {
		visit(a, middle, b)
		return 0
	}
	for _, half := range [2][2]trimesh.SurfacePoint{{a, middle}, {middle, b}} {
		if vec.Chord(half[0].At, half[1].At) < maxHalf*length {
			leaps += d.halve(half[0], half[1], project, visit)
		} else if length > minLeap*d.spacing {
			leaps++
		}
	}
	return leaps
}

func (d *domain) place(sources []Source) (*placement, error) {
	if len(sources) == 0 {
		return nil, errors.New("there is no source: give at least one")
	}
	starts, err := startsOf(sources)
	if err != nil {
		return nil, err
	}
	// Of sources that overlap, the one that is placed first counts.
	order := make([]int, len(sources))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sources[i].start, sources[j].start) })
	p := &placement{domain: d, placed: map[trimesh.Seed]bool{}, starts: starts}
	for _, i := range order {
		source := sources[i]
		if source.place == nil {
			return nil, fmt.Errorf("source %d is empty: make it with a function such as Point", i)
		}
		p.source = int32(i)
		if err := source.place(p); err != nil {
			return nil, err
		}
	}
	parts, count := d.proxy.Mesh.Parts()
	p.parts, p.reached = parts, make([]bool, count)
	for _, seed := range p.seeds {
		p.reached[parts[seed.Face]] = true
	}
	return p, nil
}
