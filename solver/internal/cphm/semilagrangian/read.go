package semilagrangian

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// searchFrom finds the best step from any surface point.
func (f *Field) searchFrom(p trimesh.SurfacePoint) *search {
	s := f.search(p, f.Band.Probe(p), f.sample(p, f.cellTime(p.At)).gradient)
	return &s
}

// At returns the refined distance at a surface point. Beside a kink it takes steps of its own.
func (f *Field) At(p trimesh.SurfacePoint) float64 {
	if hit, ok := f.Query(p); ok {
		return hit.Time
	}
	here, probe := f.sample(p, f.cellTime(p.At)), f.Band.Probe(p)
	if f.dense && !math.IsInf(here.value, 1) {
		return here.value
	}
	isNearRidge := f.Slowness == nil && f.isNearRidge(p.At, probe, here)
	if here.smooth && !isNearRidge {
		return here.value
	}
	s := f.search(p, probe, here.gradient)
	value := s.best.value
	if !s.best.optimal && !(value < s.expected+maxShortfall*s.cell && value < here.value+maxShortfall*s.cell) {
		if value = min(value, f.byExactLeg(p, probe)); !math.IsInf(value, 1) {
			return value
		}
	}
	switch {
	case math.IsInf(min(value, here.value), 1):
		return f.Band.Interpolate(f.Phi, probe)
	case value > here.value+maxShortfall*s.cell:
		value = here.value // the path bends too much for a straight trace
	}
	if isNearRidge && f.Band.Surface.IsSmooth() {
		if long := s.overRidge(); long < value+maxRidgeUndershoot*s.cell {
			return long
		}
	}
	return value
}

// byExactLeg is for a point whose path bends within a cell or two, as in a dent. It returns the least,
// over the unknowns of its stencil, of φ there plus the exact distance to it. That costs about as much as a hundred traces.
func (f *Field) byExactLeg(p trimesh.SurfacePoint, probe band.Probe) float64 {
	const radius = 2.3 // in cells
	least, timeTo := math.Inf(1), f.TimesFrom(p, radius)
	for _, i := range &f.Band.Stencils[probe.Patch] {
		if f.changed[i] != never {
			least = min(least, f.Phi[i]+timeTo(f.Band.Closest[i]))
		}
	}
	return least
}

// Direction returns the unit vector along which φ grows at a surface point.
func (f *Field) Direction(p trimesh.SurfacePoint) r3.Vec {
	if hit, ok := f.Query(p); ok {
		return f.Gradient(p, hit)
	}
	return f.searchFrom(p).gradient()
}

// Labeller returns a function that gives the nearest source to a surface point: that at the foot of its best step.
// If the context ends, the function is of no use.
func (f *Field) Labeller(ctx context.Context) func(trimesh.SurfacePoint) int32 {
	labelOf := func(unknown int32) int32 { return f.characteristics[unknown].label }
	if !f.IsRefined() {
		labels := f.unrefinedLabels(ctx)
		labelOf = func(unknown int32) int32 { return labels[unknown] }
	}
	return func(p trimesh.SurfacePoint) int32 {
		if hit, ok := f.Query(p); ok {
			return f.Labels[hit.Seed]
		}
		return labelOf(f.parent(p, f.Band.NearestUnknown(f.Band.Probe(p))))
	}
}

// parent returns the unknown at the foot of the best step from a point, or a fallback if there is no step.
func (f *Field) parent(p trimesh.SurfacePoint, fallback int32) int32 {
	if s := f.searchFrom(p); !math.IsInf(s.best.value, 1) {
		return s.best.unknown
	}
	return fallback
}

// unrefinedLabels labels each unknown as its parent is, and keeps the result. Parents that
// form a cycle, in a local minimum of φ, take the source that is nearest in a straight line.
func (f *Field) unrefinedLabels(ctx context.Context) []int32 {
	const unlabelled, onChain = -1, -2
	if known := f.labels.Load(); known != nil {
		return *known
	}
	b := f.Band
	parents := method.Map(ctx, b.Closest, func(p trimesh.SurfacePoint) int32 { return f.parent(p, -1) })
	labels := slices.Repeat([]int32{unlabelled}, b.Size())
	if ctx.Err() != nil {
		return labels
	}
	for _, near := range f.Unknowns {
		labels[near.Unknown] = f.Labels[near.Seed]
	}
	var chain []int32
	for i := range int32(len(labels)) {
		for chain = chain[:0]; labels[i] == unlabelled; {
			labels[i], chain = onChain, append(chain, i)
			if parents[i] >= 0 {
				i = parents[i]
			}
		}
		label := labels[i]
		if label == onChain {
			label = f.closestSource(b.Closest[i].At)
		}
		for _, member := range chain {
			labels[member] = label
		}
	}
	f.labels.Store(&labels)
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
