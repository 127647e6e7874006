package heat_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/bandtest"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
)

func TestHeatMatchesADirectSolveAtEveryNode(t *testing.T) {
	slowtest.Mark(t)
	bandtest.Each(t, func(t *testing.T, b *band.Band) {
		source, initial := b.Closest[0], make([]float64, b.Size())
		for i, point := range b.Closest {
			initial[i] = max(0, 2-vec.Chord(point.At, source.At)/b.Dx)
		}
		for _, screening := range []float64{0.1, 1, 4} {
			var direct mat.VecDense
			if err := direct.SolveVec(bandtest.Laplacian(b, screening, b.Size()), mat.NewVecDense(b.Size(), initial)); err != nil {
				t.Fatal(err)
			}
			u, err := heat.Solve(t.Context(), heat.Problem{
				Band: b, Seeds: []trimesh.Seed{{SurfacePoint: source}}, Initial: initial,
				Screening: slices.Repeat([]float64{screening}, len(b.Cells)), Tolerance: 1e-7, Progress: func(float64) {},
			})
			if err != nil {
				t.Fatal(err)
			}
			for i := range b.Size() {
				if got, want := u.Log(int32(i)), math.Log(math.Abs(screening*direct.AtVec(i))); !(math.Abs(got-want) < 1e-5) {
					t.Fatalf("screening %g: ln u[%d] = %v, want %v", screening, i, got, want)
				}
			}
		}
	})
}
