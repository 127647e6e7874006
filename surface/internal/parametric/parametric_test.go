package parametric

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

func mustMake(t *testing.T, text, domain string) (*Surface, shape.Tessellation) {
	t.Helper()
	if e, ok := formula.ExampleNamed(text); ok {
		text, domain = formula.With(e.Values, e.Text), e.Domain
	}
	f, err := formula.ParseMap(text)
	if err != nil {
		t.Fatal(err)
	}
	box, err := formula.ParseDomain(domain)
	if err != nil {
		t.Fatal(err)
	}
	s, err := New(f, box)
	if err != nil {
		t.Fatal(err)
	}
	mesh, err := s.Tessellate(t.Context(), s.Edge())
	if err != nil {
		t.Fatal(err)
	}
	return s, mesh
}

func TestSeamsAndPolesAreJoined(t *testing.T) {
	const pi, sphere = math.Pi, "cos(u)*cos(v); sin(u)*cos(v); sin(v)"
	for _, c := range []struct {
		text, domain      string
		euler, boundaries int
		area              float64 // 0 where there is no closed form
	}{
		{"sphere", "", 2, 0, 4 * pi}, {"hemisphere", "", 1, 1, 2 * pi}, {"disk", "", 1, 1, pi}, {"torus", "", 0, 0, 1.6 * pi * pi},
		{"ellipsoid", "", 2, 0, 0}, {"mobius", "", 0, 1, 0}, {"knot", "", 0, 0, 0}, {"klein", "", 0, 0, 0},
		{"catenoid", "", 0, 2, 2 * pi * (1 + math.Sinh(2)/2)}, {"helicoid", "", 1, 1, 0}, {"enneper", "", 1, 1, 0}, {"dini", "", 1, 1, 0}, {"seashell", "", 0, 2, 0},
		{sphere, "0, 6.2832, -1.5708, 1.5708", 2, 0, 4 * pi},
		{sphere, "0, 1, -pi/2, pi/2", 1, 1, 2},
		{"sin(u); sin(2*u)/2; v", "0, tau, 0, 1", 0, 2, 0},
		{"u*cos(v); u*sin(v); 3*u", "0, 1, 0, tau", 1, 1, pi * math.Sqrt(10)},
		{"sqrt(1-v^2)*cos(u); sqrt(1-v^2)*sin(u); v", "0, tau, -1, 1", 2, 0, 4 * pi},
		{"u; v; abs(u-0.3)", "-1, 1, -1, 1", 1, 1, 4 * math.Sqrt2},
		{"u; v; 0*sqrt(1-u^2-v^2)", "-1.1, 1.1, -1.1, 1.1", 1, 1, 0},
		{"(1+0.002*cos(v))*cos(u); (1+0.002*cos(v))*sin(u); 0.002*sin(v)", "0, tau, 0, tau", 0, 0, 0},
		// Half a twist: the seam is shifted. And a cross-cap, whose last side is joined to itself.
		{"a = v + u/2; (2+cos(a))*cos(u); (2+cos(a))*sin(u); sin(a)", "0, tau, 0, tau", 0, 0, 8 * pi * pi},
		{"cos(u)*sin(2*v); sin(u)*sin(2*v); cos(v)^2 - cos(u)^2*sin(v)^2", "0, tau, 0, pi/2", 1, 0, 0},
	} {
		_, mesh := mustMake(t, c.text, c.domain)
		got := meshtest.Measure(mesh.Vertices, mesh.Faces)
		if want := (meshtest.Topology{Parts: 1, Euler: c.euler, Boundaries: c.boundaries}); got.Topology != want || c.area > 0 && math.Abs(got.Area/c.area-1) > 2e-3 {
			t.Errorf("%s on %s: got %+v with %d faces, want %+v and area %g", c.text, c.domain, got, len(mesh.Faces), want, c.area)
		}
	}
}

func TestClosestMatchesClosedForms(t *testing.T) {
	unit := func(x, y, z float64) r3.Vec { return r3.Unit(r3.Vec{X: x, Y: y, Z: z}) }
	for name, closest := range map[string]func(x r3.Vec) r3.Vec{
		"sphere":     r3.Unit,
		"hemisphere": func(x r3.Vec) r3.Vec { return unit(x.X, x.Y, max(x.Z, 0)) },
		"disk":       func(x r3.Vec) r3.Vec { return r3.Scale(min(1, math.Hypot(x.X, x.Y)), unit(x.X, x.Y, 0)) },
		"torus": func(x r3.Vec) r3.Vec {
			centre := unit(x.X, x.Y, 0)
			return r3.Add(centre, r3.Scale(0.4, r3.Unit(r3.Sub(x, centre))))
		},
	} {
		s, mesh := mustMake(t, name, "")
		random, worst := rand.New(rand.NewPCG(1, 1)), 0.0
		for i, f := range mesh.Faces {
			// The step leads over seams and poles, and off the boundary.
			x := r3.Add(mesh.Vertices[f[0]], r3.Scale(0.05, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}))
			worst = max(worst, vec.Chord(s.Closest(x, shape.Foot{UV: mesh.UV[i][0]}).At, closest(x)))
		}
		if !(worst < 1e-8) {
			t.Errorf("%s: off by up to %g", name, worst)
		}
	}
}

func TestClosestKeepsToItsSheetOverAReversedSeam(t *testing.T) {
	for _, name := range []string{"mobius", "klein", "knot"} {
		s, mesh := mustMake(t, name, "")
		for i, f := range mesh.Faces {
			// From one corner of a face, whose u and v may be on the other side of a seam from its neighbours', to a step beyond another.
			x := vec.Lerp(mesh.Vertices[f[0]], mesh.Vertices[f[1]], 1.5)
			foot := s.Closest(x, shape.Foot{UV: mesh.UV[i][0]})
			again, _ := s.Point(foot.UV)
			isOnBoundary := name == "mobius" && math.Abs(foot.UV.Y) == 1
			if lean := vec.Norm(r3.Cross(foot.Normal, r3.Sub(x, foot.At))); lean > 1e-7 && !isOnBoundary || vec.Chord(again.At, foot.At) > 1e-7 {
				t.Fatalf("%s: %v gives %+v, which leans by %g", name, x, foot, lean)
			}
		}
	}
	if _, ok := func() (shape.Foot, bool) { s, _ := mustMake(t, "mobius", ""); return s.Point(r2.Vec{X: 1, Y: 1.1}) }(); ok {
		t.Error("a point outside the domain was taken")
	}
}
