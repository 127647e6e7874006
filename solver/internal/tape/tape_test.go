package tape

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const sides, rings = 8, 6

// prism is an open tube of flat sides, each 1 wide, and rings high. It unrolls into the plane.
func prism() *trimesh.Mesh {
	var vertices []r3.Vec
	var faces [][3]int32
	for i := range int32(sides * (rings + 1)) {
		vertices = append(vertices, onPrism(float64(i%sides), float64(i/sides)))
		if next := i/sides*sides + (i+1)%sides; i/sides < rings {
			faces = append(faces, [3]int32{i, next, next + sides}, [3]int32{i, next + sides, i + sides})
		}
	}
	return trimesh.New(vertices, faces)
}

func onPrism(round, height float64) r3.Vec {
	corner := func(k float64) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * k / sides)
		radius := 0.5 / math.Sin(math.Pi/sides)
		return r3.Vec{X: radius * cos, Y: radius * sin, Z: height}
	}
	k := math.Floor(round)
	return vec.Lerp(corner(k), corner(k+1), round-k)
}

// through joins the shortest legs between some points, each given as its way round and its height.
func through(t *testing.T, legs *Legs, places ...[2]float64) Strip {
	t.Helper()
	var strips []Strip
	for i, to := range places[1:] {
		s, err := legs.Shortest(t.Context(), legs.Mesh().Closest(onPrism(places[i][0], places[i][1])), legs.Mesh().Closest(onPrism(to[0], to[1])))
		if err != nil {
			t.Fatal(err)
		}
		strips = append(strips, s)
	}
	return Join(strips...)
}

func TestLegsAreStraightWhenUnrolled(t *testing.T) {
	legs, random := NewLegs(prism(), true), rand.New(rand.NewPCG(1, 1))
	for i := range 100 {
		a, b := [2]float64{sides * random.Float64(), rings * random.Float64()}, [2]float64{sides * random.Float64(), rings * random.Float64()}
		if i%2 == 0 { // from a vertex
			a = [2]float64{math.Floor(a[0]), math.Floor(a[1])}
		}
		if got, want := through(t, legs, a, b).Length(), math.Hypot(math.Remainder(a[0]-b[0], sides), a[1]-b[1]); math.Abs(got-want) > 1e-7 {
			t.Fatalf("from %v to %v: got %v, want %v", a, b, got, want)
		}
	}
}

func TestTighteningKeepsTheWayRound(t *testing.T) {
	legs := NewLegs(prism(), true)
	for name, c := range map[string]struct {
		strip  Strip
		length float64
		err    error
	}{
		"the long way":  {through(t, legs, [2]float64{0.5, 1}, [2]float64{3.2, 5}, [2]float64{6.5, 2}), math.Hypot(6, 1), nil},
		"a girth":       {through(t, legs, [2]float64{0.5, 1}, [2]float64{3.2, 5}, [2]float64{6.1, 2}, [2]float64{0.5, 1}).Closed(), sides, nil},
		"round nothing": {through(t, legs, [2]float64{0.5, 1}, [2]float64{3.2, 5}, [2]float64{3.1, 2}, [2]float64{0.5, 1}).Closed(), 0, ErrShrunk},
	} {
		tight, err := c.strip.Tightened(t.Context())
		if !errors.Is(err, c.err) || err == nil && math.Abs(tight.Length()-c.length) > 1e-6 {
			t.Errorf("%s: got %+v and the error %v, want the length %v", name, tight, err, c.length)
		}
	}
}

func TestAStraightLineIsAHelixUpToTheRim(t *testing.T) {
	m := prism()
	start := m.Closest(onPrism(0.5, 0.5))
	direction := r3.Unit(r3.Sub(onPrism(0.9, 0.6), start.At))
	for length, rise := range map[float64]float64{3 * math.Hypot(4, 1): 3, 100: rings - 0.5} {
		points, traced, err := Straight(t.Context(), m, start, direction, length)
		if end := points[len(points)-1]; err != nil || vec.Chord(end, onPrism(0.5+4*rise, 0.5+rise)) > 1e-5 || math.Abs(traced-rise*math.Hypot(4, 1)) > 1e-5 {
			t.Errorf("a line of %g ends at %v after %g; the error is %v", length, end, traced, err)
		}
	}
}
