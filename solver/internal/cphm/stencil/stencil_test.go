package stencil

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func randomCase(unknowns int) (*Stencil, []float64, []r3.Vec) {
	random := rand.New(rand.NewPCG(1, uint64(unknowns)))
	s, u, offsets := new(Stencil), make([]float64, 500), make([]r3.Vec, unknowns)
	for k := range s {
		s[k] = random.Int32N(int32(len(u)))
	}
	for i := range u {
		u[i] = random.NormFloat64()
	}
	for i := range offsets {
		offsets[i] = r3.Vec{X: random.Float64(), Y: random.Float64(), Z: random.Float64()}
	}
	return s, u, offsets
}

func TestKernelsMatchTheirTwinsAndTheWeights(t *testing.T) {
	for unknowns := range 12 {
		s, u, offsets := randomCase(unknowns)
		fast, portable := make([]float64, unknowns), make([]float64, unknowns)
		s.Apply(u, offsets, 6, fast)
		applyGo(s, u, offsets, 6, portable)
		for i, at := range offsets {
			weighted := func(laplacian, gamma float64) (sum float64) {
				var w [64]float64
				Weights(&w, at, laplacian, gamma)
				for k := range w {
					sum += w[k] * u[s[k]]
				}
				return sum
			}
			value, gradient := s.Tangent(u, at)
			twin, twinGradient := tangentGo(s, u, at)
			for name, pair := range map[string][2]float64{
				"Apply":        {fast[i], portable[i]},
				"applyGo":      {portable[i], weighted(1, 6)},
				"Tangent":      {value, twin},
				"its gradient": {r3.Norm(r3.Sub(gradient, twinGradient)), 0},
				"tangentGo":    {twin, weighted(0, 1)},
			} {
				if math.Abs(pair[0]-pair[1]) > 1e-12 {
					t.Errorf("%s at %v = %v, want %v", name, at, pair[0], pair[1])
				}
			}
		}
	}
}

func TestOperatorsAreExactOnAQuadratic(t *testing.T) {
	f := func(p r3.Vec) float64 { return p.X*p.X + 2*p.Y*p.Y - 5*p.Z*p.Z + p.X*p.Y + 3*p.Z }
	s, u := new(Stencil), make([]float64, 64)
	for k := range s {
		s[k], u[k] = int32(k), f(r3.Vec{X: float64(k%4 - 1), Y: float64(k/4%4 - 1), Z: float64(k/16 - 1)})
	}
	p, out := r3.Vec{X: 0.3, Y: 0.8, Z: 0.55}, []float64{0}
	s.Apply(u, []r3.Vec{p}, 6, out)
	if want := -4 + 6*f(p); math.Abs(out[0]-want) > 1e-12 {
		t.Errorf("Laplacian + 6·value = %v, want %v", out[0], want)
	}
	slopes := s.Differentiate(u)
	_, tangent := s.Tangent(u, p)
	for _, got := range []r3.Vec{slopes.At(p), tangent} {
		if want := (r3.Vec{X: 2*p.X + p.Y, Y: 4*p.Y + p.X, Z: 3 - 10*p.Z}); r3.Norm(r3.Sub(got, want)) > 1e-12 {
			t.Errorf("gradient = %v, want %v", got, want)
		}
	}
}

func BenchmarkApply(b *testing.B) {
	const unknowns = 4 // about what a patch serves
	s, u, offsets := randomCase(unknowns)
	out := make([]float64, unknowns)
	for name, apply := range map[string]func(*Stencil, []float64, []r3.Vec, float64, []float64){
		"native": (*Stencil).Apply, "portable": applyGo,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				apply(s, u, offsets, 6, out)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*unknowns), "ns/unknown")
		})
	}
}
