package formula

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

func parse(t *testing.T, text string) *Formula {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatalf("%.40s: %v", text, err)
	}
	return f
}

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"x": 2, "7": 7, "-x^2": -4, "2^-x*3": 0.75, "x**y**2": 512, "z^3": -1, "z^-2": 1, "x^0": 1, "x^.5": math.Sqrt2,
		"1/2*x": 1, "x-y-z": 0, "x - -y": 5, "+x": 2, "1.e1+1E-1": 10.1, "010": 10, "100000000000000000000/1e20": 1,
		"x^2+y^2 = z+1": 13, "x==y": -1, "f(x,y,z) = x*y": 6, "F = x = y": -1,
		"SIN(Pi/X)": 1, "ln(E)": 1, "Sqrt[x²+y²+y]": 4, "x¹⁰": 1024, "2·π−τ": 0, "np.cos(0*x)": 1, "x.^2.*y": 12,
		"max(x,y,z)": 3, "min(x,y,z)": -1, "hypot(x,x,z)": 3, "z%y": 2, "mod(z,y)": 2, "pow(z,x)": 1, "sign(z)": -1,
		"atan2(x,0)": math.Pi / 2, "x\n+\u00a0y": 5, "round(x/y)+floor(x/y)+ceil(x/y)": 2,
		strings.Repeat("x+", 20000) + "x": 40002,
	} {
		if got := parse(t, text).Value(r3.Vec{X: 2, Y: 3, Z: -1}); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%.40s is %g, want %g", text, got, want)
		}
	}
}

func TestMistakesArePointedOut(t *testing.T) {
	for _, c := range []struct {
		text   string
		column int
		advice string
	}{
		{"x^2+2x", 6, "2*x"}, {"x(y+1)", 2, "multiply"}, {"1+xy", 3, "x*y"}, {"x+", 3, "missing after +"},
		{"x//2", 3, "missing before /"}, {"x/*y*/", 3, "missing"}, {"(x+(y)", 1, "never closed"}, {"x)", 2, "never opened"},
		{"sin x", 5, "sin(x)"}, {"1+sin(x,y)", 3, "one argument"}, {"max(x)", 1, "two or more"}, {"sin()", 5, "missing"},
		{"x²+w", 4, "--set w=1"}, {"x=y=z", 4, "one ="}, {"(x=y)", 3, "one ="}, {"x-0,5", 4, "0.5"},
		{"x<1", 2, "equation"}, {"|x|", 1, "abs"}, {"x;y", 2, "means nothing"}, {"1e999", 1, "too large"},
		{strings.Repeat("(", 5000), maxDepth + 1, "nested"},
	} {
		_, err := Parse(c.text)
		if e, ok := errors.AsType[*Error](err); !ok || e.Column != c.column || !strings.Contains(e.Reason, c.advice) {
			t.Errorf("%.20s: got %v, want column %d and %q", c.text, err, c.column, c.advice)
		}
	}
}

func TestLimits(t *testing.T) {
	for text, want := range map[string]string{
		" ": "empty", strings.Repeat("x+", maxLength): "limit", strings.Repeat("-", 50000) + "x": "chains",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}

// everyOperation has a formula for each operator and function.
func everyOperation() []string {
	texts := []string{"x*y-z", "x/y+z", "x*x", "x^3*y^4*z^-2", "x^2.5", "2^x", "max(x,sqrt(abs(y)))"}
	for name, f := range functions {
		if f.arity == one {
			texts = append(texts, name+"(x*y+z)")
		} else {
			texts = append(texts, name+"(x+z,y)", name+"(x,0.7)")
		}
	}
	return texts
}

func randomVec(r *rand.Rand, size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: r.Float64(), Y: r.Float64(), Z: r.Float64()})
}

func TestGradientsMatchDifferences(t *testing.T) {
	const h = 1e-7
	for _, text := range everyOperation() {
		f, random, checked := parse(t, text), rand.New(rand.NewPCG(1, 1)), 0
		for range 100 {
			p, d := r3.Sub(randomVec(random, 3), r3.Vec{X: 1, Y: 1, Z: 1}), randomVec(random, h)
			want := (f.Value(r3.Add(p, d)) - f.Value(r3.Sub(p, d))) / (2 * h)
			if math.IsNaN(want) {
				continue
			}
			checked++
			value, g := f.Gradient(p)
			if got := r3.Dot(g, d) / h; value != f.Value(p) || !(math.Abs(got-want) < 1e-5*(1+math.Abs(want))) {
				t.Errorf("%s at %v has slope %g, want %g", text, p, got, want)
			}
		}
		if checked < 10 {
			t.Errorf("%s was defined at only %d points", text, checked)
		}
	}
}

