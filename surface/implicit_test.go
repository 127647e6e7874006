package surface_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

var defaultBounds = r3.NewBox(-2, -2, -2, 2, 2, 2)

func TestImplicitSpheres(t *testing.T) {
	slowtest.Mark(t)
	for _, text := range []string{"x^2+y^2+z^2-1", "exp(x^2+y^2+z^2)-exp(1)"} {
		t.Run(text, func(t *testing.T) {
			expectUnitSphereByEachMethod(t, built(t)(surface.Implicit(t.Context(), text, defaultBounds)), 0.05, 1e-4)
		})
	}
}

func TestImplicitSquareHasItsRootsSurface(t *testing.T) {
	if area := built(t)(surface.Implicit(t.Context(), "(x^2+y^2+z^2-1)^2=0", defaultBounds)).Area(); math.Abs(area/(4*math.Pi)-1) > 1e-3 {
		t.Errorf("the area is %g, want 4π", area)
	}
}

// These surfaces unroll into the plane, where distance is a straight line.
func TestImplicitSurfacesThatUnroll(t *testing.T) {
	slowtest.Mark(t)
	for text, distance := range map[string]func(a, b r3.Vec) float64{
		"x^2+y^2=1": func(a, b r3.Vec) float64 { return math.Hypot(turn(a, b), a.Z-b.Z) },
		"z=abs(x)":  func(a, b r3.Vec) float64 { return math.Hypot(math.Sqrt2*(a.X-b.X), a.Y-b.Y) },
		"z=hypot(x,y)": func(a, b r3.Vec) float64 {
			sin, cos := math.Sincos(turn(a, b) / math.Sqrt2)
			return math.Hypot(r3.Norm(a)-r3.Norm(b)*cos, r3.Norm(b)*sin)
		},
	} {
		t.Run(text, func(t *testing.T) {
			s := built(t)(surface.Implicit(t.Context(), text, defaultBounds))
			source := s.Closest(offAxis)
			var want []float64
			for _, v := range s.Vertices() {
				want = append(want, distance(source, v))
			}
			expectMeanError(t, vertexDistances(t, s, solver.Options{Dx: 0.08}, source), want, 5e-4)
		})
	}
}

// turn is the angle between two points, round the z axis.
func turn(a, b r3.Vec) float64 {
	return math.Abs(math.Atan2(a.X*b.Y-a.Y*b.X, a.X*b.X+a.Y*b.Y))
}

func TestSingularSurfacesSolve(t *testing.T) {
	slowtest.Long(t)
	for _, text := range []string{"x^2+y^2=z^3*(1-z)", "x^2*y^2+y^2*z^2+z^2*x^2=2*x*y*z", "z=atan2(y,x)/2"} {
		t.Run(text, func(t *testing.T) {
			expectSolvable(t, built(t)(surface.Implicit(t.Context(), text, defaultBounds)), solver.Refined)
		})
	}
}

func TestImplicitRefusals(t *testing.T) {
	for _, c := range []struct {
		text   string
		bounds r3.Box
		want   string
	}{
		{"x^2+y^2+z^2+1", defaultBounds, "no zero"},
		{"x-5", defaultBounds, "no zero"},
		{"x^2+2y", defaultBounds, "column 6"},
		{"x", r3.Box{}, "no box"},
		{"x", r3.NewBox(0, 0, 0, 1, 1, math.Inf(1)), "no box"},
	} {
		if _, err := surface.Implicit(t.Context(), c.text, c.bounds); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestImplicitOwnsUpToLostDetail(t *testing.T) {
	slowtest.Mark(t)
	for text, want := range map[string]int{"sin(x)": 0, "sin(1000*x)": 2} { // lost detail, and sheets that may be joined
		if notes := built(t)(surface.Implicit(t.Context(), text, defaultBounds)).Notes(); len(notes) != want {
			t.Errorf("%s: got %q", text, notes)
		}
	}
}
