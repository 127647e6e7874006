package nearby

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// maxQuadratureError is the relative change at which a panel is not halved again. Less takes more samples of the speed.
	maxQuadratureError = 1e-3
	// maxSampleRatio is the factor between a panel's samples past which it is halved.
	// Beside a narrow peak, Simpson's rule on a panel and on its halves can agree by chance,
	// and a search for the least time finds every such chance.
	maxSampleRatio = 2
	// maxHalvings ends the halving at a jump in the speed, where the change never falls.
	maxHalvings = 10
)

// Slowness is the time that a unit of length takes: one over the speed. Nil is 1 everywhere.
type Slowness struct {
	Value func(r3.Vec) float64
	// Panel is the length, in the surface's units, of the pieces in which a path is integrated.
	// It must be so short that five samples miss no feature of the slowness.
	Panel float64
}

// At returns the slowness at a point.
func (s *Slowness) At(p r3.Vec) float64 {
	if s == nil {
		return 1
	}
	return s.Value(p)
}

// Time returns the time along a short path of the given length from a to b. It samples the slowness on the chord.
func (s *Slowness) Time(a, b r3.Vec, length float64) float64 {
	if s == nil {
		return length
	}
	return length * s.Mean(a, b)
}

// Mean returns the mean slowness from a to b, by adaptive Simpson's rule on each panel.
func (s *Slowness) Mean(a, b r3.Vec) float64 {
	panels := max(1, math.Ceil(vec.Chord(a, b)/s.Panel))
	from, first, sum := a, s.Value(a), 0.0
	for k := 1.0; k <= panels; k++ {
		to := vec.Lerp(a, b, k/panels)
		last := s.Value(to)
		sum += s.simpson(from, to, first, s.Value(vec.Lerp(from, to, 0.5)), last, maxHalvings)
		from, first = to, last
	}
	return sum / panels
}

func (s *Slowness) simpson(a, b r3.Vec, first, middle, last float64, halvings int) float64 {
	early, late := s.Value(vec.Lerp(a, b, 0.25)), s.Value(vec.Lerp(a, b, 0.75))
	whole, halves := (first+4*middle+last)/6, (first+4*early+2*middle+4*late+last)/12
	isEven := max(first, early, middle, late, last) <= maxSampleRatio*min(first, early, middle, late, last)
	if halvings == 0 || isEven && math.Abs(halves-whole) <= maxQuadratureError*halves {
		return halves
	}
	centre := vec.Lerp(a, b, 0.5)
	return (s.simpson(a, centre, first, early, middle, halvings-1) + s.simpson(centre, b, middle, late, last, halvings-1)) / 2
}
