//go:build !purego

package graph

import "golang.org/x/sys/cpu"

// These are variables so that the tests can try each version that the processor has.
var hasAVX2, hasAVX512 = cpu.X86.HasAVX2, cpu.X86.HasAVX512VL && cpu.X86.HasBMI2

// relax is relaxGo. The memory for the improved nodes needs room for one more than there are edges.
func relax(vectors []vector, node int32, edges []edge, idle []uint8, improved []int32) []int32 {
	if !hasAVX2 || len(edges) == 0 {
		return relaxGo(vectors, node, edges, idle, improved)
	}
	room := improved[:len(edges)+1]
	if hasAVX512 {
		return room[:relaxAVX512(&vectors[0], &vectors[node], &edges[0], len(edges), &idle[0], &room[0])]
	}
	return room[:relaxAVX2(&vectors[0], &vectors[node], &edges[0], len(edges), &idle[0], &room[0])]
}

// improvements is improvementsGo.
func improvements(distances []uint32, node int32, edges, better []edge) []edge {
	if !hasAVX512 || len(edges) == 0 {
		return improvementsGo(distances, node, edges, better)
	}
	room := better[:len(edges)+spareEdges]
	return room[:improvementsAVX512(&distances[0], distances[node], &edges[0], len(edges), &room[0])]
}

//go:noescape
func relaxAVX2(vectors, here *vector, edges *edge, n int, idle *uint8, improved *int32) int

//go:noescape
func relaxAVX512(vectors, here *vector, edges *edge, n int, idle *uint8, improved *int32) int

//go:noescape
func improvementsAVX512(distances *uint32, here uint32, edges *edge, n int, better *edge) int

// prefetch asks for a node's edges ahead of its visit. On a large graph they are seldom in the cache.
//
//go:noescape
func prefetch(edges []edge)
