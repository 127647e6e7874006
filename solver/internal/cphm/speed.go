package cphm

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
)

// The heat's decay per cell goes as 1/speed. It is held between these multiples of
// the usual one: a slower decay takes too many sweeps, and a faster one shows the grid.
const minDecay, maxDecay = 0.15, 2

// Beyond these speeds, sums of squared times leave float64's range.
const minSpeed, maxSpeed = 1e-40, 1e40

// useSpeed checks a speed, and makes it a conformal change of the metric.
func (s *solver) useSpeed(speed func(r3.Vec) float64) error {
	b := s.band
	speeds := make([]float64, b.Size())
	b.EachUnknown(func(i int) { speeds[i] = speed(b.Closest[i].At) })
	slowest, fastest := math.Inf(1), 0.0
	check := func(p r3.Vec, f float64) error {
		if !(f > 0) || math.IsInf(f, 1) {
			return fmt.Errorf("the speed is %.4g at (%.6g, %.6g, %.6g), but must be positive and finite on the whole surface", f, p.X, p.Y, p.Z)
		}
		if f < minSpeed || f > maxSpeed {
			return fmt.Errorf("the speed is %.4g at (%.6g, %.6g, %.6g); rescale it to between %g and %g", f, p.X, p.Y, p.Z, minSpeed, maxSpeed)
		}
		slowest, fastest = min(slowest, f), max(fastest, f)
		return nil
	}
	for i, f := range speeds {
		if err := check(b.Closest[i].At, f); err != nil {
			return err
		}
	}
	mesh := s.surface.Base().Mesh
	for i, p := range mesh.Vertices {
		if mesh.Fans().Corners[i] < 0 {
			continue
		}
		if err := check(p, speed(p)); err != nil {
			return err
		}
	}

	s.slowness = func(p r3.Vec) float64 {
		if f := speed(p); f > slowest/2 { // traces also sample it just off the surface, where it is unchecked
			return 1 / min(f, 2*fastest)
		}
		return 2 / slowest
	}
	// Heat decays as usual at the reference speed, which is chosen to keep as many speeds as can be within the limits.
	usual, reference := heat.Decay(1/s.timeStep), min(max(fastest/5, slowest), maxDecay*slowest)
	b.EachPatch(func(patch, lo, hi int32) {
		var sum float64
		for _, f := range speeds[lo:hi] {
			sum += reference / f
		}
		s.screening[patch] = heat.Screening(usual * max(minDecay, sum/float64(hi-lo)))
	})
	return nil
}
