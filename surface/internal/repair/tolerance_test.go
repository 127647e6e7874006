package repair

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
)

func (in *Input) triangle(a, b, c r3.Vec) *Input {
	n := int32(len(in.Vertices))
	in.Vertices, in.Triangles = append(in.Vertices, a, b, c), append(in.Triangles, [3]int32{n, n + 1, n + 2})
	return in
}

func (in *Input) speck(distance float64) *Input {
	p := point(distance, distance, distance)
	return in.triangle(p, r3.Add(p, point(0.1, 0, 0)), r3.Add(p, point(0, 0.1, 0)))
}

// soup gives each face its own corners.
func soup(m *Mesh) *Input {
	in := new(Input)
	for _, f := range m.Faces {
		in.triangle(m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]])
	}
	return in
}

// slit is the unit square, cut from the middle of one side.
func slit(width, depth float64) *Input {
	return &Input{
		Vertices:  []r3.Vec{{}, {X: 0.5 - width/2}, {X: 0.5, Y: depth}, {X: 0.5 + width/2}, {X: 1}, {X: 1, Y: 1}, {Y: 1}},
		Triangles: [][3]int32{{0, 1, 2}, {0, 2, 6}, {2, 5, 6}, {2, 4, 5}, {2, 3, 4}},
	}
}

// roll is a strip in four turns, a gap apart.
func roll(gap float64, sides int) *Input {
	return new(Input).grid(4*sides, 2, func(u, v float64) r3.Vec {
		sin, cos := math.Sincos(8 * math.Pi * u)
		return point((1-4*gap*u)*sin, v, 1-(1-4*gap*u)*cos)
	})
}

// asGiven is the mesh with nothing joined.
func asGiven(t *testing.T, in *Input) *Mesh {
	copied := *in
	copied.Triangles, copied.KeepCuts = slices.Clone(in.Triangles), true
	return mend(t, &copied)
}

func TestFarPartsWeldNoSlitOrRoll(t *testing.T) {
	for seed := range uint64(seeds / 2) {
		random := rand.New(rand.NewPCG(seed, 5))
		gap := 0.02 * math.Pow(0.05, random.Float64())
		for _, in := range []*Input{slit(gap, 0.3+0.6*random.Float64()), roll(gap, 12+random.IntN(30))} {
			in.speck(30 * math.Pow(1e4, random.Float64())).speck(-200)
			want := asGiven(t, in)
			if seed%2 == 1 {
				in = soup(want).disturb(random, []float64{0, 1e-6}[seed/2%2])
			}
			expect(t, mend(t, in), measure(want))
		}
	}
}

func TestRollOnALargePlateStaysOpen(t *testing.T) {
	for _, size := range []float64{1e3, 1e4, 1e5} {
		in := roll(0.01, 24).plate(1, 1, r3.Vec{}, point(-size, 0, -size), point(0, 0.5, 0))
		if m := mend(t, in); len(m.Vertices) != len(in.Vertices)-2 || len(m.Faces) != 2*len(in.Polygons) {
			t.Errorf("size %g: %q", size, m.Notes)
		}
	}
}

func TestANarrowHoleStaysOpen(t *testing.T) {
	for _, width := range []float64{1e-3, 1e-4, 1e-5} {
		xs, in := []float64{0, 10, 10 + width, 20}, new(Input)
		for i := range int32(16) {
			in.Vertices = append(in.Vertices, point(xs[i%4], 7*float64(i/4), 0))
			if i%4 < 3 && i < 12 && i != 5 {
				in.Triangles = append(in.Triangles, [3]int32{i, i + 1, i + 5}, [3]int32{i, i + 5, i + 4})
			}
		}
		if m := mend(t, in); len(m.Notes) > 0 || len(m.Faces) != 16 {
			t.Errorf("width %g: %d faces, and the notes %q", width, len(m.Faces), m.Notes)
		}
	}
}

func TestATightFoldStaysOpen(t *testing.T) {
	// The last face is folded back over the middle one of four, which has no open edge.
	in := &Input{
		Vertices:  []r3.Vec{{}, {X: 4}, {X: 2, Y: 4}, {X: 6, Y: 4}, {X: -2, Y: 4}, {X: 2, Y: 1, Z: 1.234567e-4}},
		Triangles: [][3]int32{{0, 1, 2}, {1, 3, 2}, {0, 2, 4}, {1, 0, 5}},
	}
	if m := mend(t, in); len(m.Notes) > 0 || len(m.Faces) != 4 {
		t.Errorf("%d faces, and the notes %q", len(m.Faces), m.Notes)
	}
}

