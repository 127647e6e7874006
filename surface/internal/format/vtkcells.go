package format

import (
	"slices"
	"sync"
)

// The types of cell that VTK's polygonal data has, and others that are named in the code.
const (
	vtkPolyVertex       = 2
	vtkPolyLine         = 4
	vtkStrip            = 6
	vtkPolygon          = 7
	vtkQuad             = 9
	vtkHexahedron       = 12
	vtkQuadraticPolygon = 36
	vtkPolyhedron       = 42
)

// vtkWithoutArea are the types of empty cells, vertices, lines and curves.
var vtkWithoutArea = []uint8{0, 1, vtkPolyVertex, 3, vtkPolyLine, 21, 35, 68, 75}

// vtkFace lists nodes of a cell: the face's corners, then any on its edges, then any at its centre.
type vtkFace struct {
	corners int
	nodes   []int
}

// vtkShape is a type of cell with a fixed number of nodes. A solid has several faces.
type vtkShape []vtkFace

type vtkKind struct{ code, nodes int }

var vtkShapes = sync.OnceValue(func() map[vtkKind]vtkShape {
	triangle, quad := [][]int{{0, 1, 2}}, [][]int{{0, 1, 2, 3}}
	tetrahedron := [][]int{{0, 1, 3}, {1, 2, 3}, {2, 0, 3}, {0, 2, 1}}
	hexahedron := [][]int{{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}}
	voxel := [][]int{{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}
	pyramid := [][]int{{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}
	// A quadratic cell has a node on each edge, in this order.
	triangleEdges, quadEdges := []int{0, 1, 1, 2, 2, 0}, []int{0, 1, 1, 2, 2, 3, 3, 0}
	tetrahedronEdges := slices.Concat(triangleEdges, []int{0, 3, 1, 3, 2, 3})
	hexahedronEdges := slices.Concat(quadEdges, []int{4, 5, 5, 6, 6, 7, 7, 4, 0, 4, 1, 5, 2, 6, 3, 7})
	wedgeEdges := slices.Concat(triangleEdges, []int{3, 4, 4, 5, 5, 3, 0, 3, 1, 4, 2, 5})
	pyramidEdges := slices.Concat(quadEdges, []int{0, 4, 1, 4, 2, 4, 3, 4})
	shapes := map[vtkKind]vtkShape{
		{5, 3}: linear(triangle), {8, 4}: linear([][]int{{0, 1, 3, 2}}), {vtkQuad, 4}: linear(quad),
		{10, 4}: linear(tetrahedron), {11, 8}: linear(voxel), {vtkHexahedron, 8}: linear(hexahedron),
		{13, 6}: linear(prism(3)), {14, 5}: linear(pyramid), {15, 10}: linear(prism(5)), {16, 12}: linear(prism(6)),
		{22, 6}: quadratic(triangle, 3, triangleEdges), {34, 7}: quadratic(triangle, 3, triangleEdges, 6),
		{23, 8}: quadratic(quad, 4, quadEdges), {28, 9}: quadratic(quad, 4, quadEdges, 8),
		{30, 6}:  linear([][]int{{0, 4, 1, 2, 5, 3}}),
		{24, 10}: quadratic(tetrahedron, 4, tetrahedronEdges),
		{25, 20}: quadratic(hexahedron, 8, hexahedronEdges), {29, 27}: quadratic(hexahedron, 8, hexahedronEdges, 20, 21, 22, 23, 24, 25),
		{26, 15}: quadratic(prism(3), 6, wedgeEdges), {27, 13}: quadratic(pyramid, 5, pyramidEdges),
	}
	// Lagrange cells of the first and second order number their nodes as these do.
	for lagrange, same := range map[vtkKind]int{{69, 3}: 5, {69, 6}: 22, {69, 7}: 34, {70, 4}: vtkQuad, {70, 9}: 28, {71, 4}: 10, {71, 10}: 24, {72, 8}: vtkHexahedron, {73, 6}: 13} {
		shapes[lagrange] = shapes[vtkKind{same, lagrange.nodes}]
	}
	return shapes
})

// prism returns the faces between two polygons of n corners.
func prism(n int) [][]int {
	faces := [][]int{make([]int, n), make([]int, n)}
	for i := range n {
		faces[0][i], faces[1][i] = n-1-i, n+i
		faces = append(faces, []int{i, (i + 1) % n, n + (i+1)%n, n + i})
	}
	return faces
}

func linear(faces [][]int) (shape vtkShape) {
	for _, corners := range faces {
		shape = append(shape, vtkFace{len(corners), corners})
	}
	return shape
}

// quadratic adds the nodes on the edges, which follow the cell's corners, and those at the centres of the faces.
func quadratic(faces [][]int, corners int, edges []int, centres ...int) vtkShape {
	between := map[[2]int]int{}
	for e := range len(edges) / 2 {
		a, b := edges[2*e], edges[2*e+1]
		between[[2]int{a, b}], between[[2]int{b, a}] = corners+e, corners+e
	}
	shape := linear(faces)
	for i, face := range faces {
		nodes := slices.Clone(face)
		for k, a := range face {
			nodes = append(nodes, between[[2]int{a, face[(k+1)%len(face)]}])
		}
		if centres != nil {
			nodes = append(nodes, centres[i])
		}
		shape[i].nodes = nodes
	}
	return shape
}

// addCurved adds a face as flat pieces through all its nodes, which are in the order of a vtkFace.
func (f *Faces) addCurved(nodes []int32, corners int) error {
	if len(nodes) == corners {
		return f.add(nodes)
	}
	middles := nodes[corners : 2*corners]
	for k, after := range middles {
		before := middles[(k+corners-1)%corners]
		f.Triangles = append(f.Triangles, [3]int32{before, nodes[k], after})
		if len(nodes) > 2*corners {
			f.Triangles = append(f.Triangles, [3]int32{before, after, nodes[2*corners]})
		}
	}
	if len(nodes) > 2*corners {
		return nil
	}
	return f.add(middles)
}
