package paper

import (
	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// System assembles the matrices that the solver only applies. Unlike the rest of this package, it is in the surface's units.
func System(t *band.Tube, seeds []trimesh.Seed, timeStep float64) gridband.System {
	n, dx := t.Size(), t.Dx
	square := func(fill func(i int, row *csr.Accumulator)) *csr.Matrix { return csr.Build(n, n, fill) }
	cubic := func(row *csr.Accumulator, at band.Probe, factor float64) {
		var weights [64]float64
		stencil.Weights(&weights, at.Offset, 0, factor)
		for slot, unknown := range &t.Stencils[at.Patch] {
			row.Add(unknown, weights[slot])
		}
	}
	difference := func(i int, row *csr.Accumulator, weights [6]float64) {
		for k, neighbour := range t.Neighbours[i] {
			if neighbour >= 0 && weights[k] != 0 {
				row.Add(neighbour, weights[k])
			}
		}
	}
	flux, conormals := Flux(t), map[int][3]float64{}
	for _, g := range t.Ghosts {
		conormals[int(g.Unknown)] = [3]float64{g.Conormal.X, g.Conormal.Y, g.Conormal.Z}
	}
	matrices := map[string]*csr.Matrix{
		"E1": square(func(i int, row *csr.Accumulator) {
			for corner, weight := range stencil.LinearWeights(t.Offsets[i]) {
				row.Add(t.Stencils[t.Owners[i]][stencil.Inner[corner]], weight)
			}
		}),
		"E3": square(func(i int, row *csr.Accumulator) { cubic(row, band.Probe{Offset: t.Offsets[i], Patch: t.Owners[i]}, 1) }),
		"L": square(func(i int, row *csr.Accumulator) { // in the plane, a node is its own neighbour along z
			w := 1 / (dx * dx)
			row.Add(int32(i), -6*w)
			difference(i, row, [6]float64{w, w, w, w, w, w})
		}),
		"Eg": square(func(i int, row *csr.Accumulator) {
			if flux != nil {
				row.AddRow(1/t.Gamma, flux, int32(i))
			}
		}),
		"S": csr.Build(len(seeds), n, func(i int, row *csr.Accumulator) { cubic(row, t.Probe(seeds[i].SurfacePoint), 1) }),
	}
	for k, axis := range []string{"x", "y", "z"} {
		var weights [6]float64
		weights[2*k], weights[2*k+1] = -0.5/dx, 0.5/dx
		matrices["D"+axis] = square(func(i int, row *csr.Accumulator) { difference(i, row, weights) })
		matrices["G"+axis] = square(func(i int, row *csr.Accumulator) {
			if conormal, isGhost := conormals[i]; isGhost {
				cubic(row, t.Probe(t.Closest[i]), conormal[k]*dx)
			}
		})
	}
	return gridband.System{Matrices: matrices, Numbers: map[string]float64{"dx": dx, "dt": timeStep * dx * dx, "gamma": t.Gamma / (dx * dx)}}
}
