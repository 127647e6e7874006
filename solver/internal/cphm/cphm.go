// Package cphm is the Closest Point Heat Method of Wong, Leung and Lee. This file is the
// paper's Algorithms 1, 2 and 3, and the numbers in brackets are those of its equations.
//
// Lengths are in cells, so Δx = 1. With the paper's usual orders p = 1 and q = 3, the
// surface Laplacian of (3.7) is M = E₁L − γ(I − E₃). No matrix is stored: package band
// holds the closest points and applies M, and packages heat and poisson invert it.
//
// The variant [Paper] is the method as published. [Heat] takes the same steps on a band that keeps
// sheets apart, and [Refined] then corrects φ by package semilagrangian. scheme.go has the steps that differ.
package cphm

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Solve is Algorithm 1. Its lines 3 and 4, the operators, do not depend on the sources, and are in SetUp.
func (s *solver) Solve(ctx context.Context, sources method.Sources, clock *method.Stopwatch) (method.Field, error) {
	f, err := s.newField(ctx, sources)
	if err != nil {
		return nil, err
	}
	clock.Start("heat")
	u0 := f.delta()                                                   // line 2
	if f.heat, err = f.heatSolve(ctx, u0, clock.Report); err != nil { // line 5
		return nil, s.explain(ctx, err)
	}
	clock.Start("poisson")
	if f.distance.Phi, err = f.poissonSolve(ctx, f.heat, clock.Report); err != nil { // line 6
		return nil, s.explain(ctx, err)
	}
	if s.variant.refines(s.hasObstacles()) { // beyond the paper
		clock.Start("refine")
		if err := f.distance.Refine(ctx, sources.Reaches, clock.Report); err != nil {
			return nil, s.explain(ctx, err)
		}
	}
	return f, nil // line 7, the restriction to the surface, is Distances
}

// delta returns u₀, the regularised delta of (3.17), with each unknown taking its nearest source.
func (f *field) delta() []float64 {
	// A delta that would fall between the unknowns is widened: H is at least this multiple of the distance to the nearest.
	const minWidthRatio = 1.25
	near, dx := f.support, f.band.Dx
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(near.Seeds))
	for _, unknown := range near.Unknowns {
		nearest[unknown.Seed] = min(nearest[unknown.Seed], unknown.Distance/dx)
	}
	distances := f.scheme.sourceDistances(near, f.sourceWidth*dx)
	u0 := make([]float64, f.band.Size())
	for k, unknown := range near.Unknowns {
		h, d := max(f.sourceWidth, minWidthRatio*nearest[unknown.Seed]), distances[k]/dx
		if d < h {
			u0[unknown.Unknown] = 2 * math.Pi / ((math.Pi*math.Pi - 4) * h * h) * (1 + math.Cos(math.Pi*d/h))
		}
	}
	return u0
}

// heatSolve is Algorithm 2, CPHeatSolve: one backward Euler step from u₀.
func (f *field) heatSolve(ctx context.Context, u0 []float64, progress func(float64)) (*heat.Field, error) {
	// Line 2: solve [E₁L − I/Δt − γ(I − E₃ − E_g)]u₁ = −u₀/Δt. That is (3.21), and with no boundary, (3.11).
	return heat.Solve(ctx, heat.Problem{
		Band:      f.band,                  // E₁L − γ(I − E₃)
		Screening: f.screening,             // 1/Δt
		Boundary:  f.scheme.boundaryTerm(), // γE_g, of (3.20)
		Initial:   u0,

		Seeds: f.distance.Seeds, Tolerance: f.variant.heatTolerance, Progress: progress,
	})
}

// poissonSolve is Algorithm 3, CPPoissonSolve: the function whose gradient is nearest to the heat's directions.
func (f *field) poissonSolve(ctx context.Context, u1 *heat.Field, progress func(float64)) ([]float64, error) {
	// Lines 2 and 3: ∇u₁ by central differences, and X = −∇u₁/|∇u₁| (3.13).
	x := f.eikonalField(f.scheme.gradient(u1))
	// Lines 4 and 5: f = ∇·X (3.14), extended to the band as E₃f. A boundary subtracts γg₂: (3.22), with its sign corrected.
	rhs := f.scheme.divergence(x)
	// Line 6: solve [E₁L − γ(I − E₃)]φ = E₃f (3.16).
	phi, err := f.poisson.Solve(ctx, rhs, f.varadhan(u1), f.variant.poissonTolerance, progress)
	if err != nil {
		return nil, err
	}
	// That leaves φ free by a constant, which φ = 0 at the sources (1.1) fixes.
	floats.Scale(f.band.Dx, phi)
	f.fixConstant(phi)
	return phi, nil
}

// eikonalField turns ∇u into X in place. Under a speed F it has the length 1/F that (1.1) asks of ∇φ.
func (f *field) eikonalField(gradient band.Vectors) band.Vectors {
	f.band.EachUnknown(func(i int) {
		gradient.Set(int32(i), r3.Scale(f.slowness.At(f.band.Closest[i].At), heat.Direction(gradient.At(int32(i)))))
	})
	return gradient
}

// varadhan returns the distance that the heat's decay alone suggests, after Varadhan's formula (2.6).
// It is within a few percent at unit speed, and saves the Poisson solve its first cycles.
func (f *field) varadhan(u1 *heat.Field) []float64 {
	guess, decay := make([]float64, f.band.Size()), heat.Decay(1/f.timeStep)
	if f.slowness == nil {
		f.band.EachUnknown(func(i int) {
			if log := u1.Log(int32(i)); !math.IsInf(log, 0) {
				guess[i] = -log / decay
			}
		})
	}
	return guess
}

// fixConstant shifts φ, on each connected part, so that on average it matches the distance known near the sources.
func (f *field) fixConstant(phi []float64) {
	type mean struct{ sum, weight float64 }
	partOf := func(unknown int32) int32 { return f.poisson.Parts[f.band.Owners[unknown]] }
	means := make([]mean, slices.Max(f.poisson.Parts)+1)
	f.scheme.sampleExcess(f.distance.Sources, phi, func(unknown int32, excess, weight float64) {
		m := &means[partOf(unknown)]
		m.sum, m.weight = m.sum+weight*excess, m.weight+weight
	})
	f.band.EachUnknown(func(i int) {
		if m := means[partOf(int32(i))]; m.weight > 0 {
			phi[i] -= m.sum / m.weight
		}
	})
}
