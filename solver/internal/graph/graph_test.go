package graph

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/solver/internal/method"
)

func setUp(t *testing.T, m meshtest.Mesh, tolerance float64) (*solver, []trimesh.SurfacePoint) {
	g := newSolver(t.Context(), trimesh.New(m.Vertices, m.Faces), tolerance)
	points := make([]trimesh.SurfacePoint, len(m.Vertices))
	for v := range points {
		points[v] = g.base.Fans().Point(int32(v))
	}
	return g, points
}

func distances(t *testing.T, s method.Solver, from trimesh.SurfacePoint, limit float64, to []trimesh.SurfacePoint) []float64 {
	t.Helper()
	f, err := s.Solve(t.Context(), method.Sources{Seeds: []trimesh.Seed{{SurfacePoint: from}}, Labels: []int32{0}, Limit: limit}, &method.Stopwatch{})
	if err != nil {
		t.Fatal(err)
	}
	return f.Distances(t.Context(), to)
}

var seeds = flag.Int("seeds", 2, "how many random meshes of each kind the test on CAD meshes takes")

func TestOnCADMeshesEachDistanceIsWithinTwiceTheTolerance(t *testing.T) {
	slowtest.Mark(t)
	for seed, kind := range slices.Repeat(meshtest.CADKinds, *seeds) {
		random := rand.New(rand.NewPCG(uint64(seed), 24))
		n, tolerance := 4*(3+random.IntN(100)), []float64{0.0016, 0.0016, 0.0004, 0.01}[random.IntN(4)]
		if seed%8 < 2 || seed%8 == 7 || seed > 16 && seed%3 == 0 {
			n = 2000
		}
		t.Run(fmt.Sprint(kind, n, tolerance), func(t *testing.T) {
			g, points := setUp(t, meshtest.CAD(random, kind, n), tolerance)
			for range 100 {
				face := random.Int32N(int32(len(g.base.Faces)))
				a, b, c := g.base.Triangle(face)
				points = append(points, trimesh.SurfacePoint{At: vec.Lerp(vec.Lerp(a, b, random.Float64()), c, random.Float64()), Face: face})
			}
			for _, from := range []trimesh.SurfacePoint{points[1], points[random.IntN(len(points)-100)], points[len(points)-1]} {
				want := distances(t, g.exact, from, 0, points)
				for i, got := range distances(t, g, from, 0, points) {
					if !(got >= want[i]*(1-1e-7)-1e-12 && got <= want[i]*(1+2*tolerance)+1e-7) {
						t.Fatalf("from %v to %v: got %v, want %v", from.At, points[i].At, got, want[i])
					}
				}
			}
		})
	}
}

func TestOnCADMeshesPathsAndDirectionsFollowTheExactOnes(t *testing.T) {
	for seed, kind := range meshtest.CADKinds {
		random := rand.New(rand.NewPCG(uint64(seed), 25))
		g, points := setUp(t, meshtest.CAD(random, kind, 240), 0.0016)
		sources := method.Sources{Seeds: []trimesh.Seed{{SurfacePoint: points[1]}}, Labels: []int32{0}}
		f, _ := g.Solve(t.Context(), sources, &method.Stopwatch{})
		truth, _ := g.exact.Solve(t.Context(), sources, &method.Stopwatch{})
		for k := range 12 {
			p := points[2+random.IntN(len(points)-2)]
			if k%2 == 0 {
				p.At = vec.Lerp(p.At, g.base.Centroid(p.Face), random.Float64())
			}
			// A short step against the direction must gain nearly its whole length.
			const step = 1e-5
			back := g.base.Closest(r3.Sub(p.At, r3.Scale(step, f.Directions(t.Context(), []trimesh.SurfacePoint{p})[0])))
			want := truth.Distances(t.Context(), []trimesh.SurfacePoint{p, back})
			_, length, err := f.Path(t.Context(), p)
			if gain := (want[0] - want[1]) / step; err != nil || length < want[0]-1e-7 || length > want[0]*1.0032 || !(gain > 0.9) {
				t.Errorf("%s: from %v the path is %v long, want %v; a step gains %v; the error is %v", kind, p.At, length, want[0], gain, err)
			}
		}
	}
}

