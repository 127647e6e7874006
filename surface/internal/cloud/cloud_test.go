package cloud

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

// A sampler makes seeded clouds.
type sampler struct{ *rand.Rand }

func newSampler() sampler { return sampler{rand.New(rand.NewPCG(1, 2))} }

func (s sampler) gaussian(size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: s.NormFloat64(), Y: s.NormFloat64(), Z: s.NormFloat64()})
}

func (s sampler) sphere(n int) []r3.Vec {
	return each(make([]r3.Vec, n), func(r3.Vec) r3.Vec { return r3.Unit(s.gaussian(1)) })
}

func (s sampler) square(n int) []r3.Vec {
	return each(make([]r3.Vec, n), func(r3.Vec) r3.Vec { return r3.Vec{X: s.Float64(), Y: s.Float64()} })
}

func (s sampler) shake(points []r3.Vec, size float64) []r3.Vec {
	return each(points, func(p r3.Vec) r3.Vec { return r3.Add(p, s.gaussian(size)) })
}

// lattice has nx by ny steps over the unit square.
func lattice(nx, ny int) (points []r3.Vec) {
	for i := range nx + 1 {
		for j := range ny + 1 {
			points = append(points, r3.Vec{X: float64(i) / float64(nx), Y: float64(j) / float64(ny)})
		}
	}
	return points
}

func each(points []r3.Vec, f func(r3.Vec) r3.Vec) []r3.Vec {
	mapped := make([]r3.Vec, len(points))
	for i, p := range points {
		mapped[i] = f(p)
	}
	return mapped
}

func moved(points []r3.Vec, by r3.Vec) []r3.Vec {
	return each(points, func(p r3.Vec) r3.Vec { return r3.Add(p, by) })
}

func without(points []r3.Vec, drop func(r3.Vec) bool) []r3.Vec {
	return slices.DeleteFunc(slices.Clone(points), drop)
}

func globe(p r3.Vec) r3.Vec {
	r := math.Sin(math.Pi * p.Y)
	return r3.Vec{X: r * math.Cos(2*math.Pi*p.X), Y: r * math.Sin(2*math.Pi*p.X), Z: math.Cos(math.Pi * p.Y)}
}

func tube(p r3.Vec) r3.Vec {
	return r3.Vec{X: math.Cos(2 * math.Pi * p.X), Y: math.Sin(2 * math.Pi * p.X), Z: 2 * p.Y}
}

// hairpin folds the unit square, stretched to twice its length, back on itself across a gap.
func hairpin(gap float64) func(r3.Vec) r3.Vec {
	return func(p r3.Vec) r3.Vec {
		along, bend := 2*p.X-1, math.Pi*gap/4
		sin, cos := math.Sincos(max(-bend, min(bend, along)) / gap * 2)
		return r3.Vec{X: max(0, math.Abs(along)-bend) - gap/2*cos, Y: p.Y, Z: gap / 2 * sin}
	}
}

// box lays a square's points on each side of the unit cube.
func box(square []r3.Vec) (points []r3.Vec) {
	for _, p := range slices.Concat(square, moved(square, r3.Vec{Z: 1})) {
		points = append(points, p, r3.Vec{X: p.Y, Y: p.Z, Z: p.X}, r3.Vec{X: p.Z, Y: p.X, Z: p.Y})
	}
	return points
}

var (
	closed = meshtest.Topology{Parts: 1, Euler: 2}
	disk   = meshtest.Topology{Parts: 1, Euler: 1, Boundaries: 1}
	ring   = meshtest.Topology{Parts: 1, Boundaries: 2}
)

