package exact

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A large mesh has too many windows to keep. So it is cut into blocks of faces, and only the windows that
// enter a block are kept. To read points within the faces of a block, they are propagated across it again.

const (
	// minBlockShift makes blocks of 1024 faces. Smaller ones are quicker to read a point in, and keep more windows.
	minBlockShift = 10
	pageSize      = 1 << 12
	// maxArchived, in windows of 48 bytes, is how many are kept before the blocks are doubled.
	maxArchived = 4 << 20
)

// blocks is the faces in Morton order. A block is a range of it, whose size is a power of two.
type blocks struct {
	order, rank []int32
	borders     []bool // by vertex: it is between the lanes
}

func (s *Solver) findBlocks() blocks {
	b := blocks{order: morton.Order(morton.Codes(len(s.mesh.Faces), s.mesh.Bounds(), s.middleOfLongestEdge)), rank: make([]int32, len(s.mesh.Faces))}
	for i, face := range b.order {
		b.rank[face] = int32(i)
	}
	b.borders = s.findBorders(b.rank)
	return b
}

// middleOfLongestEdge stands for a face in the order. Slivers that lie side by side have theirs close together, and their centroids need not be.
func (s *Solver) middleOfLongestEdge(face int32) r3.Vec {
	a, b, c := s.mesh.Triangle(face)
	ab, bc, ca := r3.Norm2(r3.Sub(a, b)), r3.Norm2(r3.Sub(b, c)), r3.Norm2(r3.Sub(c, a))
	switch {
	case ab >= bc && ab >= ca:
		return vec.Lerp(a, b, 0.5)
	case bc >= ca:
		return vec.Lerp(b, c, 0.5)
	}
	return vec.Lerp(c, a, 0.5)
}

// archive is the windows that enter each block.
type archive struct {
	blocks
	mesh    *trimesh.Mesh
	shift   int
	pages   [][][]window         // by lane. Pages of a fixed size spare the copying of a growing list
	byBlock map[int32][][]window // each a list that a half-edge had
}

func (a *archive) blockOf(face int32) int32 { return a.rank[face] >> a.shift }

func (a *archive) isEntry(h int32) bool {
	e := a.mesh.Edge(h)
	return e.Fork || a.blockOf(h/3) != a.blockOf(e.Twin/3)
}

// newArchive returns an archive that the fronts will fill.
func newArchive(s *Solver, all lanes) *archive {
	a := &archive{blocks: s.blocks(), mesh: s.mesh, shift: minBlockShift, pages: make([][][]window, len(all))}
	for lane, f := range all {
		f.watch = func(h int32, windows []window) {
			if windows[0].depth > 0 && a.isEntry(h) {
				a.add(lane, h, windows)
			}
		}
	}
	return a
}

func (a *archive) add(lane int, h int32, windows []window) {
	pages := a.pages[lane]
	if n := len(pages); n == 0 || len(pages[n-1])+len(windows) > pageSize {
		pages = append(pages, make([]window, 0, pageSize))
		a.pages[lane] = pages
	}
	pages[len(pages)-1] = appendOn(pages[len(pages)-1], h, windows)
}

// limit doubles the blocks if there are too many windows, and drops those that then enter none.
func (a *archive) limit() {
	count := 0
	for _, pages := range a.pages {
		count += len(pages) * pageSize
	}
	if count <= maxArchived || len(a.order)>>a.shift == 0 {
		return
	}
	a.shift++
	for lane, pages := range a.pages {
		a.pages[lane] = nil
		for _, page := range pages {
			for run := range runs(page) {
				if a.isEntry(run[0].edge) {
					a.add(lane, run[0].edge, run)
				}
			}
		}
	}
}

func (a *archive) index() {
	a.byBlock = map[int32][][]window{}
	for _, page := range slices.Concat(a.pages...) {
		for run := range runs(page) {
			block := a.blockOf(run[0].edge / 3)
			a.byBlock[block] = append(a.byBlock[block], run)
		}
	}
}

// replay shows the targets the windows of their faces, a block at a time, on all cores.
func (f *Field) replay(ctx context.Context, targets []*target) {
	if len(targets) == 0 {
		return
	}
	a, keys := f.archive, make([]int32, len(targets))
	for i, t := range targets {
		keys[i] = a.blockOf(t.Face)
	}
	count := len(a.order)>>a.shift + 1
	start, order := csr.Group(count, keys)
	parallel.Each(count, func(block int) {
		byFace := map[int32][]*target{}
		for _, i := range order[start[block]:start[block+1]] {
			byFace[targets[i].Face] = append(byFace[targets[i].Face], targets[i])
		}
		if len(byFace) > 0 && ctx.Err() == nil {
			f.replayBlock(ctx, int32(block), byFace)
		}
	})
}

func (f *Field) replayBlock(ctx context.Context, block int32, targets map[int32][]*target) {
	const manyWindows = 32 // for a look at the context to cost little beside them
	a, front := f.archive, f.takeFront(f.Radius)
	defer front.release()
	front.partition = partition{a.rank, a.shift, -1, block}
	front.watch = func(h int32, windows []window) {
		for _, t := range targets[h/3] {
			if len(windows) > manyWindows && ctx.Err() != nil {
				return
			}
			t.consider(f.mesh, h, windows)
		}
	}
	faces := a.order[int(block)<<a.shift : min(int(block+1)<<a.shift, len(a.order))]
	for _, face := range faces {
		for corner := 3 * face; corner < 3*face+3; corner++ {
			front.accept(f.vertices.at(f.fans.Of(corner)))
		}
	}
	for _, face := range faces {
		for _, p := range f.piecesIn[face] {
			front.place(p)
		}
	}
	for _, run := range a.byBlock[block] {
		front.load(run)
	}
	front.advance(ctx, math.Inf(1))
}
