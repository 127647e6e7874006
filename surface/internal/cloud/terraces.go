package cloud

import (
	"math"
	"slices"
)

const (
	// maxDepthStep, in radii of the smallest patch, is the tallest step that is taken for a scanner's and not the surface's.
	maxDepthStep = 2
	// minTerraces is the fewest levels that show quantisation; a box has two.
	minTerraces = 3
)

// measureTerraces looks for a depth that was rounded to steps, along one of the axes. Small patches
// then lie flat on one terrace and show no noise, but the steps lengthen paths or tear the surface.
func (t *tree) measureTerraces() (noise, bool) {
	// Misfits, in steps. Rounding leaves 0.29 once a patch spans some terraces, and stacked sheets leave 0.5 or more.
	const spanning, stacked, settled = 0.15, 0.4, 1.1
	for axis := range 3 {
		step := t.depthStep(axis)
		if step == 0 {
			continue
		}
		count, last := 2*neighbours, 0.0
		misfit, radius := t.typicalFit(count)
		for (last < spanning*step || misfit > settled*last) && 2*count <= min(mostNeighbours, len(t.samples)/4) {
			count, last = 2*count, misfit
			misfit, radius = t.typicalFit(count)
		}
		if misfit < stacked*step && radius > 2*step && t.facesAxis(axis, count) {
			return noise{max(misfit, step/math.Sqrt(12)), count, radius}, true
		}
	}
	return noise{}, false
}

// depthStep returns the height between terraces across an axis, or 0 if most samples are on none.
func (t *tree) depthStep(axis int) float64 {
	const flatNeighbours = 6 // few enough to lie in line along a contour
	near, picks := t.newSearch(), probes(len(t.samples))
	var levels, radii, steps []float64
	for _, i := range picks {
		here := &t.samples[i]
		level, found := coordinate(&here.point, axis), near.find(here.point, nil, neighbours)
		radius := math.Sqrt(found[len(found)-1].square)
		found = slices.DeleteFunc(found, func(n neighbour) bool { return coordinate(&t.samples[n.index].point, axis) != level })
		if len(found) < flatNeighbours {
			continue
		}
		if p := t.fitPlane(here.point, found[:flatNeighbours]); !p.isLine() {
			levels, radii = append(levels, level), append(radii, radius)
		}
	}
	slices.Sort(levels)
	for i := 1; i < len(levels); i++ {
		if levels[i] > levels[i-1] {
			steps = append(steps, levels[i]-levels[i-1])
		}
	}
	if step := quantile(steps, 0.5); 2*len(levels) > len(picks) && len(steps)+1 >= minTerraces && step <= maxDepthStep*quantile(radii, 0.5) {
		return step
	}
	return 0
}

// facesAxis reports whether most patches of a size are seen from along an axis. The rings of a pipe are not.
func (t *tree) facesAxis(axis, count int) bool {
	near := t.newSearch()
	var cosines []float64
	for _, i := range probes(len(t.samples))[:min(len(t.samples), 50)] {
		p := near.patch(&t.samples[i], count, 0)
		cosines = append(cosines, math.Abs(coordinate(&p.normal, axis)))
	}
	return quantile(cosines, 0.5) > 0.5
}