func reconstruct(t testing.TB, points, normals []r3.Vec) *Result {
	t.Helper()
	r, err := Reconstruct(t.Context(), points, normals)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestShapes(t *testing.T) {
	slowtest.Mark(t)
	const pi, spacing = math.Pi, 0.04
	s := newSampler()
	ball := s.sphere(8000)
	inHole := func(p r3.Vec) bool { return math.Hypot(p.X-0.5, p.Y-0.5) < 0.15 }
	for _, c := range []struct {
		name                      string
		points                    []r3.Vec
		want                      meshtest.Topology
		area, boundary, tolerance float64
	}{
		{"random", ball, closed, 4 * pi, 0, 0.003},
		{"few", s.sphere(200), closed, 4 * pi, 0, 0.05},
		{"noisy", s.shake(ball, spacing/4), closed, 4 * pi, 0, 0.005},
		{"very noisy", s.shake(ball, spacing), closed, 4 * pi, 0, 0.02},
		{"repeated", slices.Concat(slices.Repeat(ball[:2000], 20), s.shake(ball[:2000], 1e-7)), closed, 4 * pi, 0, 0.005},
		{"twice scanned", slices.Concat(ball, s.shake(ball, spacing/50)), closed, 4 * pi, 0, 0.005},
		{"uneven", without(s.sphere(20000), func(p r3.Vec) bool { return p.X < 0 && s.Float64() > 0.04 }), closed, 4 * pi, 0, 0.01},
		{"dusty", slices.Concat(ball, s.shake(ball[:100], 1)), closed, 4 * pi, 0, 0.01},
		{"very dusty", slices.Concat(s.sphere(20000), s.shake(make([]r3.Vec, 2000), 1)), closed, 4 * pi, 0, 0.02},
		{"far off, with a stray", append(moved(ball, r3.Vec{X: 5e6, Y: 4e5}), r3.Vec{}), closed, 4 * pi, 0, 0.003},
		{"tiny", each(ball, func(p r3.Vec) r3.Vec { return r3.Scale(1e-20, p) }), closed, 4e-40 * pi, 0, 0.003},
		{"scan lines", each(lattice(300, 30), globe), closed, 4 * pi, 0, 0.005},
		{"noisy scan lines", s.shake(each(lattice(400, 40), globe), 0.006), closed, 4 * pi, 0, 0.01},
		{"two parts", slices.Concat(ball, moved(ball, r3.Vec{X: 2.1})), meshtest.Topology{Parts: 2, Euler: 4}, 8 * pi, 0, 0.003},
		{"hemisphere", without(ball, func(p r3.Vec) bool { return p.Z < 0 }), disk, 2 * pi, 2 * pi, 0.03},
		{"tube", each(lattice(100, 30), tube), ring, 4 * pi, 4 * pi, 0.001},
		{"random square", s.square(8000), disk, 1, 4, 0.03},
		{"noisy square", s.shake(s.square(8000), 0.003), disk, 1, 4, 0.03},
		{"random with a hole", without(s.square(8000), inHole), ring, 1 - 0.0225*pi, 4 + 0.3*pi, 0.03},
		{"lattice", lattice(40, 40), disk, 1, 4, 1e-9},
		{"lattice with gaps", without(lattice(80, 80), func(r3.Vec) bool { return s.Float64() < 0.3 }), disk, 1, 4, 0.02},
		{"L", without(lattice(40, 40), func(p r3.Vec) bool { return p.X > 0.51 && p.Y > 0.51 }), disk, 0.75, 4, 0.01},
		{"hairpin", each(lattice(100, 50), hairpin(3*0.02)), disk, 2, 6, 0.002},
		{"random hairpin", each(s.square(5000), hairpin(4*0.02)), disk, 2, 6, 0.03},
		{"cube", box(lattice(20, 20)), closed, 6, 0, 1e-9},
		{"three by three", lattice(2, 2), disk, 1, 4, 1e-9},
		{"three points", lattice(1, 1)[:3], disk, 0.5, 2 + math.Sqrt2, 1e-9},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := reconstruct(t, c.points, nil)
			got := meshtest.Measure(r.Vertices, r.Faces)
			if got.Topology != c.want || math.Abs(got.Area-c.area) > c.tolerance*c.area ||
				math.Abs(got.BoundaryLength-c.boundary) > c.tolerance*c.boundary || got.Shortest == 0 {
				t.Errorf("got %+v, want %+v, area %g and boundary %g", got, c.want, c.area, c.boundary)
			}
		})
	}
}