func TestALimitChangesNoDistanceWithinIt(t *testing.T) {
	m := meshtest.Rough(rand.New(rand.NewPCG(1, 5)), 30)
	g, points := setUp(t, m, 0.0016)
	near, further, all := distances(t, g, points[400], 2, points), distances(t, g, points[400], 7, points), distances(t, g, points[400], 0, points)
	for i, want := range all {
		if want < 2 && near[i] != want || want < 7 && further[i] != want {
			t.Fatalf("vertex %d is at %v, and within the limits at %v and %v", i, want, near[i], further[i])
		}
	}
}

func square(n int, step float64) meshtest.Mesh {
	return meshtest.Grid(rand.New(rand.NewPCG(1, 2)), n, n, func(i, j int) r3.Vec { return r3.Vec{X: step * float64(i), Y: step * float64(j)} }, nil)
}

func TestAFarLargerPartDoesNotCoarsenASmallOne(t *testing.T) {
	m := square(30, 1e-5)
	tile := int32(len(m.Vertices))
	m.Vertices = append(m.Vertices, r3.Vec{Z: 1}, r3.Vec{X: 1e5, Z: 1}, r3.Vec{Y: 1e5, Z: 1})
	m.Faces = append(m.Faces, [3]int32{tile, tile + 1, tile + 2})
	g, points := setUp(t, m, 0.0016)
	for i, got := range distances(t, g, points[0], 0, points[:tile]) {
		if want := r3.Norm(points[i].At); got < want || got > want*1.0016 {
			t.Fatalf("%v is at %v", points[i].At, got)
		}
	}
	if got := distances(t, g, points[tile], 0, points[tile+1:])[0]; got != 1e5 {
		t.Errorf("across the large part the distance is %v", got)
	}
}

func TestPairsAtExactlyTheLimitAreKept(t *testing.T) {
	const n = 24
	for _, step := range []float64{1, 0.1, 0.3, 1.0 / 7} {
		g, points := setUp(t, square(n, step), 0.0016)
		sheets, rows := make([][]trimesh.SurfacePoint, len(points)), make([]int32, len(points))
		for i := range points {
			sheets[i], rows[i] = points[i:i+1], int32(i)
		}
		for _, many := range []method.Many{g, g.exact} {
			for _, steps := range []int{1, 5} {
				table, _ := many.Table(t.Context(), sheets)
				limit := step * float64(steps)
				err := table.Rows(t.Context(), rows, limit, func(row method.Row) error {
					var want []int32
					for j := range int32(len(points)) {
						if x, y := j%(n+1)-row.Point%(n+1), j/(n+1)-row.Point/(n+1); int(x*x+y*y) <= steps*steps {
							want = append(want, j)
						}
					}
					if !slices.Equal(row.Columns, want) || slices.Max(row.Distances) > limit {
						return fmt.Errorf("row %d has %v at %v, want %v", row.Point, row.Columns, row.Distances, want)
					}
					return nil
				})
				if got := distances(t, many.(method.Solver), points[3], limit, points[3+steps:])[0]; err != nil || got > limit {
					t.Errorf("%T, within %v: a single solve gives %v, and the rows %v", many, limit, got, err)
				}
			}
		}
	}
}

func TestManyPointsWithinFacesAreReadExactly(t *testing.T) {
	s, vertices := setUp(t, meshtest.Rough(rand.New(rand.NewPCG(1, 2)), 30), 0.05)
	var points []trimesh.SurfacePoint
	for i := range int32(6000) {
		face := i % int32(len(s.base.Faces))
		points = append(points, trimesh.SurfacePoint{At: s.base.Centroid(face), Face: face})
	}
	want := distances(t, s.exact, vertices[0], 0, points)
	if !slices.Equal(distances(t, s, vertices[0], 0, points), want) || slices.Equal(distances(t, s, vertices[0], 0, points[:100]), want[:100]) {
		t.Error("many points are not read by the exact method, or a few are")
	}
}
