package analytic

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

type smooth interface {
	Tessellate(ctx context.Context, edge float64) (shape.Tessellation, error)
	closest(x, near r3.Vec) (point, normal r3.Vec)
}

var surfaces = []struct {
	name string
	smooth
	euler, boundaries int
	area              float64 // 0 where there is no closed form
}{
	{"sphere", NewSphere(), 2, 0, 4 * math.Pi},
	{"hemisphere", NewHemisphere(), 1, 1, 2 * math.Pi},
	{"disk", NewDisk(), 1, 1, math.Pi},
	{"torus", NewTorus(), 0, 0, 4 * math.Pi * math.Pi * 0.4},
	{"ellipsoid", NewEllipsoid(), 2, 0, 0},
	{"mobius", NewMobius(), 0, 1, 0},
	{"knot", NewKnot(), 0, 0, 0},
	{"klein", NewKlein(), 0, 0, 0},
}

func tessellate(t testing.TB, s smooth, edge float64) ([]r3.Vec, [][3]int32) {
	t.Helper()
	mesh, err := s.Tessellate(t.Context(), edge)
	if err != nil {
		t.Fatal(err)
	}
	return mesh.Vertices, mesh.Faces
}

func TestTessellationsAreWholeAndWellShaped(t *testing.T) {
	for _, s := range surfaces {
		for _, edge := range []float64{5, 0.3, 0.04} {
			got := meshtest.Measure(tessellate(t, s, edge))
			if want := (meshtest.Topology{Parts: 1, Euler: s.euler, Boundaries: s.boundaries}); got.Topology != want {
				t.Errorf("%s at %g: got %+v, want %+v", s.name, edge, got.Topology, want)
			}
			if edge > 0.1 {
				continue
			}
			if got.Sharpest < 10 || got.Longest > 2.2*edge {
				t.Errorf("%s has poor triangles: %+v", s.name, got)
			}
			if s.area > 0 && math.Abs(got.Area/s.area-1) > 1e-3 {
				t.Errorf("%s has area %g, want %g", s.name, got.Area, s.area)
			}
		}
	}
}

// No vertex of a fine mesh, near the answer, may beat the answer.
func TestClosestBeatsEveryVertexNearby(t *testing.T) {
	slowtest.Mark(t)
	const edge = 0.02
	random := rand.New(rand.NewPCG(1, 2))
	for _, s := range surfaces {
		vertices, faces := tessellate(t, s, edge)
		for range 300 {
			f := faces[random.IntN(len(faces))]
			near := vertices[f[0]]
			p, normal := s.closest(near, near)
			facet := r3.Unit(r3.Triangle{near, vertices[f[1]], vertices[f[2]]}.Normal())
			if r3.Norm(r3.Sub(p, near)) > 1e-7 || math.Abs(r3.Dot(normal, facet)) < 0.97 {
				t.Fatalf("%s: vertex %v with normal %v gives %v with %v", s.name, near, facet, p, normal)
			}
			jitter := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
			x := r3.Add(r3.Add(near, r3.Scale(0.04*random.NormFloat64(), normal)), r3.Scale(0.002, jitter))
			p, normal = s.closest(x, near)
			for _, g := range faces {
				if g[0] != f[0] && g[1] != f[0] && g[2] != f[0] {
					continue
				}
				for _, v := range g {
					if r3.Norm(r3.Sub(vertices[v], x)) < r3.Norm(r3.Sub(p, x))-1e-9 {
						t.Fatalf("%s: %v is closer to %v than %v", s.name, vertices[v], x, p)
					}
				}
			}
			if lean := r3.Norm(r3.Cross(normal, r3.Sub(x, p))); s.boundaries == 0 && lean > 1e-6 {
				t.Fatalf("%s: %v is off the normal at %v by %g", s.name, x, p, lean)
			}
		}
	}
}

func TestClosedFormsAreGlobal(t *testing.T) {
	for _, s := range surfaces[:5] {
		vertices, _ := tessellate(t, s, 0.05)
		for _, x := range []r3.Vec{{}, {Z: -1}, {Z: 3}, {X: 1}, {X: 0.3}, {Y: 0.2}, {X: 5, Y: -7, Z: -2}} {
			p, normal := s.closest(x, vertices[0])
			if again, _ := s.closest(p, p); !(r3.Norm(r3.Sub(again, p)) < 1e-9 && math.Abs(r3.Norm(normal)-1) < 1e-9) {
				t.Errorf("%s: %v gives %v with normal %v", s.name, x, p, normal)
			}
			for _, v := range vertices {
				if r3.Norm(r3.Sub(v, x)) < r3.Norm(r3.Sub(p, x))-1e-9 {
					t.Fatalf("%s: %v is closer to %v than %v", s.name, v, x, p)
				}
			}
		}
	}
}

func BenchmarkClosest(b *testing.B) {
	for _, s := range surfaces {
		vertices, _ := tessellate(b, s, 0.05)
		b.Run(s.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				near := vertices[i%len(vertices)]
				s.closest(r3.Add(near, r3.Vec{X: 0.003, Y: 0.002, Z: 0.001}), near)
			}
		})
	}
}
