package trimesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Contours returns the connected curves along which a function, linear on each face, is at a level.
// A curve that is closed ends with its first point. Faces with an infinite value are left out.
func Contours(positions []r3.Vec, faces [][3]int32, values []float64, level float64) (lines [][]r3.Vec) {
	for _, chain := range chains(contour(faces, values, level)) {
		line := make([]r3.Vec, len(chain))
		for i, c := range chain {
			line[i] = vec.Lerp(positions[c.below], positions[c.above], (level-values[c.below])/(values[c.above]-values[c.below]))
		}
		if line = slices.Compact(line); len(line) > 1 {
			lines = append(lines, line)
		}
	}
	return lines
}

// levelEdge is an edge that a level passes through.
type levelEdge struct{ below, above int32 }

// contour returns the level's segment in each face that has one.
func contour(faces [][3]int32, values []float64, level float64) (segments [][2]levelEdge) {
	for _, face := range faces {
		edges := make([]levelEdge, 0, 2)
		for k, a := range face {
			b := face[(k+1)%3]
			if values[a] > values[b] {
				a, b = b, a
			}
			if values[a] <= level && level < values[b] && !math.IsInf(values[b], 1) {
				edges = append(edges, levelEdge{a, b})
			}
		}
		if len(edges) == 2 {
			segments = append(segments, [2]levelEdge(edges))
		}
	}
	return segments
}

// chains joins segments end to end, as far as they go.
func chains(segments [][2]levelEdge) (all [][]levelEdge) {
	meeting, used := map[levelEdge][]int{}, make([]bool, len(segments))
	for i, s := range segments {
		meeting[s[0]], meeting[s[1]] = append(meeting[s[0]], i), append(meeting[s[1]], i)
	}
	extend := func(chain []levelEdge) []levelEdge {
		for {
			end := chain[len(chain)-1]
			k := slices.IndexFunc(meeting[end], func(i int) bool { return !used[i] })
			if k < 0 {
				return chain
			}
			i := meeting[end][k]
			if used[i] = true; segments[i][0] == end {
				chain = append(chain, segments[i][1])
			} else {
				chain = append(chain, segments[i][0])
			}
		}
	}
	for i, s := range segments {
		if !used[i] {
			chain := extend([]levelEdge{s[0]})
			slices.Reverse(chain)
			all = append(all, extend(chain))
		}
	}
	return all
}
