package band

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// Tube is the paper's band: one unknown at every node within a fixed distance of the surface.
type Tube struct {
	*Band
	// Neighbours holds the unknowns beside each, at −x, +x, −y, +y, −z and +z, or -1 outside the tube.
	Neighbours [][6]int32
	// Ghosts are the unknowns beyond the boundary, in order. Their equations are taken at their mirror points.
	Ghosts []Ghost

	planar   bool
	unknowns nodeIndex
}

// Ghost is an unknown whose closest point is on the boundary.
type Ghost struct {
	Unknown  int32
	Conormal r3.Vec // 2⟨x − cp, n⟩n in cells, for the outward conormal n
}

// tubeNode is an unknown before it has its number.
type tubeNode struct {
	node             Cell
	point            trimesh.SurfacePoint
	mirror, conormal r3.Vec // unless it is a ghost, its closest point and zero
}

// NewTube returns the paper's band, with nodes at whole multiples of dx, less a shift in cells. If the
// surface is planar, in z = 0, the grid has two dimensions.
func NewTube(ctx context.Context, s *shape.Shape, dx float64, shift r3.Vec) (*Tube, error) {
	surface, err := TubeDensity(s).proxy(ctx, s, dx)
	if err != nil {
		return nil, err
	}
	bounds, planar := s.Bounds(), s.Origin().Planar
	below := func(x float64) float64 { return (math.Floor(x/dx) - margin) * dx }
	if planar {
		shift.Z = 0
	}
	grid := Grid{r3.Sub(r3.Vec{X: below(bounds.Min.X), Y: below(bounds.Min.Y), Z: below(bounds.Min.Z)}, r3.Scale(dx, shift)), dx}
	t := &Tube{Band: &Band{Grid: grid, Surface: surface, Gamma: 6}, planar: planar}
	if planar {
		t.Gamma = 4
	}
	blocks, err := t.nearBlocks(ctx)
	if err != nil {
		return nil, err
	}
	open := s.BoundaryLength() > 0
	found := make([][]tubeNode, len(blocks))
	if err := parallel.ForContext(ctx, len(blocks), 1, func(i, _ int) {
		var buffer [blockSide * blockSide * blockSide]tubeNode
		found[i] = slices.Clone(t.scan(buffer[:0], blocks[i], open))
	}); err != nil {
		return nil, err
	}
	t.number(blocks, found, open)
	t.fillStencils()
	t.locate = t.nearestPatch
	t.connect()
	return t, ctx.Err()
}

// radius returns the tube's, which holds the cubic stencil and one more node for differences:
// 1.0001·sqrt(4(n−1) + 9) cells in n dimensions, where γ = 2n.
func (t *Tube) radius() float64 { return 1.0001 * math.Sqrt(2*t.Gamma+5) }

// nearBlocks returns the blocks of 8×8×8 nodes that the tube may meet, in Morton order.
func (t *Tube) nearBlocks(ctx context.Context) ([]Cell, error) {
	coarse := Grid{t.Origin, t.Dx * blockSide / 2}
	fs, err := cut(ctx, t.Surface.Mesh, coarse)
	if err != nil {
		return nil, err
	}
	met, near := map[fragment]bool{}, map[Cell]bool{}
	for _, f := range fs.cells {
		if met[f] {
			continue
		}
		met[f] = true
		low := cellAt(r3.Scale(blockSide/2, f.cell().vec()))
		for k := range int32(27) { // from 5 nodes below the coarse cell to 5 above it
			near[low.add(Cell{k%3*7 - 5, k/3%3*7 - 5, k/9*7 - 5}).Block(blockShift)] = true
		}
	}
	blocks := make([]Cell, 0, len(near))
	for block := range near {
		blocks = append(blocks, block)
	}
	slices.SortFunc(blocks, compareCodes)
	return blocks, nil
}

func compareCodes(a, b Cell) int {
	return cmp.Compare(morton.Code(a.X, a.Y, a.Z), morton.Code(b.X, b.Y, b.Z))
}

// scan adds the nodes of a block that are in the tube. It descends an octree, and skips cubes that are too far from the surface.
func (t *Tube) scan(nodes []tubeNode, block Cell, open bool) []tubeNode {
	var split func(low Cell, side int32, near trimesh.SurfacePoint)
	split = func(low Cell, side int32, near trimesh.SurfacePoint) {
		half := float64(side-1) / 2 * t.Dx
		centre := r3.Add(t.Position(low), r3.Vec{X: half, Y: half, Z: half})
		maxGap := t.radius()*t.Dx + math.Sqrt(3)*half + t.Dx/4
		near = t.closest(centre, near, maxGap)
		for k := int32(0); k < 8 && vec.Chord(centre, near.At) <= maxGap; k++ {
			child := low.add(Cell{k & 1 * side / 2, k >> 1 & 1 * side / 2, k >> 2 * side / 2})
			switch {
			case t.planar && (child.Z > margin || child.Z+side/2 <= margin):
			case side > 2:
				split(child, side/2, near)
			default:
				if n, ok := t.examine(child, near, open); ok {
					nodes = append(nodes, n)
				}
			}
		}
	}
	low := Cell{block.X * blockSide, block.Y * blockSide, block.Z * blockSide}
	split(low, blockSide, t.Surface.Mesh.Closest(t.Position(low)))
	return nodes
}

