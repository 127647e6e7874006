package repair

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
)

func TestGapsAreBridgedUpToTheWidth(t *testing.T) {
	slowtest.Mark(t)
	const gap = 0.01
	x, y := point(1, 0, 0), point(0, 1, 0)
	cases := map[string]func(n func() int) *Input{
		"boxes": func(n func() int) *Input { return new(Input).box(r3.Vec{}, n).box(point(1+gap, 0, 0), n) },
		"shifted boxes": func(n func() int) *Input {
			return new(Input).box(r3.Vec{}, n).box(point(1+gap, 0.31, 0.43), n)
		},
		"plates": func(n func() int) *Input {
			return new(Input).plate(n(), n(), r3.Vec{}, x, y).plate(n(), n(), point(1+gap, 0.2, 0), x, y)
		},
		"balls": func(n func() int) *Input { return new(Input).ball(r3.Vec{}, 2*n()).ball(point(2+gap, 0, 0), 2*n()) },
		"ball on a plate": func(n func() int) *Input {
			return new(Input).ball(point(0.4, 0.45, 1+gap), 2*n()).plate(n(), n(), r3.Vec{}, x, y)
		},
	}
	for name, build := range cases {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(seeds / 10) {
				for width, parts := range map[float64]int{0.9 * gap: 2, 1.5 * gap: 1, 10 * gap: 1} {
					random := rand.New(rand.NewPCG(seed, 4))
					in := build(func() int { return 1 + random.IntN(4) }).disturb(random, 0)
					in.Gap = width
					if got := measure(mend(t, in)); got.parts != parts {
						t.Fatalf("seed %d, width %g: %d parts", seed, width, got.parts)
					}
				}
			}
		})
	}
}

func TestClosedPartsThatTouchOrOverlapAreJoinedOnRequest(t *testing.T) {
	for _, corner := range []r3.Vec{{X: 1}, {X: 1, Y: 0.3, Z: 0.4}, {X: 0.7, Y: 0.2, Z: 0.4}} {
		in := new(Input).solid(t, new(Input).box(r3.Vec{}, once)).solid(t, new(Input).box(corner, once))
		in.Gap = 0.01
		if got := measure(mend(t, in)); got.parts != 1 {
			t.Errorf("at %v: %d parts", corner, got.parts)
		}
	}
}

func TestSlitInOnePartIsBridged(t *testing.T) {
	const turn = 2*math.Pi - 0.02
	in := new(Input).grid(200, 3, func(u, v float64) r3.Vec { return point(math.Cos(turn*u), math.Sin(turn*u), v) })
	in.Gap = 0.03
	if got := measure(mend(t, in)); got.boundary > 4*math.Pi+0.2 {
		t.Errorf("the boundary is %g long, so the slit is open", got.boundary)
	}
}