func TestSpansEncloseValues(t *testing.T) {
	for _, text := range everyOperation() {
		f, random := parse(t, text), rand.New(rand.NewPCG(2, 2))
		for range 2000 {
			corner, size := r3.Sub(randomVec(random, 6), r3.Vec{X: 3, Y: 3, Z: 3}), math.Exp(2-6*random.Float64())
			span := f.span(r3.Box{Min: corner, Max: r3.Add(corner, r3.Vec{X: size, Y: size, Z: size})})
			if value := f.Value(r3.Add(corner, randomVec(random, size))); !math.IsNaN(value) && !span.holds(value) {
				t.Fatalf("%s is %g, outside %v, within %g of %v", text, value, span, size, corner)
			}
		}
	}
}

func TestMayVanishRulesBoxesOut(t *testing.T) {
	box := r3.NewBox(-1, -1, -1, 1, 1, 1)
	for text, want := range map[string]bool{"x*x+y^2+1": false, "sqrt(x-2)+y": false, "cos(x)": false, "x-y": true} {
		if got := parse(t, text).MayVanish(box); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestSimpleZeros(t *testing.T) {
	p := r3.Vec{X: 2, Y: 3, Z: -1}
	for text, simple := range map[string]string{
		"z^2": "z", "abs(x-y)=0": "x-y", "-(x-y)^4/2": "x-y", "(x-y)*(x-y)": "x-y", "x^2*z*abs(z)": "x*z",
		"abs(z^3)^2*(x+y)": "z*(x+y)", "z^2-1": "z^2-1", "z^2/x": "z^2/x", "z^-2": "z^-2", "-2*z": "-2*z",
	} {
		f := parse(t, text).WithSimpleZeros()
		if got, want := f.Value(p), parse(t, simple).Value(p); got != want {
			t.Errorf("%s is %g, want %s = %g", text, got, simple, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range append(everyOperation(), "f(x,y,z)=x²−1", "np.sin[x].^2 = .5e-1", "x//2", "(x,") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := Parse(text)
		if err != nil {
			_, placed := errors.AsType[*Error](err)
			if message := err.Error(); strings.Contains(message, "\n") || !placed && len(text) < 5000 && !strings.Contains(message, "empty") {
				t.Fatalf("unhelpful error: %v", err)
			}
			return
		}
		p := r3.Vec{X: 0.3, Y: -0.7, Z: 1.1}
		formula.WithSimpleZeros().MayVanish(r3.Box{Min: p, Max: p})
		if value, _ := formula.Gradient(p); math.Float64bits(value) != math.Float64bits(formula.Value(p)) {
			t.Fatalf("Gradient gives %g and Value %g", value, formula.Value(p))
		}
	})
}

func TestDefinitionsAndParameters(t *testing.T) {
	const text = "q = hypot(x,y) - R; q^2 + z^2 = r^2"
	if got := Parameters(text + " + 0*sin(xy)*pi*foo(1)"); !slices.Equal(got, []string{"R", "r"}) {
		t.Errorf("the parameters are %q", got)
	}
	f, err := Parse(With(map[string]float64{"R": 2, "r": -0.5, "unused": 1}, text))
	if err != nil || f.Value(r3.Vec{X: 3, Y: 4, Z: 1}) != 9.75 {
		t.Errorf("got %v", err)
	}
	for text, want := range map[string]string{text: "--set R=1", "x = 1; y": "coordinate", "sin = 1; y": "function", "a = 2b; a*x": "definition of a"} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestPatchesMatchDifferences(t *testing.T) {
	m, err := ParseMap("a = u*v/(2+cos(u)); x = sin(a)*cosh(v)^3; y = hypot(u,v)^v + atan2(u,v); z = log(2+tan(u/2))*abs(v)")
	if err != nil {
		t.Fatal(err)
	}
	const h = 1e-5
	at := r2.Vec{X: 0.7, Y: 1.3}
	p, right, left, up, down := m.Patch(at), m.Patch(r2.Vec{X: 0.7 + h, Y: 1.3}), m.Patch(r2.Vec{X: 0.7 - h, Y: 1.3}), m.Patch(r2.Vec{X: 0.7, Y: 1.3 + h}), m.Patch(r2.Vec{X: 0.7, Y: 1.3 - h})
	for i, c := range [][3]r3.Vec{{p.U, right.At, left.At}, {p.V, up.At, down.At}, {p.UU, right.U, left.U}, {p.UV, up.U, down.U}, {p.VV, up.V, down.V}} {
		if want := r3.Scale(0.5/h, r3.Sub(c[1], c[2])); !(r3.Norm(r3.Sub(c[0], want)) < 1e-4) || r3.Norm(r3.Sub(p.At, m.At(at))) > 1e-14 {
			t.Errorf("derivative %d is %v, want %v", i, c[0], want)
		}
	}
}
