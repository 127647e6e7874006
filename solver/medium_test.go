package solver_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/solver/internal/meshtest"
	"github.com/cphm-go/cphm/surface"
)

// halfPercent is the limit on travel times against closed forms.
var halfPercent = errs{0.002, 0.005}

// sheet returns the square from −1 to 1, in n × n cells with random diagonals, through a map into space.
func sheet(n int, embed func(r3.Vec) r3.Vec) *surface.Surface {
	m := meshtest.Grid(rand.New(rand.NewPCG(7, uint64(n))), n, n, func(i, j int) r3.Vec {
		return embed(r3.Vec{X: 2*float64(i)/float64(n) - 1, Y: 2*float64(j)/float64(n) - 1})
	}, nil)
	return ok(surface.Mesh(m.Vertices, m.Faces))
}

func flat(p r3.Vec) r3.Vec { return p }

func constant(speed float64) func(r3.Vec) float64 { return func(r3.Vec) float64 { return speed } }

func onVertices(s *surface.Surface, value func(r3.Vec) []float64) *surface.Data {
	d := &surface.Data{Name: "data", Components: len(value(r3.Vec{}))}
	for _, p := range s.Vertices() {
		d.Values = append(d.Values, value(p)...)
	}
	return d
}

func onFaces(s *surface.Surface, value func(r3.Vec) []float64) *surface.Data {
	d := &surface.Data{Name: "data", OnFaces: true, Components: len(value(r3.Vec{}))}
	vertices, faces := s.Triangles()
	for _, f := range faces {
		d.Values = append(d.Values, value(r3.Triangle{vertices[f[0]], vertices[f[1]], vertices[f[2]]}.Centroid())...)
	}
	return d
}

// atVerticesAndWithin compares a field with the truth at the vertices, and at points within the faces.
func atVerticesAndWithin(s *solver.Solver, f *solver.Field, truth func(r3.Vec) float64) errs {
	random, vertices := rand.New(rand.NewPCG(3, 4)), s.Vertices().Positions()
	places := slices.Clone(vertices)
	for range 500 {
		offset := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
		places = append(places, r3.Add(vertices[random.IntN(len(vertices))], r3.Scale(0.1, offset)))
	}
	points := s.Locate(places...)
	var want []float64
	for _, p := range points.Positions() {
		want = append(want, truth(p))
	}
	return compare(f.Distances(points), want)
}

func ellipse(from, fibre r3.Vec, along, across float64) func(r3.Vec) float64 {
	return func(p r3.Vec) float64 {
		d := r3.Sub(p, from)
		return math.Hypot(r3.Dot(d, fibre)/along, r3.Norm(r3.Cross(d, fibre))/across)
	}
}

func TestFrontsAmongStraightFibresAreEllipses(t *testing.T) {
	slowtest.Mark(t)
	const radius = 0.5
	source, fibre := r3.Vec{X: 0.13, Y: -0.21}, r3.Vec{X: math.Cos(0.5), Y: math.Sin(0.5)}
	roll := func(p r3.Vec) r3.Vec {
		return r3.Vec{X: radius * math.Sin(p.X/radius), Y: p.Y, Z: radius * math.Cos(p.X/radius)}
	}
	unroll := func(p r3.Vec) r3.Vec { return r3.Vec{X: radius * math.Atan2(p.X, p.Z), Y: p.Y} }
	for _, ratio := range []float64{2, 4, 10} {
		truth := ellipse(source, fibre, ratio, 1)
		for _, n := range []int{1, 12, 60} {
			t.Run(fmt.Sprintf("plane of %d cells, ratio %g", n, ratio), func(t *testing.T) {
				// The fibres stand out of the plane, and so must be projected.
				o := solver.Options{Speed: constant(ratio), SpeedAcross: constant(1), Fibres: func(r3.Vec) r3.Vec { return r3.Add(fibre, r3.Vec{Z: 2}) }}
				s := ok(solver.New(t.Context(), sheet(n, flat), o))
				atVerticesAndWithin(s, solve(t, s, source), truth).expect(t, halfPercent)
			})
		}
		t.Run(fmt.Sprintf("rolled sheet, ratio %g", ratio), func(t *testing.T) {
			rolled, sign := sheet(50, roll), 1.0
			fibres := onVertices(rolled, func(p r3.Vec) []float64 {
				sign = -sign
				return []float64{sign * fibre.X * p.Z / radius, sign * fibre.Y, -sign * fibre.X * p.X / radius}
			})
			s := ok(solver.New(t.Context(), rolled, solver.Options{Speed: constant(ratio), SpeedAcross: constant(1), FibreData: fibres}))
			atVerticesAndWithin(s, solve(t, s, roll(source)), func(p r3.Vec) float64 { return truth(unroll(p)) }).expect(t, halfPercent)
		})
	}
}

