// Package band lays a grid over a surface and picks the unknowns near it: the paper's B(S).
//
// An unknown is a grid node, with the closest point whose value it carries. A patch is a
// connected piece of the surface inside one cell, with the stencil of 4×4×4 nodes round that
// cell. An unknown's equation is taken at its collocation point: its closest point, or for a
// ghost point of the paper, its mirror point. The patch that holds that point owns the unknown,
// and gives it its stencil. Unknowns are numbered patch by patch.
//
// There are two kinds: the paper's [Tube], and [Sheets], which keeps close sheets apart.
//
// In cells, the surface Laplacian is M = E₁L − γ(I − E₃), as in (3.7) of the paper.
package band

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const (
	// margin is the number of cells kept free round the surface, so that no index is negative.
	margin = 16

	// The sizes of the pieces of work that are shared among the cores.
	patchChunk   = 1 << 10
	unknownChunk = 1 << 12
)

// Cell is the index of a grid node, and of the cell whose low corner that is.
type Cell struct{ X, Y, Z int32 }

func (c Cell) add(d Cell) Cell { return Cell{c.X + d.X, c.Y + d.Y, c.Z + d.Z} }
func (c Cell) vec() r3.Vec     { return r3.Vec{X: float64(c.X), Y: float64(c.Y), Z: float64(c.Z)} }

// Block returns the cell of a grid 2^shift times as coarse that holds c.
func (c Cell) Block(shift int) Cell { return Cell{c.X >> shift, c.Y >> shift, c.Z >> shift} }

func cellAt(p r3.Vec) Cell { return Cell{int32(p.X), int32(p.Y), int32(p.Z)} }

// Grid is a uniform grid.
type Grid struct {
	Origin r3.Vec
	Dx     float64
}

// InCells returns a point in grid coordinates.
func (g Grid) InCells(p r3.Vec) r3.Vec { return r3.Scale(1/g.Dx, r3.Sub(p, g.Origin)) }

// Position returns where a node is.
func (g Grid) Position(node Cell) r3.Vec { return r3.Add(g.Origin, r3.Scale(g.Dx, node.vec())) }

// Band is the unknowns near a surface. It is immutable.
type Band struct {
	Grid
	Surface shape.Proxy
	Bulges  func() *shape.Bulges // those of a smooth Surface
	Gamma   float64              // the penalty γ: twice the dimension

	// By patch.
	Cells    []Cell
	Stencils []stencil.Stencil
	first    []int32    // its first unknown; one more entry ends the last patch
	span     [][2]int32 // the least and greatest patch whose unknowns it reads or owns
	readers  graph      // the patches that read its unknowns

	// By unknown.
	Nodes   []Cell
	Closest []trimesh.SurfacePoint // closest points
	Offsets []r3.Vec               // its collocation point, from the low corner of its patch's cell
	Owners  []int32                // its patch

	locate    func(trimesh.SurfacePoint) int32 // the patch that holds a point
	curvature func() Vectors                   // M cp
}

// Size returns the number of unknowns.
func (b *Band) Size() int { return len(b.Nodes) }

// Unknowns returns the range of a patch's unknowns.
func (b *Band) Unknowns(patch int32) (lo, hi int32) { return b.first[patch], b.first[patch+1] }

// Middle returns the mean of a patch's collocation points, in cells.
func (b *Band) Middle(patch int32) r3.Vec {
	lo, hi := b.Unknowns(patch)
	var sum r3.Vec
	for _, offset := range b.Offsets[lo:hi] {
		sum = r3.Add(sum, offset)
	}
	return r3.Add(b.Cells[patch].vec(), r3.Scale(1/float64(hi-lo), sum))
}

// Probe is a point at which fields can be interpolated.
type Probe struct {
	Offset r3.Vec
	Patch  int32
}

// Probe returns the probe at a surface point.
func (b *Band) Probe(s trimesh.SurfacePoint) Probe {
	patch := b.locate(s)
	return Probe{r3.Sub(b.InCells(s.At), b.Cells[patch].vec()), patch}
}

// Interpolate returns E₃u at a probe.
func (b *Band) Interpolate(u []float64, p Probe) float64 {
	value, _ := b.Stencils[p.Patch].Tangent(u, p.Offset)
	return value
}

