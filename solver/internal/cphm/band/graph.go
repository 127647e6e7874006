package band

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// graph leads from each patch to those whose equations read its unknowns: the ways that heat can flow.
type graph struct {
	start []int32
	edges []edge
}

type edge struct {
	to     int32
	length float32 // in cells
}

func (g *graph) from(patch int32) []edge { return g.edges[g.start[patch]:g.start[patch+1]] }

// connect fills in readers and span, once the stencils are known.
func (b *Band) connect() {
	n := len(b.Cells)
	b.span = make([][2]int32, n)
	middles := make([]r3.Vec, n)
	reads, counts := make([][]int32, parallel.Chunks(n, patchChunk)), make([]uint8, n)
	parallel.For(n, patchChunk, func(from, to int) {
		list := make([]int32, 0, 24*patchChunk)
		var seen [1024]int32 // drops repeats: by an owner's low bits, its last place in the list, plus one
		for patch := int32(from); patch < int32(to); patch++ {
			lo, hi := b.Unknowns(patch)
			if lo == hi {
				continue
			}
			middles[patch] = b.Middle(patch)
			first, span := len(list), [2]int32{patch, patch}
			for _, unknown := range &b.Stencils[patch] {
				owner := b.Owners[unknown]
				if at := int(seen[owner&1023]); owner != patch && (at <= first || list[at-1] != owner) {
					list = append(list, owner)
					seen[owner&1023] = int32(len(list))
					span = [2]int32{min(span[0], owner), max(span[1], owner)}
				}
			}
			b.span[patch], counts[patch] = span, uint8(len(list)-first)
		}
		reads[from/patchChunk] = list
	})

	b.readers = b.transpose(reads, counts, middles)
}

// transpose makes the graph of readers from what each patch reads, given as a list for each chunk and a count for each patch.
func (b *Band) transpose(reads [][]int32, counts []uint8, middles []r3.Vec) graph {
	n := len(b.Cells)
	// Each lane finds the readers of its own range of patches.
	eachRead := func(visit func(owner, reader int32)) {
		parallel.For(n, n/b.Lanes()+1, func(from, to int) {
			lo, hi := int32(from), int32(to)
			for chunk, list := range reads {
				for reader := int32(chunk * patchChunk); len(list) > 0; reader++ {
					if span := b.span[reader]; span[0] < hi && span[1] >= lo {
						for _, owner := range list[:counts[reader]] {
							if lo <= owner && owner < hi {
								visit(owner, reader)
							}
						}
					}
					list = list[counts[reader]:]
				}
			}
		})
	}
	sorter := csr.NewSorter(n)
	eachRead(func(owner, _ int32) { sorter.Count(owner) })
	edges := hugepage.Make[edge](sorter.Allot())
	eachRead(func(owner, reader int32) {
		edges[sorter.Place(owner)] = edge{reader, float32(vec.Chord(middles[owner], middles[reader]))}
	})
	return graph{sorter.Starts(), edges}
}

// Readers yields the patches whose stencils hold unknowns of the given one.
func (b *Band) Readers(patch int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, e := range b.readers.from(patch) {
			if !yield(e.to) {
				return
			}
		}
	}
}

// WholeGrid is the shift for which [Band.Pieces] gives the surface's connected parts.
const WholeGrid = 31

// Pieces labels each patch with the connected piece, within a block of 2^shift
// cells a side, that it belongs to. Patches with no unknowns do not count, and get label 0.
func (b *Band) Pieces(shift int) (labels []int32, count int) {
	sets := unionfind.New(len(b.Cells))
	for patch, cell := range b.Cells {
		block := cell.Block(shift)
		for _, e := range b.readers.from(int32(patch)) {
			if sets[e.to] != sets[patch] && b.Cells[e.to].Block(shift) == block {
				sets.Join(int32(patch), e.to)
			}
		}
	}
	labels, numbers := make([]int32, len(b.Cells)), make([]int32, len(b.Cells))
	for patch := range int32(len(b.Cells)) {
		if lo, hi := b.Unknowns(patch); lo < hi {
			root := sets.Find(patch)
			if numbers[root] == 0 {
				count++
				numbers[root] = int32(count)
			}
			labels[patch] = numbers[root] - 1
		}
	}
	return labels, count
}

// Buckets is patches or unknowns, grouped by a rough distance.
type Buckets struct {
	start, members []int32
}

// BucketWidth is the range of distance, in cells, of one bucket of [Band.Buckets]. Wider ones are quicker to fill, and rougher.
const BucketWidth = 0.5

// Len returns the number of buckets.
func (r *Buckets) Len() int { return len(r.start) - 1 }

// Range returns the members of the buckets from lo up to hi, as far as they exist. Each bucket is sorted.
func (r *Buckets) Range(lo, hi int) []int32 {
	return r.members[r.start[min(max(lo, 0), r.Len())]:r.start[min(max(hi, 0), r.Len())]]
}

// Buckets groups the patches by their distance from the seeds, up to a limit, by Dijkstra's
// algorithm on the graph of readers. Crossing a cell costs rate[patch], or 1 if rate is nil.
func (b *Band) Buckets(seeds []trimesh.Seed, rate []float32, limit float64) *Buckets {
	distance := slices.Repeat([]float32{float32(limit)}, len(b.Cells))
	bucketOf := slices.Repeat([]int32{-1}, len(b.Cells))
	// A queue for each bucket stands in for a heap (Dial, 1969). A patch is final once its bucket comes up.
	queues := [][]int32{nil}
	for _, seed := range seeds {
		patch := b.Owners[b.NearestUnknown(b.Probe(seed.SurfacePoint))]
		distance[patch], queues[0] = 0, append(queues[0], patch)
	}
	count := 0
	for k := 0; k < len(queues); k++ {
		for len(queues[k]) > 0 {
			patch, cost := queues[k][0], float32(1)
			queues[k] = queues[k][1:]
			if bucketOf[patch] >= 0 {
				continue
			}
			bucketOf[patch], count = int32(k), k+1
			if rate != nil {
				cost = rate[patch]
			}
			here := distance[patch]
			for _, e := range b.readers.from(patch) {
				if d := here + cost*e.length; d < distance[e.to] {
					distance[e.to] = d
					bucket := max(k, int(d/BucketWidth))
					for len(queues) <= bucket {
						queues = append(queues, nil)
					}
					queues[bucket] = append(queues[bucket], e.to)
				}
			}
		}
		queues[k] = nil
	}
	start, patches := csr.Group(count, bucketOf)
	return &Buckets{start, patches}
}

// Everywhere is the limit of Buckets that leaves no reachable patch out.
const Everywhere = math.MaxFloat32