func TestNoiseIsMeasured(t *testing.T) {
	slowtest.Mark(t)
	s := newSampler()
	for _, want := range []float64{0, 0.002, 0.01, 0.03} {
		if got := reconstruct(t, s.shake(s.sphere(8000), want), nil).Noise; math.Abs(got-want) > 0.15*want {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}

func TestNormalsKeepThinWallsApart(t *testing.T) {
	s := newSampler()
	outer, inner := s.sphere(5000), s.sphere(5000)
	scaled := func(by float64) []r3.Vec { return each(inner, func(p r3.Vec) r3.Vec { return r3.Scale(by, p) }) }
	r := reconstruct(t, slices.Concat(outer, scaled(0.98)), slices.Concat(outer, scaled(-3)))
	if got := meshtest.Measure(r.Vertices, r.Faces); got.Topology != (meshtest.Topology{Parts: 2, Euler: 4}) {
		t.Errorf("got %+v", got)
	}
}

func TestPoorNormalsDoNoHarm(t *testing.T) {
	slowtest.Mark(t)
	s := newSampler()
	points := s.sphere(5000)
	for name, normal := range map[string]func(r3.Vec) r3.Vec{
		"true":        func(p r3.Vec) r3.Vec { return p },
		"random sign": func(p r3.Vec) r3.Vec { return r3.Scale(s.NormFloat64(), p) },
		"few flipped": func(p r3.Vec) r3.Vec { return r3.Scale(s.Float64()-0.02, p) },
		"all upward":  func(p r3.Vec) r3.Vec { return r3.Scale(p.Z, p) },
		"all alike":   func(r3.Vec) r3.Vec { return r3.Vec{Z: 1} },
		"noisy":       func(p r3.Vec) r3.Vec { return r3.Add(p, s.gaussian(0.3)) },
		"zero":        func(r3.Vec) r3.Vec { return r3.Vec{} },
		"not numbers": func(r3.Vec) r3.Vec { return r3.Vec{X: math.NaN()} },
	} {
		r := reconstruct(t, points, each(points, normal))
		if got := meshtest.Measure(r.Vertices, r.Faces); got.Topology != closed || math.Abs(got.Area/(4*math.Pi)-1) > 0.003 {
			t.Errorf("%s: got %+v", name, got)
		}
		for i, n := range r.Normals {
			if !(math.Abs(r3.Dot(n, points[i])) > 0.99) {
				t.Fatalf("%s: the normal at %v is %v", name, points[i], n)
			}
		}
	}
}

func TestCloudsThatAreNoSurface(t *testing.T) {
	slowtest.Mark(t)
	s := newSampler()
	line := each(s.square(3000), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: 2 * p.X, Z: 0.3 * p.X} })
	for _, c := range []struct {
		points []r3.Vec
		want   string
	}{
		{nil, "too few"}, {make([]r3.Vec, 500), "too few"}, {line[:2], "too few"}, {line[:3], "line"}, {line, "line"},
		{s.shake(line, 1e-4), "line"}, {s.shake(make([]r3.Vec, 3000), 1), "volume"},
	} {
		if _, err := Reconstruct(t.Context(), c.points, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%d points: got %v, want %q", len(c.points), err, c.want)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Reconstruct(ctx, newSampler().sphere(1000), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSearchMatchesBruteForce(t *testing.T) {
	s := newSampler()
	for n := 1; n < 400; n += 1 + n/8 {
		near := newTree(distinct(slices.Concat(s.sphere(n), lattice(n/20+1, 2)), nil)).newSearch()
		from := s.gaussian(1)
		var want []float64
		for _, other := range near.samples {
			want = append(want, r3.Norm2(r3.Sub(other.point, from)))
		}
		slices.Sort(want)
		for i, got := range near.find(from, nil, 10) {
			if got.square != want[i] {
				t.Fatalf("%d samples: neighbour %d is at %g, want %g", n, i, got.square, want[i])
			}
		}
	}
}

// FuzzReconstruct feeds it coarse lattice points, which are full of ties.
func FuzzReconstruct(f *testing.F) {
	f.Add([]byte("the quick brown fox jumps over the lazy dog, and then over a second one"), true)
	f.Fuzz(func(t *testing.T, data []byte, withNormals bool) {
		var points, normals []r3.Vec
		for i, b := range data {
			points = append(points, r3.Vec{X: float64(b & 7), Y: float64(b >> 3 & 7), Z: float64(b >> 6)})
			if withNormals {
				normals = append(normals, r3.Vec{X: float64(i%3 - 1), Z: float64(int(b%5) - 2)})
			}
		}
		r, err := Reconstruct(t.Context(), points, normals)
		if err != nil {
			return
		}
		if got := meshtest.Measure(r.Vertices, r.Faces); !(got.Shortest > 0 && got.Area > 0) {
			t.Fatalf("got %+v", got)
		}
	})
}

// BenchmarkReconstruct reports the cost of ten times the points.
func BenchmarkReconstruct(b *testing.B) {
	points := newSampler().sphere(1_000_000)
	var many, few float64
	for b.Loop() {
		start := b.Elapsed()
		reconstruct(b, points[:100_000], nil)
		middle := b.Elapsed()
		reconstruct(b, points, nil)
		few, many = few+(middle-start).Seconds(), many+(b.Elapsed()-middle).Seconds()
	}
	b.ReportMetric(many/few, "million/100k")
}
