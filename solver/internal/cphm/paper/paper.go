// Package paper holds the steps that only the method as published (Wong, Leung and Lee) has: the
// local reconstruction of section 3.2, and the boundary terms of section 3.3. Numbers in brackets
// are its equations. Its misprints are corrected, as docs/method.md lists. Lengths are in cells.
package paper

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

// Reconstruct returns φ_S of (3.17) for each unknown near the sources: its distance on a quadric that is
// fitted round its source to the closest points within a radius. Curves keep the mesh's distance.
func Reconstruct(s *nearby.Sources, radius float64) []float64 {
	b := s.Band
	distances, bySeed := make([]float64, len(s.Unknowns)), make([][]int, len(s.Seeds))
	for k, near := range s.Unknowns {
		distances[k] = near.Distance
		if s.Seeds[near.Seed].Half == (r3.Vec{}) && vec.Chord(s.Seeds[near.Seed].At, b.Closest[near.Unknown].At) <= radius {
			bySeed[near.Seed] = append(bySeed[near.Seed], k)
		}
	}
	for seed, members := range bySeed {
		if len(members) == 0 {
			continue
		}
		points := make([]r3.Vec, len(members))
		for i, k := range members {
			points[i] = b.Closest[s.Unknowns[k].Unknown].At
		}
		q := fitQuadric(s.Seeds[seed].At, b.Surface.Normal(s.Seeds[seed].SurfacePoint), points, radius)
		for i, k := range members {
			distances[k] = q.distance(points[i])
		}
	}
	return distances
}

// Flux returns γE_g of (3.20), the heat equation's boundary term. By (A.5), a ghost point has its
// mirror point's value plus 2⟨x − cp, n⟩⟨n, ∇u⟩, with ∇u taken at the mirror point.
// It is nil on a closed surface.
func Flux(t *band.Tube) *csr.Matrix {
	if len(t.Ghosts) == 0 {
		return nil
	}
	conormals := make(map[int]r3.Vec, len(t.Ghosts))
	for _, g := range t.Ghosts {
		conormals[int(g.Unknown)] = g.Conormal
	}
	return csr.Build(t.Size(), t.Size(), func(i int, row *csr.Accumulator) {
		conormal, ghost := conormals[i]
		if !ghost {
			return
		}
		var weights [64]float64
		stencil.Weights(&weights, t.Offsets[i], 0, t.Gamma)
		signed := [6]float64{-conormal.X, conormal.X, -conormal.Y, conormal.Y, -conormal.Z, conormal.Z}
		for slot, node := range &t.Stencils[t.Owners[i]] {
			for k, neighbour := range t.Neighbours[node] {
				if w := weights[slot] * signed[k] / 2; neighbour >= 0 && w != 0 {
					row.Add(neighbour, w)
				}
			}
		}
	})
}

// Gradient returns ∇u at each node by central differences, each times a positive factor of its own. Outside the tube u is zero.
func Gradient(t *band.Tube, u *heat.Field) band.Vectors {
	gradient := t.NewVectors()
	t.EachPatch(func(patch, lo, hi int32) {
		for i := lo; i < hi; i++ {
			var v [6]float64
			for k, neighbour := range &t.Neighbours[i] {
				if neighbour >= 0 {
					v[k] = u.Scaled(patch, neighbour)
				}
			}
			gradient.Set(i, r3.Vec{X: v[1] - v[0], Y: v[3] - v[2], Z: v[5] - v[4]})
		}
	})
	return gradient
}

// Divergence returns the right-hand side of (3.22), E₃(∇·X) − γg₂, where
// g₂ = 2⟨x − cp, n⟩⟨n, X⟩ at the ghost points, with X taken at the closest point.
func Divergence(t *band.Tube, x band.Vectors) []float64 {
	divergence, f := make([]float64, t.Size()), make([]float64, t.Size())
	t.EachUnknown(func(i int) {
		for k, neighbour := range &t.Neighbours[i] {
			if neighbour >= 0 {
				divergence[i] += (float64(k%2) - 0.5) * x[k/2][neighbour]
			}
		}
	})
	t.EachUnknown(func(i int) { f[i] = t.Interpolate(divergence, band.Probe{Offset: t.Offsets[i], Patch: t.Owners[i]}) })
	for _, g := range t.Ghosts {
		p := t.Probe(t.Closest[g.Unknown])
		f[g.Unknown] -= t.Gamma * r3.Dot(g.Conormal, r3.Vec{X: t.Interpolate(x[0], p), Y: t.Interpolate(x[1], p), Z: t.Interpolate(x[2], p)})
	}
	return f
}
