package band

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// gridOffset shifts the grid by irrational fractions of a cell, so that the flat faces of machined parts miss its planes.
var gridOffset = r3.Vec{X: margin + 0.41421356, Y: margin + 0.53205081, Z: margin + 0.63606798}

// Sheets returns the band that gives a node one unknown for each sheet that passes near it.
//
// Two patches share the unknown at a node if a chain of linked patches joins
// them, all with that node in their stencils. Heat then cannot leak between
// sheets, however close they are.
func Sheets(ctx context.Context, s *shape.Shape, dx float64, shift r3.Vec) (*Band, error) {
	surface, err := SheetsDensity.proxy(ctx, s, dx)
	if err != nil {
		return nil, err
	}
	b := &Band{Grid: Grid{r3.Sub(s.Bounds().Min, r3.Scale(dx, r3.Add(gridOffset, shift))), dx}, Surface: surface, Gamma: 6}
	fs, err := cut(ctx, surface.Mesh, b.Grid)
	if err != nil {
		return nil, err
	}
	p := fs.patches(surface.Mesh)
	links := fs.links(p)
	fs.edges = nil
	patchOf := p.of
	b.Cells, b.Stencils = p.cells, hugepage.Make[stencil.Stencil](len(p.cells))
	b.locate = func(s trimesh.SurfacePoint) int32 { return patchOf[fs.find(s.Face, b.InCells(s.At))] }

	middles := make([]r3.Vec, len(p.cells))
	err = parallel.ForContext(ctx, len(middles), patchChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			middle := surface.Mesh.Descend(p.faces[i], r3.Add(b.Origin, r3.Scale(dx, p.cells[i].centre())))
			middles[i], p.faces[i] = r3.Sub(b.InCells(middle.At), p.cells[i].vec()), middle.Face
		}
	})
	if err != nil {
		return nil, err
	}

	var layers [4][]unknown // by their node's z, modulo 4
	parallel.Each(len(layers), func(z int) { layers[z] = b.findUnknowns(ctx, &links, middles, int32(z)) })
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	numbers, err := b.numberUnknowns(ctx, slices.Concat(layers[:]...), p.faces)
	if err != nil {
		return nil, err
	}
	var byLayer [4][]int32
	for z, layer := range layers {
		byLayer[z], numbers = numbers[:len(layer)], numbers[len(layer):]
	}
	parallel.For(len(b.Cells), patchChunk, func(lo, hi int) {
		for patch := lo; patch < hi; patch++ {
			for z := range int32(4) {
				plane, numbers := b.Stencils[patch][16*z:16*z+16], byLayer[(b.Cells[patch].Z+z-1)&3]
				for k, unknown := range plane {
					plane[k] = numbers[unknown]
				}
			}
		}
	})
	b.connect()
	b.Bulges = sync.OnceValue(func() *shape.Bulges { return new(surface.Bulges()) })
	b.curvature = sync.OnceValue(b.findCurvature)
	return b, ctx.Err()
}

// numberUnknowns finds each unknown's closest point, from a face of its patch, and returns its final number.
func (b *Band) numberUnknowns(ctx context.Context, unknowns []unknown, faces []int32) ([]int32, error) {
	n := len(unknowns)
	numbers := make([]int32, n)
	for i, u := range unknowns {
		numbers[i] = u.patch
	}
	_, order := csr.Group(len(b.Cells), numbers) // patch by patch, the mesh stays in cache
	b.Nodes, b.Closest, b.Owners = make([]Cell, n), make([]trimesh.SurfacePoint, n), make([]int32, n)
	err := parallel.ForContext(ctx, n, unknownChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			u := unknowns[order[i]]
			b.Nodes[i] = b.Cells[u.patch].add(slotOffset(int32(u.slot)))
			b.Closest[i] = b.Surface.Descend(faces[u.patch], b.Position(b.Nodes[i]))
			b.Owners[i] = b.locate(b.Closest[i])
		}
	})
	if err != nil {
		return nil, err
	}
	points := b.Closest
	renumbered := b.sortUnknowns(func(unknown int) r3.Vec { return points[unknown].At })
	b.EachUnknown(func(i int) { numbers[order[i]] = renumbered[i] })
	return numbers, nil
}

// unknown is an unknown before it has its number: a slot in the stencil of the patch that is nearest to its node.
type unknown struct {
	patch    int32
	nearness float32 // 100 less the squared distance in cells, so that any patch beats the zero value
	slot     uint8
}

// slotOffset returns the node of a stencil's slot, from the low corner of its cell.
func slotOffset(slot int32) Cell { return Cell{slot&3 - 1, slot>>2&3 - 1, slot>>4 - 1} }

// findUnknowns finds the unknowns whose node is at z modulo 4, and enters them in the stencils.
//
// A stencil has exactly one node of each residue modulo 4, so the 64 residues are separate
// union-find problems over the patches. Two linked patches share three of their four nodes
// along the link, so they are joined in every problem but those of the fourth residue.
// Each set of joined patches is one unknown. middles has a point of each patch, within its cell.
func (b *Band) findUnknowns(ctx context.Context, links *links, middles []r3.Vec, z int32) []unknown {
	n := len(b.Cells)
	alongZ, alongZY := unionfind.New(n), make(unionfind.Sets, n)
	var line [4]unionfind.Sets // by x
	for x := range line {
		line[x] = make(unionfind.Sets, n)
	}
	unknowns := make([]unknown, 0, n*5/4)
	links.join(alongZ, 2, z)
	for y := int32(0); y < 4 && ctx.Err() == nil; y++ {
		copy(alongZY, alongZ)
		links.join(alongZY, 1, y)
		var bases [4]int32
		for x, sets := range line {
			copy(sets, alongZY)
			links.join(sets, 0, int32(x))
			_, count := sets.Labels()
			bases[x] = int32(len(unknowns))
			unknowns = append(unknowns, make([]unknown, count)...)
		}
		for patch, c := range b.Cells {
			first := (y-c.Y+1)&3<<2 | (z-c.Z+1)&3<<4
			offset := r3.Sub(slotOffset(first).vec(), middles[patch])
			across := offset.Y*offset.Y + offset.Z*offset.Z
			for k := range int32(4) {
				x, along := (c.X+k-1)&3, offset.X+float64(k)
				number, nearness := bases[x]+line[x][patch], float32(100-across-along*along)
				if b.Stencils[patch][first+k] = number; nearness > unknowns[number].nearness {
					unknowns[number] = unknown{int32(patch), nearness, uint8(first + k)}
				}
			}
		}
	}
	return unknowns
}
