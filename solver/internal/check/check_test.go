package check

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// plate is the unit square, as n × n pairs of triangles.
func plate(n int32) *trimesh.Mesh {
	var vertices []r3.Vec
	var faces [][3]int32
	for i := range (n + 1) * (n + 1) {
		vertices = append(vertices, r3.Vec{X: float64(i%(n+1)) / float64(n), Y: float64(i/(n+1)) / float64(n)})
		if i%(n+1) < n && i/(n+1) < n {
			faces = append(faces, [3]int32{i, i + 1, i + n + 2}, [3]int32{i, i + n + 2, i + n + 1})
		}
	}
	return trimesh.New(vertices, faces)
}

var spot = r3.Vec{X: 0.7, Y: 0.6}

// dented is the distance from the origin, times a factor that differs from 1 only near the spot.
type dented struct {
	method.Field
	share float64
}

func (d dented) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) float64 {
		return vec.Norm(p.At) * (1 + d.share*math.Exp(-r3.Norm2(r3.Sub(p.At, spot))/1e-4))
	})
}

func checkOf(t *testing.T, m *trimesh.Mesh, share float64) *Check {
	sources := method.Sources{Seeds: []trimesh.Seed{{}}, Labels: []int32{0}, Reaches: func(int32) bool { return true }}
	return New(t.Context(), dented{share: share}, m, exact.New(m), sources, func(trimesh.SurfacePoint) bool { return false }, 0.01)
}

func TestADentIsFoundOnSmallAndLargeMeshes(t *testing.T) {
	for n, isEstimated := range map[int32]bool{50: false, 210: true} {
		m := plate(n)
		for _, share := range []float64{0, 0.08, -0.08} {
			doubt, err := checkOf(t, m, share).Doubt(t.Context(), Limits{OfLargest: 0.01, OfOwn: 0.03, Cells: 0.25})
			switch {
			case err != nil || (doubt == nil) != (share == 0):
				t.Errorf("%d cells, a dent of %g: got %+v, and the error %v", n, share, doubt, err)
			case doubt != nil && (doubt.IsEstimated != isEstimated || vec.Chord(doubt.At, spot) > 0.05):
				t.Errorf("%d cells, a dent of %g: got %+v", n, share, doubt)
			// An estimate finds the place, but may blame the neighbours of a vertex that is too near.
			case doubt != nil && !isEstimated && math.Abs(doubt.Grid/doubt.Mesh-1-share) > 1e-9:
				t.Errorf("%d cells, a dent of %g: got %+v", n, share, doubt)
			}
		}
	}
}

func TestTheExactDistanceTakesOverOnlyBeyondTheLimits(t *testing.T) {
	m := plate(50)
	at := []trimesh.SurfacePoint{m.Closest(spot)}
	for name, correct := range map[string]func(*Check, context.Context, func(float64)) (method.Field, *Doubt, error){"mesh": (*Check).Correct, "smooth": (*Check).Rescue} {
		for share, takesOver := range map[float64]bool{0.001: false, 0.006: name == "smooth", 0.05: true} {
			f, doubt, err := correct(checkOf(t, m, share), t.Context(), func(float64) {})
			want := vec.Norm(spot) * (1 + share)
			if takesOver {
				want = vec.Norm(spot)
			}
			if got := f.Distances(t.Context(), at)[0]; err != nil || (doubt != nil) != takesOver || math.Abs(got-want) > 1e-9 {
				t.Errorf("%s, a dent of %g: got %v, want %v; the doubt is %+v and the error %v", name, share, got, want, doubt, err)
			}
		}
	}
}
