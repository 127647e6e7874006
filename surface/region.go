package surface

// Region is a part of a surface: some vertices, with the edges and triangles that have
// no other corners, and some triangles. Both lists count from 0.
type Region struct {
	Vertices  []int // of [Surface.Vertices]
	Triangles []int // of [Surface.Triangles]
}
