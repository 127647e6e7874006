package graph

// maskBits is how many edges the functions here take at once. They answer with a bit for each, the first edge's
// lowest. Whether an edge improves anything cannot be predicted, so a branch or a list would stall the processor.
const maskBits = 64

// relaxGo is the portable twin of relax's assembly. It lowers each lane of a node's neighbours to the
// node's own plus the edge. Those that improve and were idle stop being so, and their edges are returned.
func relaxGo(vectors []vector, node int32, edges []edge, idle []uint8) (woken uint64) {
	here := vectors[node]
	for i, e := range edges {
		there := &vectors[e.to]
		var change uint32
		for k, d := range &here {
			least := min(there[k], d+e.length)
			change, there[k] = change|(there[k]^least), least
		}
		if change != 0 && idle[e.to] != 0 {
			woken, idle[e.to] = woken|1<<i, 0
		}
	}
	return woken
}

// improvementsGo returns the edges that give a neighbour less than it has, from a node at the distance here.
func improvementsGo(distances []uint32, here uint32, edges []edge) (better uint64) {
	for i := len(edges) - 1; i >= 0; i-- {
		better = 2*better + (uint64(here+edges[i].length)-uint64(distances[edges[i].to]))>>63
	}
	return better
}
