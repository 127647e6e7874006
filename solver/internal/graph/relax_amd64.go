//go:build !purego

package graph

import "golang.org/x/sys/cpu"

// These are variables so that the tests can try each version that the processor has.
var hasAVX2, hasAVX512 = cpu.X86.HasAVX2, cpu.X86.HasAVX512F

// relax is relaxGo, for at least one edge.
func relax(vectors []vector, node int32, edges []edge, idle []uint8) uint64 {
	switch {
	case hasAVX512:
		return relaxAVX512(&vectors[0], &vectors[node], &edges[0], len(edges), &idle[0])
	case hasAVX2:
		return relaxAVX2(&vectors[0], &vectors[node], &edges[0], len(edges), &idle[0])
	}
	return relaxGo(vectors, node, edges, idle)
}

//go:noescape
func relaxAVX2(vectors, here *vector, edges *edge, n int, idle *uint8) uint64

//go:noescape
func relaxAVX512(vectors, here *vector, edges *edge, n int, idle *uint8) uint64

// improvements is improvementsGo, for at least one edge.
//
//go:noescape
func improvements(distances []uint32, here uint32, edges []edge) uint64

// prefetch asks for a node's edges ahead of its visit. On a large graph they are seldom in the cache.
//
//go:noescape
func prefetch(edges []edge)
