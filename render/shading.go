package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// creaseCosine is that of 40°: faces that meet at a sharper angle are not shaded as one.
const creaseCosine = 0.766

// shade gives each vertex one corner for each smooth side that meets at it. A corner's
// normal agrees with the winding of its faces, so no orientation is needed.
func (g *Geometry) shade(vertices []corner, faces [][3]int32) {
	normals := make([]vec3, len(faces))
	for i, f := range faces {
		normals[i] = narrow(areaNormal(triangle(vertices, f)))
	}
	g.faces = make([][3]int32, len(faces))
	g.corners = make([]corner, 0, len(vertices)+len(vertices)/8)
	start, uses := usesByVertex(len(vertices), faces)
	var fan []facet
	for v, c := range vertices {
		fan = fan[:0]
		for _, use := range uses[start[v]:start[v+1]] {
			n := normals[use/3].wide()
			fan = append(fan, facet{use, vec.Unit(n), vec.Norm(n)})
		}
		g.addCorners(c, fan)
	}
}

// facet is a face as seen from one of its vertices.
type facet struct {
	use    int32 // 3·face + the vertex's place in it
	normal r3.Vec
	weight float64
}

func (g *Geometry) addCorners(c corner, fan []facet) {
	const sameCosine = 0.9999
	first := len(g.corners)
	for _, f := range fan {
		normal := smoothNormal(f.normal, fan)
		i := max(first, len(g.corners)-maxFan)
		for i < len(g.corners) && r3.Dot(g.corners[i].normal.wide(), normal) < sameCosine {
			i++
		}
		if i == len(g.corners) {
			c.normal = narrow(normal)
			g.corners = append(g.corners, c)
		}
		g.faces[f.use/3][f.use%3] = int32(i)
	}
}

// maxFan bounds the work at a vertex of very many faces, such as the tip of a cone.
const maxFan = 64

// smoothNormal averages the facets that lie within the crease angle of a face's normal.
func smoothNormal(normal r3.Vec, fan []facet) r3.Vec {
	var sum r3.Vec
	for i := 0; i < len(fan); i += 1 + len(fan)/maxFan {
		if cosine := r3.Dot(normal, fan[i].normal); math.Abs(cosine) > creaseCosine {
			sum = along(sum, math.Copysign(fan[i].weight, cosine), fan[i].normal)
		}
	}
	if sum == (r3.Vec{}) {
		return normal
	}
	return vec.Unit(sum)
}

// usesByVertex lists where each vertex v is used, in uses[start[v]:start[v+1]].
func usesByVertex(vertices int, faces [][3]int32) (start, uses []int32) {
	corners := make([]int32, 0, 3*len(faces))
	for _, f := range faces {
		corners = append(corners, f[:]...)
	}
	return csr.Group(vertices, corners)
}
