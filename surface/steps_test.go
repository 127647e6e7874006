package surface

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/implicit"
)

// sampled returns a function of the signed distance to a ball, on a grid round it.
func sampled(random *rand.Rand, radius float64, f func(float64) float64) Grid {
	g := labelGrid(cubic(radius+6), cubic(1), r3.Vec{X: random.Float64(), Y: random.Float64(), Z: random.Float64()}, ballOf(0))
	for n := range g.Values {
		g.Values[n] = float32(f(r3.Norm(r3.Add(g.Origin, indices(g, n))) - radius))
	}
	return g
}

func indices(g Grid, n int) r3.Vec {
	return r3.Vec{X: float64(n % g.Size[0]), Y: float64(n / g.Size[0] % g.Size[1]), Z: float64(n / g.Size[0] / g.Size[1])}
}

// transformed gives each voxel near the surface its distance to the nearest on the other side, negative inside and then changed by f.
func transformed(g Grid, f func(float64) float64) Grid {
	const reach = 3
	values := slices.Clone(g.Values)
	for n, own := range g.Values {
		least := float64(reach)
		for step := 0; math.Abs(float64(own)) < reach && step < 7*7*7; step++ {
			x, y, z := step%7-3, step/7%7-3, step/49-3
			if other := n + x + g.Size[0]*(y+g.Size[1]*z); other >= 0 && other < len(values) && g.Values[other] < 0 != (own < 0) {
				least = min(least, math.Sqrt(float64(x*x+y*y+z*z)))
			}
		}
		values[n] = float32(f(math.Copysign(least, float64(own))))
	}
	g.Values = values
	return g
}

func TestVolumesThatOnlyTellTheSidesHaveNoSteps(t *testing.T) {
	slowtest.Mark(t)
	random, same := rand.New(rand.NewPCG(2, 4)), func(d float64) float64 { return d }
	radius := 11 + 2*random.Float64()
	ball := func(f func(float64) float64) Grid { return sampled(random, radius, f) }
	band := func(width float64, fill func(d float64) float64) Grid {
		return ball(func(d float64) float64 {
			if math.Abs(d) < width {
				return d
			}
			return fill(d)
		})
	}
	for name, c := range map[string]struct {
		grid             Grid
		level, tolerance float64
		note             string
	}{
		"signed transform":    {transformed(ball(same), same), 0, 0.015, "distance transform"},
		"one-sided transform": {transformed(ball(same), func(d float64) float64 { return max(-d, 0) }), 0.5, 0.015, "distance transform"},
		"0 on the outline":    {transformed(ball(same), func(d float64) float64 { return max(d, min(d+1, 0)) }), 0, 0.015, "distance transform"},
		"sharp probability":   {ball(func(d float64) float64 { return 0.97/(1+math.Exp(12*d)) + 0.03*random.Float64() }), 0.5, 0.015, "nearly binary"},
		"soft probability":    {ball(func(d float64) float64 { return 1 / (1 + math.Exp(2*d)) }), 0.5, 0.002, ""},
		"signed fill":         {band(2, func(d float64) float64 { return math.Copysign(120, d) }), 0, 0.002, "narrow band"},
		"one fill":            {band(1.5, func(float64) float64 { return 1e10 }), 0, 0.002, "narrow band"},
		"clamped":             {band(3, func(d float64) float64 { return math.Copysign(3, d) }), 0, 0.002, ""},
	} {
		t.Run(name, func(t *testing.T) {
			s := surfaceOf(t, c.grid, Options{Level: c.level})
			expectGirth(t, s, r3.Vec{X: 1, Y: 0.3, Z: 0.1}, 2*math.Pi*radius, c.tolerance)
			if notes := strings.Join(s.Notes(), ""); (notes == "") != (c.note == "") || !strings.Contains(notes, c.note) || s.Info().Parts != 1 {
				t.Errorf("there are %d parts, and the notes %q", s.Info().Parts, notes)
			}
		})
	}
}

func TestTheTrueDistanceToABoxIsNotSmoothed(t *testing.T) {
	g := labelGrid(cubic(8), cubic(1), cubic(0.5), ballOf(0))
	for n := range g.Values {
		p := r3.Add(g.Origin, indices(g, n))
		g.Values[n] = float32(max(math.Abs(p.X)-5, math.Abs(p.Y)-4, math.Abs(p.Z)-1))
	}
	if steps := (&implicit.Samples{Size: g.Size, Values: g.Values}).Steps(); steps != implicit.NoSteps {
		t.Errorf("it was taken for %s", steps)
	}
}
