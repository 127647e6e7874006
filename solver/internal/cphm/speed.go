package cphm

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
)

const (
	// The heat's decay per cell goes as 1/speed. It is held between these multiples of
	// the usual one: a slower decay takes too many sweeps, and a faster one shows the grid.
	minDecay, maxDecay = 0.15, 2
	// Beyond these speeds, sums of squared times leave float64's range.
	minSpeed, maxSpeed = 1e-40, 1e40
	// maxContrast limits how far the speed may be beyond its range at the unknowns. Traces also
	// sample it just off the surface, where it has not been checked, and may be zero or infinite.
	maxContrast = 1e4

	// The slowness is integrated in panels, whose length in cells is between these. Shorter
	// ones see thinner features of the speed, and cost more on every trace.
	longestPanel, shortestPanel = 4, 1.0 / 32
	// panelTrials is the number of chords on which a panel is tried. A feature that all of them miss is too small to block a path.
	panelTrials = 2048
	// maxPanelError is the relative error allowed in a chord's time, against that with the shortest panels.
	maxPanelError = 0.004
)

// useSpeed checks a speed, and makes it a conformal change of the metric.
func (s *solver) useSpeed(ctx context.Context, speed func(r3.Vec) float64) error {
	b := s.band
	speeds := make([]float64, b.Size())
	b.EachUnknown(func(i int) { speeds[i] = speed(b.Closest[i].At) })
	for i, f := range speeds {
		if err := checkSpeed(b.Closest[i].At, f); err != nil {
			return err
		}
	}
	mesh := s.surface.Base().Mesh
	for i, p := range mesh.Vertices {
		if err := checkSpeed(p, speed(p)); err != nil && mesh.Fans().Corners[i] >= 0 {
			return err
		}
	}

	slowest, fastest := slices.Min(speeds), slices.Max(speeds)
	s.contrast = fastest / slowest
	s.slowness = &nearby.Slowness{Value: func(p r3.Vec) float64 {
		if f := speed(p); f > 0 {
			return 1 / vec.Clamp(f, slowest/maxContrast, fastest*maxContrast)
		}
		return 1 / slowest
	}}
	s.slowness.Panel = s.choosePanel(ctx)

	// Heat decays at the usual rate at the reference speed. That is at most maxDecay times the slowest,
	// and within that near enough to the fastest for minDecay not to bind.
	usual, reference := heat.Decay(1/s.timeStep), min(max(fastest/5, slowest), maxDecay*slowest)
	b.EachPatch(func(patch, lo, hi int32) {
		var sum float64
		for _, f := range speeds[lo:hi] {
			sum += reference / f
		}
		s.screening[patch] = heat.Screening(usual * max(minDecay, sum/float64(hi-lo)))
	})
	return ctx.Err()
}

// hasObstacles reports whether the speed varies more than the heat's decay can follow, or more finely than the grid.
func (s *solver) hasObstacles() bool {
	return s.slowness != nil && (s.contrast > maxDecay || s.slowness.Panel < longestPanel*s.band.Dx)
}

func checkSpeed(p r3.Vec, f float64) error {
	if !(f > 0) || math.IsInf(f, 1) {
		return fmt.Errorf("the speed is %.4g at (%.6g, %.6g, %.6g), but must be positive and finite on the whole surface, or 0 in an obstacle under the eikonal method", f, p.X, p.Y, p.Z)
	}
	if f < minSpeed || f > maxSpeed {
		return fmt.Errorf("the speed is %.4g at (%.6g, %.6g, %.6g); rescale it to between %g and %g", f, p.X, p.Y, p.Z, minSpeed, maxSpeed)
	}
	return nil
}

// choosePanel returns the longest panel that gives the right time on chords across a sample of the stencils.
func (s *solver) choosePanel(ctx context.Context) float64 {
	b, panels := s.band, make([]float64, panelTrials)
	parallel.For(panelTrials, 64, func(lo, hi int) {
		for k := lo; k < hi && ctx.Err() == nil; k++ {
			// The chord is one of the stencil's four long diagonals.
			stencil, corner := &b.Stencils[b.Owners[k*b.Size()/panelTrials]], [...]int{0, 3, 12, 15}[k%4]
			from, to := b.Closest[stencil[corner]].At, b.Closest[stencil[63-corner]].At
			panels[k] = s.panelFor(from, to)
		}
	})
	if least := slices.Min(panels); least < longestPanel*b.Dx {
		return max(least/2, shortestPanel*b.Dx) // halved, as a search for the least time finds errors that the trials missed
	}
	return longestPanel * b.Dx
}

// panelFor returns the longest panel that gives the right time on a chord. If the slowness
// is uneven there, the chord is tried in many positions, since the samples may meet a feature by luck.
func (s *solver) panelFor(from, to r3.Vec) float64 {
	const positions = 24
	fine := nearby.Slowness{Value: s.slowness.Value, Panel: shortestPanel * s.band.Dx}
	trial := nearby.Slowness{Value: s.slowness.Value, Panel: longestPanel * s.band.Dx}
	for k := range positions {
		// Multiples of two irrational numbers spread the ends evenly.
		a, b := vec.Lerp(from, to, math.Mod(float64(k)*math.Phi, 1)/3), vec.Lerp(to, from, math.Mod(float64(k)*math.Sqrt2, 1)/3)
		reference := fine.Mean(a, b)
		if simpson := (fine.At(a) + 4*fine.At(vec.Lerp(a, b, 0.5)) + fine.At(b)) / 6; k == 0 && math.Abs(simpson/reference-1) < maxPanelError {
			break // the slowness is smooth here
		}
		for math.Abs(trial.Mean(a, b)/reference-1) > maxPanelError {
			trial.Panel /= 2
		}
	}
	return trial.Panel
}
