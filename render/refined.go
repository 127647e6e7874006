package render

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// Refined prepares a subdivision of the mesh, on which a field can show more detail. It is
// shaded, framed, picked and overlaid as g is, so that one can replace another unnoticed.
func (g *Geometry) Refined(vertices []r3.Vec, faces [][3]int32) *Geometry {
	if g.is(vertices, faces) {
		return g
	}
	fine := g.another(vertices, faces)
	// With few new faces there are no facets to hide, and the search would be long.
	if len(faces) > 3*len(g.faces)/2 {
		fine.borrowNormals(g)
	}
	return fine
}

// RefinedSmooth is Refined for a mesh of a smooth surface, whose unit normals at the vertices are known up to sign.
func (g *Geometry) RefinedSmooth(vertices, normals []r3.Vec, faces [][3]int32) *Geometry {
	fine := g.another(vertices, faces)
	for i, c := range fine.corners {
		fine.corners[i].adopt(normals[c.input])
	}
	return fine
}

func (g *Geometry) another(vertices []r3.Vec, faces [][3]int32) *Geometry {
	fine := newGeometry(g.frame, len(vertices))
	fine.base = g.base
	fine.shade(g.frame.corners(vertices), faces)
	return fine
}

// is reports whether the geometry was made from this mesh.
func (g *Geometry) is(vertices []r3.Vec, faces [][3]int32) bool {
	return len(vertices) == g.inputs && slices.EqualFunc(g.faces, faces, func(own, given [3]int32) bool {
		for k, i := range own {
			if c := g.corners[i]; c.input != given[k] || c.position != narrow(g.frame.in(vertices[c.input])) {
				return false
			}
		}
		return true
	})
}

// adopt takes a better normal, unless it belongs to the other side of a crease.
func (c *corner) adopt(normal r3.Vec) {
	if cosine := r3.Dot(normal, c.normal.wide()); math.Abs(cosine) > creaseCosine {
		c.normal = narrow(r3.Scale(math.Copysign(1, cosine), normal))
	}
}

// borrowNormals interpolates the coarse mesh's normals. The fine mesh's own would show each coarse face as a facet.
func (g *Geometry) borrowNormals(coarse *Geometry) {
	positions := make([]r3.Vec, len(coarse.corners))
	for i, c := range coarse.corners {
		positions[i] = c.position.wide()
	}
	solid := slices.DeleteFunc(slices.Clone(coarse.faces), func(face [3]int32) bool { return areaNormal(coarse.triangle(face)) == r3.Vec{} })
	if len(solid) == 0 {
		return
	}
	search := trimesh.New(positions, solid)
	faceOf := make([]int32, len(g.corners))
	for i, face := range g.faces {
		faceOf[face[0]], faceOf[face[1]], faceOf[face[2]] = int32(i), int32(i), int32(i)
	}
	normals := make([]r3.Vec, len(g.corners))
	parallel.For(len(normals), 1024, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			const onMesh = 1e-5
			if spot, found := search.ClosestWithin(g.triangle(g.faces[faceOf[i]]).Centroid(), onMesh); found {
				normals[i] = coarse.normalAt(solid[spot.Face], g.corners[i].position.wide())
			}
		}
	})
	for i, normal := range normals {
		g.corners[i].adopt(normal)
	}
}

func (g *Geometry) normalAt(face [3]int32, p r3.Vec) r3.Vec {
	t := g.triangle(face)
	_, weights := ray{p, areaNormal(t)}.cross(t)
	var sum r3.Vec
	for k, weight := range [3]float64{weights.X, weights.Y, weights.Z} {
		sum = along(sum, vec.Clamp(weight, 0, 1), g.corners[face[k]].normal.wide())
	}
	return vec.Unit(sum)
}
