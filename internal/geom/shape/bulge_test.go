package shape_test

import (
	"math"
	"testing"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface"
)

func TestBulgesGiveTheLengthsOfTheTrueSurface(t *testing.T) {
	for _, name := range []string{"sphere", "torus", "mobius"} {
		s, err := surface.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		proxy := (*shape.Shape)(s).Base()
		bulges, m, worst := proxy.Bulges(), proxy.Mesh, 0.0
		for h := int32(0); int(h) < 3*len(m.Faces); h += 7 {
			if twin := m.Twin(h); twin >= 0 {
				_, _, start := m.Corners(twin)
				end := trimesh.SurfacePoint{At: m.Centroid(h / 3), Face: h / 3}
				_, want := proxy.Lift(start, end, vec.Chord(start, end.At))
				worst = max(worst, math.Abs(bulges.Length(start, end, vec.Chord(start, end.At))/want-1))
			}
		}
		if !(worst < 3e-5) {
			t.Errorf("%s: a length is off by %g of itself", name, worst)
		}
	}
}
