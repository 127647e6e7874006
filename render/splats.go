package render

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	splatNeighbours = 8  // a splat reaches about this many other points, which leaves few holes
	splatGroup      = 48 // at most so many nearby points share a size
	splatOverlap    = 16 // about how many times the splats' triangles cover the surface
)

// splatCorners make the equilateral triangle round the unit disc.
var splatCorners = [3][2]float64{{2, 0}, {-1, math.Sqrt(3)}, {-1, -math.Sqrt(3)}}

// NewCloud prepares a point cloud, to be drawn as discs across the points' unit normals.
func NewCloud(points, normals []r3.Vec) *Geometry {
	g := newGeometry(newFrame(points), len(points))
	g.splats = true
	g.corners, g.faces = make([]corner, 3*len(points)), make([][3]int32, len(points))
	centres := g.frame.corners(points)
	for i := range centres {
		centres[i].normal = narrow(normals[i])
	}
	g.addSplats(centres, 0)
	return g
}

// addSplats halves the points along their longest side until the groups are small, so
// that the splats end up sorted by place, and sized by the density round them.
func (g *Geometry) addSplats(centres []corner, first int) {
	if len(centres) <= splatGroup {
		radius := splatRadius(centres)
		for i, c := range centres {
			g.setSplat(int32(first+i), c, radius)
		}
		return
	}
	axis := longestAxis(centres)
	slices.SortFunc(centres, func(a, b corner) int { return cmp.Compare(a.position[axis], b.position[axis]) })
	ends := [3]int{0, len(centres) / 2, len(centres)}
	parallel.Each(2, func(i int) { g.addSplats(centres[ends[i]:ends[i+1]], first+ends[i]) })
}

func longestAxis(centres []corner) int {
	box := r3.Box{Min: centres[0].position.wide(), Max: centres[0].position.wide()}
	for _, c := range centres {
		vec.Include(&box, c.position.wide())
	}
	size := narrow(box.Size())
	return slices.Index(size[:], slices.Max(size[:]))
}

// splatRadius is the median distance from a point of the group to its last neighbour.
// Repeated points count once.
func splatRadius(group []corner) float64 {
	reaches := make([]float64, 0, splatGroup)
	squares := make([]float64, 0, splatGroup)
	for i := 0; i < len(group); i += 4 {
		squares = squares[:0]
		for _, other := range group {
			squares = append(squares, r3.Norm2(r3.Sub(other.position.wide(), group[i].position.wide())))
		}
		slices.Sort(squares)
		repeats, _ := slices.BinarySearch(squares, math.SmallestNonzeroFloat64)
		reaches = append(reaches, squares[min(splatNeighbours*repeats, len(squares)-1)])
	}
	if len(reaches) == 0 {
		return 0
	}
	slices.Sort(reaches)
	return math.Sqrt(reaches[len(reaches)/2])
}

// setSplat makes face i the triangle round a disc.
func (g *Geometry) setSplat(i int32, centre corner, radius float64) {
	normal, other := centre.normal.wide(), r3.Vec{X: 1}
	if math.Abs(normal.X) > 0.7 {
		other = r3.Vec{Y: 1}
	}
	u := vec.Unit(r3.Cross(normal, other))
	v := r3.Cross(normal, u)
	for k, offset := range splatCorners {
		c := centre
		c.position = narrow(along(along(centre.position.wide(), radius*offset[0], u), radius*offset[1], v))
		g.faces[i][k] = 3*i + int32(k)
		g.corners[g.faces[i][k]] = c
	}
}

func (g *Geometry) meanSplatRadius() float64 {
	return math.Sqrt(g.area() * splatOverlap / float64(len(g.faces)) / (3 * math.Sqrt(3)))
}
