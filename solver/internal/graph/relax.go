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
