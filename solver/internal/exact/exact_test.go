package exact

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/solver/internal/method"
)

var seeds = flag.Uint64("seeds", 25, "how many random meshes each test takes")

func eachRough(t *testing.T, test func(t *testing.T, random *rand.Rand, m meshtest.Mesh)) {
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 11))
			test(t, random, meshtest.Rough(random, 6+random.IntN(45)))
		})
	}
}

func solve(t *testing.T, s *Solver, from trimesh.SurfacePoint, radius float64) *Field {
	f, err := s.Within(t.Context(), method.Sources{Seeds: []trimesh.Seed{{SurfacePoint: from}}, Labels: []int32{0}}, radius, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func vertices(s *Solver) (points []trimesh.SurfacePoint) {
	for v := range s.mesh.Vertices {
		points = append(points, s.fans.Point(int32(v)))
	}
	return points
}

func anywhere(random *rand.Rand, m *trimesh.Mesh) trimesh.SurfacePoint {
	face := random.Int32N(int32(len(m.Faces)))
	a, b, c := m.Triangle(face)
	return trimesh.SurfacePoint{At: vec.Lerp(vec.Lerp(a, b, random.Float64()), c, random.Float64()), Face: face}
}

// The same surface with needles, coincident vertices and faces of no area has other windows, but the same distances.
func TestCuttingUpTheFacesChangesNothing(t *testing.T) {
	eachRough(t, func(t *testing.T, random *rand.Rand, m meshtest.Mesh) {
		cut, source := m.Split(random, 400), random.Int32N(int32(len(m.Vertices)))
		plain, finer := New(trimesh.New(m.Vertices, m.Faces)), New(trimesh.New(cut.Vertices, cut.Faces))
		want := solve(t, plain, plain.fans.Point(source), math.Inf(1)).Distances(t.Context(), vertices(plain))
		got := solve(t, finer, finer.fans.Point(source), math.Inf(1)).Distances(t.Context(), vertices(finer))
		for v, largest := 0, slices.Max(want); v < len(want); v++ {
			if !(math.Abs(got[v]-want[v]) <= 1e-7*largest) {
				t.Fatalf("vertex %d is at %v, and was at %v", v, got[v], want[v])
			}
		}
	})
}

// A path of the same length shows that a distance is not too short, and the way back would not be too long by the same amount.
func TestADistanceIsAPathsLengthBothWays(t *testing.T) {
	slowtest.Mark(t)
	eachRough(t, func(t *testing.T, random *rand.Rand, m meshtest.Mesh) {
		m = m.Split(random, 300*random.IntN(2))
		s := New(trimesh.New(m.Vertices, m.Faces))
		from := anywhere(random, s.mesh)
		f, slack := solve(t, s, from, math.Inf(1)), 1e-7*vec.Norm(s.mesh.Bounds().Size())
		for k := range 12 {
			to := [2]trimesh.SurfacePoint{anywhere(random, s.mesh), s.fans.Point(random.Int32N(int32(len(m.Vertices))))}[k%2]
			path, claimed, err := f.Path(t.Context(), to)
			if err != nil {
				t.Fatalf("from %v: %v", to, err)
			}
			length := vec.Chord(path[len(path)-1], from.At)
			for i, p := range path[1:] {
				length += vec.Chord(path[i], p)
				if middle := vec.Lerp(path[i], p, 0.5); vec.Chord(middle, s.mesh.Closest(middle).At) > slack {
					t.Fatalf("the path from %v leaves the surface at %v", to, middle)
				}
			}
			back := solve(t, s, to, claimed+1).Distances(t.Context(), []trimesh.SurfacePoint{from})[0]
			if !(math.Abs(length-claimed) <= slack && math.Abs(back-claimed) <= slack) {
				t.Fatalf("%v is at %v, its path is %v long, and the way back is %v", to, claimed, length, back)
			}
		}
	})
}

func TestALocalFieldIsTheWholeOneWithinItsRadius(t *testing.T) {
	const radius = 5
	eachRough(t, func(t *testing.T, random *rand.Rand, m meshtest.Mesh) {
		s := New(trimesh.New(m.Vertices, m.Faces))
		from, points := anywhere(random, s.mesh), vertices(s)
		for range 500 {
			points = append(points, anywhere(random, s.mesh))
		}
		local, err := s.Local(t.Context(), []trimesh.Seed{{SurfacePoint: from}}, radius)
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range solve(t, s, from, math.Inf(1)).Distances(t.Context(), points) {
			if hit, ok := local.Query(points[i]); ok != (want < radius) || ok && math.Abs(hit.Distance-want) > 1e-9 {
				t.Fatalf("at %v got %v, %v; want %v", points[i], hit.Distance, ok, want)
			}
		}
	})
}
