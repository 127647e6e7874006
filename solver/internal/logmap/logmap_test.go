package logmap

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/solver/internal/method"
)

func mapOf(t *testing.T, m *trimesh.Mesh, source trimesh.SurfacePoint, direction r3.Vec) (*Map, *exact.Field) {
	t.Helper()
	sources := method.Sources{Seeds: []trimesh.Seed{{SurfacePoint: source}}, Labels: []int32{0}, Reaches: func(int32) bool { return true }}
	field, err := exact.New(m).Within(t.Context(), sources, math.Inf(1), func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	logmap, err := New(t.Context(), shape.Proxy{Mesh: m}, field, sources, direction)
	if err != nil {
		t.Fatal(err)
	}
	return logmap, field
}

func within(random *rand.Rand, m *trimesh.Mesh) trimesh.SurfacePoint {
	face := random.Int32N(int32(len(m.Faces)))
	a, b, c := m.Triangle(face)
	return trimesh.SurfacePoint{At: vec.Lerp(vec.Lerp(a, b, random.Float64()), c, 0.01+0.98*random.Float64()), Face: face}
}

func vertices(m *trimesh.Mesh) (points []trimesh.SurfacePoint) {
	for fan, corner := range m.Fans().Corners {
		if corner >= 0 {
			points = append(points, m.Fans().Point(int32(fan)))
		}
	}
	return points
}

// The truth is the direction of the path's first segment, which the exact method lays by other code.
func TestOnCADMeshesTheAngleIsThatOfThePath(t *testing.T) {
	for seed, kind := range slices.Concat(meshtest.CADKinds, meshtest.CADKinds) {
		random := rand.New(rand.NewPCG(uint64(seed), 24))
		n := 4 * (3 + random.IntN(100))
		if seed%5 == 2 && !testing.Short() {
			n = 2000
		}
		t.Run(fmt.Sprint(kind, n), func(t *testing.T) {
			cad := meshtest.CAD(random, kind, n)
			for i, f := range cad.Faces {
				if seed%2 == 0 && random.IntN(2) == 0 {
					cad.Faces[i] = [3]int32{f[1], f[0], f[2]}
				}
			}
			m := trimesh.New(cad.Vertices, cad.Faces)
			source, all := within(random, m), vertices(m)
			u := m.Direction(3*source.Face, r2.Vec{X: 0.6, Y: 0.8})
			v := r3.Cross(m.Normal(source.Face), u)
			logmap, field := mapOf(t, m, source, u)
			var points []trimesh.SurfacePoint
			for range 8 {
				points = append(points, within(random, m), all[random.IntN(len(all))], all[random.IntN(len(all))])
			}
			for i, got := range logmap.Bearings(t.Context(), points, field.Distances(t.Context(), points)) {
				path, _, err := field.Path(t.Context(), points[i])
				if err != nil {
					t.Fatal(err)
				}
				first := r3.Sub(path[len(path)-2], source.At)
				if want := math.Atan2(r3.Dot(first, v), r3.Dot(first, u)); !(math.Abs(wrap(got-want)) < 1e-4) {
					t.Fatalf("at %v the angle is %v, want %v", points[i], got, want)
				}
			}
		})
	}
}

func TestTheWallOfACanUnrolls(t *testing.T) {
	const n, height = 256, 4
	can := meshtest.Can(n, height)
	m, side := trimesh.New(can.Vertices, can.Faces), 2*math.Sin(math.Pi/n)
	logmap, field := mapOf(t, m, m.Closest(r3.Vec{X: 1, Z: 2}), r3.Vec{Z: 1})
	for k := -n/2 + 1; k < n/2; k++ {
		for _, z := range []float64{0, 0.3, 1.9, 3.5, height} {
			sine, cosine := math.Sincos(2 * math.Pi * float64(k) / n)
			point, want := []trimesh.SurfacePoint{m.Closest(r3.Vec{X: cosine, Y: sine, Z: z})}, complex(z-2, -side*float64(k))
			distance := field.Distances(t.Context(), point)
			if distance[0] < cmplx.Abs(want)-1e-9 { // the way over a cap is shorter
				continue
			}
			got, up := logmap.Bearings(t.Context(), point, distance)[0], logmap.Transport(t.Context(), r3.Vec{Z: 1}, point, distance)[0]
			if !(math.Abs(wrap(got-cmplx.Phase(want))) < 1e-6) || z > 0 && z < height && !(up.Z > 1-1e-6) {
				t.Fatalf("at %v the angle is %v, want %v; and up has become %v", point[0].At, got, cmplx.Phase(want), up)
			}
		}
	}
}

func TestPathsBehindACornerShareItsAngle(t *testing.T) {
	notched := meshtest.Notched(4)
	m, random, source := trimesh.New(notched.Vertices, notched.Faces), rand.New(rand.NewPCG(1, 2)), 3.5-1i
	from := m.Closest(meshtest.Pleat(source))
	logmap, field := mapOf(t, m, from, r3.Vec{Y: 1})
	points := vertices(m)
	for range 500 {
		points = append(points, within(random, m))
	}
	for i, got := range logmap.Bearings(t.Context(), points, field.Distances(t.Context(), points)) {
		p := complex(points[i].At.X/0.6, points[i].At.Y)
		if meshtest.RoundNotch(source, p) > cmplx.Abs(p-source) {
			p = 0
		}
		// The faces are wound at random, so only the angle's size is known.
		if want := cmplx.Phase((p - source) / 1i); cmplx.Abs(p-source) > 1e-6 && !(math.Abs(math.Abs(wrap(got))-math.Abs(want)) < 1e-6) {
			t.Fatalf("at %v the angle is %v, want ±%v", points[i].At, got, want)
		}
	}
}

func TestOnAGlobeTheAngleIsTheLongitude(t *testing.T) {
	profile := make([]r2.Vec, 41)
	for k := range profile {
		profile[k].X, profile[k].Y = math.Sincos(math.Pi * float64(40-k) / 40)
	}
	profile[0].X = 0
	globe := meshtest.Revolved(profile, meshtest.Turn(80), true)
	m := trimesh.New(globe.Vertices, globe.Faces)
	points := slices.DeleteFunc(vertices(m), func(p trimesh.SurfacePoint) bool { return p.At.X < -0.8 || p.At.X > 0.999 })
	logmap, field := mapOf(t, m, m.Closest(r3.Vec{X: 1}), r3.Vec{Y: 1})
	if logmap.unrolled != nil {
		t.Error("a globe was taken for flat pieces")
	}
	for i, got := range logmap.Bearings(t.Context(), points, field.Distances(t.Context(), points)) {
		if want := math.Atan2(points[i].At.Z, points[i].At.Y); !(math.Abs(wrap(got-want)) < 0.02) {
			t.Fatalf("at %v the angle is %v, want %v", points[i].At, got, want)
		}
	}
}
