package nearby_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/bandtest"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
)

func TestEveryUnknownWithinTheRadiusHasItsArc(t *testing.T) {
	const radius = 4
	b, source := bandtest.Sheets(t, bandtest.Builtin(t, "sphere"), 0.05), r3.Unit(r3.Vec{X: 1, Y: 2, Z: 3})
	found := map[int32]bool{}
	near := bandtest.Near(t, b, &nearby.Slowness{Value: func(r3.Vec) float64 { return 3 }, Panel: 1}, radius, source)
	for _, u := range near.Unknowns {
		found[u.Unknown] = true
		at := b.Closest[u.Unknown]
		want, away := vec.Angle(source, at.At), r3.Unit(r3.Cross(r3.Cross(source, at.At), at.At))
		if math.Abs(u.Distance-want) > 1e-3*b.Dx || math.Abs(u.Time-3*u.Distance) > 1e-12 || want > b.Dx && vec.Chord(near.Gradient(at, u.Hit), away) > 0.05 {
			t.Fatalf("%v is at %v, and takes %v; want %v", at.At, u.Distance, u.Time, want)
		}
	}
	for i, p := range b.Closest {
		if cells := vec.Angle(source, p.At) / b.Dx; found[int32(i)] != (cells < radius) && math.Abs(cells-radius) > 0.01 {
			t.Fatalf("an unknown %.2f cells away is listed: %v", cells, found[int32(i)])
		}
	}
}

// However many vertices the radius holds, both the distance and the path are exact.
func TestTheLocalDistanceBendsRoundACorner(t *testing.T) {
	const radius, source = 3.5, 1.3 - 0.4i
	for _, n := range []int{2, 25} {
		m, random := meshtest.Notched(n), rand.New(rand.NewPCG(5, 6))
		b := bandtest.Sheets(t, bandtest.Mesh(t, m.Vertices, m.Faces), 1)
		near := bandtest.Near(t, b, nil, radius, meshtest.Pleat(source))
		for range 2000 {
			p := meshtest.InNotched(random)
			at, want := b.Surface.Closest(meshtest.Pleat(p)), meshtest.RoundNotch(source, p)
			hit, ok := near.Query(at)
			if ok != (want < radius) || ok && math.Abs(hit.Distance-want) > 1e-6 {
				t.Fatalf("%d cells a unit: at %v got %v, %v; want %v", n, p, hit.Distance, ok, want)
			}
			if !ok {
				continue
			}
			path, err := near.Path(t.Context(), at, hit)
			var length float64
			for i := 1; i < len(path); i++ {
				length += vec.Chord(path[i-1], path[i])
			}
			if err != nil || math.Abs(length-want) > 1e-6 {
				t.Fatalf("%d cells a unit: the path from %v is %v long, want %v; the error is %v", n, p, length, want, err)
			}
		}
	}
}

func TestTimeFindsANarrowPeakWhereverItIs(t *testing.T) {
	const width = 1e-3
	for middle := 0.1; middle < 0.9; middle += 0.0037 {
		s := nearby.Slowness{Value: func(p r3.Vec) float64 { return 1 + 1/(width*width+(p.X-middle)*(p.X-middle)) }, Panel: 1}
		want := 1 + (math.Atan((1-middle)/width)+math.Atan(middle/width))/width
		if got := s.Time(r3.Vec{}, r3.Vec{X: 1}, 1); math.Abs(got/want-1) > 1e-3 {
			t.Fatalf("with the peak at %v got %v, want %v", middle, got, want)
		}
	}
}
