package eikonal

import (
	"slices"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// mostSamplesAtOnce take no longer to solve for than a preview may.
const mostSamplesAtOnce = 50_000

// atVertices returns the solver with no samples within the edges. It is a few percent off, and more among fibres.
func (s *solver) atVertices() *solver {
	rough := *s
	rough.edges, rough.samples = slices.Repeat([]edge{{gaps: 1}}, len(s.edges)), len(s.fans.Corners)
	return &rough
}

// spreadRoughly carries the wave from a vertex, and from the edges that end there, to the other corners of its faces.
func (f *front) spreadRoughly(vertex int32) {
	const leastGain = 0.01 // of the step's time
	f.spread++
	time, label := f.times[vertex], f.labels[vertex]
	for _, corner := range f.mesh.Fan(f.fans.Corners[vertex], f.fan) {
		others := [2]int32{trimesh.Next(corner), trimesh.Previous(corner)}
		for k, to := range others {
			target, beside := f.fans.Of(to), others[1-k]
			if f.times[target] <= time {
				continue
			}
			p, q := f.corner(corner), f.corner(to)
			left := time
			if rise := f.times[f.fans.Of(beside)] - time; rise <= 0 {
				m, end := metricBetween(&p, &q), f.corner(beside)
				if share := m.departure(p.at, end.at, q.at, rise); share > 0 && share < 1 {
					left += share * rise
					p.between(&p, &end, share)
				}
			}
			if step := travel(&p, &q); left+(1+leastGain)*step < f.times[target] {
				f.lower(target, left+step, left, label)
			}
		}
	}
}
