package implicit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

// turned returns a formula whose surface is turned at random, and moved a little.
func turned(random *rand.Rand, text string) string {
	rotation := r3.NewRotation(2*math.Pi*random.Float64(), gaussian(random, 1))
	coordinates := map[string]string{}
	for name, axis := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		a := rotation.Rotate(axis)
		coordinates["xyz"[name:name+1]] = fmt.Sprintf("(%v*x+%v*y+%v*z+%v)", a.X, a.Y, a.Z, random.Float64()/10)
	}
	return regexp.MustCompile(`\b[xyz]\b`).ReplaceAllStringFunc(text, func(name string) string { return coordinates[name] })
}

func TestThinPartsAreWholeInAnyDirection(t *testing.T) {
	slowtest.Long(t)
	const pi, sphere = math.Pi, "x^2+y^2+z^2-1"
	ring, twoBalls := meshtest.Topology{Parts: 1}, meshtest.Topology{Parts: 2, Euler: 4}
	for name, c := range map[string]struct {
		text string
		want meshtest.Topology
		area float64
	}{
		"fin":         {"min(" + sphere + ",max(abs(z)-0.001,hypot(x,y)-1.4))", ball, 4*pi + 2*pi*0.96 + 2*pi*0.4*0.002},
		"spike":       {"min(" + sphere + ",max(hypot(x,y)-0.002,abs(z+1)-0.6))", ball, 4*pi + 2*pi*0.002*0.6},
		"bore":        {"max(" + sphere + ",0.002-hypot(x,y))", ring, 4*pi + 2*pi*0.002*2},
		"slit":        {"max(" + sphere + ",0.001-abs(z))", twoBalls, 6 * pi},
		"shell":       {"abs(hypot(x,y,z)-1)-0.002", twoBalls, 8 * pi},
		"lens":        {"hypot(x,y,abs(z)+0.99)-1", ball, 4 * pi * 0.01},
		"needle":      {"max(20*hypot(x,y)-z,z-1)", ball, pi * 0.05 * (0.05 + math.Hypot(1, 0.05))},
		"disc":        {"x^2+y^2+(z/0.005)^2-1", ball, 2 * pi},
		"wire":        {"(hypot(x,y)-1)^2+z^2-0.01^2", ring, 4 * pi * pi * 0.01},
		"box":         {"hypot(max(abs(x)-1,0),max(abs(y)-0.5,0),max(abs(z)-0.7,0))+min(max(abs(x)-1,abs(y)-0.5,abs(z)-0.7),0)", ball, 8 * (0.5 + 0.7 + 0.35)},
		"speck":       {"(" + sphere + ")*((x-1.3)^2+y^2+z^2-1e-6)", twoBalls, 4 * pi},
		"narrow gap":  {"((x-0.7015)^2+y^2+z^2-0.49)*((x+0.7015)^2+y^2+z^2-0.49)", twoBalls, 8 * pi * 0.49},
		"narrow neck": {"min(hypot(x-0.69995,y,z),hypot(x+0.69995,y,z))-0.7", ball, 8 * pi * 0.49},
		// These have no fold along their thin parts, so the grid must be divided.
		"bore with no fold": {"max(" + sphere + ",0.006^2-(x^2+y^2+z^2-(x+2*y+2*z)^2/9))", ring, 4*pi + 2*pi*0.006*2},
		"wire with no fold": {"min(" + sphere + ",(x^2+y^2+z^2+1.69-0.015^2)^2-4*1.69*(x^2+y^2+z^2-(x+2*y+2*z)^2/9))", meshtest.Topology{Parts: 2, Euler: 2}, 4*pi + 4*pi*pi*1.3*0.015},
	} {
		t.Run(name, func(t *testing.T) {
			text := turned(rand.New(rand.NewPCG(7, uint64(len(c.text)))), c.text)
			s := mustFind(t, text, cubeOf(2))
			got := meshtest.Measure(tessellate(t, s, math.Inf(1)))
			if got.Topology != c.want || !(math.Abs(got.Area/c.area-1) < 0.01) || s.Loss() != nil || !s.base.HasDetail {
				t.Errorf("%s: got %+v and the loss %v, want %+v and area %g", text, got, s.Loss(), c.want, c.area)
			}
		})
	}
}

func TestGentleShapesHaveNoDetail(t *testing.T) {
	for _, text := range []string{"x^2+y^2+z^2-1", "(hypot(x,y)-1)^2+z^2-0.16", "z-sin(x)*y"} {
		if s := mustFind(t, text, cubeOf(2)); s.base.HasDetail || s.Loss() != nil {
			t.Errorf("%s has detail, or the loss %v", text, s.Loss())
		}
	}
}

func TestAThinVesselInAVolumeIsFound(t *testing.T) {
	slowtest.Mark(t)
	// A ball of radius 90 voxels takes cells of about four, and the vessel is two across.
	const n = 200
	v := &Samples{Size: [3]int{n, n, n}, Values: make([]float32, n*n*n)}
	axis := r3.Unit(r3.Vec{X: 1, Y: 0.9, Z: 0.8})
	for i := range v.Values {
		p := r3.Vec{X: float64(i%n - n/2), Y: float64(i/n%n - n/2), Z: float64(i/n/n - n/2)}
		vessel := max(r3.Norm2(r3.Cross(p, axis))/4-0.25, math.Abs(r3.Dot(p, axis)-100)-40)
		v.Values[i] = float32(min(r3.Norm(p)-90, vessel))
	}
	s, err := New(t.Context(), v, r3.NewBox(0, 0, 0, n-1, n-1, n-1), Identity)
	if err != nil {
		t.Fatal(err)
	}
	vertices, faces := tessellate(t, s, math.Inf(1))
	reach := 0.0
	for _, p := range vertices {
		reach = max(reach, r3.Norm(r3.Sub(p, r3.Vec{X: n / 2, Y: n / 2, Z: n / 2})))
	}
	if got := meshtest.Measure(vertices, faces); got.Topology != ball || math.Abs(reach-140) > 1 {
		t.Errorf("got %+v, which reaches %g from the centre", got, reach)
	}
}
