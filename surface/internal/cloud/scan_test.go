package cloud

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

func expectShape(t *testing.T, r *Result, want meshtest.Topology, area, boundary, tolerance float64) {
	t.Helper()
	got := meshtest.Measure(r.Vertices, r.Faces)
	if got.Parts != want.Parts || got.Boundaries != want.Boundaries || math.Abs(got.Area/area-1) > tolerance || math.Abs(got.BoundaryLength-boundary) > 3*tolerance*boundary {
		t.Errorf("got %+v, area %.4g, boundary %.4g and noise %.2g; want %+v, %.4g and %.4g", got.Topology, got.Area, got.BoundaryLength, r.Noise, want, area, boundary)
	}
}

// jitter moves the points of a lattice within the unit square.
func (s sampler) jitter(points []r3.Vec, size float64) []r3.Vec {
	return each(s.shake(points, size), func(p r3.Vec) r3.Vec { return r3.Vec{X: vec.Clamp(p.X, 0, 1), Y: vec.Clamp(p.Y, 0, 1)} })
}

// normalsOf returns the normals of a map of the unit square.
func normalsOf(square []r3.Vec, place func(r3.Vec) r3.Vec) []r3.Vec {
	return each(square, func(p r3.Vec) r3.Vec {
		along := func(step r3.Vec) r3.Vec { return r3.Sub(place(r3.Add(p, step)), place(r3.Sub(p, step))) }
		return r3.Unit(r3.Cross(along(r3.Vec{X: 1e-6}), along(r3.Vec{Y: 1e-6})))
	})
}

func TestNormalsKeepSheetsApartWhicheverWayTheyFace(t *testing.T) {
	slowtest.Mark(t)
	const spacing = 0.025
	s := newSampler()
	for name, sign := range map[string]func(r3.Vec) float64{
		"out": func(r3.Vec) float64 { return 1 }, "in": func(r3.Vec) float64 { return -1 },
		"up": func(n r3.Vec) float64 { return n.Z + 1e-3 }, "any": func(r3.Vec) float64 { return s.NormFloat64() },
	} {
		for _, gap := range []float64{0.4, 0.8, 1.5, 2.5} {
			for kind, square := range map[string][]r3.Vec{"even": s.jitter(lattice(80, 40), spacing/20), "random": s.square(3200)} {
				signed := func(normals []r3.Vec) []r3.Vec {
					return each(normals, func(n r3.Vec) r3.Vec { return r3.Scale(sign(n), n) })
				}
				t.Run(fmt.Sprint("stack ", name, gap, kind), func(t *testing.T) {
					sheet := each(square, func(p r3.Vec) r3.Vec { return r3.Vec{X: 2 * p.X, Y: p.Y} })
					normals := slices.Concat(slices.Repeat([]r3.Vec{{Z: 1}}, len(sheet)), slices.Repeat([]r3.Vec{{Z: -1}}, len(sheet)))
					r := reconstruct(t, slices.Concat(sheet, moved(sheet, r3.Vec{X: 0.3, Y: 0.11, Z: gap * spacing})), signed(normals))
					expectShape(t, r, meshtest.Topology{Parts: 2, Euler: 2, Boundaries: 2}, 4, 12, 0.03)
				})
				if kind == "random" && gap < 2 || gap < 0.5 {
					continue // no points fall on the bend
				}
				t.Run(fmt.Sprint("fold ", name, gap, kind), func(t *testing.T) {
					fold := hairpin(gap * spacing)
					r := reconstruct(t, each(square, fold), signed(normalsOf(square, fold)))
					if expectShape(t, r, disk, 2, 6, 0.03); r.Noise > 0 {
						t.Errorf("found noise of %g", r.Noise)
					}
					for _, f := range r.Faces {
						if box := vec.BoxOf(r.Vertices[f[0]], r.Vertices[f[1]], r.Vertices[f[2]]); box.Min.X > spacing && box.Size().Z > gap*spacing/2 {
							t.Fatalf("a face joins the sheets in %v", box)
						}
					}
				})
			}
		}
	}
}

