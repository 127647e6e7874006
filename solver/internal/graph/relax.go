package graph

// relaxGo is the portable twin of relax's assembly. It lowers each lane of a node's neighbours to the
// node's own plus the edge. Those that improve and were idle stop being so, and are returned in the given memory.
func relaxGo(vectors []vector, node int32, edges []edge, idle []uint8, improved []int32) []int32 {
	here, n := vectors[node], 0
	for _, e := range edges {
		there := &vectors[e.to]
		var change uint32
		for k, d := range &here {
			least := min(there[k], d+e.length)
			change, there[k] = change|(there[k]^least), least
		}
		if change != 0 && idle[e.to] != 0 {
			improved[n], idle[e.to] = e.to, 0
			n++
		}
	}
	return improved[:n]
}

// spareEdges is the room that improvements needs beyond the edges, since its assembly writes eight at a time.
const spareEdges = 8

// improvementsGo returns, in the given memory, the neighbours that a node improves, each with its new distance.
func improvementsGo(distances []uint32, node int32, edges, better []edge) []edge {
	here, n := distances[node], uint64(0)
	for _, e := range edges {
		e.length += here
		better[n] = e
		n += (uint64(e.length) - uint64(distances[e.to])) >> 63 // with no branch, which could not be predicted
	}
	return better[:n]
}