// closest returns the mesh's closest point to x, if that is within maxGap, given that of a point nearby.
// A mesh has many local minima. A smooth surface has a second one only near its
// medial axis, so there the costly search is just for a sheet that is clearly closer.
func (t *Tube) closest(x r3.Vec, near trimesh.SurfacePoint, maxGap float64) trimesh.SurfacePoint {
	near = t.Surface.Mesh.Descend(near.Face, x)
	gap := vec.Chord(x, near.At)
	if t.Surface.IsSmooth() {
		gap = max(0, gap-t.Dx)
	}
	if closer, ok := t.Surface.Mesh.ClosestWithin(x, min(maxGap, gap)); ok {
		return closer
	}
	return near
}

// examine finds a node's closest point, given that of a point less than a cell away. Beyond
// the boundary it also finds the conormal, and the mirror point cp(2cp − x).
func (t *Tube) examine(node Cell, rough trimesh.SurfacePoint, open bool) (n tubeNode, inTube bool) {
	s, x, radius := t.Surface, t.Position(node), t.radius()*t.Dx
	if !s.IsSmooth() || open {
		rough = t.closest(x, rough, radius)
	}
	n = tubeNode{node: node, point: s.Polish(x, rough)}
	offset := r3.Sub(x, n.point.At)
	if vec.Norm(offset) > radius {
		return n, false
	}
	n.mirror = n.point.At
	if open && s.Mesh.OnBoundary(rough.Face, x) {
		normal := s.Normal(n.point)
		n.conormal = r3.Scale(2/t.Dx, r3.Sub(offset, r3.Scale(r3.Dot(offset, normal), normal)))
		n.mirror = s.Closest(r3.Sub(n.point.At, offset)).At
	}
	return n, true
}

// cellOf returns the cell that holds a point. One on a grid plane, give or take rounding, is above it.
func (t *Tube) cellOf(p r3.Vec) Cell {
	return cellAt(r3.Add(t.InCells(p), r3.Vec{X: 1e-9, Y: 1e-9, Z: 1e-9}))
}

// number makes a patch of each cell that holds a collocation point, and numbers the unknowns.
func (t *Tube) number(blocks []Cell, found [][]tubeNode, open bool) {
	var n int
	for _, inBlock := range found {
		n += len(inBlock)
	}
	nodes := make([]*tubeNode, 0, n)
	for _, inBlock := range found {
		for i := range inBlock {
			nodes = append(nodes, &inBlock[i])
		}
	}
	t.Nodes, t.Closest, t.Owners = make([]Cell, n), make([]trimesh.SurfacePoint, n), make([]int32, n)
	codes := make([]uint64, n)
	t.EachUnknown(func(i int) {
		c := t.cellOf(nodes[i].mirror)
		t.Nodes[i], t.Closest[i], codes[i] = nodes[i].node, nodes[i].point, morton.Code(c.X, c.Y, c.Z)
	})
	last := uint64(math.MaxUint64)
	for _, i := range morton.Order(codes) {
		if codes[i] != last {
			last, t.Cells = codes[i], append(t.Cells, t.cellOf(nodes[i].mirror))
		}
		t.Owners[i] = int32(len(t.Cells) - 1)
	}
	renumbered := t.sortUnknowns(func(i int) r3.Vec { return nodes[i].mirror })
	for old := 0; old < n && open; old++ {
		if conormal := nodes[old].conormal; r3.Norm2(conormal) > 1e-18 {
			t.Ghosts = append(t.Ghosts, Ghost{renumbered[old], conormal})
		}
	}
	slices.SortFunc(t.Ghosts, func(a, b Ghost) int { return int(a.Unknown - b.Unknown) })
	t.unknowns = newNodeIndex(blocks, t.Nodes)
}

// fillStencils looks up the stencils and neighbours. In the plane both repeat the
// same nodes along z, and the operators of three dimensions become those of two.
func (t *Tube) fillStencils() {
	t.Stencils, t.Neighbours = make([]stencil.Stencil, len(t.Cells)), make([][6]int32, t.Size())
	steps := [6]Cell{{X: -1}, {X: 1}, {Y: -1}, {Y: 1}, {Z: -1}, {Z: 1}}
	parallel.For(len(t.Cells), patchChunk, func(from, to int) {
		cursor := cursor{index: t.unknowns}
		at := func(node Cell) int32 {
			if t.planar {
				node.Z = margin
			}
			return cursor.unknown(node)
		}
		for patch := int32(from); patch < int32(to); patch++ {
			lo, hi := t.Unknowns(patch)
			for slot := range int32(64) {
				unknown := at(t.Cells[patch].add(slotOffset(slot)))
				if unknown < 0 { // only if the surface's closest points contradict each other
					unknown = lo
				}
				t.Stencils[patch][slot] = unknown
			}
			for unknown := lo; unknown < hi; unknown++ {
				for k, step := range &steps {
					t.Neighbours[unknown][k] = at(t.Nodes[unknown].add(step))
				}
			}
		}
	})
}

// nearestPatch returns the patch of a surface point's cell or, if no collocation point fell there, the nearest.
func (t *Tube) nearestPatch(s trimesh.SurfacePoint) (nearest int32) {
	cell, p, least := t.cellOf(s.At), t.InCells(s.At), math.Inf(1)
	if patch, ok := slices.BinarySearchFunc(t.Cells, cell, compareCodes); ok {
		return int32(patch)
	}
	cursor := cursor{index: t.unknowns}
	for slot := range int32(64) {
		if unknown := cursor.unknown(cell.add(slotOffset(slot))); unknown >= 0 {
			if d := r3.Norm2(r3.Sub(p, t.Cells[t.Owners[unknown]].centre())); d < least {
				nearest, least = t.Owners[unknown], d
			}
		}
	}
	return nearest
}
