package surface_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

var voxels64 = [3]int{64, 64, 64}

// radialGrid samples a function of the radius from −1.5 to 1.5 along each axis.
func radialGrid(size [3]int, f func(radius float64) float64) surface.Grid {
	step := r3.Vec{X: 3 / float64(size[0]-1), Y: 3 / float64(size[1]-1), Z: 3 / float64(size[2]-1)}
	g := surface.Grid{Size: size, Origin: r3.Vec{X: -1.5, Y: -1.5, Z: -1.5}, Axes: [3]r3.Vec{{X: step.X}, {Y: step.Y}, {Z: step.Z}}}
	for n := range size[0] * size[1] * size[2] {
		i, j, k := float64(n%size[0]), float64(n/size[0]%size[1]), float64(n/size[0]/size[1])
		g.Values = append(g.Values, float32(f(r3.Norm(r3.Add(g.Origin, r3.Vec{X: i * step.X, Y: j * step.Y, Z: k * step.Z})))))
	}
	return g
}

func radius(r float64) float64 { return r }

// within is one function between two radii, and a constant elsewhere.
func within(lo, hi float64, f func(float64) float64, elsewhere float64) func(float64) float64 {
	return func(r float64) float64 {
		if lo <= r && r < hi {
			return f(r)
		}
		return elsewhere
	}
}

func labelled(float64) float64 { return 255 }

func TestVolumeSphere(t *testing.T) {
	expectUnitSphereByEachMethod(t, built(t)(surface.Volume(t.Context(), radialGrid(voxels64, radius), 1)), 0.05, 1e-3)
}

func TestVolumesAsTheyCome(t *testing.T) {
	slowtest.Mark(t)
	for _, c := range []struct {
		name         string
		grid         surface.Grid
		level, limit float64
		notes        int
	}{
		{"thick slices", radialGrid([3]int{128, 128, 20}, radius), 1, 1e-3, 0},
		{"narrow band", radialGrid(voxels64, within(0.9, 1.1, radius, math.NaN())), 1, 1e-3, 0},
		{"mask", radialGrid(voxels64, within(0, 1, labelled, 0)), 0.5, 1e-3, 1},
		{"labels", radialGrid(voxels64, within(0, 1, func(r float64) float64 { return math.Ceil(90 * r) }, 0)), 0.5, 1e-3, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := built(t)(surface.Volume(t.Context(), c.grid, c.level))
			if len(s.Notes()) != c.notes {
				t.Errorf("the notes are %q", s.Notes())
			}
			expectUnitSphere(t, s, solver.Options{Dx: 0.05}, c.limit)
		})
	}
}

func TestMasksKeepThinWallsAndGaps(t *testing.T) {
	slowtest.Mark(t)
	const halfWidth = 0.034 // 0.7 voxels
	for name, elsewhere := range map[string]float64{"wall": 254, "gap": 256} {
		grid := radialGrid(voxels64, within(1-halfWidth, 1+halfWidth, labelled, elsewhere))
		s := built(t)(surface.Volume(t.Context(), grid, (255+elsewhere)/2))
		if got := meshtest.Measure(s.Triangles()); got.Topology != (meshtest.Topology{Parts: 2, Euler: 4}) {
			t.Errorf("%s: got %+v, want two spheres", name, got)
		}
	}
}

func TestVolumeRefusals(t *testing.T) {
	size, ramp := [3]int{2, 2, 2}, []float32{0, 0, 0, 0, 4, 4, 4, 4}
	for want, grid := range map[string]surface.Grid{
		"at least 2":   {Size: [3]int{8, 1, 1}, Values: ramp},
		"has 7 values": {Size: size, Values: ramp[1:]},
		"do not span":  {Size: size, Values: ramp, Axes: [3]r3.Vec{{X: 1}, {Y: 1}, {X: 1, Y: 1}}},
		"any level":    {Size: size, Values: make([]float32, 8)},
		"such as 2":    {Size: size, Values: ramp},
	} {
		if _, err := surface.Volume(t.Context(), grid, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
