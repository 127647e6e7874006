package implicit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A node is a corner of the grid's cells. It also names the cell, or the cube of cells, above it.
type node [3]int

// corner is one of the eight nodes of the cube at n: bit k of c says which end of axis k.
func (n node) corner(c, size int) node {
	return node{n[0] + c&1*size, n[1] + c>>1&1*size, n[2] + c>>2*size}
}

// A grid covers a surface's box with cells. Its outer nodes lie on the box, so boundaries do too.
type grid struct {
	*Surface
	cells node
	step  [3]float64
	cell  float64 // a cell's side, in space

	divided map[cube]bool // the cubes that are divided in eight
	uneven  map[cube]bool // those, and the cubes of the same size that touch them
}

// The first and last cells along an axis are cut short, by unequal parts, which keeps
// nodes off the round numbers and planes of symmetry where zeros and poles tend to lie.
var firstCut = [3]float64{0.1372, 0.4142, 0.5321}

const bothCuts = 0.6

// Vertices closer than these shares of a cell are merged. The second is for a mesh that may have thin parts.
const plainWeldTolerance, weldTolerance = 1e-3, 1e-5

// blockCells is the side of the cubes that are meshed independently.
const blockCells = 16

func (s *Surface) newGrid(edge float64) grid {
	const cellsPerEdge = 1.1 // marching cubes make edges a little shorter than cells
	g := grid{Surface: s, cell: edge * cellsPerEdge}
	for k := range g.cells {
		g.cells[k] = max(2, int(math.Round(s.extent(k)/g.cell+bothCuts)))
		g.step[k] = (s.hi[k] - s.lo[k]) / (float64(g.cells[k]) - bothCuts)
	}
	return g
}

func (g *grid) position(n node) r3.Vec {
	var q [3]float64
	for k := range q {
		q[k] = max(g.lo[k], min(g.hi[k], g.lo[k]+(float64(n[k])-firstCut[k])*g.step[k]))
	}
	return vector(q)
}

func (g *grid) holds(cell node) bool {
	return cell[0] < g.cells[0] && cell[1] < g.cells[1] && cell[2] < g.cells[2]
}

// mayCross reports whether the surface may pass through a cube of cells.
func (g *grid) mayCross(low node, size int) bool {
	return g.holds(low) && g.field.MayVanish(r3.Box{Min: g.position(low), Max: g.position(low.corner(7, size))})
}

// blocks walks down an octree to the blocks that the surface may cross, so the
// cost follows its area. It gives up, with none, once there are more than most.
func (g *grid) blocks(ctx context.Context, most int) ([]node, error) {
	size := blockCells
	for size < slices.Max(g.cells[:]) {
		size *= 2
	}
	cubes := []node{{}}
	for size /= 2; size >= blockCells; size /= 2 {
		children := make([][]node, len(cubes))
		err := parallel.ForContext(ctx, len(cubes), 1, func(i, _ int) {
			for c := range 8 {
				if child := cubes[i].corner(c, size); g.mayCross(child, size) {
					children[i] = append(children[i], child)
				}
			}
		})
		if cubes = slices.Concat(children...); err != nil || len(cubes) > most {
			return nil, err
		}
	}
	return cubes, nil
}

// extract meshes the blocks and makes one mesh of them, in space's coordinates.
func (g *grid) extract(ctx context.Context, blocks []node) (*mesh, error) {
	pieces := make([]piece, len(blocks))
	err := parallel.ForContext(ctx, len(blocks), 8, func(lo, hi int) {
		m := &marcher{grid: g, loops: loops(), branches: map[formula.Set]branch{}, cutter: cutter{onEdges: map[[2]int32]int32{}}}
		for i := lo; i < hi; i++ {
			pieces[i] = m.march(blocks[i])
		}
	})
	if err != nil {
		return nil, err
	}
	m := stitch(pieces)
	isTrimmed := g.trim(m)
	if g.splits == nil && len(g.divided) == 0 {
		m.weld(plainWeldTolerance * g.cell)
	} else {
		m.weld(weldTolerance * g.cell)
	}
	if isTrimmed && len(g.divided) > 0 {
		m.dropScraps(g.cell * g.cell)
	}
	return m, ctx.Err()
}