// refracted is the time from a source at unit speed left of x = edge, beyond which the speed is faster. It includes the head wave.
func refracted(source r3.Vec, edge, faster float64) func(r3.Vec) float64 {
	return func(p r3.Vec) float64 {
		depth, aside := 2*edge-source.X-p.X, math.Abs(p.Y-source.Y)
		if p.X <= edge {
			if critical := math.Asin(1 / faster); aside > depth*math.Tan(critical) {
				return min(chord(p, source), aside/faster+depth*math.Cos(critical))
			}
			return chord(p, source)
		}
		by := func(y float64) float64 {
			return chord(source, r3.Vec{X: edge, Y: y}) + chord(r3.Vec{X: edge, Y: y}, p)/faster
		}
		lo, hi := -1.0, 1.0
		for range 60 {
			if a, b := (2*lo+hi)/3, (lo+2*hi)/3; by(a) < by(b) {
				hi = b
			} else {
				lo = a
			}
		}
		return by(lo)
	}
}

func TestWavesRefractBySnellsLaw(t *testing.T) {
	slowtest.Mark(t)
	source, square := r3.Vec{X: -0.3, Y: -0.6}, sheet(20, flat)
	jump := func(edge float64) func(r3.Vec) float64 {
		return func(p r3.Vec) float64 { return 2 + math.Copysign(1, p.X-edge) }
	}
	for name, c := range map[string]struct {
		edge    float64
		options solver.Options
	}{
		"on the faces":          {0, solver.Options{SpeedData: onFaces(square, func(p r3.Vec) []float64 { return []float64{jump(0)(p)} })}},
		"a formula":             {0.037, solver.Options{Speed: jump(0.037)}},
		"a formula, by eikonal": {0.037, solver.Options{Speed: jump(0.037), Method: solver.Eikonal}},
	} {
		t.Run(name, func(t *testing.T) {
			s := ok(solver.New(t.Context(), square, c.options))
			f := solve(t, s, source)
			atVerticesAndWithin(s, f, refracted(source, c.edge, 3)).expect(t, errs{0.0005, 0.001})

			target := r3.Vec{X: 0.8, Y: 0.5}
			path := ok(f.Path(target)).Points
			crossing := path[slices.IndexFunc(path, func(p r3.Vec) bool { return p.X <= c.edge })]
			sine := func(p r3.Vec) float64 { return math.Abs(p.Y-crossing.Y) / chord(p, crossing) }
			if ratio := sine(target) / sine(source); math.Abs(ratio-3) > 0.15 {
				t.Errorf("the path's sines are in the ratio %.3f, and the speeds in the ratio 3", ratio)
			}
		})
	}
}

func TestLinearSpeedAtTheVertices(t *testing.T) {
	const slope = 0.8
	source, speed := r3.Vec{X: 0.1, Y: -0.7}, func(p r3.Vec) float64 { return 1 + slope*p.Y }
	for _, n := range []int{2, 40} {
		square := sheet(n, flat)
		s := ok(solver.New(t.Context(), square, solver.Options{SpeedData: onVertices(square, func(p r3.Vec) []float64 { return []float64{speed(p)} })}))
		atVerticesAndWithin(s, solve(t, s, source), func(p r3.Vec) float64 {
			return math.Acosh(1+math.Pow(slope*chord(p, source), 2)/(2*speed(p)*speed(source))) / slope
		}).expect(t, halfPercent)
	}
}

