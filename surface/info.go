package surface

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Info tells what was read.
type Info struct {
	Format    string  // such as "GIFTI"; empty if the surface is from no file
	Units     string  // of length, such as "mm"; empty if they are not known
	Structure string  // GIFTI's name for the anatomy, such as "CortexLeft"; empty if it is not known
	Labels    []Label // of a volume whose values are whole numbers, but for 0

	Vertices  int    // the number of [Surface.Vertices]
	Positions int    // how many of them differ; STL and glTF repeat each position
	Triangles int    // of a file's mesh before repair or a cut, 0 for a cloud, and else the number of [Surface.Triangles]
	Bounds    r3.Box // round all the vertices, used or not

	// These are of [Surface.Triangles].
	Parts         int
	BoundaryEdges int
	Boundaries    int // loops of those edges; loops that touch count as one
}

// Info counts the surface's vertices, parts and boundaries, which takes a while on a large one.
func (s *Surface) Info() Info {
	file, mesh := s.file(), s.shape().Base().Mesh
	info := Info{Format: file.Format, Units: file.Units, Structure: file.Structure, Triangles: file.Triangles}
	for _, l := range file.Labels {
		info.Labels = append(info.Labels, Label(l))
	}
	if info.Triangles == 0 && !s.IsCloud() {
		info.Triangles = len(mesh.Faces)
	}
	positions := make(map[r3.Vec]bool, len(mesh.Vertices))
	for _, p := range s.Vertices() {
		positions[p] = true
	}
	info.Vertices, info.Positions, info.Bounds = len(s.Vertices()), len(positions), vec.BoxOf(s.Vertices()...)
	_, info.Parts = mesh.Parts()

	loops, onBoundary := unionfind.New(len(mesh.Vertices)), map[int32]bool{}
	for h := range int32(3 * len(mesh.Faces)) {
		if mesh.Twin(h) < 0 {
			a, b := mesh.Faces[h/3][h%3], mesh.Faces[h/3][(h+1)%3]
			loops.Join(a, b)
			onBoundary[a], onBoundary[b] = true, true
			info.BoundaryEdges++
		}
	}
	for v := range onBoundary {
		if loops.Find(v) == v {
			info.Boundaries++
		}
	}
	return info
}
