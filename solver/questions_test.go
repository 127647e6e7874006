package solver_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
)

func TestPathsFollowGreatCircles(t *testing.T) {
	slowtest.Mark(t)
	s, source := builtin(t, "sphere", solver.Options{}), onSphere[0]
	f := solve(t, s, source)
	for _, target := range scatter(200) {
		path, pole := ok(f.Path(target)), r3.Unit(r3.Cross(source, target))
		if want := arc(source, target); math.Abs(path.Length/want-1) > 0.001 {
			t.Errorf("the path from %v is %v long, want %v", target, path.Length, want)
		}
		// Near the antipode every great circle is about as short.
		for _, p := range path.Points {
			if off := math.Abs(r3.Dot(p, pole)) / s.Dx(); off > 0.3 && arc(source, target) < 3 || math.Abs(r3.Norm(p)-1) > 1e-9 {
				t.Fatalf("the path from %v, %.2f long, is %.2f cells off at %v", target, path.Length, off, p)
			}
		}
	}
}

func TestEveryMethodGivesPathsLabelsAndDirections(t *testing.T) {
	slowtest.Mark(t)
	for _, method := range allMethods {
		s, sources, target := builtin(t, "sphere", solver.Options{Method: method, Dx: 0.06}), []r3.Vec{{Z: 1}, {Z: -1}}, polar(1, 2)
		f, at := solve(t, s, sources...), s.Locate(target)
		if path := ok(f.Path(target)); math.Abs(path.Length/(math.Pi-2)-1) > 0.01 || chord(path.Points[len(path.Points)-1], sources[1]) > 1e-9 {
			t.Errorf("%s: got the path %v", method, path)
		}
		if label, direction := f.Labels(at)[0], f.Directions(at)[0]; label != 1 || chord(direction, polar(1, 2-math.Pi/2)) > 0.1 {
			t.Errorf("%s: got the label %d and the direction %v", method, label, direction)
		}
	}
}

func TestSeparatePartsHaveNoPath(t *testing.T) {
	s, far := ok(solver.New(t.Context(), input(t, "two-parts.obj"), solver.Options{Dx: 0.05})), r3.Vec{X: 2.01, Y: 1, Z: 1}
	f := solve(t, s, r3.Vec{})
	if _, err := f.Path(far); !errors.Is(err, solver.ErrNoPath) || !math.IsInf(f.At(far), 1) || f.Labels(s.Locate(far))[0] != -1 || len(f.Warnings()) != 1 {
		t.Errorf("got the distance %v, the error %v and the warnings %q", f.At(far), err, f.Warnings())
	}
}

func TestLabelsAreRightAwayFromBorders(t *testing.T) {
	slowtest.Mark(t)
	s, sources := builtin(t, "sphere", solver.Options{}), scatter(20)
	points := s.Locate(scatter(50_000)...)
	for i, label := range solve(t, s, sources...).Labels(points) {
		for _, other := range sources {
			// The border between two sources is the plane half way between them.
			if beyond := r3.Dot(points.Positions()[i], r3.Unit(r3.Sub(other, sources[label]))); beyond > s.Dx()/2 {
				t.Fatalf("%v is %.2f cells outside region %d", points.Positions()[i], beyond/s.Dx(), label)
			}
		}
	}
}

func TestBoundariesAndCurvesAsSources(t *testing.T) {
	slowtest.Mark(t)
	var equator []r3.Vec
	for k := range 7 {
		equator = append(equator, polar(float64(k)*math.Pi/3, math.Pi/2))
	}
	latitude := func(p r3.Vec) float64 { return math.Abs(math.Asin(p.Z)) }
	for name, c := range map[string]struct {
		source solver.Source
		exact  func(r3.Vec) float64
	}{
		"disk":       {solver.Boundary(), func(p r3.Vec) float64 { return 1 - r3.Norm(p) }},
		"hemisphere": {solver.Boundary(), latitude},
		"sphere":     {solver.Curve(equator), latitude},
	} {
		t.Run(name, func(t *testing.T) {
			s := builtin(t, name, solver.Options{})
			f := ok(s.Solve(t.Context(), c.source))
			measure(s, f, c.exact).expect(t, errs{0.001, 0.01})
			for k := range 100 {
				if d := f.At(polar(float64(k), math.Pi/2)); d > s.Dx()/50 {
					t.Fatalf("a point of the source is at %g cells", d/s.Dx())
				}
			}
		})
	}
}

func TestMatrix(t *testing.T) {
	slowtest.Mark(t)
	points := scatter(10)
	matrix := ok(builtin(t, "sphere", solver.Options{}).Matrix(t.Context(), points))
	for i, row := range matrix {
		for j, d := range row {
			if want := arc(points[i], points[j]); d != matrix[j][i] || math.Abs(d-want) > 0.003*slices.Max(row) {
				t.Errorf("entry %d, %d is %v, and its mirror %v; want %v", i, j, d, matrix[j][i], want)
			}
		}
	}
}

func TestEachSampleIsAsFarAsCanBe(t *testing.T) {
	slowtest.Mark(t)
	s := builtin(t, "sphere", solver.Options{Dx: 0.06})
	points := ok(s.FarthestPoints(t.Context(), 8, solver.Point(onSphere[0])))
	for i, p := range points {
		gap := nearest(arc, slices.Concat(onSphere, points[:i])...)
		for _, other := range scatter(5000) {
			if gap(other) > gap(p)+s.Dx() {
				t.Fatalf("sample %d is %v from those before it, but %v is %v", i, gap(p), other, gap(other))
			}
		}
	}
}