// Circular fibres make the plane a cone, whose angle is that of the plane over the ratio of the speeds.
func TestErrorOnCurvedFibresFallsWithTheMesh(t *testing.T) {
	slowtest.Mark(t)
	const ratio = 4
	centre, source, last := r3.Vec{X: -1.5}, r3.Vec{X: -0.4, Y: 0.1}, math.Inf(1)
	fan := func(p r3.Vec) r3.Vec {
		return r3.Add(centre, r3.Scale(1.25+0.75*p.X, r3.Vec{X: math.Cos(p.Y), Y: math.Sin(p.Y)}))
	}
	for _, n := range []int{8, 24, 72} {
		mesh := sheet(n, fan)
		fibres := onVertices(mesh, func(p r3.Vec) []float64 { return []float64{-p.Y, p.X - centre.X, 0} })
		s := ok(solver.New(t.Context(), mesh, solver.Options{Speed: constant(ratio), SpeedAcross: constant(1), FibreData: fibres}))
		var inner []r3.Vec // to which the way stays on the sheet
		var want []float64
		for _, p := range mesh.Vertices() {
			if a, b := chord(p, centre), chord(source, centre); a > 0.6 {
				angle := arc(r3.Sub(p, centre), r3.Sub(source, centre)) / ratio
				inner, want = append(inner, p), append(want, math.Sqrt(a*a+b*b-2*a*b*math.Cos(angle)))
			}
		}
		e := compare(solve(t, s, source).Distances(s.Locate(inner...)), want)
		if t.Logf("%d cells: %+v", n, e); !(e.mean < 0.7*last) || n > 8 && e.max > halfPercent.max {
			t.Errorf("with %d cells the errors are %+v, after a mean of %.3g", n, e, last)
		}
		last = e.mean
	}
}

func TestDelayedSources(t *testing.T) {
	slowtest.Mark(t)
	places, starts := []r3.Vec{{X: -0.5, Y: 0.2}, {X: 0.6, Y: -0.3}, {X: -0.4, Y: 0.3}, {X: -0.5, Y: 0.2}}, []float64{0.5, 0.35, 1.5, 0.1}
	var sources []solver.Source
	for i, p := range places {
		sources = append(sources, solver.Point(p).After(starts[i]))
	}
	arrivals := func(p r3.Vec) (times []float64) {
		for i := range places {
			times = append(times, starts[i]+chord(p, places[i]))
		}
		return times
	}
	for _, method := range []solver.Method{"", solver.Exact, solver.Graph, solver.Eikonal} {
		s := ok(solver.New(t.Context(), sheet(20, flat), solver.Options{Method: method}))
		f := ok(s.Solve(t.Context(), sources...))
		atVerticesAndWithin(s, f, func(p r3.Vec) float64 { return slices.Min(arrivals(p)) }).expect(t, halfPercent)
		for i, label := range f.Labels(s.Vertices()) {
			if times := arrivals(s.Vertices().Positions()[i]); times[label] > slices.Min(times)+0.02 {
				t.Fatalf("%s: vertex %d has the label %d, where the sources arrive at %v", method, i, label, times)
			}
		}
		if path := ok(f.Path(r3.Vec{X: 0.9, Y: -0.7})); math.Abs(path.Length-0.85) > 0.005 || chord(path.Points[len(path.Points)-1], places[1]) > 1e-6 {
			t.Errorf("%s: the path arrives at %g from %v", method, path.Length, path.Points[len(path.Points)-1])
		}
	}
	_, err := builtin(t, "sphere", solver.Options{Method: solver.Exact}).Solve(t.Context(), sources[0], sources[1].After(math.NaN()))
	expectError(t, err, "start time of source 1 is NaN")
}

func TestAnEarlierWaveEntersARegionThatHasNotStarted(t *testing.T) {
	square := sheet(10, flat)
	var right surface.Region
	for i, p := range square.Vertices() {
		if p.X > -1e-9 {
			right.Vertices = append(right.Vertices, i)
		}
	}
	for _, method := range []solver.Method{solver.Exact, solver.Eikonal} {
		s := ok(solver.New(t.Context(), square, solver.Options{Method: method}))
		f := ok(s.Solve(t.Context(), solver.Region(right).After(0.7), solver.Point(r3.Vec{X: -0.2})))
		atVerticesAndWithin(s, f, func(p r3.Vec) float64 { return min(chord(p, r3.Vec{X: -0.2}), 0.7+max(0, -p.X)) }).expect(t, halfPercent)
		if got := f.Labels(s.Locate(r3.Vec{X: 0.3}, r3.Vec{X: 0.9})); !slices.Equal(got, []int{1, 0}) {
			t.Errorf("%s: the labels are %v", method, got)
		}
	}
}

