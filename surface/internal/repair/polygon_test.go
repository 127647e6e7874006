package repair

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
)

// checkOutline holds the triangles of a plane polygon against its own area and perimeter, less any cut to a hole.
func checkOutline(t *testing.T, random *rand.Rand, outline []r3.Vec, cut float64) {
	t.Helper()
	want := measures{parts: 1, boundary: -2 * cut}
	for i, p := range outline {
		q := outline[(i+1)%len(outline)]
		want.area += r3.Cross(p, q).Z / 2
		want.boundary += r3.Norm(r3.Sub(p, q))
	}
	start := random.IntN(len(outline))
	in := Input{Vertices: slices.Concat(outline[start:], outline[:start]), Polygons: [][]int32{upTo(len(outline))}}
	if random.IntN(2) == 0 {
		slices.Reverse(in.Vertices)
	}
	expect(t, mend(t, in.disturb(random, 0)), want)
}

func TestConcavePolygonsAreCoveredExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	for range seeds {
		star := make([]r3.Vec, 4+random.IntN(40))
		for i := range star {
			angle := 2 * math.Pi * float64(i) / float64(len(star))
			star[i] = r3.Scale(0.1+random.Float64(), point(math.Cos(angle), math.Sin(angle), 0))
		}
		checkOutline(t, random, star, 0)

		// Bars of whole heights give corners in line, and repeated ones.
		bars := 1 + random.IntN(12)
		skyline := []r3.Vec{{}, {X: float64(bars)}}
		for x := float64(bars); x > 0; x-- {
			height := float64(1 + random.IntN(3))
			skyline = append(skyline, point(x, height, 0), point(x-1, height, 0))
		}
		checkOutline(t, random, skyline, 0)

		frame := []r3.Vec{{}, {X: 3}, {X: 3, Y: 3}, {Y: 3}, {}, {X: 1, Y: 1}, {X: 1, Y: 2}, {X: 2, Y: 2}, {X: 2, Y: 1}, {X: 1, Y: 1}}
		checkOutline(t, random, frame, math.Sqrt2)
	}
}

func TestSpiralOfManyCorners(t *testing.T) {
	slowtest.Mark(t)
	const n = 5000
	spiral := make([]r3.Vec, 2*n)
	for i := range n {
		angle := 40 * float64(i) / n
		direction := point(math.Cos(angle), math.Sin(angle), 0)
		spiral[i], spiral[2*n-1-i] = r3.Scale(angle+6, direction), r3.Scale(angle+3, direction)
	}
	checkOutline(t, rand.New(rand.NewPCG(1, 6)), spiral, 0)
}
