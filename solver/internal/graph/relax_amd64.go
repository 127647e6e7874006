//go:build !purego

package graph

import "golang.org/x/sys/cpu"

// relax is relaxGo. The memory for the improved nodes needs room for one more than there are edges.
func relax(vectors []vector, node int32, edges []edge, idle []uint8, improved []int32) []int32 {
	if !cpu.X86.HasAVX2 || len(edges) == 0 {
		return relaxGo(vectors, node, edges, idle, improved)
	}
	return improved[:relaxAVX2(&vectors[0], &vectors[node], &edges[0], len(edges), &idle[0], &improved[:len(edges)+1][0])]
}

//go:noescape
func relaxAVX2(vectors, here *vector, edges *edge, n int, idle *uint8, improved *int32) int

// prefetch asks for a node's edges ahead of its visit. On a large graph they are seldom in the cache.
//
//go:noescape
func prefetch(edges []edge)
