package render

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// draftFaces is about the most that software OpenGL draws in a frame that still feels smooth.
const draftFaces = 50000

// Simplified takes the vertices that g was made from. It returns the geometry that drafts draw,
// and the few vertices that its fields need. A geometry that is small enough is returned as it is.
func (g *Geometry) Simplified(vertices []r3.Vec) (simple *Geometry, kept []r3.Vec) {
	draft := g.draft()
	if draft == g {
		return g, vertices
	}
	corners, places := slices.Clone(draft.corners), map[int32]int32{}
	for i, c := range corners {
		if _, placed := places[c.input]; !placed {
			places[c.input], kept = int32(len(kept)), append(kept, vertices[c.input])
		}
		corners[i].input = places[c.input]
	}
	simple = newGeometry(g.frame, len(kept))
	simple.base, simple.splats, simple.corners, simple.faces = g.base, g.splats, corners, draft.faces
	return simple, kept
}

// simplify gives a geometry with few enough faces to follow the pointer. It takes the same fields.
func (g *Geometry) simplify() *Geometry {
	if len(g.faces) <= 2*draftFaces {
		return g
	}
	draft := newGeometry(g.frame, g.inputs)
	draft.base, draft.splats = g.base, g.splats
	if g.splats {
		draft.thinSplats(g)
	} else {
		draft.clusterCorners(g)
	}
	return draft
}

// thinSplats keeps one splat in a few, grown to cover for the others.
func (g *Geometry) thinSplats(full *Geometry) {
	stride := len(full.faces) / draftFaces
	for i := 0; i < len(full.faces); i += stride {
		centre, n := narrow(full.triangle(full.faces[i]).Centroid()), int32(len(g.corners))
		for _, c := range full.corners[3*i : 3*i+3] {
			c.position = centre.towards(c.position, math.Sqrt(float64(stride)))
			g.corners = append(g.corners, c)
		}
		g.faces = append(g.faces, [3]int32{n, n + 1, n + 2})
	}
}

// clusterCorners lets one vertex stand for all those in its grid cell, and drops the faces
// that collapse (Rossignac and Borrel's vertex clustering).
func (g *Geometry) clusterCorners(full *Geometry) {
	const facesPerCell = 3 // a cell gives 2, and a surface meets 1.5 cells for each cell face of its area
	cell := float32(math.Sqrt(facesPerCell * full.area() / draftFaces))
	clusters := make(map[[3]int32]int32, draftFaces)
	clusterOf := make([]int32, len(full.corners))
	var leaders []corner
	for i, c := range full.corners {
		key := cellOf(c.position, cell)
		cluster, ok := clusters[key]
		if !ok {
			cluster = int32(len(leaders))
			clusters[key], leaders = cluster, append(leaders, c)
		}
		clusterOf[i] = cluster
	}
	var faces [][3]int32
	for _, f := range full.faces {
		if a, b, c := clusterOf[f[0]], clusterOf[f[1]], clusterOf[f[2]]; a != b && b != c && c != a {
			faces = append(faces, [3]int32{a, b, c})
		}
	}
	g.shade(leaders, faces)
}
