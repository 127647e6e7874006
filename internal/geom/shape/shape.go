// Package shape is what the solver asks of a surface. Every surface gives a
// mesh, which says what is joined to what; a smooth one adds true closest points.
package shape

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Beyond these sizes the products of lengths in the geometry leave float64's range.
const minSize, maxSize = 1e-40, 1e40

// Smooth is a surface with true closest points. It must be safe for concurrent use.
type Smooth interface {
	// Tessellate returns a welded mesh with its vertices on the surface. Its edges have
	// about the given length, and are shorter where the surface bends tightly.
	Tessellate(ctx context.Context, edge float64) (Tessellation, error)
	// Closest returns the closest point to x on the sheet through near, whose normal is not needed.
	Closest(x r3.Vec, near Foot) Foot
}

// Foot is a point of a smooth surface.
type Foot struct {
	At     r3.Vec
	Normal r3.Vec // a unit vector, to either side
	UV     r2.Vec // on a parametric surface, where it tells apart sheets that cross
}

// Tessellation is a mesh of a smooth surface.
type Tessellation struct {
	Vertices []r3.Vec
	Faces    [][3]int32
	UV       [][3]r2.Vec // of each face's corners; nil unless the surface is parametric
	// HasDetail is set if the surface has creases, or bends too tightly for edges of the length that was asked for.
	HasDetail bool
}

// Shape is an immutable surface.
type Shape struct {
	base           Proxy
	edge           float64 // of a smooth surface's base mesh
	origin         Origin
	bounds         r3.Box
	area, boundary float64
}

// FromMesh returns the polyhedral surface of a mesh.
func FromMesh(m *trimesh.Mesh, o Origin) (*Shape, error) {
	if len(m.Faces) == 0 {
		return nil, errors.New("the surface has no faces")
	}
	s := &Shape{base: Proxy{Mesh: m}, origin: o, bounds: m.Bounds(), area: m.Area()}
	if size := r3.Norm(s.bounds.Size()); !(size >= minSize && size <= maxSize) {
		return nil, fmt.Errorf("the surface is %.3g units across; rescale it to between %g and %g", size, minSize, maxSize)
	}
	if !(s.area > 0) {
		return nil, errors.New("the surface has no area: all its faces are lines or points")
	}
	for _, edge := range m.Boundary() {
		s.boundary += vec.Chord(edge[0].At, edge[1].At)
	}
	return s, nil
}

// FromSmooth returns a smooth surface, with a base mesh of the given edge length. A closed one has its faces' fronts outside.
func FromSmooth(ctx context.Context, smooth Smooth, edge float64, o Origin) (*Shape, error) {
	t, err := smooth.Tessellate(ctx, edge)
	if err != nil {
		return nil, err
	}
	s, err := FromMesh(trimesh.New(t.Vertices, t.Faces), o)
	if err == nil && s.boundary == 0 && volume(s.base.Mesh) < 0 {
		smooth, t = turned{smooth}, turn(t)
		s, err = FromMesh(trimesh.New(t.Vertices, t.Faces), o)
	}
	if err != nil {
		return nil, err
	}
	s.base, s.edge = newProxy(s.base.Mesh, smooth, t, edge), edge
	return s, nil
}

// Remeshed returns the same smooth surface, with a base mesh of another edge length.
func (s *Shape) Remeshed(ctx context.Context, edge float64) (*Shape, error) {
	return FromSmooth(ctx, s.base.smooth, edge, s.origin)
}

// Edge returns the edge length that a smooth surface's base mesh was made with.
func (s *Shape) Edge() float64 { return s.edge }

// Base returns the mesh itself, or a smooth surface's base mesh.
func (s *Shape) Base() Proxy { return s.base }

// Origin returns what the surface remembers of its input.
func (s *Shape) Origin() Origin { return s.origin }

// Bounds returns the box round the base mesh.
func (s *Shape) Bounds() r3.Box { return s.bounds }

// Area returns the area of the base mesh.
func (s *Shape) Area() float64 { return s.area }

// BoundaryLength returns the length of the base mesh's boundary.
func (s *Shape) BoundaryLength() float64 { return s.boundary }

// Vertices returns the input's vertices, or else those of the base mesh.
func (s *Shape) Vertices() []r3.Vec {
	if s.origin.Vertices != nil {
		return s.origin.Vertices
	}
	return s.base.Mesh.Vertices
}

// Proxy returns a proxy mesh whose edges, on a smooth surface, are at most about edge long.
func (s *Shape) Proxy(ctx context.Context, edge float64) (Proxy, error) {
	const minRatio = 0.9 // an edge so little shorter than the base mesh's is not worth a new mesh
	if s.base.smooth == nil || edge >= minRatio*s.edge {
		return s.base, nil
	}
	t, err := s.base.smooth.Tessellate(ctx, edge)
	if err != nil {
		return Proxy{}, err
	}
	return newProxy(trimesh.New(t.Vertices, t.Faces), s.base.smooth, t, edge), nil
}
