package solver

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver/internal/cphm"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/surface"
)

// DefaultUnknowns is about how many unknowns the default Δx gives.
const DefaultUnknowns = 140_000

// DefaultTolerance gives [Graph] a mean error of about 0.01% of the largest distance, with about 100 edges to a vertex.
const DefaultTolerance = 0.0016

// DefaultSourceWidth is the paper's H, in cells.
const DefaultSourceWidth = 2

// Options are the settings of a [Solver]. The zero value of each is its default.
// A method ignores the numbers that it has no use for.
type Options struct {
	Method Method
	// Job tells [Auto] what the solver is for.
	Job Job
	// Dx is the grid spacing Δx, in the surface's units. The default gives about [DefaultUnknowns].
	Dx float64
	// SourceWidth is the radius H of the initial heat, in cells, from 0.1 to 50. The default is 2.
	SourceWidth float64
	// TimeStep is Δt as a multiple of Δx², from 0.1 to 100. The default is 1.
	TimeStep float64
	// GridSeed shifts the grid by a random part of a cell, which shows how much a result owes to where the grid lies. The default, 0, does not.
	GridSeed int
	// Speed turns distance into travel time. It must be finite and not negative on the surface, and safe
	// for concurrent use. Where it is 0 there is an obstacle. With fibres, it is the speed along them.
	// [Exact] and [Graph] take only a constant speed.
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

// settings has a row for each number that only some methods take.
var settings = []struct {
	name, title        string // for notes, and for errors
	in                 func(*Plan) *float64
	usual, least, most float64
	suits              func(Traits) bool
}{
	{"dx", "Δx", func(p *Plan) *float64 { return &p.Dx }, 0, 0, math.Inf(1), Traits.HasGrid},
	{"source-width", "the source width", func(p *Plan) *float64 { return &p.SourceWidth }, DefaultSourceWidth, 0.1, 50, Traits.HasGrid},
	{"time-step", "the time step", func(p *Plan) *float64 { return &p.TimeStep }, 1, 0.1, 100, Traits.HasGrid},
	{"tolerance", "the tolerance", func(p *Plan) *float64 { return &p.Tolerance }, DefaultTolerance, 1e-4, 0.1, func(t Traits) bool { return t.HasTolerance }},
}

// numbers returns the settings as they were given.
func (o Options) numbers() Plan {
	return Plan{Dx: o.Dx, SourceWidth: o.SourceWidth, TimeStep: o.TimeStep, GridSeed: o.GridSeed, Tolerance: o.Tolerance, MaxDistance: o.MaxDistance}
}

// Validate reports an option that suits no surface.
func (o Options) Validate() error {
	if o.Method != Auto && o.Method.entry().Method == nil {
		names := []string{string(Auto)}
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
	for _, s := range settings {
		if value := *s.in(new(o.numbers())); value != 0 && !(value >= s.least && value <= s.most) {
			return fmt.Errorf("%s must be from %g to %g, not %g", s.title, s.least, s.most, value)
		}
	}
	return o.validateMedium()
}

// completed fills in the defaults, and clears the settings that the method has no use for.
func (p Plan) completed(surface *shape.Shape) Plan {
	p.Dx = cmp.Or(p.Dx, p.Method.defaultDx(surface))
	if !p.Method.Traits().HasGrid() {
		p.GridSeed = 0
	}
	for _, s := range settings {
		value := s.in(&p)
		*value = cmp.Or(*value, s.usual)
		if !s.suits(p.Method.Traits()) {
			*value = 0
		}
	}
	return p
}

// ignoredBy has a note for each setting that was given, and that a method has no use for.
func (o Options) ignoredBy(m Method) (notes []Note) {
	for _, s := range settings {
		if *s.in(new(o.numbers())) != 0 && !s.suits(m.Traits()) {
			ignored := note.Newf(note.Ignored, "ignored %s, which the %s method has no use for", s.name, m)
			ignored.Setting = s.name
			notes = append(notes, ignored)
		}
	}
	return notes
}

// gridShift is in cells, from 0 to 1 along each axis.
func (p Plan) gridShift() r3.Vec {
	if p.GridSeed == 0 {
		return r3.Vec{}
	}
	// Consecutive seeds fill the cell evenly, so a mean over a few of them varies less than one over independent shifts.
	const g = 1.2207440846057596 // the root of g⁴ = g + 1
	part := func(step float64) float64 { return math.Mod(math.Abs(float64(p.GridSeed))*step, 1) }
	return r3.Vec{X: part(1 / g), Y: part(1 / (g * g)), Z: part(1 / (g * g * g))}
}

func (m Method) defaultDx(s *shape.Shape) float64 { return m.density(s).Dx(s, DefaultUnknowns) }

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