func TestPipesStayOpen(t *testing.T) {
	slowtest.Mark(t)
	s := newSampler()
	for _, around := range []int{10, 12, 16, 20, 28, 48} {
		const rings = 30
		spacing := 2 * math.Pi / float64(around)
		girth := 2 * float64(around) * math.Sin(spacing/2)
		for kind, stretch := range map[string]float64{"even": 1, "close": 0.6, "apart": 1.5, "rings": float64(around) / 10, "jittered": 1, "normals": 1} {
			t.Run(fmt.Sprint(around, kind), func(t *testing.T) {
				length := stretch * spacing * rings
				pipe := func(p r3.Vec) r3.Vec { return tube(r3.Vec{X: p.X, Y: p.Y * length / 2}) }
				square, normals := without(lattice(around, rings), func(p r3.Vec) bool { return p.X == 1 }), []r3.Vec(nil)
				switch kind {
				case "jittered":
					square = s.shake(square, 0.15/rings)
				case "normals":
					normals = normalsOf(square, pipe)
				}
				expectShape(t, reconstruct(t, each(square, pipe), normals), ring, girth*length, 2*girth, 0.02)
			})
		}
	}
}

func TestQuantisedDepthIsSmoothed(t *testing.T) {
	slowtest.Mark(t)
	const n = 100
	for name, height := range map[string]func(r3.Vec) float64{
		"gentle": func(p r3.Vec) float64 { return 0.08*p.X + 0.03*p.Y },
		"slope":  func(p r3.Vec) float64 { return 0.2 * p.X },
		"steep":  func(p r3.Vec) float64 { return 0.7*p.X + 0.3*p.Y },
		"dome":   func(p r3.Vec) float64 { return math.Sqrt(1.5 - (p.X-0.5)*(p.X-0.5) - (p.Y-0.5)*(p.Y-0.5)) },
	} {
		truth := reconstruct(t, each(lattice(n, n), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: height(p)} }), nil)
		want := meshtest.Measure(truth.Vertices, truth.Faces)
		for _, step := range []float64{0.3 / n, 1.0 / n, 2.0 / n, 3.0 / n} {
			t.Run(fmt.Sprint(name, step), func(t *testing.T) {
				scan := each(lattice(n, n), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: step * math.Round(height(p)/step)} })
				expectShape(t, reconstruct(t, scan, nil), disk, want.Area, want.BoundaryLength, 0.02) // 1% in length
			})
		}
	}
}

func TestScanLinesKeepTheirEnds(t *testing.T) {
	slowtest.Mark(t)
	s := newSampler()
	for name, place := range map[string]func(r3.Vec) r3.Vec{
		"flat": func(p r3.Vec) r3.Vec { return p },
		"arch": func(p r3.Vec) r3.Vec { return r3.Vec{X: math.Sin(2*p.X) / 2, Y: p.Y, Z: math.Cos(2*p.X) / 2} },
	} {
		for _, ratio := range []int{5, 10, 20} {
			for _, lines := range []int{10, 24} {
				even, spacing := lattice(lines*ratio, lines), 1/float64(lines*ratio)
				for kind, square := range map[string][]r3.Vec{
					"along": even, "across": lattice(lines, lines*ratio), "jittered": s.jitter(even, spacing/5),
					"uneven": without(even, func(p r3.Vec) bool { return p.X > 0 && p.X < 1 && s.Float64() < 0.3 }),
				} {
					t.Run(fmt.Sprint(name, ratio, kind, lines), func(t *testing.T) {
						expectShape(t, reconstruct(t, each(square, place), nil), disk, 1, 4, 0.005)
					})
				}
				t.Run(fmt.Sprint(name, ratio, "noisy", lines), func(t *testing.T) {
					expectShape(t, reconstruct(t, s.shake(each(even, place), spacing/10), nil), disk, 1, 4, 0.007)
				})
			}
		}
	}
}