func TestCracksCloseToTheFilesPrecision(t *testing.T) {
	through := func(format string, x float64) float64 {
		y, _ := strconv.ParseFloat(fmt.Sprintf(format, x), 64)
		return y
	}
	for name, c := range map[string]struct {
		offset float64
		round  func(float64) float64
	}{
		"float32":         {9000, func(x float64) float64 { return float64(float32(x)) }},
		"printed float32": {9000, func(x float64) float64 { return through("%f", float64(float32(x))) }},
		"six digits":      {500, func(x float64) float64 { return through("%.6g", x) }},
		"three decimals":  {0, func(x float64) float64 { return through("%.3f", x) }},
	} {
		for seed := range uint64(seeds / 4) {
			random := rand.New(rand.NewPCG(seed, 6))
			in := new(Input).box(r3.Vec{}, func() int { return 2 + random.IntN(4) }).disturb(random, 0)
			for i, p := range in.Vertices {
				in.Vertices[i] = point(c.round(p.X+c.offset), c.round(p.Y-c.offset), c.round(p.Z+c.offset))
			}
			if got := measure(mend(t, in)); got.parts != 1 || got.boundary != 0 {
				t.Errorf("%s, seed %d: got %+v", name, seed, got)
			}
		}
	}
}

func TestShortExactNumbersAreNotRounded(t *testing.T) {
	for _, step := range []float64{1, 7, 0.125, 0.025} {
		in := new(Input).plate(40, 40, point(1000, 0, 0), point(40*step, 0, 0), point(0, 40*step, 0))
		if got := inferPrecision(in.Vertices).crack(in.Vertices[0]); got > 5e-4 {
			t.Errorf("step %g: cracks of %g", step, got)
		}
	}
}

func TestKeepCuts(t *testing.T) {
	x, y := point(1, 0, 0), point(0, 1, 0)
	expect(t, asGiven(t, new(Input).plate(2, 2, r3.Vec{}, x, y).plate(2, 3, x, x, y)), measures{2, 2, 8})
	cube := mend(t, new(Input).box(r3.Vec{}, once))
	expect(t, asGiven(t, soup(cube)), measures{1, 6, 0})
	cone := new(Input).grid(4, 1, func(u, v float64) r3.Vec { return point(u*v, v, 0) }) // one side is a single point
	expect(t, asGiven(t, cone), measures{1, 0.5, 2 + math.Sqrt2})
}

func TestCrackedFanIsWelded(t *testing.T) {
	const sides = 5000
	boundary := func(i int) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		return point(cos, sin, 0)
	}
	in := new(Input)
	for i := range sides {
		in.triangle(r3.Vec{}, boundary(i), boundary(i+1))
	}
	expect(t, mend(t, in.disturb(rand.New(rand.NewPCG(1, 7)), 1e-7)), measures{1, math.Pi, 2 * math.Pi})
}

// crossing returns loose faces that cross in space, in a plane, or standing on a floor.
func crossing(kind string, n int) *Input {
	random, in := rand.New(rand.NewPCG(1, 8)), new(Input)
	heights := map[string][3]float64{"space": {1, 1, 1}, "plane": {}, "floor": {0, 0, 1}}[kind]
	corner := func(k int) r3.Vec { return point(random.Float64(), random.Float64(), heights[k]*random.Float64()) }
	for range n {
		in.triangle(corner(0), corner(1), corner(2))
	}
	return in.triangle(point(-1, -1, 0), point(4, -1, 0), point(-1, 4, 0))
}

func TestCrowdsAreLeftWithAWarning(t *testing.T) {
	slowtest.Mark(t)
	for kind, n := range map[string]int{"space": 2500, "plane": 150, "floor": 400} {
		m := mend(t, crossing(kind, n))
		if len(m.Faces) > 10*baseContacts || len(m.Warnings) != 1 {
			t.Errorf("%s: %d faces, and the notes %q", kind, len(m.Faces), m.Notes)
		}
	}
}

func BenchmarkCrossingFaces(b *testing.B) {
	for _, kind := range []string{"space", "plane", "floor"} {
		for _, n := range []int{30, 100, 300, 1000, 10_000, 100_000} {
			b.Run(fmt.Sprint(kind, n), func(b *testing.B) {
				for b.Loop() {
					if _, err := Mend(b.Context(), *crossing(kind, n)); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func TestACleanPolygonOfManySidesGetsNoWarning(t *testing.T) {
	const sides = 10_000
	polygon, fan := Input{Polygons: [][]int32{upTo(sides)}}, Input{}
	for i := range int32(sides) {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		if polygon.Vertices = append(polygon.Vertices, point(cos, sin, 0)); i >= 2 {
			fan.Triangles = append(fan.Triangles, [3]int32{0, i - 1, i})
		}
	}
	fan.Vertices = polygon.Vertices
	for _, in := range []*Input{&polygon, &fan} {
		if m := mend(t, in); len(m.Faces) != sides-2 || m.Notes != nil || m.Warnings != nil {
			t.Errorf("%d faces, with the notes %q and the warnings %q", len(m.Faces), m.Notes, m.Warnings)
		}
	}
}
