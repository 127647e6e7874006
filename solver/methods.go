package solver

import (
	"cmp"
	"slices"

	"github.com/cphm-go/cphm/solver/internal/cphm"
	"github.com/cphm-go/cphm/solver/internal/eikonal"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/graph"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Method is a way to compute distance. The empty Method is Refined, or Eikonal if the speed needs that.
type Method string

// The methods.
const (
	// Refined is Heat, then corrected along its own characteristics. It is second-order.
	Refined Method = "refined"
	// Polished is Refined, with each distance that is read then made right to about ten digits, by solving for its
	// geodesic on the true surface. That takes about half a millisecond for each point.
	// On a mesh or a cloud Exact answers in its place, and under a speed Refined does.
	Polished Method = "polished"
	// Heat is CPHM on a band that keeps sheets apart, with an edge-wise divergence. It is first-order.
	Heat Method = "heat"
	// Paper is CPHM as published. Heat leaks between sheets that are a few cells apart.
	Paper Method = "paper"
	// Exact is the polyhedral distance: that on the mesh's own triangles, with no grid and no error.
	Exact Method = "exact"
	// Graph is a geodesic graph on the mesh's vertices. Once set up it is far quicker than
	// the others. Its distances are never too short, and [Options.Tolerance] says how much too long.
	Graph Method = "graph"
	// Eikonal is travel time on the mesh's own triangles, with no grid. It takes fibres, speeds from data, and obstacles.
	Eikonal Method = "eikonal"
)

// Auto is not a method. It asks for the one that suits the surface, the other options and the [Job],
// as the command line does when no method is named. [Options.Plan] says which that is.
const Auto Method = "auto"

// Traits is what a program needs to know of a method, to offer it.
type Traits struct {
	Summary string // a few words, for a menu
	// Order is that of the error in Δx. It is 0 for a method with no grid.
	Order int
	// HasTolerance is set if the method takes [Options.Tolerance].
	HasTolerance bool
	// HasMedium is set if the method takes fibres, speeds from data, and obstacles.
	HasMedium bool
	// Preview is a quicker and rougher method, or this one. Methods with a grid and the same Preview can share a set-up.
	Preview Method
}

// HasGrid reports whether the method takes Δx, H, Δt and a speed, and keeps its stages.
func (t Traits) HasGrid() bool { return t.Order > 0 }

type entry struct {
	name Method
	method.Method
	Traits
}

// methods is the one place where a method's name is tied to its code.
var methods = []entry{
	{Refined, cphm.Refined, Traits{Summary: "second order", Order: 2, Preview: Heat}},
	{Heat, cphm.Heat, Traits{Summary: "first order", Order: 1, Preview: Heat}},
	{Paper, cphm.Paper, Traits{Summary: "as published", Order: 1, Preview: Paper}},
	{Exact, exact.Method{}, Traits{Summary: "no error on a mesh", Preview: Graph}},
	{Graph, graph.Method{}, Traits{Summary: "for many sources", HasTolerance: true, Preview: Graph}},
	{Eikonal, eikonal.Method{}, Traits{Summary: "for fibres and obstacles", HasMedium: true, Preview: Eikonal}},
	{Polished, cphm.Refined, Traits{Summary: "ten digits", Order: 2, Preview: Heat}},
}

// Methods lists the methods, the default first.
func Methods() []Method {
	names := make([]Method, len(methods))
	for i, e := range methods {
		names[i] = e.name
	}
	return names
}

// Traits describes the method. An unknown one, and [Auto], have the zero Traits.
func (m Method) Traits() Traits { return m.entry().Traits }

func (m Method) entry() entry {
	if i := slices.IndexFunc(methods, func(e entry) bool { return e.name == cmp.Or(m, Refined) }); i >= 0 {
		return methods[i]
	}
	return entry{}
}
