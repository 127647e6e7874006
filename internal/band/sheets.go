package band

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/disjoint"
	"github.com/cphm-go/cphm/internal/parallel"
	"github.com/cphm-go/cphm/internal/shape"
	"github.com/cphm-go/cphm/internal/stencil"
	"github.com/cphm-go/cphm/internal/trimesh"
)

// skew shifts the grid by odd fractions of a cell, so that the flat faces of machined parts miss its planes.
var skew = r3.Vec{X: margin + 0.41421356, Y: margin + 0.53205081, Z: margin + 0.63606798}

// Sheets returns the band that gives a node one unknown for each sheet that passes near it.
//
// Two patches share the unknown at a node if a chain of linked patches joins
// them, all with that node in their stencils. Heat then cannot leak between
// sheets, however close they are.
func Sheets(ctx context.Context, s *shape.Shape, dx float64) (*Band, error) {
	surface, err := SheetsDensity.scaffold(ctx, s, dx)
	if err != nil {
		return nil, err
	}
	b := &Band{Grid: Grid{r3.Sub(s.Bounds().Min, r3.Scale(dx, skew)), dx}, Surface: surface, Gamma: 6}
	fs, err := cut(ctx, surface.Mesh, b.Grid)
	if err != nil {
		return nil, err
	}
	p := fs.patches(surface.Mesh)
	links := fs.links(p)
	fs.edges = nil
	patchOf := p.of
	b.Cells, b.Stencils = p.cells, make([]stencil.Stencil, len(p.cells))
	b.locate = func(s trimesh.Spot) int32 { return patchOf[fs.find(s.Face, b.InCells(s.At))] }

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

	var layers [4][]unknown
	parallel.Each(len(layers), func(z int) { layers[z] = b.findUnknowns(ctx, &links, middles, int32(z)) })
	unknowns := slices.Concat(layers[:]...)
	b.Nodes, b.Spots, b.Owners = make([]Cell, len(unknowns)), make([]trimesh.Spot, len(unknowns)), make([]int32, len(unknowns))
	err = parallel.ForContext(ctx, len(unknowns), rowChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			u := unknowns[i]
			b.Nodes[i] = b.Cells[u.patch].add(slotOffset(int32(u.slot)))
			b.Spots[i] = surface.Descend(p.faces[u.patch], b.Position(b.Nodes[i]))
			b.Owners[i] = b.locate(b.Spots[i])
		}
	})
	if err != nil {
		return nil, err
	}

	spots := b.Spots
	renumbered := b.sortRows(func(row int) r3.Vec { return spots[row].At })
	var numbers [4][]int32
	for z, layer := range layers {
		numbers[z], renumbered = renumbered[:len(layer)], renumbered[len(layer):]
	}
	parallel.For(len(b.Cells), patchChunk, func(lo, hi int) {
		for patch := lo; patch < hi; patch++ {
			for slot, unknown := range &b.Stencils[patch] {
				b.Stencils[patch][slot] = numbers[(b.Cells[patch].Z+int32(slot>>4)-1)&3][unknown]
			}
		}
	})
	b.connect()
	b.bends = sync.OnceValue(b.findBends)
	return b, ctx.Err()
}

// unknown is a slot of the patch that comes nearest to it.
type unknown struct {
	patch    int32
	distance float32
	slot     uint8
}

func slotOffset(slot int32) Cell { return Cell{slot&3 - 1, slot>>2&3 - 1, slot>>4 - 1} }

// findUnknowns numbers the unknowns whose node is at z modulo 4, and enters them in the stencils.
//
// A stencil has exactly one node of each residue modulo 4, so the 64 residues are
// separate problems: in each, linked patches share their node unless it is on
// the low side of the low patch's stencil.
func (b *Band) findUnknowns(ctx context.Context, links *[3][]link, middles []r3.Vec, z int32) []unknown {
	n := len(b.Cells)
	join := func(sets disjoint.Sets, axis int, residue int32) {
		for _, l := range links[axis] {
			c := b.Cells[l.low]
			if ([3]int32{c.X, c.Y, c.Z}[axis]-1)&3 != residue {
				sets.Join(l.low, l.high)
			}
		}
	}
	alongZ, alongZY, alongZYX := disjoint.New(n), make(disjoint.Sets, n), make(disjoint.Sets, n)
	unknowns := make([]unknown, 0, n*5/4)
	join(alongZ, 2, z)
	for y := range int32(4) {
		copy(alongZY, alongZ)
		join(alongZY, 1, y)
		for x := int32(0); x < 4 && ctx.Err() == nil; x++ {
			copy(alongZYX, alongZY)
			join(alongZYX, 0, x)
			labels, _ := alongZYX.Labels()
			base := int32(len(unknowns))
			for patch, c := range b.Cells {
				slot, number := (x-c.X+1)&3|(y-c.Y+1)&3<<2|(z-c.Z+1)&3<<4, base+labels[patch]
				b.Stencils[patch][slot] = number
				u := unknown{int32(patch), float32(r3.Norm2(r3.Sub(slotOffset(slot).vec(), middles[patch]))), uint8(slot)}
				if int(number) == len(unknowns) {
					unknowns = append(unknowns, u)
				} else if u.distance < unknowns[number].distance {
					unknowns[number] = u
				}
			}
		}
	}
	return unknowns
}
