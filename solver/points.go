package solver

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	pointChunk = 512
	// displayEdge is the longest edge of [Solver.Mesh], in cells.
	displayEdge = 2
	// maxDisplayFaces is the most faces that subdivision adds to it.
	maxDisplayFaces = 1_000_000
)

// Points are places on the surface, found once, at which any number of fields can be read.
type Points struct {
	setup     *setup
	positions []r3.Vec
	places    []int32 // of each point, or -1 if it is nowhere; nil if each has its own
	// A place has one surface point; or none if it is in no face; or several if sheets are pinched together there.
	first  []int32
	points []trimesh.SurfacePoint
}

// Positions returns where the points are. Do not modify it.
func (p Points) Positions() []r3.Vec { return p.positions }

// of returns the surface points of a point.
func (p Points) of(i int) []trimesh.SurfacePoint {
	if p.places == nil {
		return p.at(i)
	}
	if place := p.places[i]; place >= 0 {
		return p.at(int(place))
	}
	return nil
}

func (p Points) at(place int) []trimesh.SurfacePoint {
	return p.points[p.first[place]:p.first[place+1]]
}

// Locate returns the closest point of the surface to each of the given ones.
// One that is not finite is nowhere, and so at no finite distance.
func (s *Solver) Locate(points ...r3.Vec) Points { return s.locate(points) }

// Vertices returns the points at [surface.Surface.Vertices].
func (s *Solver) Vertices() Points { return s.vertices() }

// Mesh returns a mesh of the surface that is fine enough to draw a field on,
// however coarse the surface's own triangles are. Do not modify it.
func (s *Solver) Mesh() (Points, [][3]int32) { return s.display() }

func (s *setup) closest(p r3.Vec) trimesh.SurfacePoint { return s.band.Surface.Closest(p) }

func (s *setup) locate(points []r3.Vec) Points {
	found := make([]trimesh.SurfacePoint, len(points))
	parallel.For(len(points), pointChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if found[i] = (trimesh.SurfacePoint{At: points[i], Face: -1}); vec.FinitePoint(points[i]) {
				found[i] = s.closest(points[i])
			}
		}
	})
	return s.pointsAt(found)
}

// pointsAt takes over a slice with a surface point for each point. Face -1 is nowhere.
func (s *setup) pointsAt(points []trimesh.SurfacePoint) Points {
	p := Points{s, make([]r3.Vec, len(points)), nil, make([]int32, len(points)+1), points[:0]}
	for i, point := range points {
		if p.positions[i] = point.At; point.Face >= 0 {
			p.points = append(p.points, point)
		}
		p.first[i+1] = int32(len(p.points))
	}
	return p
}

func (s *setup) locateVertices() Points {
	sh, mesh := (*shape.Shape)(s.surface), s.band.Surface.Mesh
	origin := sh.Origin()
	if mesh != sh.Base().Mesh || origin.Vertices != nil && origin.MeshVertex == nil {
		return s.locate(sh.Vertices())
	}
	faces, pinched := mesh.Fans()
	p := Points{s, sh.Vertices(), origin.MeshVertex, make([]int32, len(faces)+1), make([]trimesh.SurfacePoint, 0, len(faces))}
	for vertex, face := range faces {
		if face >= 0 {
			p.points = append(p.points, trimesh.SurfacePoint{At: mesh.Vertices[vertex], Face: face})
		}
		for _, face := range pinched[int32(vertex)] {
			p.points = append(p.points, trimesh.SurfacePoint{At: mesh.Vertices[vertex], Face: face})
		}
		p.first[vertex+1] = int32(len(p.points))
	}
	return p
}

func (s *setup) subdivide() (Points, [][3]int32) {
	edge := displayEdge * s.band.Dx
	if s.band.Surface.IsSmooth() { // already laid out for this Δx, with its vertices on the surface
		edge = math.Inf(1)
	}
	points, faces := s.band.Surface.Mesh.Subdivide(edge, maxDisplayFaces)
	return s.pointsAt(points), faces
}
