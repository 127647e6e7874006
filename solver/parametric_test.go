package solver_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// between returns the distances from the first u and v of a list to the others, by refined and by polished.
func between(t *testing.T, text string, domain r2.Box, places ...r2.Vec) (refined, polished []float64) {
	surf := ok(surface.Parametric(t.Context(), text, domain))
	s := ok(solver.New(t.Context(), surf, solver.Options{}))
	read := func(s *solver.Solver) (distances []float64) {
		f := solve(t, s, ok(surf.PointAt(places[0])))
		for _, place := range places[1:] {
			distances = append(distances, f.At(ok(surf.PointAt(place))))
		}
		return distances
	}
	return read(s), read(ok(s.With(t.Context(), solver.Options{Method: solver.Polished})))
}

func wantShare(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got/want-1) < share) {
		t.Errorf("%s gives %.12g, want %.12g", what, got, want)
	}
}

func TestParametricClosedForms(t *testing.T) {
	slowtest.Mark(t)
	lobe := quad.Fixed(func(u float64) float64 { return math.Hypot(math.Cos(u), math.Cos(2*u)) }, 0.2, math.Pi-0.2, 100, nil, 0)
	for name, c := range map[string]struct {
		text     string
		domain   r2.Box
		from, to r2.Vec
		want     float64
	}{
		"seam":            {"cos(u); sin(u); v", r2.NewBox(0, 0, 2*math.Pi, 1), r2.Vec{X: 0.3, Y: 0.2}, r2.Vec{X: 2*math.Pi - 0.5, Y: 0.8}, 1},
		"pole":            {"cos(u)*sin(v); sin(u)*sin(v); cos(v)", r2.NewBox(0, 0, 2*math.Pi, math.Pi), r2.Vec{X: 1, Y: 0.4}, r2.Vec{X: 1 + math.Pi, Y: 0.7}, 1.1},
		"figure of eight": {"sin(u); sin(2*u)/2; v", r2.NewBox(0, 0, 2*math.Pi, 1), r2.Vec{X: 0.2, Y: 0.3}, r2.Vec{X: math.Pi - 0.2, Y: 0.7}, math.Hypot(lobe, 0.4)},
		// The turns are 0.06 apart. A path along the inner edge is a helix.
		"close turns": {"v*cos(u); v*sin(u); u/100", r2.NewBox(0, 0.5, 4*math.Pi, 1), r2.Vec{X: 1, Y: 0.5}, r2.Vec{X: 1 + 2*math.Pi, Y: 0.5}, 2 * math.Pi * math.Hypot(0.5, 0.01)},
	} {
		t.Run(name, func(t *testing.T) {
			refined, polished := between(t, c.text, c.domain, c.from, c.to)
			wantShare(t, "refined", refined[0], c.want, 1e-4)
			wantShare(t, "polished", polished[0], c.want, 1e-7)
		})
	}
}

// At its axis, this helicoid twists by a radian in two cells.
func TestATightHelicoid(t *testing.T) {
	slowtest.Mark(t)
	refined, polished := between(t, "v*cos(u); v*sin(u); u/20", r2.NewBox(0, -1, 2*math.Pi, 1), r2.Vec{X: 3, Y: 0.8}, r2.Vec{X: 3, Y: -0.7})
	wantShare(t, "refined", refined[0], 1.5, 3e-4)
	wantShare(t, "polished", polished[0], 1.5, 1e-9)
}

func TestACatenoidIsABentHelicoid(t *testing.T) {
	slowtest.Mark(t)
	// The catenoid is not closed, or its paths could cross the seam.
	domain, places := r2.NewBox(-2.5, -1, 2.5, 1), []r2.Vec{{X: -1, Y: 0.4}, {X: 2, Y: -0.8}, {X: 1.5, Y: 0.9}, {X: -2.3, Y: -0.5}, {X: -0.5, Y: 0.1}}
	refined, polished := between(t, "cosh(v)*cos(u); cosh(v)*sin(u); v", domain, places...)
	bentRefined, bentPolished := between(t, "sinh(v)*sin(u); -sinh(v)*cos(u); u", domain, places...)
	for i := range refined {
		wantShare(t, "refined", refined[i], bentRefined[i], 1e-4)
		wantShare(t, "polished", polished[i], bentPolished[i], 1e-9)
	}
}
