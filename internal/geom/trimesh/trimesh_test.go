package trimesh

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// pleat folds the plane along every whole x, which keeps its distances.
func pleat(x, y float64) r3.Vec {
	return r3.Vec{X: 0.6 * x, Y: y, Z: 0.8 * math.Abs(x-2*math.Round(x/2))}
}

// pleated returns the square from −4 to 4, in cells of side 1/n, without those where cut holds.
// Its faces are wound and split at random.
func pleated(n int, cut func(x, y float64) bool) *Mesh {
	random, side := rand.New(rand.NewPCG(3, 4)), int32(8*n+1)
	var vertices []r3.Vec
	var faces [][3]int32
	for i := range side * side {
		x, y := float64(i%side)/float64(n)-4, float64(i/side)/float64(n)-4
		vertices = append(vertices, pleat(x, y))
		if x == 4 || y == 4 || cut != nil && cut(x, y) {
			continue
		}
		quad, k := [4]int32{i, i + 1, i + side + 1, i + side}, random.IntN(4)
		faces = append(faces, [3]int32{quad[k], quad[(k+1)%4], quad[(k+2)%4]}, [3]int32{quad[k], quad[(k+3)%4], quad[(k+2)%4]})
	}
	return New(vertices, faces)
}

func TestTracesRunStraightAcrossFolds(t *testing.T) {
	m, start := pleated(3, nil), complex(0.3, 0.2)
	chart := m.Chart(m.Closest(pleat(real(start), imag(start))))
	for k := range 50 {
		way := cmplx.Rect(1, float64(k))
		along := func(length float64) r3.Vec {
			p := start + complex(length, 0)*way
			return pleat(real(p), imag(p))
		}
		arrival := chart.Trace(Route{Heading: chart.Heading(r3.Sub(along(0.01), along(0))), Length: 3})
		if miss := vec.Chord(arrival.At, along(3)); miss > 1e-9 {
			t.Errorf("heading %d ends %g from the straight line", k, miss)
		}
		if miss := vec.Chord(arrival.Forward, vec.Unit(r3.Sub(along(3), along(3-1e-6)))); miss > 1e-6 {
			t.Errorf("heading %d ends facing %g off", k, miss)
		}
	}
}

func TestTracesSlideAlongTheBoundary(t *testing.T) {
	m := pleated(3, nil)
	chart := m.Chart(m.Closest(pleat(3.4, 0.1)))
	arrival := chart.Trace(Route{Heading: chart.Heading(r3.Sub(pleat(4, 0.9), pleat(3.4, 0.1))), Length: 3})
	if miss := vec.Chord(arrival.At, pleat(4, 2.9)); miss > 1e-9 || arrival.Veer == 0 {
		t.Errorf("got %+v, which is %g off", arrival, miss)
	}
}

func TestClosestBeatsEveryFace(t *testing.T) {
	m, random := pleated(2, nil), rand.New(rand.NewPCG(7, 8))
	for range 200 {
		x := r3.Vec{X: 3 * random.NormFloat64(), Y: 3 * random.NormFloat64(), Z: random.NormFloat64()}
		gap := vec.Chord(x, m.Closest(x).At)
		for face := range int32(len(m.Faces)) {
			a, b, c := m.Triangle(face)
			if p := vec.Lerp(vec.Lerp(a, b, random.Float64()), c, random.Float64()); vec.Chord(x, p) < gap-1e-12 {
				t.Fatalf("%v is closer to %v than its closest point", p, x)
			}
		}
	}
}

func TestFansTellPinchedSheetsApart(t *testing.T) {
	// Three faces share the edge from vertex 0 to 1, a fourth touches them only at vertex 0, and vertex 7 is unused.
	vertices := []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: 1}, {Y: -1}, {X: -1}, {X: -1, Y: 1}, {Z: 9}}
	fans := New(vertices, [][3]int32{{0, 1, 2}, {0, 1, 3}, {1, 0, 4}, {0, 5, 6}}).Fans()
	if fans.Corners[7] != -1 || len(fans.Corners) != 9 || !slices.Equal(slices.Collect(fans.At(0)), []int32{0, 8}) ||
		fans.Of(0) != fans.Of(3) || fans.Of(0) != fans.Of(7) || fans.Of(0) == fans.Of(9) {
		t.Errorf("got the corners %v and the faces %v", fans.Corners, fans.Faces)
	}
}
