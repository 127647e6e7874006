package surface

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface/internal/meshtest"
)

// labelGrid samples labels in a box of half the given size round the origin, with its samples shifted by parts of a voxel.
func labelGrid(half, spacing, shift r3.Vec, label func(r3.Vec) bool) Grid {
	g := Grid{Axes: [3]r3.Vec{{X: spacing.X}, {Y: spacing.Y}, {Z: spacing.Z}}}
	g.Size = [3]int{int(2 * half.X / spacing.X), int(2 * half.Y / spacing.Y), int(2 * half.Z / spacing.Z)}
	g.Origin = r3.Sub(r3.Vec{X: shift.X * spacing.X, Y: shift.Y * spacing.Y, Z: shift.Z * spacing.Z}, half)
	g.Values = make([]float32, g.Size[0]*g.Size[1]*g.Size[2])
	return paint(g, 1, label)
}

func paint(g Grid, value float32, inside func(r3.Vec) bool) Grid {
	for n := range g.Values {
		i, j, k := float64(n%g.Size[0]), float64(n/g.Size[0]%g.Size[1]), float64(n/g.Size[0]/g.Size[1])
		if inside(r3.Add(g.Origin, r3.Vec{X: i * g.Axes[0].X, Y: j * g.Axes[1].Y, Z: k * g.Axes[2].Z})) {
			g.Values[n] = value
		}
	}
	return g
}

func cubic(size float64) r3.Vec { return r3.Vec{X: size, Y: size, Z: size} }

func ballOf(radius float64) func(r3.Vec) bool {
	return func(p r3.Vec) bool { return r3.Norm(p) < radius }
}

