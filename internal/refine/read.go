package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/trimesh"
)

// from searches from a spot.
func (f *Field) from(spot trimesh.Spot) *search {
	s := f.search(spot, f.Band.Probe(spot).Patch, f.sample(spot, f.Band.Dx*f.Pace.At(spot.At)).uphill)
	return &s
}

// At returns the refined distance at a spot.
func (f *Field) At(spot trimesh.Spot) float64 {
	if sight, ok := f.Look(spot); ok {
		return sight.Time
	}
	here := f.sample(spot, f.Band.Dx*f.Pace.At(spot.At))
	if here.smooth || f.dense && !math.IsInf(here.value, 1) {
		return here.value
	}
	probe := f.Band.Probe(spot)
	switch s := f.search(spot, probe.Patch, here.uphill); {
	case s.best.value < here.value+gross/2*s.cell:
		return s.best.value
	case math.IsInf(here.value, 1):
		return f.Band.Interpolate(f.Phi, probe)
	}
	return here.value // the way is too crooked for a straight walk
}

// Direction returns the unit vector along which φ grows at a spot.
func (f *Field) Direction(spot trimesh.Spot) r3.Vec {
	if sight, ok := f.Look(spot); ok {
		return f.Uphill(spot, sight)
	}
	return f.from(spot).uphill()
}

// Label returns the nearest source to a spot.
func (f *Field) Label(spot trimesh.Spot) int32 {
	if sight, ok := f.Look(spot); ok {
		return f.Labels[sight.Seed]
	}
	row := f.Band.NearestRow(f.Band.Probe(spot))
	if s := f.from(spot); !math.IsInf(s.best.value, 1) {
		row = s.best.row
	}
	if f.ways == nil {
		return f.labels()[row]
	}
	return f.ways[row].label
}

// followLabels labels the rows of a field that is not refined, each as the row at its foot.
// Feet that go round in a pit of φ take the source that is nearest in a straight line.
func (f *Field) followLabels() []int32 {
	const unknown, pending = -1, -2
	b := f.Band
	parents, labels := make([]int32, b.Size()), slices.Repeat([]int32{unknown}, b.Size())
	b.EachRow(func(i int) {
		parents[i] = int32(i)
		if s := f.from(b.Spots[i]); !math.IsInf(s.best.value, 1) {
			parents[i] = s.best.row
		}
	})
	for _, row := range f.Rows {
		labels[row.Row] = f.Labels[row.Seed]
	}
	var chain []int32
	for row := range int32(len(labels)) {
		for chain = chain[:0]; labels[row] == unknown; row = parents[row] {
			labels[row], chain = pending, append(chain, row)
		}
		label := labels[row]
		if label == pending {
			label = f.closestSource(b.Spots[row].At)
		}
		for _, member := range chain {
			labels[member] = label
		}
	}
	return labels
}

func (f *Field) closestSource(p r3.Vec) (label int32) {
	least := math.Inf(1)
	for i, seed := range f.Seeds {
		if d := trimesh.Chord(p, seed.At); d < least {
			label, least = f.Labels[i], d
		}
	}
	return label
}
