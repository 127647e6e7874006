package implicit

import "sync"

// A cubeEdge runs from a corner of a cell, up along an axis.
type cubeEdge struct{ corner, axis int }

// loops holds, for each set of negative corners, the closed chains of edges along
// which the surface cuts a cell: the marching cubes table, worked out from its sides.
var loops = sync.OnceValue(func() *[256][][]cubeEdge {
	var table [256][][]cubeEdge
	for negative := range table {
		table[negative] = chain(cuts(negative))
	}
	return &table
})

// cuts links each crossed edge to the next one round the surface. On a side
// whose signs alternate, the positive corners are cut off. That depends on the
// side alone, so the two cells that share it agree, and the mesh has no cracks.
func cuts(negative int) map[cubeEdge]cubeEdge {
	next := map[cubeEdge]cubeEdge{}
	for side := range 6 {
		base, u, v := side/3<<(side%3), 1<<((side+1)%3), 1<<((side+2)%3)
		if base == 0 {
			u, v = v, u
		}
		corners := [4]int{base, base | u, base | u | v, base | v} // anticlockwise, from outside
		isNegative := func(i int) bool { return negative>>corners[i%4]&1 == 1 }
		edgeAfter := func(i int) cubeEdge {
			a, b := corners[i%4], corners[(i+1)%4]
			return cubeEdge{a & b, (a ^ b) / 2}
		}
		for i := range corners {
			if !isNegative(i) || isNegative(i+1) {
				continue
			}
			j := i + 1
			for !isNegative(j + 1) {
				j++
			}
			next[edgeAfter(j)] = edgeAfter(i)
		}
	}
	return next
}

func chain(next map[cubeEdge]cubeEdge) [][]cubeEdge {
	var all [][]cubeEdge
	for i := range 8 * 3 {
		var loop []cubeEdge
		for e := (cubeEdge{i / 3, i % 3}); ; {
			after, ok := next[e]
			if !ok {
				break
			}
			delete(next, e)
			loop, e = append(loop, e), after
		}
		if loop != nil {
			all = append(all, loop)
		}
	}
	return all
}