func TestIsolinesAreClosedCircles(t *testing.T) {
	slowtest.Mark(t)
	s := builtin(t, "sphere", solver.Options{Dx: 0.05})
	lines := solve(t, s, r3.Vec{Z: 1}, r3.Vec{Z: -1}).Isolines(0.5, 1, 9)
	if len(lines) != 4 {
		t.Fatalf("got %d lines, want 4", len(lines))
	}
	for _, line := range lines {
		if line.Points[0] != line.Points[len(line.Points)-1] {
			t.Errorf("a line at %v is open", line.Level)
		}
		for _, p := range line.Points {
			if d := math.Acos(math.Abs(p.Z)); math.Abs(d-line.Level) > 0.005 {
				t.Fatalf("the line at %v has a point at %v", line.Level, d)
			}
		}
	}
}

func TestTravelTimeUnderALinearSpeed(t *testing.T) {
	slowtest.Mark(t)
	source := r3.Vec{X: -0.2, Y: -0.3}
	for _, slope := range []float64{0.5, 9.0 / 11} { // the second is a tenfold contrast
		speed := func(p r3.Vec) float64 { return 1 + slope*p.Y }
		s := builtin(t, "disk", solver.Options{Speed: speed})
		f := solve(t, s, source)
		var got, want []float64
		for _, p := range scatter(3000) {
			p = r3.Vec{X: 0.8 * p.X, Y: 0.8 * p.Y}
			got = append(got, f.At(p))
			want = append(want, math.Acosh(1+slope*slope*r3.Norm2(r3.Sub(p, source))/(2*speed(source)*speed(p)))/slope)
		}
		compare(got, want).expect(t, errs{0.001, 0.005})

		// Rays are circles about points of the line where the speed would be zero.
		target := r3.Vec{X: 0.6, Y: source.Y}
		centre := r3.Vec{X: 0.2, Y: -1 / slope}
		for _, p := range ok(f.Path(target)).Points {
			if off := math.Abs(chord(p, centre)-chord(source, centre)) / s.Dx(); off > 0.5 {
				t.Fatalf("the ray is %.2f cells off at %v", off, p)
			}
		}
	}
}

func TestTravelTimeAcrossASharpTenfoldContrast(t *testing.T) {
	slowtest.Mark(t)
	speed := func(p r3.Vec) float64 { return 5.5 + 4.5*math.Tanh(40*p.X) }
	s := builtin(t, "disk", solver.Options{Speed: speed})
	for _, x := range []float64{-0.5, 0.5} {
		var want float64
		for k := range 10_000 {
			want += 1e-4 / speed(r3.Vec{X: (float64(k)+0.5)*1e-4 - 0.5})
		}
		if got := solve(t, s, r3.Vec{X: x}).At(r3.Vec{X: -x}); math.Abs(got/want-1) > 0.005 {
			t.Errorf("from x = %v: got %v, want %v", x, got, want)
		}
	}
}

func TestAWideDeltaLeavesTravelTimeAlone(t *testing.T) {
	slowtest.Mark(t)
	speed := func(p r3.Vec) float64 { return 1 + 0.8*p.Y }
	source, target := r3.Vec{X: -0.6, Y: -0.5}, r3.Vec{X: 0.6, Y: -0.5}
	got := solve(t, builtin(t, "disk", solver.Options{Dx: 0.03, SourceWidth: 45, Speed: speed}), source).At(target)
	if want := math.Acosh(1+0.8*0.8*1.2*1.2/(2*0.6*0.6)) / 0.8; math.Abs(got/want-1) > 0.005 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCurvesOnASolid(t *testing.T) {
	slowtest.Mark(t)
	s := ok(solver.New(t.Context(), input(t, "cube.obj"), solver.Options{}))
	f := ok(s.Solve(t.Context(), solver.Curve([]r3.Vec{{X: 0.2, Y: 0.03}, {X: 0.8, Y: 0.03}})))
	for _, height := range []float64{0.03, 0.4} {
		if path := ok(f.Path(r3.Vec{X: 0.5, Z: height})); math.Abs(path.Length/(height+0.03)-1) > 0.002 || len(f.Warnings()) > 0 {
			t.Errorf("the path round the edge from %v is %v long; the warnings are %q", height, path.Length, f.Warnings())
		}
	}
	through := ok(s.Solve(t.Context(), solver.Curve([]r3.Vec{{X: 0.5, Y: 0.5}, {X: 0.5, Y: 0.5, Z: 1}})))
	if len(through.Warnings()) != 1 {
		t.Errorf("a curve through the solid gave the warnings %q", through.Warnings())
	}
}

func TestTheFirstOfEqualSourcesGetsTheLabel(t *testing.T) {
	s := builtin(t, "sphere", solver.Options{Dx: 0.1})
	if labels := solve(t, s, onSphere[0], onSphere[0]).Labels(s.Locate(scatter(50)...)); slices.Max(labels) != 0 {
		t.Errorf("got the labels %v", labels)
	}
}