func surfaceOf(t *testing.T, g Grid, options Options) *Surface {
	t.Helper()
	s, err := fromGrid(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// girth is the length of the surface's section by a plane through the origin.
func girth(s *Surface, normal r3.Vec) (length float64) {
	vertices, faces := s.Triangles()
	for _, f := range faces {
		var cut []r3.Vec
		for k := range 3 {
			a, b := vertices[f[k]], vertices[f[(k+1)%3]]
			if ha, hb := r3.Dot(a, normal), r3.Dot(b, normal); ha < 0 != (hb < 0) {
				cut = append(cut, r3.Add(a, r3.Scale(ha/(ha-hb), r3.Sub(b, a))))
			}
		}
		if len(cut) == 2 {
			length += r3.Norm(r3.Sub(cut[0], cut[1]))
		}
	}
	return length
}

func expectGirth(t *testing.T, s *Surface, normal r3.Vec, want, tolerance float64) {
	t.Helper()
	got := girth(s, normal)
	t.Logf("across %v: %+.2f%%", normal, 100*(got/want-1))
	if math.Abs(got/want-1) > tolerance {
		t.Errorf("the girth across %v is %g, want %g", normal, got, want)
	}
}

func TestThickSlicesDoNotLengthenPaths(t *testing.T) {
	slowtest.Mark(t)
	random := rand.New(rand.NewPCG(1, 2))
	for _, spacing := range []r3.Vec{{X: 0.8, Y: 0.8, Z: 4}, {X: 5, Y: 1, Z: 1}, {X: 0.5, Y: 4, Z: 0.5}, {X: 1, Y: 1, Z: 1.5}, {X: 1, Y: 1, Z: 2.5}, {X: 1, Y: 2, Z: 3}, {X: 0.7, Y: 2, Z: 2}} {
		t.Run(fmt.Sprint(spacing), func(t *testing.T) {
			radius, shift := 18+10*random.Float64(), r3.Vec{X: random.Float64(), Y: random.Float64(), Z: random.Float64()}
			s := surfaceOf(t, labelGrid(cubic(radius+12), spacing, shift, ballOf(radius)), Options{Level: 0.5})
			for _, normal := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
				expectGirth(t, s, normal, 2*math.Pi*radius, 0.02)
			}
		})
	}
}

func TestThinPartsSurviveThickSlices(t *testing.T) {
	slowtest.Mark(t)
	vessel := func(p r3.Vec) bool { return math.Hypot(p.X-p.Z/5, p.Y) < 1.2 && math.Abs(p.Z) < 20 }
	s := surfaceOf(t, labelGrid(cubic(30), r3.Vec{X: 0.6, Y: 0.6, Z: 4}, cubic(0.5), vessel), Options{Level: 0.5})
	if got := meshtest.Measure(s.Triangles()); got.Topology != (meshtest.Topology{Parts: 1, Euler: 2}) || s.Bounds().Size().Z < 32 {
		t.Errorf("got %+v in %v", got, s.Bounds())
	}
}

func TestAnyLabelIsSmoothed(t *testing.T) {
	slowtest.Mark(t)
	for _, other := range []func(r3.Vec) bool{ballOf(17), ballOf(15.5), func(p r3.Vec) bool { return p.X < -15 }} {
		g := paint(labelGrid(cubic(20), cubic(1), cubic(0.5), other), 7, ballOf(14))
		expectGirth(t, surfaceOf(t, g, Options{Level: 1.5}), r3.Vec{X: 1, Y: 0.3}, 2*math.Pi*14, 0.01)
		if _, err := fromGrid(t.Context(), g, Options{}); err == nil || !strings.Contains(err.Error(), "labels, such as 0.5") {
			t.Errorf("got %v", err)
		}
	}
}

func TestMeasuredWholeNumbersAreNoMask(t *testing.T) {
	slowtest.Mark(t)
	g := labelGrid(cubic(16), cubic(1), cubic(0.5), ballOf(0))
	for step := range 20 {
		paint(g, float32(step), ballOf(11-float64(step)/10))
	}
	if notes := surfaceOf(t, g, Options{Level: 9.5}).Notes(); len(notes) > 0 {
		t.Errorf("the notes are %q", notes)
	}
}

func TestMaskIsClosedAtTheArraysFaces(t *testing.T) {
	slowtest.Mark(t)
	for _, c := range []struct{ radius, half, slice float64 }{{8, 8, 1}, {5, 3, 1}, {12, 15, 3}, {4, 20, 1}} {
		cylinder := func(p r3.Vec) bool { return math.Hypot(p.X, p.Y) < c.radius }
		g := labelGrid(r3.Vec{X: c.radius, Y: c.radius, Z: c.half}, r3.Vec{X: 1, Y: 1, Z: c.slice}, cubic(0.5), cylinder)
		s := surfaceOf(t, g, Options{Level: 0.5})
		expectGirth(t, s, r3.Vec{X: 1, Y: 0.4}, 4*(c.radius+c.half), 0.06)
		if got := meshtest.Measure(s.Triangles()); got.Parts != 1 || got.Boundaries != 0 || !strings.Contains(s.Notes()[1], "closed") {
			t.Errorf("%v: got %+v, and the notes %q", c, got, s.Notes())
		}
		g = labelGrid(r3.Vec{X: c.radius + 2, Y: c.radius + 2, Z: c.half}, r3.Vec{X: 1, Y: 1, Z: c.slice}, cubic(0.5), cylinder)
		if got := meshtest.Measure(surfaceOf(t, g, Options{Level: 0.5, OpenEnds: true}).Triangles()); got.Topology != (meshtest.Topology{Parts: 1, Boundaries: 2}) {
			t.Errorf("%v, with open ends: got %+v", c, got)
		}
	}
	expectGirth(t, surfaceOf(t, labelGrid(cubic(14), cubic(1), cubic(0.5), ballOf(14)), Options{Level: 0.5}), r3.Vec{X: 1}, 2*math.Pi*14, 0.01)
	expectGirth(t, surfaceOf(t, labelGrid(cubic(8), cubic(1), cubic(0.5), ballOf(99)), Options{Level: 0.5}), r3.Vec{X: 1}, 64, 0.06)
}

func TestSmallLabelInALargeArray(t *testing.T) {
	centre := r3.Vec{X: 40, Z: -30}
	g := labelGrid(cubic(64), cubic(1), cubic(0.3), func(p r3.Vec) bool { return r3.Norm(r3.Sub(p, centre)) < 10 })
	if s := surfaceOf(t, g, Options{Level: 0.5}); r3.Norm(r3.Sub(s.Bounds().Center(), centre)) > 0.5 {
		t.Errorf("the bounds are %v", s.Bounds())
	} else {
		expectGirth(t, s, r3.Vec{Y: 1}, 2*math.Pi*10, 0.02)
	}
}

func isWarning(note string) bool { return strings.HasPrefix(note, "warning: ") }

func TestPartsThatNearlyTouchStayApartOrAreWarnedOf(t *testing.T) {
	slowtest.Mark(t)
	random := rand.New(rand.NewPCG(3, 4))
	for _, gap := range []float64{0.03, 0.015, 0.002, 1e-5} {
		a, b, axis := 0.3+0.2*random.Float64(), 0.2+0.3*random.Float64(), r3.Unit(r3.Vec{X: 1, Y: random.Float64(), Z: random.Float64()})
		ball := func(radius, along float64) string {
			c := r3.Add(r3.Vec{X: 0.25}, r3.Scale(along, axis))
			return fmt.Sprintf("((x-(%g))^2+(y-(%g))^2+(z-(%g))^2-%g)", c.X, c.Y, c.Z, radius*radius)
		}
		first, second := ball(a, -a-gap/2), ball(b, b+gap/2)
		for _, text := range []string{"min(" + first + "," + second + ")", first + "*" + second} {
			s, err := Implicit(t.Context(), text, r3.Box{Min: cubic(-2), Max: cubic(2)})
			if err != nil {
				t.Fatal(err)
			}
			if i := slices.IndexFunc(s.Notes(), isWarning); i >= 0 && (gap > 0.02 || !strings.Contains(s.Notes()[i], "(0.25, 0, 0)")) ||
				i < 0 && meshtest.Measure(s.Triangles()).Parts != 2 {
				t.Errorf("gap %g: the notes are %q", gap, s.Notes())
			}
		}
	}
}

func TestCreasesAndBoundariesAreNoPinch(t *testing.T) {
	slowtest.Mark(t)
	for _, text := range []string{
		"min((x-0.48)^2+y^2+z^2,(x+0.48)^2+y^2+z^2)-0.25", "max((x-0.9)^2+y^2+z^2,(x+0.9)^2+y^2+z^2)-1",
		"x^2+y^2+100*z^2-1", "x*y", "x^2+y^2-z^2/9", "z-tan(3*x)", "max(abs(x),abs(y),abs(z))-1",
	} {
		if s, err := Implicit(t.Context(), text, r3.Box{Min: cubic(-2), Max: cubic(2)}); err != nil {
			t.Error(err)
		} else if slices.ContainsFunc(s.Notes(), isWarning) {
			t.Errorf("%s: the notes are %q", text, s.Notes())
		}
	}
}

func TestCloudsAndMasksBeyondTheMemoryAreRefused(t *testing.T) {
	points, mask := make([]r3.Vec, 100_000), labelGrid(cubic(70), cubic(1), cubic(0.5), ballOf(70))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(32 << 20))
	_, cloudErr := Cloud(t.Context(), points, nil)
	_, maskErr := Volume(t.Context(), mask, 0.5)
	for _, err := range []error{cloudErr, maskErr} {
		if err == nil || !strings.Contains(err.Error(), "GB of memory") {
			t.Errorf("got %v", err)
		}
	}
}
