package solver

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/exact"
)

const (
	// displayEdge is the longest edge of [Solver.Mesh], in cells. Longer edges show as corners in isolines.
	displayEdge = 2
	// maxDisplayFaces is the most faces that subdivision adds to it, which keeps it quick to draw.
	maxDisplayFaces = 1_000_000
)

// domain is the mesh on which a method takes its sources and gives its results.
type domain struct {
	shape    *shape.Shape
	proxy    shape.Proxy
	refined  *trimesh.Refinement  // of the proxy, if the method has made one
	spacing  float64              // Δx, or for a method with no grid, the default Δx
	exact    func() *exact.Solver // to check a grid against
	vertices func() Points
	display  func() (Points, [][3]int32)
}

func newDomain(s *shape.Shape, proxy shape.Proxy, spacing float64) *domain {
	d := &domain{shape: s, proxy: proxy, spacing: spacing}
	d.vertices, d.display = sync.OnceValue(d.locateVertices), sync.OnceValues(d.subdivide)
	d.exact = sync.OnceValue(func() *exact.Solver { return exact.New(proxy.Mesh) })
	return d
}

func (d *domain) locate(positions []r3.Vec) Points {
	const chunk = 512
	found := make([]trimesh.SurfacePoint, len(positions))
	parallel.For(len(positions), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			found[i] = trimesh.SurfacePoint{At: positions[i], Face: -1}
			if vec.FinitePoint(positions[i]) {
				found[i] = d.proxy.Closest(positions[i])
			}
		}
	})
	return d.pointsAt(found)
}

// pointsAt takes over a slice with a surface point for each point. Face -1 is nowhere.
func (d *domain) pointsAt(found []trimesh.SurfacePoint) Points {
	p := Points{mesh: d.proxy.Mesh, positions: make([]r3.Vec, len(found)), first: make([]int32, len(found)+1), sheets: found[:0]}
	for i, point := range found {
		p.positions[i] = point.At
		if point.Face >= 0 {
			p.sheets = append(p.sheets, point)
		}
		p.first[i+1] = int32(len(p.sheets))
	}
	return p
}

// own returns points on this domain's mesh, though another solver may have found them.
func (d *domain) own(points Points) Points {
	if points.mesh != d.proxy.Mesh {
		return d.locate(points.positions)
	}
	return points
}

func (d *domain) locateVertices() Points {
	mesh, origin := d.proxy.Mesh, d.shape.Origin()
	if mesh != d.shape.Base().Mesh || origin.Vertices != nil && origin.MeshVertex == nil {
		return d.locate(d.shape.Vertices())
	}
	fans, n := mesh.Fans(), len(mesh.Vertices)
	p := Points{mesh: mesh, positions: d.shape.Vertices(), places: origin.MeshVertex, first: make([]int32, n+1), sheets: make([]trimesh.SurfacePoint, 0, n)}
	for vertex := range int32(n) {
		for fan := range fans.At(vertex) {
			p.sheets = append(p.sheets, fans.Point(fan))
		}
		p.first[vertex+1] = int32(len(p.sheets))
	}
	return p
}

func (d *domain) subdivide() (Points, [][3]int32) {
	edge := displayEdge * d.spacing
	if d.proxy.IsSmooth() { // already laid out for this Δx, with its vertices on the surface
		edge = math.Inf(1)
	}
	if d.refined == nil {
		points, faces := d.proxy.Mesh.Subdivide(edge, maxDisplayFaces)
		return d.pointsAt(points), faces
	}
	points, faces := d.refined.Subdivide(edge, maxDisplayFaces)
	for i, p := range points {
		if p.Face >= 0 {
			points[i].Face = d.refined.Parents[p.Face]
		}
	}
	return d.pointsAt(points), faces
}
