package solver

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/cphm"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/surface"
)

// DefaultUnknowns is about how many unknowns the default Δx gives.
const DefaultUnknowns = 140_000

// DefaultTolerance gives [Graph] a mean error of about 0.02% of the largest distance, with about 90 edges to a vertex.
const DefaultTolerance = 0.0016

const (
	minSourceWidth, maxSourceWidth = 0.1, 50
	minTolerance, maxTolerance     = 1e-4, 0.1
	minTimeStep, maxTimeStep       = 0.1, 100
)

// Options are the settings of a [Solver]. The zero value of each is its default.
// A method ignores the numbers that it has no use for.
type Options struct {
	Method Method
	// Dx is the grid spacing Δx, in the surface's units. The default gives about [DefaultUnknowns].
	Dx float64
	// SourceWidth is the radius H of the initial heat, in cells, from 0.1 to 50. The default is 2.
	SourceWidth float64
	// TimeStep is Δt as a multiple of Δx², from 0.1 to 100. The default is 1.
	TimeStep float64
	// Speed turns distance into travel time. It must be finite and not negative on the surface, and safe
	// for concurrent use. Where it is 0 there is an obstacle. With fibres, it is the speed along them.
	Speed func(r3.Vec) float64
	// SpeedData is the speed at the vertices or on the faces, in place of Speed.
	// With fibres it may have a second component, in place of SpeedAcross.
	SpeedData *surface.Data
	// Fibres gives a direction, which is projected onto the surface and has no sign.
	// Where it has no length, or is along the normal, SpeedAcross holds every way.
	Fibres func(r3.Vec) r3.Vec
	// FibreData is the fibres at the vertices or on the faces, in place of Fibres.
	FibreData *surface.Data
	// SpeedAcross is the speed across the fibres, which need it.
	SpeedAcross func(r3.Vec) float64
	// Tolerance is the detour, as a share of its length, for which [Graph] leaves an edge out: from 0.0001 to 0.1.
	// On average, distances are too long by about a quarter of that share. The default is [DefaultTolerance].
	Tolerance float64
	// MaxDistance makes every greater distance +Inf. The methods with no grid stop there, and so cost less. The default is no limit.
	MaxDistance float64
	// Progress is told the stage under way, and how much of that stage is done.
	// It is called from the goroutine that called the solver, except by [Solver.Rows] and [Solver.Matrix].
	Progress func(stage string, fraction float64)
}

// Validate reports an option that suits no surface.
func (o Options) Validate() error {
	if o.Method.entry().Method == nil {
		var names []string
		for _, m := range Methods() {
			names = append(names, string(m))
		}
		return fmt.Errorf("unknown method %q: choose one of %s", o.Method, strings.Join(names, ", "))
	}
	if !(o.Dx >= 0) {
		return fmt.Errorf("Δx is %g, but must be positive", o.Dx)
	}
	if !(o.MaxDistance >= 0) {
		return fmt.Errorf("the greatest distance is %g, but must be positive", o.MaxDistance)
	}
	return cmp.Or(
		o.validateMedium(),
		within("the tolerance", o.Tolerance, minTolerance, maxTolerance),
		within("the source width", o.SourceWidth, minSourceWidth, maxSourceWidth),
		within("the time step", o.TimeStep, minTimeStep, maxTimeStep))
}

func within(name string, value, least, most float64) error {
	if value == 0 || value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("%s must be from %g to %g, not %g", name, least, most, value)
}

// complete fills in the defaults.
func (o Options) complete(s *shape.Shape) method.Options {
	if !o.Method.Traits().HasGrid() {
		o.Dx = 0
	}
	return method.Options{
		Dx:          cmp.Or(o.Dx, o.Method.density(s).Dx(s, DefaultUnknowns)),
		SourceWidth: cmp.Or(o.SourceWidth, 2),
		TimeStep:    cmp.Or(o.TimeStep, 1),
		Tolerance:   cmp.Or(o.Tolerance, DefaultTolerance),
		Speed:       o.Speed,
	}
}

func (o Options) radius() float64 { return cmp.Or(o.MaxDistance, math.Inf(1)) }

// density is that of the method's band, or of the default method's if it has none.
func (m Method) density(s *shape.Shape) band.Density {
	if variant, ok := m.entry().Method.(cphm.Variant); ok {
		return variant.Density(s)
	}
	return band.SheetsDensity
}

// DxFor returns the Δx that gives about the given number of unknowns.
func DxFor(s *surface.Surface, m Method, unknowns int) float64 {
	return m.density(shapeOf(s)).Dx(shapeOf(s), float64(max(unknowns, 1)))
}

// UnknownsFor estimates the number of unknowns that a Δx gives, or 0 if that is not positive.
func UnknownsFor(s *surface.Surface, m Method, dx float64) int {
	if !(dx > 0) {
		return 0
	}
	return int(min(m.density(shapeOf(s)).Unknowns(shapeOf(s), dx), math.MaxInt/2))
}

func shapeOf(s *surface.Surface) *shape.Shape { return (*shape.Shape)(s) }
