package exact

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/solver/internal/method"
)

func TestTheWindowsOfACurveDoNotRunAlongItOverSlivers(t *testing.T) {
	const sides = 400
	can := meshtest.Can(sides, 2)
	m := trimesh.New(can.Vertices, can.Faces)
	bounds := m.Bounds()
	middle := bounds.Center().Z
	var seeds []trimesh.Seed
	var wall []trimesh.SurfacePoint
	for face := range int32(len(m.Faces)) {
		var ends []r3.Vec
		for h := 3 * face; h < 3*face+3; h++ {
			if a, b, _ := m.Corners(h); (a.Z < middle) != (b.Z < middle) {
				ends = append(ends, vec.Lerp(a, b, 0.5))
			}
		}
		if ends != nil {
			seeds = append(seeds, trimesh.Seed{SurfacePoint: trimesh.SurfacePoint{At: vec.Lerp(ends[0], ends[1], 0.5), Face: face}, Half: r3.Scale(0.5, r3.Sub(ends[1], ends[0]))})
			wall = append(wall, trimesh.SurfacePoint{At: m.Centroid(face), Face: face})
		}
	}
	s := New(m)
	field, err := s.Within(t.Context(), method.Sources{Seeds: seeds, Labels: make([]int32, len(seeds))}, math.Inf(1), func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range field.Distances(t.Context(), wall) {
		if want := math.Abs(wall[i].At.Z - middle); math.Abs(got-want) > 1e-8 {
			t.Fatalf("at %v the distance is %g, not %g", wall[i].At, got, want)
		}
	}
	front, windows := s.takeFront(math.Inf(1)), 0
	front.watch = func(_ int32, crossing []window) { windows += len(crossing) }
	for _, p := range field.pieces {
		front.place(p)
	}
	if front.advance(t.Context(), math.Inf(1)); windows > 15*sides*sides {
		t.Errorf("%d windows crossed %d faces", windows, len(m.Faces))
	}
}
