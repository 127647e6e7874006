package solver

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/surface"
)

// Method is a way to compute distance. The empty Method is Refined.
type Method string

// The methods, most accurate first.
const (
	// Refined is Heat, then corrected along its own characteristics. It is second-order.
	Refined Method = "refined"
	// Heat is CPHM on a band that keeps sheets apart, with an edge-wise divergence. It is first-order.
	Heat Method = "heat"
	// Paper is CPHM as published. Heat leaks between sheets that are a few cells apart.
	Paper Method = "paper"
)

// DefaultUnknowns is about how many unknowns the default Δx gives.
const DefaultUnknowns = 140_000

const (
	minSourceWidth, maxSourceWidth = 0.1, 50
	minTimeStep, maxTimeStep       = 0.1, 100
)

// Options are the settings of a [Solver]. The zero value of each is its default.
type Options struct {
	Method Method
	// Dx is the grid spacing Δx, in the surface's units. The default gives about [DefaultUnknowns].
	Dx float64
	// SourceWidth is the radius H of the initial heat, in cells, from 0.1 to 50. The default is 2.
	SourceWidth float64
	// TimeStep is Δt as a multiple of Δx², from 0.1 to 100. The default is 1.
	TimeStep float64
	// Speed turns distance into travel time. It must be positive and finite on
	// the surface, and safe for concurrent use.
	Speed func(r3.Vec) float64
	// Progress is told the stage under way, and how much of that stage is done.
	// It is called from the goroutine that called the solver.
	Progress func(stage string, fraction float64)
}

// complete checks the options and fills in the defaults.
func (o Options) complete(s *surface.Surface) (Options, error) {
	o.Method, o.SourceWidth, o.TimeStep = cmp.Or(o.Method, Refined), cmp.Or(o.SourceWidth, 2), cmp.Or(o.TimeStep, 1)
	o.Dx = cmp.Or(o.Dx, DxFor(s, o.Method, DefaultUnknowns))
	if o.Progress == nil {
		o.Progress = func(string, float64) {}
	}
	switch {
	case o.Method != Refined && o.Method != Heat && o.Method != Paper:
		return o, fmt.Errorf("unknown method %q: use refined, heat or paper", o.Method)
	case !(o.Dx > 0):
		return o, fmt.Errorf("Δx is %g, but must be positive", o.Dx)
	case !(o.SourceWidth >= minSourceWidth && o.SourceWidth <= maxSourceWidth):
		return o, fmt.Errorf("the source width is %g cells, but must be from %g to %d", o.SourceWidth, minSourceWidth, maxSourceWidth)
	case !(o.TimeStep >= minTimeStep && o.TimeStep <= maxTimeStep):
		return o, fmt.Errorf("the time step is %g Δx², but must be from %g to %d", o.TimeStep, minTimeStep, maxTimeStep)
	}
	return o, nil
}

func (m Method) density(s *surface.Surface) band.Density {
	if m == Paper {
		return band.TubeDensity((*shape.Shape)(s))
	}
	return band.SheetsDensity
}

// DxFor returns the Δx that gives about the given number of unknowns.
func DxFor(s *surface.Surface, m Method, unknowns int) float64 {
	return m.density(s).Dx((*shape.Shape)(s), float64(max(unknowns, 1)))
}

// UnknownsFor estimates the number of unknowns that a Δx gives, or 0 if that is not positive.
func UnknownsFor(s *surface.Surface, m Method, dx float64) int {
	if !(dx > 0) {
		return 0
	}
	return int(min(m.density(s).Unknowns((*shape.Shape)(s), dx), math.MaxInt/2))
}
