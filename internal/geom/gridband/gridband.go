// Package gridband describes a solve on a grid node by node, so that it can be drawn and exported.
package gridband

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
)

// Band has an entry for each unknown, in the surface's units. A grid node near two sheets may have an unknown for each.
type Band struct {
	Dx             float64
	Nodes, Closest []r3.Vec
	// Mirrors has the mirror point of each ghost node: an unknown of the paper's band whose closest point is on the boundary.
	Mirrors map[int]r3.Vec

	// The stages. The last is +Inf where there is no path.
	Delta, LogHeat, Divergence, Distance []float64

	// Stencil returns the unknowns from which the value at an unknown's closest point, or its mirror point, is interpolated.
	Stencil func(unknown int) []int32
	// System returns the paper's matrices and constants. It is nil for other methods.
	System func() System
}

// System is what the paper's equations are made of, by the names that docs/comparing.md uses.
type System struct {
	Matrices map[string]*csr.Matrix
	Numbers  map[string]float64
}