// NearestUnknown returns the unknown, of those at the corners of a probe's cell, whose closest point is nearest to it.
func (b *Band) NearestUnknown(p Probe) (nearest int32) {
	at, least := r3.Add(b.Position(b.Cells[p.Patch]), r3.Scale(b.Dx, p.Offset)), math.Inf(1)
	for _, slot := range &stencil.Inner {
		unknown := b.Stencils[p.Patch][slot]
		if d := r3.Norm2(r3.Sub(b.Closest[unknown].At, at)); d < least {
			nearest, least = unknown, d
		}
	}
	return nearest
}

// Apply sets out to (E₁L + γE₃)u = (M + γ)u on the unknowns of a patch.
func (b *Band) Apply(patch int32, u, out []float64) {
	lo, hi := b.Unknowns(patch)
	b.Stencils[patch].Apply(u, b.Offsets[lo:hi], b.Gamma, out)
}

// Laplacian sets out to Mu.
func (b *Band) Laplacian(u, out []float64) {
	b.EachPatch(func(patch, lo, hi int32) {
		b.Apply(patch, u, out[lo:hi])
		for i := lo; i < hi; i++ {
			out[i] -= b.Gamma * u[i]
		}
	})
}

// EachPatch calls do, on all cores, with each patch that has unknowns, and their range.
func (b *Band) EachPatch(do func(patch, lo, hi int32)) {
	parallel.For(len(b.Cells), patchChunk, func(from, to int) {
		for patch := int32(from); patch < int32(to); patch++ {
			if lo, hi := b.Unknowns(patch); lo < hi {
				do(patch, lo, hi)
			}
		}
	})
}

// EachUnknown calls do for each unknown, on all cores.
func (b *Band) EachUnknown(do func(unknown int)) {
	parallel.For(b.Size(), unknownChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			do(i)
		}
	})
}

// Lanes returns the number of lanes, from 2 to 16: the ranges of patches that a Gauss-Seidel sweep runs side by side.
// More lanes use more cores, but leave more patches between them, which are swept on one.
// It depends on the band alone, so that results do not depend on the machine.
func (b *Band) Lanes() int { return int(min(max(math.Sqrt(float64(b.Size())/400_000), 1), 8)) * 2 }

// Inside reports whether a patch touches only unknowns of the patches in [lo, hi).
// Such patches of different lanes can be swept at the same time. The rest are swept afterwards.
func (b *Band) Inside(patch, lo, hi int32) bool {
	return b.span[patch][0] >= lo && b.span[patch][1] < hi
}

// MostUnknowns returns the most unknowns that any patch has.
func (b *Band) MostUnknowns() (most int) {
	for patch := range b.Cells {
		most = max(most, int(b.first[patch+1]-b.first[patch]))
	}
	return most
}

// sortUnknowns renumbers the unknowns patch by patch, and returns each one's new number.
// collocation takes an unknown's old number.
func (b *Band) sortUnknowns(collocation func(unknown int) r3.Vec) (renumbered []int32) {
	var order []int32
	b.first, order = csr.Group(len(b.Cells), b.Owners)
	n := b.Size()
	renumbered = make([]int32, n)
	nodes, points, owners := make([]Cell, n), hugepage.Make[trimesh.SurfacePoint](n), make([]int32, n)
	b.Offsets = hugepage.Make[r3.Vec](n)
	b.EachUnknown(func(i int) {
		old := order[i]
		renumbered[old] = int32(i)
		nodes[i], points[i], owners[i] = b.Nodes[old], b.Closest[old], b.Owners[old]
		b.Offsets[i] = r3.Sub(b.InCells(collocation(int(old))), b.Cells[owners[i]].vec())
	})
	b.Nodes, b.Closest, b.Owners = nodes, points, owners
	return renumbered
}

// UnknownsByValue groups the unknowns by u, in buckets of about the given width.
func (b *Band) UnknownsByValue(u []float64, width float64) *Buckets {
	least, most := floats.Min(u), floats.Max(u)
	width = max(width, (most-least)/float64(len(u)))
	keys := make([]int32, len(u))
	b.EachUnknown(func(i int) { keys[i] = int32((u[i] - least) / width) })
	start, unknowns := csr.Group(int((most-least)/width)+1, keys)
	return &Buckets{start, unknowns}
}
