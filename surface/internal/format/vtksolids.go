package format

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// hiddenFaces tells, for each face of each shape in turn, whether it is the face of a solid that lies
// against another solid, or under a surface cell that stands for it. It returns nil if there are no solids.
func (g *vtkGrid) hiddenFaces(shapes []vtkShape) []bool {
	if !slices.ContainsFunc(shapes, func(s vtkShape) bool { return len(s) > 1 }) {
		return nil
	}
	count := 0
	for _, s := range shapes {
		count += len(s)
	}
	// Its three lowest corners tell a face from all others.
	lowest, others, solid := make([]int32, 0, count), make([]uint64, 0, count), make([]bool, 0, count)
	same := g.samePoints()
	var corners []int32
	for i, s := range shapes {
		for _, f := range s {
			corners = pick(corners, g.cell(i), f.nodes[:f.corners])
			for k, v := range corners {
				corners[k] = same[v]
			}
			slices.Sort(corners)
			if corners = slices.Compact(corners); len(corners) < 3 { // a collapsed face
				corners = append(corners[:0], -1, 0, 0)
			}
			lowest, others, solid = append(lowest, corners[0]), append(others, uint64(corners[1])<<32|uint64(corners[2])), append(solid, len(s) > 1)
		}
	}
	hidden := slices.Clone(solid)
	start, order := csr.Group(len(g.points), lowest)
	for v := range g.points {
		group := order[start[v]:start[v+1]]
		slices.SortFunc(group, func(a, b int32) int { return cmp.Compare(others[a], others[b]) })
		for k, f := range group {
			if (k == 0 || others[group[k-1]] != others[f]) && (k+1 == len(group) || others[group[k+1]] != others[f]) {
				hidden[f] = false
			}
		}
	}
	return hidden
}

// samePoints takes each point to the first at its place. Pieces of a grid have their own copies of the points
// that they share, and some solvers write every cell with points of its own.
func (g *vtkGrid) samePoints() []int32 {
	// Copies may differ by rounding. The offset keeps round coordinates away from where the result steps.
	const steps, offset = 1 << 32, 0.382
	box := vec.BoxOf(g.points...)
	scale := steps / r3.Norm(box.Size())
	first, same := make(map[[3]int64]int32, len(g.points)), make([]int32, len(g.points))
	for i, p := range g.points {
		p = r3.Scale(scale, r3.Sub(p, box.Min))
		place := [3]int64{int64(p.X + offset), int64(p.Y + offset), int64(p.Z + offset)}
		earlier, ok := first[place]
		if !ok {
			earlier, first[place] = int32(i), int32(i)
		}
		same[i] = earlier
	}
	return same
}

// isInsideOut reports whether a cell lists its corners in mirror image, so that the faces of its shape enclose a negative volume.
func (g *vtkGrid) isInsideOut(cell []int32, s vtkShape) bool {
	at := func(node int) r3.Vec { return r3.Sub(g.points[cell[node]], g.points[cell[0]]) }
	volume := 0.0
	for _, f := range s {
		for k := 2; k < f.corners; k++ {
			volume += r3.Dot(at(f.nodes[0]), r3.Cross(at(f.nodes[k-1]), at(f.nodes[k])))
		}
	}
	return volume < 0
}

// reverse winds a face the other way. Its nodes are in the order of a vtkFace.
func reverse(nodes []int32, corners int) {
	slices.Reverse(nodes[1:corners])
	if len(nodes) > corners {
		slices.Reverse(nodes[corners : 2*corners])
	}
}
