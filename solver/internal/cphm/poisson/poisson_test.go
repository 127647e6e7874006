package poisson_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/bandtest"
	"github.com/cphm-go/cphm/solver/internal/cphm/poisson"
)

func TestPoissonMatchesADirectSolve(t *testing.T) {
	bandtest.Each(t, func(t *testing.T, b *band.Band) {
		n, random := b.Size(), rand.New(rand.NewPCG(1, 2))
		// One more unknown is c, and one more equation sets φ[0] to zero.
		bordered, f := bandtest.Laplacian(b, 0, n+1), make([]float64, n+1)
		for i, point := range b.Closest {
			bordered.Set(i, n, 1)
			f[i] = 1 + point.At.X + random.NormFloat64()
		}
		bordered.Set(n, 0, 1)
		var direct mat.VecDense
		if err := direct.SolveVec(bordered, mat.NewVecDense(n+1, f)); err != nil {
			t.Fatal(err)
		}
		want := direct.RawVector().Data[:n]

		solver, err := poisson.New(t.Context(), b, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, tolerance := range []float64{1e-3, 1e-9} {
			phi, err := solver.Solve(t.Context(), f[:n], make([]float64, n), tolerance, func(float64) {})
			if err != nil {
				t.Fatal(err)
			}
			floats.AddConst(-phi[0], phi)
			if miss := floats.Distance(phi, want, math.Inf(1)) / (floats.Max(want) - floats.Min(want)); !(miss < 2*tolerance) {
				t.Errorf("at a tolerance of %g, φ is off by %g of its range", tolerance, miss)
			}
		}

		f[0] = math.NaN()
		if _, err := solver.Solve(t.Context(), f[:n], make([]float64, n), 1e-3, func(float64) {}); err == nil {
			t.Error("a solve that cannot converge gave no error")
		}
	})
}
