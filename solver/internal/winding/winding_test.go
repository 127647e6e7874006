package winding

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
)

// square is from −1 to 1, with its front up. It may have a hole in the middle.
func square(n int, hasHole bool) *trimesh.Mesh {
	at := func(i, j int) r3.Vec { return r3.Vec{X: 2*float64(i)/float64(n) - 1, Y: 2*float64(j)/float64(n) - 1} }
	m := meshtest.Grid(rand.New(rand.NewPCG(1, 2)), n, n, at, func(i, j int) bool { return hasHole && i == n/2 && j == n/2 })
	for i, f := range m.Faces {
		if (r3.Triangle{m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]}).Normal().Z < 0 {
			slices.Reverse(m.Faces[i][:])
		}
	}
	return trimesh.New(m.Vertices, m.Faces)
}

func through(m *trimesh.Mesh, corners ...complex128) (c Curve) {
	for _, z := range corners {
		c.Points = append(c.Points, m.Closest(r3.Vec{X: real(z), Y: imag(z)}))
	}
	return c
}

// circle runs anticlockwise, or the other way if the radius is negative.
func circle(m *trimesh.Mesh, radius float64) Curve {
	corners := make([]complex128, 201)
	for i := range corners {
		corners[i] = cmplx.Rect(radius, math.Copysign(2*math.Pi*float64(i%200)/200, radius))
	}
	return through(m, corners...)
}

func TestTheInsideIsOnTheLeft(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{1, 4, 40} {
		m := square(n, false)
		across := through(m, -1+0.1i, 1+0.1i)
		across.FromBoundary, across.ToBoundary = true, true
		for name, c := range map[string]struct {
			curves []Curve
			depth  func(r3.Vec) float64 // positive inside
		}{
			"a circle":           {[]Curve{circle(m, 0.7)}, func(p r3.Vec) float64 { return 0.7 - vec.Norm(p) }},
			"a clockwise circle": {[]Curve{circle(m, -0.7)}, func(p r3.Vec) float64 { return vec.Norm(p) - 0.7 }},
			"a ring":             {[]Curve{circle(m, 0.7), circle(m, -0.3)}, func(p r3.Vec) float64 { return 0.2 - math.Abs(vec.Norm(p)-0.5) }},
			"from side to side":  {[]Curve{across}, func(p r3.Vec) float64 { return p.Y - 0.1 }},
			"along the edges, and through vertices": {
				[]Curve{through(m, -0.5-0.5i, 0.5-0.5i, 0.5+0.5i, -0.5-0.5i)}, func(p r3.Vec) float64 { return min(p.Y+0.5, 0.5-p.X, p.X-p.Y) },
			},
		} {
			sides, err := New(t.Context(), m, c.curves)
			if err != nil || sides.Conflict {
				t.Fatalf("%s on %d²: the error is %v, or the curves conflict", name, n, err)
			}
			for range 1000 {
				p := r3.Vec{X: 2*random.Float64() - 1, Y: 2*random.Float64() - 1}
				if depth := c.depth(p); math.Abs(depth) > 1e-3 && sides.IsInside(m.Closest(p)) != (depth > 0) {
					t.Fatalf("%s on %d²: %v is on the wrong side", name, n, p)
				}
			}
		}
	}
}

func TestCirclesThatRunTheSameWayRoundEachOtherConflict(t *testing.T) {
	m := square(10, false)
	if sides, err := New(t.Context(), m, []Curve{circle(m, 0.7), circle(m, 0.3)}); err != nil || !sides.Conflict {
		t.Errorf("there is no conflict, and the error is %v", err)
	}
}

func TestACutFromTheRimToAHolePartsNothing(t *testing.T) {
	m := square(5, true)
	cut := through(m, -1+0.05i, -0.2+0.05i)
	cut.FromBoundary, cut.ToBoundary = true, true
	if _, err := New(t.Context(), m, []Curve{cut}); !errors.Is(err, ErrPartsNothing) {
		t.Errorf("the error is %v", err)
	}
}
