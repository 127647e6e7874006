package runner

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Display is what the pictures of one set-up share. Each part is made when it is first drawn.
type Display struct {
	Mesh     func() (*render.Geometry, solver.Points) // the geometry, and its vertices
	Rough    func() (*render.Geometry, solver.Points) // for previews: with few vertices, however many the file has
	Fine     func() *render.Geometry                  // the solver's mesh as a geometry of its own, so that colours can follow its vertices
	Arrows   func() solver.Points
	Boundary func() [][]r3.Vec
}

func geometryOf(surf *surface.Surface) *render.Geometry {
	if surf.IsCloud() {
		return render.NewCloud(surf.Vertices(), surf.Normals())
	}
	return render.NewMesh(surf.Triangles())
}

// NewDisplay prepares nothing until it is needed.
func NewDisplay(surf *Surface, s *solver.Solver) Display {
	const arrows = 1500
	mesh := sync.OnceValues(func() (*render.Geometry, solver.Points) {
		if surf.IsCloud() {
			return surf.Geometry(), s.Vertices()
		}
		points, faces := s.Mesh()
		positions := points.Positions()
		if proxy := (*shape.Shape)(surf.Surface).Base(); proxy.IsSmooth() {
			return surf.Geometry().RefinedSmooth(positions, normalsAt(proxy, positions), faces), points
		}
		return surf.Geometry().Refined(positions, faces), points
	})
	rough := sync.OnceValues(func() (*render.Geometry, solver.Points) {
		if s.Method() == solver.Graph && !surf.Shape().Base().IsSmooth() && !surf.IsCloud() {
			return ownVertices(surf, s)
		}
		full, points := mesh()
		return simplified(s, full, points)
	})
	boundary := sync.OnceValue(func() [][]r3.Vec { return boundaryOf(surf.Surface) })
	fine := sync.OnceValue(func() *render.Geometry {
		points, faces := s.Mesh()
		return surf.Geometry().Sibling(points.Positions(), faces)
	})
	return Display{Mesh: mesh, Fine: fine, Rough: rough, Boundary: boundary, Arrows: sync.OnceValue(func() solver.Points {
		_, points := mesh()
		return s.Locate(spread(points.Positions(), math.Sqrt(0.6*surf.Area()/arrows))...)
	})}
}

// ownVertices draws previews on the mesh's own vertices, where a graph is read at almost no cost.
// It adds points only within faces that are too large to show an isoline's curve.
func ownVertices(surf *Surface, s *solver.Solver) (*render.Geometry, solver.Points) {
	const edgesAcross, maxAddedFaces = 20, 3000
	points, faces := surf.Shape().Base().Mesh.Subdivide(math.Sqrt(surf.Area())/edgesAcross, maxAddedFaces)
	positions := make([]r3.Vec, len(points))
	for i, p := range points {
		positions[i] = p.At
	}
	simple, kept := surf.Geometry().Refined(positions, faces).Simplified(positions)
	return simple, s.Locate(kept...)
}

func simplified(s *solver.Solver, full *render.Geometry, points solver.Points) (*render.Geometry, solver.Points) {
	simple, kept := full.Simplified(points.Positions())
	if simple == full {
		return full, points
	}
	return simple, s.Locate(kept...)
}

// normalsAt gives the true normals at points of a smooth surface.
func normalsAt(smooth shape.Proxy, points []r3.Vec) []r3.Vec {
	normals := make([]r3.Vec, len(points))
	parallel.For(len(points), 512, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			normals[i] = smooth.Normal(trimesh.SurfacePoint{At: points[i], Face: smooth.Mesh.Closest(points[i]).Face})
		}
	})
	return normals
}

// boundaryOf returns the ends of each edge of the surface's boundary.
func boundaryOf(surf *surface.Surface) [][]r3.Vec {
	var edges [][]r3.Vec
	for _, edge := range (*shape.Shape)(surf).Base().Mesh.Boundary() {
		edges = append(edges, []r3.Vec{edge[0].At, edge[1].At})
	}
	return edges
}

// spread picks points that are at least gap apart, until no more fit.
func spread(points []r3.Vec, gap float64) []r3.Vec {
	type cell [3]int64
	taken := map[cell][]r3.Vec{}
	crowded := func(p r3.Vec, c cell) bool {
		for k := range int64(27) {
			for _, q := range taken[cell{c[0] + k%3 - 1, c[1] + k/3%3 - 1, c[2] + k/9 - 1}] {
				if r3.Norm2(r3.Sub(p, q)) < gap*gap {
					return true
				}
			}
		}
		return false
	}
	// A random order leaves no pattern, and so many tries leave no hole.
	const tries = 30000
	random := rand.New(rand.NewPCG(1, 2))
	var picked []r3.Vec
	for range tries {
		p := points[random.IntN(len(points))]
		c := cell{int64(math.Floor(p.X / gap)), int64(math.Floor(p.Y / gap)), int64(math.Floor(p.Z / gap))}
		if !crowded(p, c) {
			taken[c] = append(taken[c], p)
			picked = append(picked, p)
		}
	}
	return picked
}
