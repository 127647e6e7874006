package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Isoline is a connected curve at one distance. If it is closed, its last point repeats its first.
type Isoline struct {
	Level  float64
	Points []r3.Vec
}

// Isolines returns the curves at each of the levels, in their order.
func (f *Field) Isolines(levels ...float64) []Isoline {
	lines, _ := f.IsolinesContext(context.Background(), levels...) // it fails only when cancelled
	return lines
}

// IsolinesContext is Isolines, but can be cancelled.
func (f *Field) IsolinesContext(ctx context.Context, levels ...float64) (lines []Isoline, err error) {
	points, faces := f.solver.Mesh()
	distances := f.distances(ctx, points)
	for _, level := range levels {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, chain := range chains(contour(faces, distances, level)) {
			line := make([]r3.Vec, len(chain))
			for i, c := range chain {
				t := (level - distances[c.below]) / (distances[c.above] - distances[c.below])
				line[i] = vec.Lerp(points.positions[c.below], points.positions[c.above], t)
			}
			if line = slices.Compact(line); len(line) > 1 {
				lines = append(lines, Isoline{level, line})
			}
		}
	}
	return lines, nil
}

// crossing is an edge that a level passes through.
type crossing struct{ below, above int32 }

// contour returns the level's segment in each face that has one.
func contour(faces [][3]int32, values []float64, level float64) (segments [][2]crossing) {
	for _, face := range faces {
		crossings := make([]crossing, 0, 2)
		for k, a := range face {
			b := face[(k+1)%3]
			if values[a] > values[b] {
				a, b = b, a
			}
			if values[a] <= level && level < values[b] && !math.IsInf(values[b], 1) {
				crossings = append(crossings, crossing{a, b})
			}
		}
		if len(crossings) == 2 {
			segments = append(segments, [2]crossing(crossings))
		}
	}
	return segments
}

// chains joins segments end to end, as far as they go.
func chains(segments [][2]crossing) (all [][]crossing) {
	meeting, used := map[crossing][]int{}, make([]bool, len(segments))
	for i, s := range segments {
		meeting[s[0]], meeting[s[1]] = append(meeting[s[0]], i), append(meeting[s[1]], i)
	}
	extend := func(chain []crossing) []crossing {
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
			chain := extend([]crossing{s[0]})
			slices.Reverse(chain)
			all = append(all, extend(chain))
		}
	}
	return all
}
