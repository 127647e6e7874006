// Package paper is the Closest Point Heat Method as published (Wong, Leung and
// Lee), with the misprints corrected; docs/method.md lists them. Lengths are in cells.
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

// Reconstruct returns, for each of the rows near the sources, its distance on a
// quadric fitted round its source to the closest points within a radius.
func Reconstruct(s *nearby.Sources, radius float64) []float64 {
	b := s.Band
	distances, bySeed := make([]float64, len(s.Unknowns)), make([][]int, len(s.Seeds))
	for k, row := range s.Unknowns {
		distances[k] = row.Distance
		if s.Seeds[row.Seed].Reach == (r3.Vec{}) && vec.Chord(row.From, b.Closest[row.Unknown].At) <= radius {
			bySeed[row.Seed] = append(bySeed[row.Seed], k)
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

// Flux returns γĒ_g, the heat equation's boundary term: a ghost is its mirror
// point's value plus 2⟨x − cp, n⟩⟨n, ∇u⟩, with ∇u taken at the mirror point.
// It is nil on a closed surface.
func Flux(t *band.Tube) *csr.Matrix {
	if len(t.Ghosts) == 0 {
		return nil
	}
	reaches := make(map[int]r3.Vec, len(t.Ghosts))
	for _, g := range t.Ghosts {
		reaches[int(g.Unknown)] = g.Reach
	}
	return csr.Build(t.Size(), t.Size(), func(i int, row *csr.Accumulator) {
		reach, ghost := reaches[i]
		if !ghost {
			return
		}
		var weights [64]float64
		stencil.Weights(&weights, t.Offsets[i], 0, t.Gamma)
		signed := [6]float64{-reach.X, reach.X, -reach.Y, reach.Y, -reach.Z, reach.Z}
		for slot, node := range &t.Stencils[t.Owners[i]] {
			for k, neighbour := range t.Neighbours[node] {
				if w := weights[slot] * signed[k] / 2; neighbour >= 0 && w != 0 {
					row.Add(neighbour, w)
				}
			}
		}
	})
}

// Directions returns X = −∇u/|∇u| at each node, times the slowness there. Outside the tube u is zero.
func Directions(t *band.Tube, u *heat.Field, slowness nearby.Slowness) band.Vectors {
	x := t.NewVectors()
	t.EachPatch(func(patch, lo, hi int32) {
		for i := lo; i < hi; i++ {
			var v [6]float64
			for k, neighbour := range &t.Neighbours[i] {
				if neighbour >= 0 {
					v[k] = u.Beside(patch, neighbour)
				}
			}
			x.Set(i, r3.Scale(slowness.At(t.Closest[i].At), heat.Direction(r3.Vec{X: v[1] - v[0], Y: v[3] - v[2], Z: v[5] - v[4]})))
		}
	})
	return x
}

// Divergence returns the Poisson equation's right-hand side, Ē₃(∇·X) − γg₂, where
// g₂ = 2⟨x − cp, n⟩⟨n, X⟩ on the ghosts, with X taken at the closest point.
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
		f[g.Unknown] -= t.Gamma * r3.Dot(g.Reach, r3.Vec{X: t.Interpolate(x[0], p), Y: t.Interpolate(x[1], p), Z: t.Interpolate(x[2], p)})
	}
	return f
}