func TestWavesGoRoundAnObstacle(t *testing.T) {
	slowtest.Mark(t)
	const radius = 0.4
	source := r3.Vec{X: -0.8}
	s := ok(solver.New(t.Context(), sheet(9, flat), solver.Options{Speed: func(p r3.Vec) float64 { return max(0, math.Copysign(1, r3.Norm(p)-radius)) }}))
	f := solve(t, s, source)
	truth := func(p r3.Vec) float64 {
		a, b := r3.Norm(p), r3.Norm(source)
		if a < radius {
			return math.Inf(1)
		}
		if around := arc(p, source) - math.Acos(radius/a) - math.Acos(radius/b); around > 0 {
			return math.Sqrt(a*a-radius*radius) + radius*around + math.Sqrt(b*b-radius*radius)
		}
		return chord(p, source)
	}
	atVerticesAndWithin(s, f, truth).expect(t, halfPercent)
	path, length := ok(f.Path(r3.Vec{X: 0.9, Y: 0.1})), 0.0
	for i, p := range path.Points[1:] {
		if length += chord(p, path.Points[i]); r3.Norm(p) < radius {
			t.Fatalf("the path enters the obstacle at %v", p)
		}
	}
	if want := truth(path.Points[0]); math.Abs(length/want-1) > 0.005 {
		t.Errorf("the path is %g long, and the shortest %g", length, want)
	}
	if _, err := f.Path(r3.Vec{}); !errors.Is(err, solver.ErrNoPath) || f.Labels(s.Locate(r3.Vec{}))[0] != -1 {
		t.Errorf("within the obstacle there is a label, or the path's error is %v", err)
	}
	if matrix := ok(s.Matrix(t.Context(), []r3.Vec{source, {}, {X: -0.6}})); !math.IsInf(matrix[1][0], 1) || math.Abs(matrix[2][0]-0.2) > 0.001 {
		t.Errorf("with a point in the obstacle, the matrix is %v", matrix)
	}
	if samples := ok(s.FarthestPoints(t.Context(), 6)); slices.ContainsFunc(samples, func(p r3.Vec) bool { return r3.Norm(p) < radius }) {
		t.Errorf("some of the samples %v are in the obstacle", samples)
	}
	_, err := s.Solve(t.Context(), solver.Point(r3.Vec{X: 0.1}))
	expectError(t, err, "source 0, at (0.1, 0, 0), is in an obstacle")
	if warnings := solve(t, s, source, r3.Vec{}).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "source 1") {
		t.Errorf("with a source in the obstacle, the warnings are %q", warnings)
	}
}

func TestNoWaveCrossesAWall(t *testing.T) {
	slowtest.Mark(t)
	square := sheet(10, flat)
	open := func(isOpen bool) []float64 {
		if isOpen {
			return []float64{1}
		}
		return []float64{0}
	}
	cell := func(x float64) int { return int(math.Floor(5 * x)) }
	for name, o := range map[string]solver.Options{
		"of vertices":              {SpeedData: onVertices(square, func(p r3.Vec) []float64 { return open(math.Abs(p.X) > 0.01) })},
		"of faces that only touch": {SpeedData: onFaces(square, func(p r3.Vec) []float64 { return open(cell(p.X) != cell(p.Y)) })},
		"thinner than the faces":   {Speed: func(p r3.Vec) float64 { return open(math.Abs(p.X-0.07-0.1*p.Y) > 0.005)[0] }},
	} {
		f := solve(t, ok(solver.New(t.Context(), square, o)), r3.Vec{X: -0.8, Y: 0.8})
		if near, far := f.At(r3.Vec{X: -0.4, Y: 0.5}), f.At(r3.Vec{X: 0.8, Y: -0.8}); math.Abs(near-0.5) > 0.005 || !math.IsInf(far, 1) {
			t.Errorf("a wall %s: the times are %g before it and %g behind", name, near, far)
		}
	}
}

func TestDetailThatTheEikonalMethodMissesGetsAWarning(t *testing.T) {
	slowtest.Mark(t)
	for depth, isMissed := range map[float64]bool{0.5: false, 0.999: true} {
		speed := func(p r3.Vec) float64 { return 1 - depth*math.Exp(-100*p.X*p.X) }
		f, want := solve(t, ok(solver.New(t.Context(), sheet(10, flat), solver.Options{Method: solver.Eikonal, Speed: speed})), r3.Vec{X: -1}), 0.0
		for x := -1 + 5e-5; x < 1; x += 1e-4 {
			want += 1e-4 / speed(r3.Vec{X: x})
		}
		if got := f.At(r3.Vec{X: 1}); len(f.Warnings()) > 0 != isMissed || !isMissed && math.Abs(got/want-1) > 0.005 {
			t.Errorf("over a band of depth %g the time is %g for %g, with the warnings %q", depth, got, want, f.Warnings())
		}
	}
}

