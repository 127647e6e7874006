package semilagrangian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// from searches from a surface point.
func (f *Field) from(point trimesh.SurfacePoint) *search {
	s := f.search(point, f.Band.Probe(point).Patch, f.sample(point, f.Band.Dx*f.Slowness.At(point.At)).gradient)
	return &s
}

// At returns the refined distance at a surface point.
func (f *Field) At(point trimesh.SurfacePoint) float64 {
	if hit, ok := f.Query(point); ok {
		return hit.Time
	}
	here := f.sample(point, f.Band.Dx*f.Slowness.At(point.At))
	if here.smooth || f.dense && !math.IsInf(here.value, 1) {
		return here.value
	}
	probe := f.Band.Probe(point)
	switch s := f.search(point, probe.Patch, here.gradient); {
	case s.best.value < here.value+gross/2*s.cell:
		return s.best.value
	case math.IsInf(here.value, 1):
		return f.Band.Interpolate(f.Phi, probe)
	}
	return here.value // the way is too crooked for a straight trace
}

// Direction returns the unit vector along which φ grows at a surface point.
func (f *Field) Direction(point trimesh.SurfacePoint) r3.Vec {
	if hit, ok := f.Query(point); ok {
		return f.Gradient(point, hit)
	}
	return f.from(point).gradient()
}

// Label returns the nearest source to a surface point.
func (f *Field) Label(point trimesh.SurfacePoint) int32 {
	if hit, ok := f.Query(point); ok {
		return f.Labels[hit.Seed]
	}
	unknown := f.Band.NearestUnknown(f.Band.Probe(point))
	if s := f.from(point); !math.IsInf(s.best.value, 1) {
		unknown = s.best.unknown
	}
	if f.ways == nil {
		return f.labels()[unknown]
	}
	return f.ways[unknown].label
}

// followLabels labels the unknowns of a field that is not refined, each as the unknown at its foot.
// Feet that go round in a pit of φ take the source that is nearest in a straight line.
func (f *Field) followLabels() []int32 {
	const unknown, pending = -1, -2
	b := f.Band
	parents, labels := make([]int32, b.Size()), slices.Repeat([]int32{unknown}, b.Size())
	b.EachUnknown(func(i int) {
		parents[i] = int32(i)
		if s := f.from(b.Closest[i]); !math.IsInf(s.best.value, 1) {
			parents[i] = s.best.unknown
		}
	})
	for _, unknown := range f.Unknowns {
		labels[unknown.Unknown] = f.Labels[unknown.Seed]
	}
	var chain []int32
	for unknown := range int32(len(labels)) {
		for chain = chain[:0]; labels[unknown] == unknown; unknown = parents[unknown] {
			labels[unknown], chain = pending, append(chain, unknown)
		}
		label := labels[unknown]
		if label == pending {
			label = f.closestSource(b.Closest[unknown].At)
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
		if d := vec.Chord(p, seed.At); d < least {
			label, least = f.Labels[i], d
		}
	}
	return label
}
