package tape

import (
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// minEdge, in mean edges, is the shortest edge that is kept. A curve would touch both
// ends of a much shorter one at once, and catch between them.
const minEdge = 100 * contact

// collapse returns a mesh without its tiny edges, or the same mesh if it has none, or they hold it together.
func collapse(m *trimesh.Mesh) *trimesh.Mesh {
	clusters, limit, found := unionfind.New(len(m.Vertices)), minEdge*m.MeanEdge(), false
	for _, face := range m.Faces {
		for k, a := range face {
			if b := face[(k+1)%3]; vec.Chord(m.Vertices[a], m.Vertices[b]) < limit {
				clusters.Join(a, b)
				found = true
			}
		}
	}
	if !found {
		return m
	}
	var faces [][3]int32
	for _, face := range m.Faces {
		a, b, c := clusters.Find(face[0]), clusters.Find(face[1]), clusters.Find(face[2])
		if p, q, r := m.Vertices[a], m.Vertices[b], m.Vertices[c]; p != q && q != r && r != p {
			faces = append(faces, [3]int32{a, b, c})
		}
	}
	collapsed := trimesh.New(m.Vertices, faces)
	_, before := m.Parts()
	if _, after := collapsed.Parts(); after > before || after == 0 {
		return m
	}
	return collapsed
}
