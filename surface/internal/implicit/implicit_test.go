package implicit

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

func cubeOf(half float64) r3.Box { return r3.NewBox(-half, -half, -half, half, half, half) }

func fromFormula(ctx context.Context, text string, box r3.Box) (*Surface, error) {
	f, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	return New(ctx, f, box, Identity)
}

func mustFind(t testing.TB, text string, box r3.Box) *Surface {
	t.Helper()
	s, err := fromFormula(t.Context(), text, box)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s
}

func tessellate(t testing.TB, s *Surface, edge float64) ([]r3.Vec, [][3]int32) {
	t.Helper()
	mesh, err := s.Tessellate(t.Context(), edge)
	if err != nil {
		t.Fatal(err)
	}
	return mesh.Vertices, mesh.Faces
}

var (
	ball  = meshtest.Topology{Parts: 1, Euler: 2}
	patch = meshtest.Topology{Parts: 1, Euler: 1, Boundaries: 1}
	pipe  = meshtest.Topology{Parts: 1, Boundaries: 2}
)

func TestAreasAndTopology(t *testing.T) {
	slowtest.Mark(t)
	const pi, r2 = math.Pi, "(x^2+y^2+z^2)"
	for _, c := range []struct {
		text            string
		box             r3.Box
		want            meshtest.Topology
		area, tolerance float64
	}{
		{r2 + "-1", cubeOf(2), ball, 4 * pi, 1e-3},
		{"1e-200*(1-" + r2 + ")", cubeOf(2), ball, 4 * pi, 1e-3},
		{"exp(500*(" + r2 + "-1))-1", cubeOf(2), ball, 4 * pi, 1e-3},
		{"(" + r2 + "-1)^3", cubeOf(2), ball, 4 * pi, 1e-3},
		{"cbrt(" + r2 + "-1)", cubeOf(2), ball, 4 * pi, 1e-3},
		{"1/" + r2 + "-1", cubeOf(2), ball, 4 * pi, 1e-3},
		{"(" + r2 + "-1)/(x-1.5)", cubeOf(2), ball, 4 * pi, 1e-3},
		{"log(2-" + r2 + ")", cubeOf(2), ball, 4 * pi, 1e-3},
		{r2 + "-4", cubeOf(2), ball, 16 * pi, 1e-3},
		{"(x-37)^2+(y+5)^2+z^2=1e-6", cubeOf(1000), ball, 4e-6 * pi, 1e-3},
		{r2 + "-1", r3.NewBox(-2, -2, 0, 2, 2, 2), patch, 2 * pi, 1e-3},
		{"z", cubeOf(2), patch, 16, 1e-6},
		{"z", r3.NewBox(0, 0, 0, 1, 2, 3), patch, 2, 1e-6},
		{"x=y", cubeOf(2), patch, 16 * math.Sqrt2, 1e-4},
		{"x^2+y^2=1", cubeOf(2), pipe, 8 * pi, 1e-3},
		{"(hypot(x,y)-1)^2+z^2=0.02^2", cubeOf(2), meshtest.Topology{Parts: 1}, 0.08 * pi * pi, 2e-2},
		{"(abs(x)-1)^2+y^2+z^2=0.25", cubeOf(2), meshtest.Topology{Parts: 2, Euler: 4}, 2 * pi, 2e-3},
		{"z=sqrt(1-x^2-y^2)", cubeOf(2), patch, 2 * pi, 2e-2},
		{"sqrt(1-x^2-y^2)=z", cubeOf(2), patch, 2 * pi, 2e-2},
		{"z+0*sqrt(1-x^2-y^2)", cubeOf(2), patch, pi, 2e-3},
		{"z=floor(x/4)", cubeOf(2), meshtest.Topology{Parts: 2, Euler: 2, Boundaries: 2}, 16, 2e-3},
		{"max(abs(x),abs(y),abs(z))-1", cubeOf(2), ball, 24, 1e-5},
		{"max(abs(x),abs(y),abs(z))-1", cubeOf(1), ball, 24, 1e-5},
		{"abs(x)+abs(y)+abs(z)-1", cubeOf(2), ball, 4 * math.Sqrt(3), 2e-3},
		{"max(hypot(x,y)-1,abs(z)-1)", cubeOf(2), ball, 6 * pi, 1e-3},
		{"min(hypot(x-0.5,y,z),hypot(x+0.5,y,z))-1", cubeOf(2), ball, 6 * pi, 1e-3},
	} {
		vertices, faces := tessellate(t, mustFind(t, c.text, c.box), math.Inf(1))
		got := meshtest.Measure(vertices, faces)
		if got.Topology != c.want || !(math.Abs(got.Area/c.area-1) < c.tolerance) || got.Shortest == 0 {
			t.Errorf("%s: got %+v with %d faces, want %+v and area %g", c.text, got, len(faces), c.want, c.area)
		}
	}
}

