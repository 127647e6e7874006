package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
)

// A band across the disk cannot be avoided, and the quickest way over it is at right angles.
func TestSlowBands(t *testing.T) {
	slowtest.Long(t)
	for seed, band := range []struct{ depth, width float64 }{{0.99, 0.1}, {0.9, 0.02}, {0.999, 0.1}, {0.99, 0.02}, {0.9, 0.004}} {
		t.Run(fmt.Sprint(band), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 31))
			across, middle := polar(2*math.Pi*random.Float64(), math.Pi/2), 0.4*random.Float64()-0.2
			speed := func(p r3.Vec) float64 {
				x := (r3.Dot(p, across) - middle) / band.width
				return 1 - band.depth*math.Exp(-x*x)
			}
			var want float64
			for x := -0.8 + 5e-6; x < 0.8; x += 1e-5 {
				want += 1e-5 / speed(r3.Scale(x, across))
			}
			for _, o := range []solver.Options{{Speed: speed}, {Method: solver.Heat, Dx: 0.04, Speed: speed}} {
				if got := solve(t, builtin(t, "disk", o), r3.Scale(-0.8, across)).At(r3.Scale(0.8, across)); math.Abs(got/want-1) > 0.01 {
					t.Errorf("%q: got %v, want %v", o.Method, got, want)
				}
			}
		})
	}
}

// The quickest way past a round obstacle is two tangents and an arc.
func TestPastASlowObstacle(t *testing.T) {
	slowtest.Mark(t)
	const radius, from = 0.3, 0.8
	want := 2*math.Sqrt(from*from-radius*radius) + 2*radius*math.Asin(radius/from)
	speed := func(p r3.Vec) float64 {
		if r3.Norm(p) < radius {
			return 0.002
		}
		return 1
	}
	for _, method := range []solver.Method{solver.Refined, solver.Heat} {
		if got := solve(t, builtin(t, "disk", solver.Options{Method: method, Dx: 0.04, Speed: speed}), r3.Vec{X: -from}).At(r3.Vec{X: from}); math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s: got %v, want %v", method, got, want)
		}
	}
	f := solve(t, builtin(t, "disk", solver.Options{Method: solver.Paper, Dx: 0.04, Speed: speed}), r3.Vec{X: -from})
	if !strings.Contains(strings.Join(f.Warnings(), ""), "slow obstacle") {
		t.Errorf("the paper's method gives %v for %v, with the warnings %q", f.At(r3.Vec{X: from}), want, f.Warnings())
	}
}