func TestFibresOnEveryKindOfSurface(t *testing.T) {
	slowtest.Mark(t)
	meridians := solver.Options{Speed: constant(3), SpeedAcross: constant(1), Fibres: func(r3.Vec) r3.Vec { return r3.Vec{Z: 1} }}
	for name, sphere := range map[string]*surface.Surface{
		"built in": ok(surface.Builtin("sphere")),
		"implicit": ok(surface.Implicit(t.Context(), "x^2+y^2+z^2-1", r3.NewBox(-1.2, -1.2, -1.2, 1.2, 1.2, 1.2))),
		"cloud":    ok(surface.Cloud(t.Context(), scatter(6000), nil)),
	} {
		s := ok(solver.New(t.Context(), sphere, meridians))
		if got := solve(t, s, polar(1, 0.5)).At(polar(1, 2.6)); s.Method() != solver.Eikonal || math.Abs(got/0.7-1) > 0.005 {
			t.Errorf("%s: %s takes %g along a meridian, not 0.7", name, s.Method(), got)
		}
	}
}

func TestFibresWithNoDirectionTakeTheSpeedAcross(t *testing.T) {
	slowtest.Mark(t)
	for name, fibres := range map[string]func(r3.Vec) r3.Vec{
		"zero": func(r3.Vec) r3.Vec { return r3.Vec{} }, "NaN": func(r3.Vec) r3.Vec { return r3.Vec{X: math.NaN()} }, "normal": flat,
	} {
		s := builtin(t, "sphere", solver.Options{Speed: constant(5), SpeedAcross: constant(2), Fibres: fibres})
		if got := solve(t, s, polar(0, 1)).At(polar(0, 2)); math.Abs(got-0.5) > 0.002 || !strings.Contains(s.Notes()[0], "along the normal") {
			t.Errorf("%s: the time is %g, and the notes %q", name, got, s.Notes())
		}
	}
}

func TestBadMediaAreRefused(t *testing.T) {
	square, sideways := sheet(2, flat), func(r3.Vec) r3.Vec { return r3.Vec{X: 1} }
	with := func(d *surface.Data, i int, value float64) *surface.Data {
		d.Values[i] = value
		return d
	}
	one := func(r3.Vec) []float64 { return []float64{1} }
	for want, o := range map[string]solver.Options{
		"is -2 at vertex 5, which is at (1, 0, 0)":         {SpeedData: with(onVertices(square, one), 5, -2)},
		"is NaN at face 3":                                 {SpeedData: with(onFaces(square, one), 3, math.NaN())},
		"has 2 values, but the surface has 9 vertices":     {SpeedData: &surface.Data{Components: 1, Values: []float64{1, 1}}},
		"but a fibre has 3":                                {FibreData: onVertices(square, one), SpeedAcross: constant(1)},
		"but a speed has 1":                                {SpeedData: &surface.Data{}},
		"the speed across the fibres is -1 at (":           {Fibres: sideways, SpeedAcross: constant(-1)},
		"the speed is NaN at (":                            {Fibres: sideways, SpeedAcross: constant(1), Speed: constant(math.NaN())},
		"0 all over":                                       {Speed: constant(0)},
		"fibres need a speed across":                       {Fibres: sideways},
		"needs fibres":                                     {SpeedAcross: constant(1)},
		"both as a formula and as data":                    {Speed: constant(1), SpeedData: onVertices(square, one)},
		"exact method cannot take fibres; use the eikonal": {Method: solver.Exact, Fibres: sideways, SpeedAcross: constant(1)},
		"heat method cannot take a speed from data":        {Method: solver.Heat, SpeedData: onVertices(square, one)},
		"refined method cannot take a speed of 0":          {Method: solver.Refined, Speed: func(p r3.Vec) float64 { return max(0, p.X) }},
	} {
		_, err := solver.New(t.Context(), square, o)
		expectError(t, err, want)
	}
}

func TestWavesAndPathsPassThroughSlivers(t *testing.T) {
	slowtest.Mark(t)
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 2))
		mesh := unrepaired(meshtest.Notched(2).Split(random, 400))
		source := meshtest.InNotched(random)
		f := solve(t, ok(solver.New(t.Context(), mesh, solver.Options{Method: solver.Eikonal})), meshtest.Pleat(source))
		for range 40 {
			target := meshtest.InNotched(random)
			path, length := ok(f.Path(meshtest.Pleat(target))), 0.0
			for i, p := range path.Points[1:] {
				length += chord(p, path.Points[i])
			}
			if want := meshtest.RoundNotch(source, target); math.Abs(path.Length-want) > 0.01 || math.Abs(length-want) > 0.03 {
				t.Errorf("seed %d: to %v the time is %g and the path %g long, not %g", seed, target, path.Length, length, want)
			}
		}
	}
}