func TestNoSurface(t *testing.T) {
	slowtest.Mark(t)
	for _, text := range []string{"1", "0", "x^2+y^2+z^2+1", "x^2+y^2+z^2", "1/x", "sign(x)", "sqrt(-1-x^2)", "x-5"} {
		if _, err := fromFormula(t.Context(), text, cubeOf(2)); !errors.Is(err, ErrNoSurface) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fromFormula(ctx, "x", cubeOf(2)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func gaussian(r *rand.Rand, size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64()})
}

func TestClosestMatchesClosedForms(t *testing.T) {
	slowtest.Mark(t)
	clamp := func(x float64) float64 { return max(-1, min(1, x)) }
	for _, c := range []struct {
		text    string
		box     r3.Box
		closest func(x r3.Vec) r3.Vec
		solid   bool // the closed form holds outside only
	}{
		{"exp(x^2+y^2+z^2)-e", cubeOf(2), r3.Unit, false},
		{"1e200*(x^2+y^2+z^2-1)^3", cubeOf(2), r3.Unit, false},
		{"x^2+y^2+z^2-1", r3.NewBox(-2, -2, 0, 2, 2, 2), func(x r3.Vec) r3.Vec { x.Z = max(0, x.Z); return r3.Unit(x) }, false},
		{"x=y", cubeOf(1), func(x r3.Vec) r3.Vec { m := clamp((x.X + x.Y) / 2); return r3.Vec{X: m, Y: m, Z: clamp(x.Z)} }, false},
		{"(x^2+y^2+z^2+0.91)^2=4*(x^2+y^2)", cubeOf(2), func(x r3.Vec) r3.Vec {
			centre := r3.Unit(r3.Vec{X: x.X, Y: x.Y})
			return r3.Add(centre, r3.Scale(0.3, r3.Unit(r3.Sub(x, centre))))
		}, false},
		{"max(abs(x),abs(y),abs(z))-1", cubeOf(2), func(x r3.Vec) r3.Vec { return r3.Vec{X: clamp(x.X), Y: clamp(x.Y), Z: clamp(x.Z)} }, true},
		{"max(x^2+y^2-1,abs(z)-1)", cubeOf(2), func(x r3.Vec) r3.Vec {
			r := max(1, math.Hypot(x.X, x.Y))
			return r3.Vec{X: x.X / r, Y: x.Y / r, Z: clamp(x.Z)}
		}, true},
	} {
		s, random := mustFind(t, c.text, c.box), rand.New(rand.NewPCG(1, 1))
		vertices, _ := tessellate(t, s, math.Inf(1))
		worst := 0.0
		for _, v := range vertices {
			x := r3.Add(v, gaussian(random, 0.05))
			want := c.closest(x)
			if c.solid && want == x {
				continue
			}
			got := s.Closest(x, shape.Foot{At: r3.Add(want, gaussian(random, 0.002))})
			worst = max(worst, r3.Norm(r3.Sub(got.At, want)), math.Abs(r3.Norm(got.Normal)-1))
		}
		if !(worst < 1e-5) {
			t.Errorf("%s: off by up to %g", c.text, worst)
		}
	}
}

func TestNormalsWhereTheFormulaEnds(t *testing.T) {
	s := mustFind(t, "z=sqrt(1-x^2-y^2)", cubeOf(2))
	for angle := 0.0; angle < 2*math.Pi; angle += 0.01 {
		boundary := r3.Vec{X: math.Cos(angle), Y: math.Sin(angle)}
		if normal := s.Closest(boundary, shape.Foot{At: boundary}).Normal; !(math.Abs(r3.Dot(normal, boundary)) > 0.999) {
			t.Fatalf("the normal at %v is %v", boundary, normal)
		}
	}
}

func randomSamples(random *rand.Rand, size [3]int) *Samples {
	v := &Samples{Size: size, Values: make([]float32, size[0]*size[1]*size[2])}
	for i := range v.Values {
		v.Values[i] = float32(random.NormFloat64())
	}
	return v
}

// Noise meets every case of the table, next to every other.
func TestNoiseHasNoCracks(t *testing.T) {
	s := &Surface{field: randomSamples(rand.New(rand.NewPCG(3, 3)), [3]int{30, 30, 30}), hi: [3]float64{29, 29, 29}, frame: Identity, edge: 1}
	vertices, faces := tessellate(t, s, 0.8)
	uses := map[[2]int32]int{}
	for _, f := range faces {
		for k, a := range f {
			uses[[2]int32{a, f[(k+1)%3]}]++
		}
	}
	for e, n := range uses {
		var sides [3]float64
		s.confine(r3.Add(r3.Scale(1.001, r3.Sub(vertices[e[0]], r3.Vec{X: 14.5, Y: 14.5, Z: 14.5})), r3.Vec{X: 14.5, Y: 14.5, Z: 14.5}), &sides)
		if n != uses[[2]int32{e[1], e[0]}] && sides == [3]float64{} {
			t.Fatalf("crack at %v", vertices[e[0]])
		}
	}
}

func TestSamplesReproduceQuadratics(t *testing.T) {
	f, _ := formula.Parse("x^2-2*y^2+x*y+3*z*x+y")
	v := &Samples{Size: [3]int{6, 3, 2}}
	for i := range 6 * 3 * 2 {
		v.Values = append(v.Values, float32(f.Value(r3.Vec{X: float64(i % 6), Y: float64(i / 6 % 3), Z: float64(i / 18)})))
	}
	random := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		q := r3.Vec{X: 5 * random.Float64(), Y: 2 * random.Float64(), Z: random.Float64()}
		want, wantGradient := f.Gradient(q)
		got, gradient := v.Gradient(q)
		if math.Abs(got-want)+math.Abs(v.Value(q)-want)+r3.Norm(r3.Sub(gradient, wantGradient)) > 1e-9 {
			t.Fatalf("at %v: got %g and %v, want %g and %v", q, got, gradient, want, wantGradient)
		}
	}
}

func TestSamplesNeverRuleOutAZero(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	v := randomSamples(random, [3]int{8, 8, 8})
	for range 20000 {
		q := r3.Vec{X: 7 * random.Float64(), Y: 7 * random.Float64(), Z: 7 * random.Float64()}
		v.Level += v.Value(q)
		size := math.Exp(1 - 5*random.Float64())
		if !v.MayVanish(r3.NewBox(q.X, q.Y, q.Z, min(7, q.X+size), min(7, q.Y+size), min(7, q.Z+size))) {
			t.Fatalf("the zero at %v is ruled out", q)
		}
	}
}

// BenchmarkTessellate reports the cost of 16 times the triangles, which is 64 times the volume.
func BenchmarkTessellate(b *testing.B) {
	s := mustFind(b, "x^2+y^2+z^2-1", cubeOf(2))
	var fine, coarse float64
	for b.Loop() {
		start := b.Elapsed()
		tessellate(b, s, 0.016)
		middle := b.Elapsed()
		tessellate(b, s, 0.004)
		coarse, fine = coarse+(middle-start).Seconds(), fine+(b.Elapsed()-middle).Seconds()
	}
	b.ReportMetric(fine/coarse, "fine/coarse")
}
